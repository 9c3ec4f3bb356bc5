//! `export`: a tree, a strategy or a claim in another form.

mod coq;
mod exporting;
mod family;
mod graphviz;
mod print;
mod request;
mod strategy;
mod tree;

pub use exporting::{Outcome, Product, run};
pub use request::{Format, Request, Subject};
