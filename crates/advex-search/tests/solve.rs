//! `solve` against plain minimax, with each pruning rule on and off.

#[path = "support/minimax.rs"]
mod minimax;
#[path = "support/random.rs"]
mod random;

use advex_check::check;
use advex_exact::Num;
use advex_game::files::{Source, read_tree, write_tree};
use advex_game::{Game, Tree};
use advex_search::solve::{Pruning, solve};
use advex_search::{Grid, Monitor, SearchError};
use fastrand::Rng;

const ALL: Pruning = Pruning::ALL;
const SETTINGS: [Pruning; 7] = [
    ALL,
    Pruning { relaxed: false, ..ALL },
    Pruning { reuse: false, ..ALL },
    Pruning { replies: false, ..ALL },
    Pruning { forced_last: false, ..ALL },
    Pruning { coarser: false, ..ALL },
    Pruning { relaxed: false, replies: false, forced_last: false, coarser: false, ..ALL },
];

fn solved(
    game: &Game,
    steps: i64,
    target: Option<&Num>,
    pruning: Pruning,
) -> Result<Option<Tree>, SearchError> {
    let solution = solve(game, &Grid::new(steps as u32), target, pruning, &Monitor::new(1 << 30, None))?;
    assert_eq!(solution.unfinished, None);
    Ok(solution.tree)
}

fn random_game(random: &mut Rng, machines: &[i64], steps: i64) -> Game {
    random::rules(&random::algorithm(random, machines, steps, 1)).game
}

/// The tree's file reads back with this value, and so does its plain form.
fn assert_value(tree: &Tree, value: &Num) {
    for form in [tree.clone(), tree.expanded(Tree::MAX_EXPANDED).unwrap()] {
        let text = write_tree(&form);
        let verdict = check(&read_tree(&Source::new("saved", &text), &[]).unwrap()).unwrap();
        assert!(verdict.failure.is_none() && verdict.bound.as_ref() == Some(value), "{verdict:?}\n{text}");
    }
}

#[test]
fn the_value_is_that_of_plain_minimax() {
    let sizes: [(&[i64], i64); 8] = [
        (&[1, 2], 3),
        (&[1, 1], 5),
        (&[2, 1], 2),
        (&[1, 1, 1], 3),
        (&[1, 2, 1], 2),
        (&[3, 1, 3], 2),
        (&[1, 1], 4),
        (&[1], 3),
    ];
    let (mut random, mut above_one, mut impossible) = (Rng::with_seed(6), 0, 0);
    for round in 0..ROUNDS {
        let (machines, steps) = sizes[round % sizes.len()];
        let game = random_game(&mut random, machines, steps);
        let expected = minimax::value(&game, steps);
        for pruning in SETTINGS {
            let found = solved(&game, steps, None, pruning);
            assert!(
                !matches!(found, Err(SearchError::Exhausted(_))),
                "{game} on {steps}, {pruning:?}: {found:?}"
            );
            assert_eq!(
                found.ok().flatten().map(|tree| tree.ratio),
                expected,
                "{game} on {steps}, {pruning:?}"
            );
        }
        let Some(value) = expected else {
            assert!(
                matches!(solved(&game, steps, Some(&Num::ONE), ALL), Err(SearchError::Input(_))),
                "{game}"
            );
            impossible += 1;
            continue;
        };
        assert_value(&solved(&game, steps, Some(&value), ALL).unwrap().unwrap(), &value);
        assert!(
            solved(&game, steps, Some(&(&value + Num::fraction(1, 1 << 40))), ALL).unwrap().is_none(),
            "{game}"
        );
        above_one += usize::from(value > Num::ONE);
    }
    assert!(above_one >= ROUNDS / 4 && impossible >= 5, "{above_one} above 1, {impossible} impossible");
}
const ROUNDS: usize = 400;

/// On grids too large for minimax, results are reused far more often.
#[test]
fn no_pruning_rule_changes_a_value_on_finer_grids() {
    let sizes: [(&[i64], i64); 6] = [
        (&[1, 2], 8),
        (&[1, 1], 12),
        (&[1, 1, 1], 6),
        (&[1, 1, 2], 4),
        (&[1, 2, 3], 3),
        (&[1, 1, 2, 2, 2], 2),
    ];
    let mut random = Rng::with_seed(7);
    for round in 0..120 {
        let (machines, steps) = sizes[round % sizes.len()];
        let game = random_game(&mut random, machines, steps);
        let value = |pruning| solved(&game, steps, None, pruning).map(|tree| tree.unwrap().ratio);
        let expected = value(ALL);
        assert!(!matches!(expected, Err(SearchError::Exhausted(_))), "{game} on {steps}: {expected:?}");
        for pruning in SETTINGS.into_iter().filter(|pruning| pruning.reuse).skip(1) {
            assert_eq!(value(pruning), expected, "{game} on {steps}, {pruning:?}");
        }
    }
}
