//! Upper bounds: that an algorithm keeps its ratio on every sequence of real sizes.
//!
//! `system` turns the rules into steps between states, and `facts` and `optimum` say what holds at each.
//! `obligations` lists what an invariant must rule out, and `proof` checks that each is impossible.

mod facts;
mod limit;
mod obligations;
mod optimum;
mod proof;
mod system;

use advex_game::{Algorithm, Certificate};

pub use limit::{Instance, limit_ratio};
pub use obligations::Obligation;
pub use optimum::fluid_bounds;
pub use system::{Step, System};

/// Accepts a certificate as a proof that the algorithm makes no illegal move and has at most the
/// certificate's ratio, or says why it is none.
pub fn check_certificate(algorithm: &Algorithm, certificate: &Certificate) -> Result<(), String> {
    if let Some(difference) = algorithm.difference(&certificate.algorithm) {
        return Err(format!("it was made for another algorithm: {difference}"));
    }
    let system = System::new(algorithm, certificate.tracked)?;
    let obligations = system.obligations(&certificate.invariant, &certificate.ratio)?;
    for Obligation { name, meaning, violation } in &obligations {
        let given = certificate.proofs.iter().find(|(key, _)| key == name).map(|(_, proof)| proof);
        proof::check(violation, given, &system.state.names)
            .map_err(|flaw| format!("the obligation `{name}` ({meaning}) is not proved: {flaw}"))?;
    }
    match certificate.proofs.iter().find(|(key, _)| obligations.iter().all(|known| known.name != *key)) {
        Some((key, _)) => Err(format!("it has a proof of `{key}`, which is no obligation of these rules")),
        None => Ok(()),
    }
}
