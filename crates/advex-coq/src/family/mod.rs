use advex_check::family::Curve;
use advex_check::{Lower, Playable, Proved};
use advex_exact::Interval;
use advex_game::{Member, Setting};
use crate::{File, Refusal};
pub type Prover<'a, P> = Box<dyn Fn(&Member) -> Option<P> + 'a>;
pub struct FamilyBounds<'a> { pub title: &'a str, pub game: &'a Setting, pub curve: &'a Curve, pub lower: &'a [(Interval, Prover<'a, Lower>)], pub upper: &'a [(Interval, Prover<'a, Proved>)], pub playable: &'a dyn Fn(&Setting) -> Option<Playable> }
pub fn export_family(_: &FamilyBounds) -> Result<Vec<File>, Refusal> { Err(Refusal::Uncovered("the definitions for Coq do not cover a family".into())) }
