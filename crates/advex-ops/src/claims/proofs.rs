//! Judges the proofs of a claim's folder, whether it is about one game or a family.

use advex_files::read_family;
use advex_search::Monitor;

use super::family::FamilyTrial;
use super::judgement::Judgement;
use super::trial::{Setup, Trial};
use crate::Context;
use crate::inputs::{CLAIM_FILE, ClaimFolder, load_claim};

/// Checks the proofs alone. `evidence` has the attacks.
pub fn judge(folder: &ClaimFolder, monitor: &Monitor, context: &Context) -> Judgement {
    let mut judgement = Judgement {
        name: folder.claim_name(),
        ..Judgement::default()
    };
    judgement.attempt(monitor, |judgement| {
        let source = &folder.read(CLAIM_FILE, context)?;
        if let Some(family) = &read_family(source)? {
            return FamilyTrial {
                source,
                family,
                folder,
                monitor,
                context,
            }
            .run(judgement);
        }
        let claim = &load_claim(source)?;
        let named = claim.files.tree.iter().chain(&claim.files.algorithm);
        judgement.files = named.map(|name| folder.path.join(name)).collect();
        judgement.claim = Some(claim.clone());
        monitor.check_time()?;
        let setup = Setup {
            claim,
            member: None,
            warns: true,
            folder,
            monitor,
            context,
        };
        Trial::run(setup, judgement)
    });
    judgement
}
