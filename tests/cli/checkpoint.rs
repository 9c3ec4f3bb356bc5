use std::collections::BTreeMap;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use crate::support::{Folder, Run};

/// Takes a second or so.
const MIDDLING: &str = "solve --machines 3 --grid 127 --json";
/// Takes hours.
const ENDLESS: &str = "solve --machines 4 --grid 997 --json";

fn start(folder: &Folder, arguments: &str) -> Child {
    folder
        .advex(arguments)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn contents(folder: &Folder, name: &str) -> BTreeMap<String, Vec<u8>> {
    let entry = |path: std::path::PathBuf| {
        Some((
            path.file_name()?.to_str()?.to_string(),
            std::fs::read(&path).ok()?,
        ))
    };
    folder
        .path(name)
        .read_dir()
        .into_iter()
        .flatten()
        .filter_map(|found| entry(found.ok()?.path()))
        .collect()
}

fn is_writing(folder: &Folder, name: &str) -> bool {
    let names = folder.path(name).read_dir().into_iter().flatten().flatten();
    names
        .into_iter()
        .any(|entry| entry.file_name().to_string_lossy().starts_with(".advex-"))
}

/// Returns once the condition is true, or the process has ended.
fn wait_until(child: &mut Child, condition: impl Fn() -> bool) {
    while !condition() && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
}

#[test]
#[ignore = "slow: CI runs it"]
fn a_search_that_is_killed_twenty_times_ends_with_the_same_value() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(7));
    let started = Instant::now();
    let (whole, time) = (
        folder.run(MIDDLING).expect(0, &[]).json(),
        started.elapsed(),
    );
    let (mut kills, mut in_writes, mut shortened) = (0, 0, 0);
    for name in (0..30).map(|attempt| format!("saved-{attempt}")) {
        let command = format!("{MIDDLING} --checkpoint {name} --checkpoint-every 0");
        for turn in 0..10 {
            let mut child = start(&folder, &command);
            std::thread::sleep(time.mul_f64(random.f64() / 6.0));
            wait_until(&mut child, || turn % 2 == 0 || is_writing(&folder, &name));
            let size = || {
                folder
                    .path(&name)
                    .join("search.checkpoint")
                    .metadata()
                    .map_or(0, |file| file.len())
            };
            wait_until(&mut child, || turn != 6 || size() > 100_000);
            child.kill().unwrap();
            let status = child.wait().unwrap().code();
            assert!(matches!(status, None | Some(0)), "{status:?}");
            kills += usize::from(status.is_none());
            in_writes +=
                usize::from(turn % 2 == 1 && status.is_none() && is_writing(&folder, &name));
        }
        let end = folder.run(&command).expect(0, &[]).json();
        assert_eq!(end["ratio"], whole["ratio"]);
        assert!(!is_writing(&folder, &name));
        shortened += usize::from(
            end["positions"].as_u64() < whole["positions"].as_u64().map(|count| count * 9 / 10),
        );
        if kills >= 20 && in_writes >= 3 && shortened > 0 {
            return;
        }
    }
    panic!(
        "{kills} kills, {in_writes} of them in a write; {shortened} searches were shorter for their checkpoint"
    );
}

#[test]
fn a_finished_search_answers_again_at_once_however_it_is_spelt() {
    let folder = Folder::new();
    let first = folder
        .run("solve --machines 1,1,1 --known total=3 --grid 12 --checkpoint c --out a.json --json")
        .expect(0, &[])
        .json();
    let again = folder
        .run("solve --machines 3 --known TOTAL=6/2 --grid 12 --checkpoint c --out b.json --json")
        .expect(0, &["Going on"])
        .json();
    assert_eq!(
        (&first["resumed"], &again["resumed"], &again["positions"]),
        (&false.into(), &true.into(), &0.into())
    );
    assert_eq!(folder.read("a.json"), folder.read("b.json"));
}

#[cfg(unix)]
#[test]
fn a_signal_saves_first_and_a_second_run_is_kept_out() {
    let folder = Folder::new();
    for (signal, command, status) in [
        ("TERM", ENDLESS, 3),
        ("INT", ENDLESS, 3),
        ("TERM", "explore --machines 4 --timeout 999 --json", 0),
    ] {
        let name = format!("{signal}-{status}");
        let command = format!("{command} --checkpoint {name} --checkpoint-every");
        let mut child = start(&folder, &format!("{command} 0"));
        wait_until(&mut child, || {
            folder.path(&name).join("search.checkpoint").exists()
        });
        folder
            .run(&format!("{command} 1"))
            .expect(2, &["in use by another run"]);
        child.kill().unwrap();
        child.wait().unwrap();
        let before = contents(&folder, &name).remove("search.checkpoint");
        let mut child = start(&folder, &format!("{command} 9999"));
        // Linux says which signals a process handles. Elsewhere the pause has to do.
        let is_heard = |pid: u32| {
            let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap_or_default();
            let mask = status.lines().find_map(|line| {
                u64::from_str_radix(line.strip_prefix("SigCgt:")?.trim(), 16).ok()
            });
            mask.is_none_or(|mask| mask >> 14 & 1 == 1)
        };
        let pid = child.id();
        wait_until(&mut child, || is_heard(pid));
        std::thread::sleep(Duration::from_millis(500));
        Run::of(
            folder
                .command("sh")
                .args(["-c", &format!("kill -{signal} {pid}")]),
        )
        .expect(0, &[]);
        assert_eq!(child.wait().unwrap().code(), Some(status));
        assert_ne!(contents(&folder, &name).remove("search.checkpoint"), before);
    }
}

#[test]
fn a_restart_waits_for_a_dying_run_to_let_go() {
    let (folder, command) = (Folder::new(), "solve --machines 3 --grid 6 --checkpoint c");
    folder.run(command).expect(0, &[]);
    let lock = std::fs::File::options()
        .append(true)
        .open(folder.path("c").join("lock"))
        .unwrap();
    lock.lock().unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| folder.run(command).expect(0, &["Going on"]));
        std::thread::sleep(Duration::from_millis(200));
        lock.unlock().unwrap();
    });
}

#[test]
fn a_checkpoint_that_is_damaged_or_of_another_search_is_refused_and_left_alone() {
    let folder = Folder::new();
    let command = format!("{ENDLESS} --timeout 0.2 --checkpoint c");
    folder.run(&command).expect(3, &["The search is saved"]);
    let sound = contents(&folder, "c");
    for other in [
        "solve --machines 3 --grid 997",
        "solve --machines 4 --grid 996",
        "solve --machines 4 --grid 997 --target 2",
        "explore --machines 4",
    ] {
        folder.run(&format!("{other} --checkpoint c")).expect(
            2,
            &[
                "another game",
                "`advex solve --machines 1,1,1,1 --grid 997`",
            ],
        );
        assert_eq!(contents(&folder, "c"), sound);
    }
    let bytes = &sound["search.checkpoint"];
    let flipped = |at: usize| [&bytes[..at], &[bytes[at] ^ 4], &bytes[at + 1..]].concat();
    for damaged in [
        flipped(3),
        flipped(bytes.len() / 2),
        flipped(bytes.len() - 1),
        bytes[..bytes.len() - 1].to_vec(),
        Vec::new(),
        b"hello\n".to_vec(),
    ] {
        folder
            .write("c/search.checkpoint", &damaged)
            .run(&command)
            .expect(2, &["search.checkpoint", "damaged", "left as it is"]);
        assert_eq!(contents(&folder, "c")["search.checkpoint"], damaged);
    }
    let later = b"{\"format\":\"advex-checkpoint/2\"}\n";
    folder.write(
        "c/search.checkpoint",
        [&later[..], &crc32fast::hash(later).to_le_bytes()].concat(),
    );
    folder
        .run(&command)
        .expect(2, &["advex-checkpoint/2", "a later advex"]);
    folder
        .write("file", "")
        .run(&format!("{ENDLESS} --checkpoint file"))
        .expect(2, &["file: cannot write"]);
}

/// The system's limit on a file's size fails a write as a full disk does.
#[cfg(unix)]
#[test]
fn a_write_that_fails_is_an_error_and_keeps_the_last_good_file() {
    let folder = Folder::new();
    let limited = |arguments: &str| folder.run_limited("-f 16", arguments);
    for command in [ENDLESS, "explore --machines 4 --grids 60.. --timeout 999"] {
        let name = &command[..5];
        limited(&format!(
            "{command} --checkpoint {name} --checkpoint-every 0"
        ))
        .expect(2, &["cannot save the search", "intact"]);
        assert!(!is_writing(&folder, name));
    }
    let end = folder
        .run(&format!("{ENDLESS} --checkpoint solve --timeout 0"))
        .expect(3, &[])
        .json();
    assert_eq!(end["resumed"], true);
    folder.write("page.html", "old");
    limited("export @01-online --to html --out page.html").expect(2, &["page.html: cannot write"]);
    assert!(folder.read("page.html") == "old" && !is_writing(&folder, "."));
}

#[test]
fn explore_goes_on_with_its_finds_and_its_grids() {
    let folder = Folder::new();
    let command =
        "explore --machines 1,2,2 --grids ..20 --no-atlas --side lower --checkpoint c --json";
    folder.run(&format!("{command} --timeout 0.01"));
    let whole = folder
        .run(&format!("{command} --timeout 600"))
        .expect(0, &["Going on"])
        .json();
    assert_eq!(
        (&whole["ratio"], &whole["grids"]),
        (&"(sqrt(13) - 1)/2".into(), &(1..=20).collect())
    );
    let again = folder
        .run(&format!("{command} --timeout 0 --out claim"))
        .expect(0, &[])
        .json();
    assert_eq!(
        (&again["ratio"], &again["grids"]),
        (&whole["ratio"], &whole["grids"])
    );
    assert_eq!(contents(&folder, "c").len(), 3);
    folder.run("verify claim").expect(0, &[]);

    let sweep =
        "explore --machines 2 --sweep largest=4/5..1 --steps 2 --grids ..12 --checkpoint s --json";
    let bounds = |time: &str| {
        let json = folder
            .run(&format!("{sweep} --timeout {time}"))
            .expect(0, &[])
            .json();
        json["points"]
            .as_array()
            .unwrap()
            .iter()
            .map(|point| point["ratio"].to_string())
            .collect::<Vec<_>>()
    };
    assert_eq!(bounds("600"), bounds("0"));
}

/// GNU `timeout` signals the command, and then its whole process group.
#[cfg(unix)]
#[test]
fn a_signal_that_comes_twice_still_lets_the_search_save() {
    let folder = Folder::new();
    for signal in ["TERM", "INT"] {
        let mut child = start(
            &folder,
            &format!("{ENDLESS} --checkpoint {signal} --checkpoint-every 0"),
        );
        wait_until(&mut child, || {
            folder.path(signal).join("search.checkpoint").exists()
        });
        // The later ones may find it gone, which is no failure.
        let send = format!("kill -{signal} {}", child.id());
        Run::of(
            folder
                .command("sh")
                .args(["-c", &[send.as_str(); 200].join(";")]),
        );
        assert_eq!(child.wait().unwrap().code(), Some(3), "{signal}");
    }
}
