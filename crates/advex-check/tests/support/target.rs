//! What a fuzzer calls: every reader on the same bytes, and the checkers on whatever was read.

use std::sync::Arc;

use advex_check::family::cover;
use advex_check::{Playable, Unforced, Upper, check, play_jobs};
use advex_exact::{Num, within_effort};
use advex_files::*;
use advex_game::{Family, Job, Known, Member, Objective, Setting, Strategy};

/// The tight ratio, where the game is one for which that is known.
fn tight(game: &Setting) -> Option<Num> {
    let promises: Vec<String> = game
        .all_promises()
        .iter()
        .map(ToString::to_string)
        .collect();
    let ratio = match (
        &game.machine_levels()[..],
        game.objective == Objective::Makespan,
        promises.join(" ").as_str(),
    ) {
        ([1, 2], false, "") => "sqrt(2)",
        ([1, 2], false, "total") => "4/3",
        ([1, 1], true, "") => "3/2",
        ([1, 1], true, "optimum" | "total") => "4/3",
        ([1, 1], true, "decreasing") => "7/6",
        _ => return None,
    };
    ratio.parse().ok()
}

/// One job keeps the promises of the samples' games.
fn playable(game: &Setting) -> Option<Playable> {
    let jobs = [Job {
        size: Num::ONE,
        level: game.top_level(),
    }];
    Playable::by(
        game,
        game.valued_for(&Known::new(), &jobs, &Num::ONE).known,
        &jobs,
    )
    .ok()?
}

fn is_proof(certificate: &advex_game::Certificate) -> bool {
    let proves = |game: Playable| {
        matches!(
            Upper::of(&certificate.algorithm, certificate.clone(), &game),
            Ok(Ok(_))
        )
    };
    playable(&certificate.algorithm.game).is_some_and(proves)
}

/// Whether the checker accepts it. Accepted or not, it must play.
fn judge_strategy(strategy: Arc<Strategy>) -> bool {
    let (game, alone) = (
        &strategy.frame.game,
        |batch: &(dyn Fn() -> bool + Sync)| while batch() {},
    );
    assert_eq!(
        read_strategy(&Source::new("output", &write_strategy(&strategy))).as_ref(),
        Ok(&*strategy)
    );
    let jobs = [3, 2, 2, 1, 1].map(|size| Job {
        size: Num::fraction(size, 7),
        level: game.top_level(),
    });
    let play = play_jobs(&*strategy, &Known::new(), &jobs)
        .expect("five jobs have an optimum")
        .1;
    let is_proof = playable(game).is_some_and(|playable| {
        matches!(
            Upper::of_strategy(strategy.clone(), &playable, &alone),
            Ok(Ok(_))
        )
    });
    assert!(
        !is_proof || play.position.broken.is_some() || !play.beats(Some(&strategy.frame.ratio))
    );
    assert!(!is_proof || tight(game).is_none_or(|least| strategy.frame.ratio >= least));
    is_proof || matches!(Unforced::of(strategy.clone(), &alone), Ok(Ok(_)))
}

/// Whether a tree holds for every value. Each part's verdict must be that of a plain member in it.
fn judge_family(source: &Source, family: &Family) -> bool {
    let holds = |member: &Member| {
        let tree = read_tree(&source.for_member(Some(member)), &[]).ok()?;
        Some(check(&tree).ok()?.failure.is_none())
    };
    cover(family, holds).is_ok_and(|parts| {
        for part in &parts {
            let member = family.member(&part.interval().fraction_at([900, 999]));
            let verdicts = part.finding().zip(holds(&member));
            assert!(
                verdicts.is_none_or(|(of_part, of_member)| of_part == of_member),
                "{member}"
            );
        }
        parts.iter().all(|part| *part.finding() == Some(true))
    })
}

/// The number of readers that accept the bytes, and of checkers. Panics where a checker accepts
/// what is false, or where what we write of the input does not read back as the same.
pub fn judge(bytes: &[u8]) -> [usize; 2] {
    within_effort(20_000_000, || judge_slowly(bytes)).unwrap_or_default()
}

fn judge_slowly(bytes: &[u8]) -> [usize; 2] {
    let Ok(source) = &Source::read("input".into(), bytes, None) else {
        return [0, 0];
    };
    let (mut read, mut held) = (0, 0);
    let mut note = |result: Result<(), InputError>| match result {
        Ok(()) => read += 1,
        Err(error) => {
            assert!(
                error.to_string().starts_with("input") && error.to_string().len() < 4_000,
                "{error}"
            )
        }
    };
    for tree in [
        read_tree(source, &[]),
        read_gen(source).map(|imported| imported.tree),
    ] {
        note(tree.map(|tree| {
            let Ok(verdict) = check(&tree) else { return };
            let written = write_tree(&tree);
            let again = read_tree(&Source::new("output", &written), &[])
                .unwrap_or_else(|error| panic!("our own output is refused: {error}\n{written}"));
            assert_eq!(write_tree(&again), written);
            assert_eq!(
                check(&again)
                    .expect("the same tree is checked alike")
                    .failure
                    .is_some(),
                verdict.failure.is_some()
            );
            if verdict.failure.is_none() {
                held += 1;
                assert!(
                    tight(&tree.game)
                        .is_none_or(|most| tree.ratio <= most && verdict.bound <= Some(most))
                );
            }
        }));
    }
    note(read_certificate(source).map(|certificate| {
        let written = write_certificate(&certificate);
        let again = read_certificate(&Source::new("output", &written))
            .unwrap_or_else(|error| panic!("our own output is refused: {error}\n{written}"));
        let game = &certificate.algorithm.game;
        assert_eq!(is_proof(&again), is_proof(&certificate), "{written}");
        if is_proof(&certificate) {
            held += 1;
            let is_general = game.known.keys().all(|promise| !promise.is_size());
            assert!(!is_general || tight(game).is_none_or(|least| certificate.ratio >= least));
        }
    }));
    note(
        read_strategy(source)
            .map(|strategy| held += usize::from(judge_strategy(Arc::new(strategy)))),
    );
    if let Ok(Some(family)) = read_family(source) {
        note(Ok(()));
        held += usize::from(judge_family(source, &family));
    }
    note(read_rules(source).map(drop));
    note(read_claim(source).map(drop));
    note(read_jobs(source, &Setting::new(vec![1, 2], Objective::default())).map(drop));
    [read, held]
}
