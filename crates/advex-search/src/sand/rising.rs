//! Asks for sand at rising ratios, the simplest fractions first.

use std::time::Duration;

use advex_check::Lower;
use advex_exact::Num;
use advex_game::{Error, Laws, Promise, Setting, Tree, Unit};

use super::border::{Question, plan};
use super::tidy::tidied;
use crate::fractions::simplest_between;
use crate::linear::Effort;
use crate::monitor::Monitor;

const MAX_MACHINES: usize = 3;
/// The most jobs after the sand.
const MAX_DEPTH: usize = 3;
/// The simplex steps for one ratio and one depth.
const STEPS: u64 = 20_000;
/// A bound is the best that sand gives if it cannot be raised by one over this.
const PRECISION: i64 = 10_000;

pub fn is_searched(game: &Setting) -> bool {
    game.machines.len() <= MAX_MACHINES && game.why_no_sand().is_none()
}

/// A tree with sand that forces more in this game than a tree from this grid does. At the time limit
/// it gives the best so far.
pub fn with_sand(
    game: &Setting,
    finite: &Lower,
    grid: u32,
    monitor: &Monitor,
) -> Result<Option<Lower>, Error> {
    let searching = &monitor.part(monitor.time_left().unwrap_or(Duration::MAX) / 2);
    let mut search = Rising {
        games: valued_games(game, finite, grid),
        best: None,
        monitor: searching,
    };
    match searching.guard(|| search.rise(finite.ratio.clone())) {
        Ok(Ok(()) | Err(Error::Undecided(_))) | Err(_) => {}
        Ok(Err(other)) => return Err(other),
    }
    Ok(search.best.map(|best| tidied(best, monitor)))
}

/// The finite tree's game. Before it comes the one in which the values of the open promises are
/// simple fractions nearby, as they often are in the limit. A value that only sets the scale is made
/// simple.
fn valued_games(game: &Setting, finite: &Lower, grid: u32) -> Vec<Setting> {
    let slack = Num::fraction(3, 2 * i64::from(grid));
    let rounded = |(promise, value): (&Promise, &Num)| {
        let is_free = game.open.contains(promise) && promise.is_size() && *value > slack;
        match is_free {
            true => (
                *promise,
                simplest_between(&(value - &slack), &(value + &slack)),
            ),
            false => (*promise, value.clone()),
        }
    };
    let own = &finite.game;
    if let Some(simple) = on_usual_scale(game, own) {
        return vec![simple];
    }
    let mut games = vec![
        own.with_known(own.known.iter().map(rounded).collect()),
        own.clone(),
    ];
    games.dedup();
    games
}

/// `own` with a simple value for its one promised size, where the game leaves that open and it only
/// sets the scale.
fn on_usual_scale(game: &Setting, own: &Setting) -> Option<Setting> {
    let scale = own.mere_scale().filter(|scale| game.open.contains(scale))?;
    let usual = match scale.unit() {
        Unit::Total => own.speed_up_to(own.top_level()),
        _ => Num::ONE,
    };
    Some(own.scaled(&(usual / &own.known[&scale])))
}

/// A tree with sand that forces at least this ratio, which may be a function of a parameter. `own` is
/// the game with a value for each open promise.
pub(crate) fn forcing(
    game: &Setting,
    own: &Setting,
    ratio: &Num,
    monitor: &Monitor,
) -> Result<Option<Lower>, Error> {
    let own = on_usual_scale(game, own).unwrap_or_else(|| own.clone());
    // A value far below the sand's total does not count, so a total that grows with a speed would end
    // the tree's reach. The lesser one goes first.
    let most = most_sand(&own);
    let mut totals = vec![&most / own.speed_up_to(own.top_level()), most];
    totals.dedup();
    for depth in 0..=MAX_DEPTH {
        for total in &totals {
            if let Some(lower) = tree_for(&own, ratio, (total, depth), monitor)? {
                return Ok(Some(tidied(lower, monitor)));
            }
        }
    }
    Ok(None)
}

struct Rising<'a> {
    games: Vec<Setting>,
    best: Option<Lower>,
    monitor: &'a Monitor,
}

impl Rising<'_> {
    fn rise(&mut self, mut low: Num) -> Result<(), Error> {
        let step = Num::fraction(1, PRECISION);
        let hair = &step * &step;
        for depth in 0..=MAX_DEPTH {
            let mut high = &low + Num::ONE;
            // A ratio just above the bound shows whether any other is worth asking for.
            while &high - &low > step
                && let just_above = simplest_between(&(&low + &hair), &(&low + &step))
                && let Some(least) = self.forced(&just_above, depth)?
            {
                low = least;
                while &high - &low > step {
                    let ratio = simplest_between(&(&low + &hair), &(&high - &hair));
                    if let Some(value) = self.forced(&ratio, depth)? {
                        low = value;
                        break;
                    }
                    high = ratio;
                }
            }
        }
        Ok(())
    }

    /// The value of a tree that forces at least this ratio, with so many jobs after its sand. That
    /// tree is the best from here on.
    fn forced(&mut self, ratio: &Num, depth: usize) -> Result<Option<Num>, Error> {
        for game in &self.games {
            if let Some(lower) = tree_for(game, ratio, (&most_sand(game), depth), self.monitor)? {
                return Ok(Some(self.best.insert(lower).ratio.clone()));
            }
        }
        Ok(None)
    }
}

/// With at most this total of sand, and so many jobs after it.
fn tree_for(
    game: &Setting,
    ratio: &Num,
    (total, depth): (&Num, usize),
    monitor: &Monitor,
) -> Result<Option<Lower>, Error> {
    let laws = &Laws::new(game);
    for &level in laws.levels.iter().rev() {
        let question = Question {
            laws,
            ratio,
            level,
            total,
            depth,
        };
        let plan = match plan(&question, &mut Effort::new(STEPS, monitor)) {
            Ok(Some(plan)) => plan,
            Ok(None) | Err(Error::Undecided(_)) => {
                monitor.check_time()?;
                continue;
            }
            Err(other) => return Err(other),
        };
        let tree = Tree::with_sand(String::new(), game.clone(), ratio.clone(), plan);
        return match Lower::of(tree)? {
            Ok(lower) => Ok(Some(lower)),
            Err(failure) => Err(Error::Internal(failure.reason.to_string())),
        };
    }
    Ok(None)
}

/// Enough to fill all machines for as long as any size of the game. With none, any amount serves.
fn most_sand(game: &Setting) -> Num {
    let greatest = game.sizes().max().filter(|size| size.is_positive());
    match (game.known.get(&Promise::Total), greatest) {
        (Some(total), _) if total.is_positive() => total.clone(),
        (_, Some(size)) => size * game.speed_up_to(game.top_level()),
        _ => Num::ONE,
    }
}
