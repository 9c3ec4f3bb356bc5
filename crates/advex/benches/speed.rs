//! The speed and memory targets. Each comparison is made within this one run, and a missed target
//! gives a failing exit status. Peak memory is read from /proc, so this needs Linux.

#[path = "../../advex-search/tests/support/enumeration.rs"]
mod enumeration;

use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

use advex_exact::Num;
use advex_game::files::{Source, read_rules};

/// Cases grow until they take this long.
const LONG: f64 = 10.0;
const ADVERSARIES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../adversaries");

struct Measured {
    seconds: f64,
    peak_mib: f64,
    json: serde_json::Value,
}

/// Runs the binary as a whole process.
fn advex(arguments: &str) -> Measured {
    let (started, output) = (Instant::now(), tempfile::NamedTempFile::new().unwrap());
    let mut command = Command::new(env!("CARGO_BIN_EXE_advex"));
    command.current_dir(ADVERSARIES).args(arguments.split(' ')).arg("--json").stdin(Stdio::null());
    let mut child = command.stdout(output.reopen().unwrap()).spawn().unwrap();
    let mut peak_kib: f64 = 0.0;
    let status = loop {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).expect("/proc is mounted");
        let peak = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
        peak_kib = peak.unwrap_or(peak_kib);
        match child.try_wait().unwrap() {
            Some(status) => break status,
            None => std::thread::sleep(Duration::from_micros(200).max(started.elapsed() / 500)),
        }
    };
    assert!(status.success(), "advex {arguments}");
    let seconds = started.elapsed().as_secs_f64();
    Measured { seconds, peak_mib: peak_kib / 1024.0, json: serde_json::from_reader(output).unwrap() }
}

fn report(met: bool, target: &str, figures: String) -> bool {
    println!("{} {target}\n       {figures}", if met { "met   " } else { "MISSED" });
    met
}

fn against_enumeration() -> bool {
    let file = "01-online/algorithm.rules";
    let algorithm =
        read_rules(&Source::open(&std::path::Path::new(ADVERSARIES).join(file)).unwrap()).unwrap();
    let timed = |units: i64| {
        let (started, total) = (Instant::now(), Num::fraction(units, 6));
        let worst = enumeration::enumerate(&algorithm, 6, &total).unwrap().0;
        (total, worst, started.elapsed().as_secs_f64())
    };
    let (total, worst, seconds) = (6..).map(timed).find(|(.., seconds)| *seconds >= LONG).unwrap();
    let attack = advex(&format!("attack {file} --grid 6 --max-total {total} --threads 1"));
    assert_eq!(worst, enumeration::Worst::Ratio(attack.json["ratio"].as_str().unwrap().parse().unwrap()));
    let times = seconds / attack.seconds;
    let figures = format!(
        "Algorithm 1, grid 6, total {total}: {seconds:.1} s against {:.4} s, {times:.0} times",
        attack.seconds
    );
    report(times >= 100.0, "attack is 100 times as fast as trying every sequence", figures)
}

fn two_threads(name: &str, mut steps: u32) -> bool {
    let run = |steps: u32, threads: u32| {
        advex(&format!("attack {name}/algorithm.rules --grid {steps} --threads {threads}"))
    };
    let mut one = run(steps, 1);
    while one.seconds < LONG {
        steps += steps / 5;
        one = run(steps, 1);
    }
    let two = run(steps, 2);
    assert_eq!(one.json, two.json);
    let times = one.seconds / two.seconds;
    let figures =
        format!("{name}, grid {steps}: {:.1} s against {:.1} s, {times:.2} times", one.seconds, two.seconds);
    report(times >= 1.6, "two threads are 1.6 times as fast as one", figures)
}

fn verify() -> bool {
    let Measured { seconds, peak_mib, .. } = advex("verify --threads 2");
    report(
        seconds <= 10.0 && peak_mib < 1024.0,
        "verify takes 10 s and 1 GiB at most",
        format!("{seconds:.2} s, {peak_mib:.0} MiB"),
    )
}

fn main() -> ExitCode {
    let met = [verify(), against_enumeration(), two_threads("01-online", 400), two_threads("02-total", 144)];
    if met.contains(&false) { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
