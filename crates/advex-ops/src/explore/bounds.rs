//! The two bounds of one game, and the order in which they are looked for.

use std::time::Duration;

use advex_check::{Proved, misfit};
use advex_exact::Num;
use advex_game::{Exhausted, Setting};
use advex_search::cluster::Part;
use advex_search::explore::{Explored, Find};

use super::lower::present;
use super::upper::{self, Algorithm};
use crate::claims::{Judgement, atlas};
use crate::{Context, Error, Finds, FoundCertificate, Side};

/// Where the bounds come from: searches in this process, or the results of a split search.
///
/// `place` is a game's place among those of the question. `None` ends a sweep early.
pub trait Source {
    fn has(&self, side: Side) -> bool;

    /// `ceiling` is a proved upper bound.
    fn lower(
        &self,
        game: &Setting,
        place: Part,
        ceiling: Option<Num>,
    ) -> Option<Result<Searched, Error>>;

    /// `floor` is a proved lower bound, which the atlas may show to be tight.
    fn upper(
        &self,
        game: &Setting,
        place: Part,
        floor: Option<Num>,
        is_settled: bool,
    ) -> Option<Result<upper::Found, Error>>;
}

/// What the search for a lower bound has found, with the time that it was allowed.
pub struct Searched {
    pub explored: Explored,
    pub time: Duration,
}

/// A side that was not wanted has `None`.
pub struct Bounds {
    pub(crate) lower: Option<Result<Searched, Error>>,
    pub(crate) upper: Option<upper::Found>,
}

impl Bounds {
    /// `None` ends a sweep early. Where the lower bound meets the algorithm of the atlas's entry, no
    /// other is looked for.
    pub(crate) fn find(
        source: &dyn Source,
        game: &Setting,
        place: Part,
        entry: Option<&Judgement>,
        context: &Context,
    ) -> Result<Option<Bounds>, Error> {
        let mut bounds = Bounds {
            lower: None,
            upper: None,
        };
        let known_upper = entry.and_then(Judgement::upper_bound);
        if source.has(Side::Lower) {
            let Some(mut found) = source.lower(game, place, known_upper.cloned()) else {
                return Ok(None);
            };
            match &mut found {
                Ok(searched) => present(&mut searched.explored.best.tree, game),
                Err(Error::Undecided(_)) => {}
                Err(bug @ Error::Internal(_)) => return Err(bug.clone()),
                Err(Error::Input(_)) => {
                    return Ok(Some(Bounds {
                        lower: Some(found),
                        upper: None,
                    }));
                }
            }
            bounds.lower = Some(found);
        }
        if !source.has(Side::Upper) {
            return Ok(Some(bounds));
        }
        let is_settled = known_upper.is_some() && known_upper == bounds.lower_bound();
        if is_settled
            && let Some(algorithm) = entry.and_then(|entry| from_atlas(game, entry, context))
        {
            bounds.upper = Some(Ok(algorithm));
            return Ok(Some(bounds));
        }
        let floor = entry
            .and_then(Judgement::lower_bound)
            .max(bounds.lower_bound())
            .cloned();
        let Some(found) = source.upper(game, place, floor, is_settled) else {
            return Ok(None);
        };
        bounds.upper = Some(found?);
        Ok(Some(bounds))
    }

    pub fn lower_bound(&self) -> Option<&Num> {
        self.best().map(|best| &best.tree.ratio)
    }

    pub fn upper_bound(&self) -> Option<&Num> {
        self.proved().map(Proved::ratio)
    }

    /// Takes a better tree from elsewhere. What is known of the game's own search stays.
    pub(crate) fn set_best(&mut self, explored: Explored) {
        match &mut self.lower {
            Some(Ok(searched)) => searched.explored.best = explored.best,
            other => {
                *other = Some(Ok(Searched {
                    explored,
                    time: Duration::ZERO,
                }))
            }
        }
    }

    pub(crate) fn searched(&self) -> Option<&Searched> {
        self.lower.as_ref()?.as_ref().ok()
    }

    pub(crate) fn best(&self) -> Option<&Find> {
        self.searched().map(|searched| &searched.explored.best)
    }

    pub(crate) fn algorithm(&self) -> Option<&Algorithm> {
        self.upper.as_ref()?.as_ref().ok()
    }

    pub(crate) fn proved(&self) -> Option<&Proved> {
        self.algorithm().map(|algorithm| &algorithm.proved)
    }

    /// Why no lower bound was found, where one was looked for.
    pub(crate) fn why_no_lower(&self) -> Option<&Error> {
        self.lower.as_ref()?.as_ref().err()
    }

    pub(crate) fn why_no_upper(&self) -> Option<&Exhausted> {
        self.upper.as_ref()?.as_ref().err()
    }

    /// Why there is no bound at all, if that is so.
    pub(crate) fn failure(&self) -> Option<Error> {
        if self.lower_bound().is_some() || self.upper_bound().is_some() {
            return None;
        }
        self.why_no_lower()
            .cloned()
            .or(self.why_no_upper().cloned().map(Error::from))
    }

    pub(crate) fn finds(&self) -> Finds {
        let mut finds = Finds {
            tree: self.best().map(|best| best.tree.clone().into_tree()),
            ..Finds::default()
        };
        match self.algorithm() {
            Some(Algorithm {
                proved: Proved::Strategy(upper),
                ..
            }) => finds.strategy = Some(upper.strategy().clone()),
            Some(Algorithm {
                proved: Proved::Rules(upper),
                text,
            }) => {
                finds.rules = text.clone();
                finds.certificate = Some(FoundCertificate::of(upper));
            }
            None => {}
        }
        finds
    }
}

/// The atlas's algorithm, where it plays this very game.
fn from_atlas(game: &Setting, entry: &Judgement, context: &Context) -> Option<Algorithm> {
    let proved = entry
        .upper
        .clone()
        .filter(|upper| misfit(upper.algorithm(), game).is_none())?;
    Some(Algorithm {
        proved,
        text: atlas::algorithm_text(entry, context),
    })
}
