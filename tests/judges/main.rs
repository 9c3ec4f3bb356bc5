//! Tests that need an outside program. Each fails where its program is missing.

mod graphviz;
#[path = "../support/mod.rs"]
mod support;
mod z3;
