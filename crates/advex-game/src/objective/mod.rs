//! What a schedule is worth. Each objective is one file here, with one line in `kinds.rs`.

mod dispatch;
mod kinds;
mod meaning;

macro_rules! declare_files {
    ($($file:ident::$kind:ident,)*) => { $(mod $file;)* };
}
kinds::with_each_objective!(declare_files);

pub use kinds::Objective;
pub use meaning::{Fluid, Packing};
