//! The ways to give an operation a tree, an algorithm, a list of jobs or a folder of claims.

mod collection;
mod given;
mod jobs;
mod loading;
mod member;
mod naming;

pub(crate) use collection::{CLAIM_FILE, ClaimFolder, Collection, is_of_atlas, short_name};
pub(crate) use given::{AlgorithmOrFamily, TreeOrStrategy};
pub use given::{File, Input, Player, TreeInput};
pub use jobs::Jobs;
pub(crate) use jobs::with_given_values;
pub(crate) use loading::{Kind, load_algorithm, load_claim, load_tree};
pub use loading::{Loaded, StoredAlgorithm};
pub use member::Override;
pub(crate) use member::chosen;
pub(crate) use naming::whole_claim;
