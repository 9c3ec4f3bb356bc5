//! The targets of families and sweeps, with no help from the atlas. A missed one gives a failing exit
//! status.

mod support;

use std::process::ExitCode;

use support::{advex, report};

const FILES: [&str; 4] = [
    "check ../tests/families/fast-machine.json",
    "check ../tests/families/slow-general-machine.json",
    "prove ../tests/families/list-scheduling.rules",
    "prove ../tests/families/slow-general-machine.rules",
];

const CURVES: [&str; 5] = [
    "2 --objective makespan --sweep speed-2=1..infinity",
    "2 --objective covering --sweep speed-2=1..infinity",
    "1,2 --known largest --known largest-level=2 --sweep speed-1=0..infinity",
    "2 --objective makespan --known min-size=1 --sweep max-size=1..2",
    "2 --objective makespan --known optimum --sweep speed-2=7/4..infinity",
];

fn is_decided_in_time(command: &str) -> bool {
    let run = advex(command);
    let figures = format!("{:.2} s", run.seconds);
    report(
        run.status == Some(0) && run.seconds <= 2.0,
        &format!("`{command}` takes at most 2 s"),
        figures,
    )
}

fn is_tight_in_time(game: &str) -> bool {
    let run = advex(&format!(
        "explore --machines {game} --no-atlas --timeout 60"
    ));
    let is_tight = run.json()["tight"] == true;
    let figures = format!(
        "{} after {:.1} s",
        if is_tight { "tight" } else { "not tight" },
        run.seconds
    );
    report(
        is_tight && run.seconds <= 60.0,
        &format!("machines {game} is tight in 60 s"),
        figures,
    )
}

fn main() -> ExitCode {
    let met = [
        &FILES.map(is_decided_in_time)[..],
        &CURVES.map(is_tight_in_time),
    ]
    .concat();
    ExitCode::from(u8::from(met.contains(&false)))
}
