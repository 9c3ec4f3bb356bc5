//! Which claims are listed.

use advex_exact::Num;
use advex_game::{Level, Objective, Power, Setting, Standing};

use crate::Error;
use crate::claims::Judgement;
use crate::model::Stated;

/// What is left out here allows any claim.
#[derive(Default)]
pub struct Filter {
    /// In any order.
    pub levels: Option<Vec<Level>>,
    pub speeds: Vec<Num>,
    pub powers: Vec<(Power, Num)>,
    pub objective: Option<Objective>,
    pub promises: Vec<Wanted>,
    pub standing: Option<Standing>,
    /// Whether the two proofs meet.
    pub tight: Option<bool>,
}

pub enum Wanted {
    NoPromise,
    /// Without a value, any will do.
    Promise(Stated),
}

impl Wanted {
    /// Reads a promise, or `none`.
    pub fn parse(text: &str) -> Result<Wanted, Error> {
        if text.eq_ignore_ascii_case("none") {
            return Ok(Wanted::NoPromise);
        }
        Ok(Wanted::Promise(Stated::parse(text)?))
    }

    fn is_in(&self, game: &Setting) -> bool {
        match self {
            Wanted::NoPromise => game.all_promises().is_empty(),
            Wanted::Promise(stated) => stated.parts().iter().all(|(promise, value)| {
                game.promises(*promise)
                    && (value.is_none()
                        || game.known.get(promise).filter(|own| !own.has_parameter())
                            == value.as_ref())
            }),
        }
    }
}

impl Filter {
    pub(super) fn check(&self) -> Result<(), Error> {
        if let Some(speed) = self.speeds.iter().find(|speed| !speed.is_positive()) {
            return Err(Error::mistake(
                "--speeds",
                format!("a speed must be positive, and {speed} is not"),
            ));
        }
        for (power, value) in &self.powers {
            if value.is_negative() {
                return Err(Error::mistake(
                    format!("--{power}"),
                    format!("{value} is negative"),
                ));
            }
        }
        Ok(())
    }

    /// This much is known before a claim's proofs are checked.
    pub(super) fn allows_game(&self, game: &Setting) -> bool {
        // A family's numbers are those of one typical member, which nobody has asked for.
        let has_asked_number =
            !self.speeds.is_empty() && game.speeds.iter().any(Num::has_parameter);
        if has_asked_number {
            return false;
        }
        let normal = game.normal_form();
        let has_levels = |levels: &Vec<Level>| {
            let mut rising = levels.clone();
            rising.sort_unstable();
            rising == normal.machine_levels()
        };
        let has_speeds = || {
            self.speeds.len() == normal.machines.len()
                && normal.with_speeds(&self.speeds).normal_form() == normal
        };
        self.levels.as_ref().is_none_or(has_levels)
            && self
                .objective
                .is_none_or(|objective| objective == game.objective)
            && self.promises.iter().all(|wanted| wanted.is_in(game))
            && self
                .powers
                .iter()
                .all(|(power, value)| game.power(*power) == *value)
            && (self.speeds.is_empty() || has_speeds())
    }

    pub(super) fn allows_bounds(&self, claim: &Judgement) -> bool {
        self.standing
            .is_none_or(|standing| claim.standing() == Some(standing))
            && self.tight.is_none_or(|tight| tight == claim.is_tight())
    }
}
