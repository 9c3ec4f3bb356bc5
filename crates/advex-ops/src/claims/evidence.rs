//! Tries a claim's algorithm beyond its proof: against its own tree, on a grid, and against the
//! other claims' adversaries. An algorithm that survives is not thereby proved.

use std::sync::Arc;

use advex_check::Proved;
use advex_exact::Num;
use advex_game::strategy::Frame;
use advex_game::{Exhausted, Form, Online, Strategy, Tree, Voice};
use advex_render::text;
use advex_search::arena::{Bout, bout, matrix};
use advex_search::{Attack, Grid, Monitor, attack, attack_for_evidence};

use super::family::{FamilyTrial, sample_values};
use super::judgement::Judgement;
use crate::inputs::{CLAIM_FILE, ClaimFolder, Loaded, StoredAlgorithm};
use crate::results::{Evidence, Exact, Scope};
use crate::sand::{Purpose, with_grains};
use crate::{Context, Error, Status, Warning, wording};

/// The finest grid on which rules are attacked, unless one is named.
const RULES_GRID: u32 = 60;

/// The same for a strategy, which is slower to ask. A prime grid has its sizes inside the cells.
pub fn strategy_grid(algorithm: &dyn Online) -> Option<u32> {
    let Form::Strategy(_) = algorithm.form() else {
        return None;
    };
    Some(match algorithm.game().machines.len() {
        ..=2 => 13,
        3 => 7,
        4 => 5,
        _ => 3,
    })
}

/// A strategy plays every scale alike, and an attack's grid is made for sizes near 1.
pub fn on_unit_scale(algorithm: &StoredAlgorithm) -> StoredAlgorithm {
    let StoredAlgorithm::Strategy(strategy) = algorithm else {
        return algorithm.clone();
    };
    let frame = &strategy.frame;
    let cells_in_one = frame.cells_in_one(&frame.game.known);
    match cells_in_one.map(|cells| cells / Num::int(frame.grid.into())) {
        Some(factor) if factor != Num::ONE => {
            let frame = Frame {
                game: frame.game.scaled(&factor),
                ..frame.clone()
            };
            StoredAlgorithm::Strategy(Arc::new(Strategy {
                frame,
                ..Strategy::clone(strategy)
            }))
        }
        _ => algorithm.clone(),
    }
}

/// Plays the algorithm against the claim's tree, and attacks it on this grid or else on the claim's.
pub fn try_algorithm(
    judgement: &mut Judgement,
    grid: Option<u32>,
    monitor: &Monitor,
    context: &Context,
) {
    judgement.attempt(monitor, replace_sand);
    let Some(algorithm) = judgement.algorithm.take() else {
        return;
    };
    judgement.attempt(monitor, |judgement| {
        let grid = grid.or(judgement.claim.as_ref().and_then(|claim| claim.grid));
        if survives_tree(judgement, &algorithm)?
            && survives_attack(judgement, &algorithm, grid, monitor, context)?
        {
            judgement.algorithm = Some(algorithm);
        }
        Ok(())
    });
}

/// Attacks some members of a family's rules that have no certificate.
pub fn try_members(
    judgement: &mut Judgement,
    folder: &ClaimFolder,
    grid: Option<u32>,
    monitor: &Monitor,
    context: &Context,
) {
    let Some(bounds) = judgement
        .family
        .as_deref()
        .filter(|_| judgement.problems.is_empty())
    else {
        return;
    };
    let family = &bounds.shown.family.clone();
    let mut pieces = bounds.pieces.clone();
    pieces.retain(|piece| piece.files.algorithm.is_some() && piece.files.certificate.is_none());
    judgement.attempt(monitor, |judgement| {
        let source = &folder.read(CLAIM_FILE, context)?;
        let trial = FamilyTrial {
            source,
            family,
            folder,
            monitor,
            context,
        };
        for piece in &pieces {
            for value in sample_values(&piece.interval) {
                let member = family.member(&value);
                let mut tried = trial.judge_member(&piece.files, &member, false)?;
                try_algorithm(&mut tried, grid, monitor, context);
                let is_false = tried.status() == Status::False;
                judgement.problems.extend(
                    tried
                        .problems
                        .into_iter()
                        .map(|problem| problem.of_member(&member)),
                );
                if let Some(bounds) = &mut judgement.family
                    && !judgement.problems.is_empty()
                {
                    bounds.shown.fails_at = is_false.then_some(value);
                    return Ok(());
                }
            }
        }
        Ok(())
    });
}

/// An algorithm can only be played against real jobs. Where none stand in for a tree's sand, the
/// proofs do without that evidence.
fn replace_sand(judgement: &mut Judgement) -> Result<(), Error> {
    for mut adversary in std::mem::take(&mut judgement.adversaries) {
        match with_grains(&adversary.content, Purpose::Play) {
            Ok(Some(finite)) => adversary.content = finite.tree,
            Ok(None) => {}
            Err(Error::Undecided(Exhausted::Work(_))) => continue,
            Err(other) => return Err(other),
        }
        judgement.adversaries.push(adversary);
    }
    Ok(())
}

fn survives_tree(
    judgement: &mut Judgement,
    algorithm: &Loaded<StoredAlgorithm>,
) -> Result<bool, Error> {
    let Some(tree) = judgement.adversaries.first() else {
        return Ok(true);
    };
    let bout = bout(&algorithm.content, &tree.content)?;
    judgement.attained = match (bout.ratio(), algorithm.content.claimed()) {
        (Some(ratio), Some(claimed)) => ratio == claimed,
        _ => false,
    };
    let Some(defeat) = defeat(&algorithm.content, tree, &bout) else {
        return Ok(true);
    };
    judgement.fail(&algorithm.file, defeat);
    Ok(false)
}

/// The worst sequence on a grid, or why there was no attack.
enum Attempt {
    Found(u32, Box<Attack>),
    NoGridHolds(&'static str),
    PastBudget,
}

/// A grid that is named is searched to its end. Otherwise the attack has a fixed budget.
fn attempt_attack(
    algorithm: &dyn Online,
    named: Option<u32>,
    file: &str,
    monitor: &Monitor,
) -> Result<Attempt, Error> {
    if !algorithm.game().speeds.iter().all(Num::is_rational) {
        return Ok(Attempt::NoGridHolds("speeds"));
    }
    let finest = named.or(strategy_grid(algorithm)).unwrap_or(RULES_GRID);
    let Some(grid) = Grid::holding(algorithm.game(), finest) else {
        return Ok(Attempt::NoGridHolds("promised values"));
    };
    let found = match named {
        Some(_) => attack(algorithm, &grid, monitor).map(|found| Some((grid.clone(), found))),
        None => attack_for_evidence(algorithm, finest, monitor),
    };
    match found.map_err(Error::from) {
        Ok(Some((grid, found))) => Ok(Attempt::Found(grid.steps, Box::new(found))),
        Ok(None) => Ok(Attempt::PastBudget),
        Err(Error::Undecided(limit)) => Err(Error::undecided(format!(
            "{file}: on grid {}, {limit}; set a coarser `grid` in the claim",
            grid.steps
        ))),
        Err(other) => Err(other.within(file)),
    }
}

fn survives_attack(
    judgement: &mut Judgement,
    Loaded { file, content }: &Loaded<StoredAlgorithm>,
    named_grid: Option<u32>,
    monitor: &Monitor,
    context: &Context,
) -> Result<bool, Error> {
    let algorithm = &on_unit_scale(content);
    let (is_excused, why) = match attempt_attack(algorithm, named_grid, file, monitor)? {
        Attempt::Found(grid, found) => {
            return record_attack(judgement, algorithm, file, grid, &found);
        }
        // A strategy comes from a search for any values at all, and speeds may be any.
        Attempt::NoGridHolds(numbers) => {
            let is_excused =
                numbers == "speeds" || matches!(judgement.upper, Some(Proved::Strategy(_)));
            (is_excused, format!("no grid holds the {numbers}"))
        }
        Attempt::PastBudget => (true, "even the coarsest grid takes too long".to_string()),
    };
    // An algorithm with a checked proof can do without the evidence.
    if !is_excused || judgement.upper.is_none() {
        return Err(Error::undecided(format!("{file}: {why}")));
    }
    context.tell(Warning::NotAttacked {
        file: file.clone(),
        why,
    });
    Ok(true)
}

fn record_attack(
    judgement: &mut Judgement,
    algorithm: &dyn Online,
    file: &str,
    grid: u32,
    found: &Attack,
) -> Result<bool, Error> {
    if let Some(defeat) = Bout::Played(Box::new(found.play.clone())).defeat(algorithm) {
        let sequence = wording::sequence(algorithm, &found.known, &found.jobs, &found.play);
        judgement.fail(
            file,
            format!(
                "beaten on grid {grid}: {defeat}\n{}",
                text::indent(&sequence)
            ),
        );
        return Ok(false);
    }
    let adversary = found.to_tree(algorithm, String::new())?.into_tree();
    judgement.adversaries.push(Loaded::new(
        format!("the worst sequence on grid {grid} for {file}"),
        adversary,
    ));
    judgement.evidence = Some(Evidence {
        scope: Scope::of_attack(grid, &found.caps),
        worst: Exact::of_ratio(&found.play.position.ratio),
    });
    Ok(true)
}

fn defeat(algorithm: &dyn Online, adversary: &Loaded<Tree>, bout: &Bout) -> Option<String> {
    let Bout::Played(play) = bout else {
        return None;
    };
    let how = bout.defeat(algorithm)?;
    let play = text::play(algorithm, play, &Voice::default());
    Some(format!(
        "beaten by {}: {how}\n{}",
        adversary.file,
        text::indent(&play)
    ))
}

/// Plays every algorithm that still stands against every adversary, and counts the bouts.
pub fn cross_play(judgements: &mut [Judgement], monitor: &Monitor) -> usize {
    let mut adversaries: Vec<Loaded<Tree>> = Vec::new();
    for judgement in judgements.iter_mut() {
        adversaries.append(&mut judgement.adversaries);
    }
    let trees: Vec<&Tree> = adversaries.iter().map(|tree| &tree.content).collect();
    let mut played = 0;
    for judgement in judgements {
        let Some(Loaded {
            file,
            content: algorithm,
        }) = judgement.algorithm.take()
        else {
            continue;
        };
        judgement.attempt(monitor, |judgement| {
            let bouts: Vec<Bout> = matrix(&[&algorithm], &trees, monitor)?
                .into_iter()
                .flatten()
                .collect();
            played += bouts
                .iter()
                .filter(|bout| matches!(bout, Bout::Played(_)))
                .count();
            let mut pairs = adversaries.iter().zip(&bouts);
            if let Some(defeat) = pairs.find_map(|(tree, bout)| defeat(&algorithm, tree, bout)) {
                judgement.fail(&file, defeat);
            }
            Ok(())
        });
    }
    played
}
