//! Finds adversaries that begin with sand, and makes finite ones of those.
//!
//! For one ratio, `wins` finds the loads from which a few whole jobs force it. `border` ends the sand
//! where the algorithm cannot get past those loads, and `tidy` shortens the tree. `rising` asks for
//! ever higher ratios.

mod border;
mod conditions;
mod grains;
mod rising;
mod tidy;
mod wins;

pub use grains::{Grained, grained};
pub(crate) use rising::forcing;
pub use rising::{is_searched, with_sand};
