//! Speeds, covering, size bounds, ranges and buffers, in every command.

use advex::{Game, Limits, Turn};
use serde_json::{Value, json};

use crate::support::{Folder, tree};

const SPAN: &str = "--machines 2 --objective makespan";

fn json(folder: &Folder, command: &str, status: i32) -> Value {
    folder
        .run(&format!("{command} --json"))
        .expect(status, &[])
        .json()
}

#[test]
#[ignore = "slow: CI runs it"]
fn explore_finds_each_published_ratio_and_saves_a_claim() {
    let folder = Folder::new();
    for (index, (game, grid, ratio)) in [
        ("2 --objective makespan --speeds 1,3/2", 10, "8/5"),
        ("2 --objective makespan --speeds 1,2", 6, "3/2"),
        (
            "1,2 --known total --speeds 2,1 --known max-size=1",
            6,
            "6/5",
        ),
        // A job of twice the due date forces more.
        ("1,2 --known total --speeds 2,1", 6, "sqrt(6)/2"),
        ("1,2 --known total --speeds 1/2,1", 6, "3/2"),
        ("2 --objective covering", 4, "2"),
        ("3 --objective covering", 4, "3"),
        ("2 --objective covering --known optimum", 6, "3/2"),
        ("3 --objective covering --known optimum", 6, "5/3"),
        ("4 --objective covering --known optimum", 8, "7/4"),
        (
            "2 --objective makespan --known min-size=2 --known max-size=3",
            6,
            "5/4",
        ),
        ("2 --objective makespan --buffer 1", 6, "4/3"),
        // Grid 4k + 1 gives (5k + 1)/(4k + 1), and sand gives the limit.
        ("2 --objective makespan --buffer 1 --known total", 9, "5/4"),
    ]
    .into_iter()
    .enumerate()
    {
        let flags =
            format!("--grids ..{grid} --no-atlas --no-minimise --timeout 600 --out c{index}");
        let found = json(&folder, &format!("explore --machines {game} {flags}"), 0);
        assert_eq!(found["ratio"], ratio, "{game}");
        assert_eq!(
            found["solver"],
            if game.contains("buffer") {
                "plain"
            } else {
                "tuned"
            }
        );
        let claim = &json(&folder, &format!("verify c{index}"), 0)["claims"][0];
        assert!(
            claim["lower"]["ratio"] == ratio && claim["upper"] == found["upper"],
            "{game}"
        );
    }
}

#[test]
fn extensions_that_add_nothing_change_nothing_and_a_wider_range_never_helps() {
    let folder = Folder::new();
    let solve = |game: &str| json(&folder, &format!("solve {game} --grid 4"), 0);
    for (game, promise, values) in [
        ("--machines 1,2", "total", ["1", "5/4", "2"]),
        ("--machines 1,2", "largest", ["1/2", "3/4", "1"]),
        (SPAN, "total", ["3/2", "7/4", "3"]),
        (
            "--machines 2 --objective covering",
            "total",
            ["3/2", "7/4", "3"],
        ),
    ] {
        let exact = solve(&format!("{game} --known {promise}={}", values[0]));
        let neutral = solve(&format!(
            "{game} --known {promise}={} --speeds 1,1 --buffer 0",
            values[0]
        ));
        assert!(neutral["ratio"] == exact["ratio"] && neutral["solver"] == "tuned");
        let ranges =
            values.map(|high| solve(&format!("{game} --known {promise}={}..{high}", values[0])));
        assert_eq!(ranges[0]["ratio"], exact["ratio"], "{game} {promise}");
        let ratios = ranges
            .each_ref()
            .map(|found| found["approx"].as_f64().unwrap());
        assert!(
            ratios.is_sorted() && ratios[0] < ratios[2],
            "{game} {promise}: {ratios:?}"
        );
        assert_eq!(ranges[2]["solver"], "plain");
    }
}

#[test]
fn a_sweep_of_a_speed_gives_both_formulas_and_their_break() {
    let folder = Folder::new();
    let flags = "--sweep speed-2=1..3 --steps 10 --grids ..16 --side lower --timeout 600 --out s";
    let found = json(&folder, &format!("explore {SPAN} {flags}"), 0);
    let pieces = found["pieces"].as_array().unwrap().iter();
    let golden = "(1 + sqrt(5))/2";
    assert_eq!(
        Vec::from_iter(pieces.map(|piece| [&piece["formula"], &piece["from"], &piece["to"]])),
        [
            ["(2*s + 1)/(s + 1)", "1", golden],
            ["(s + 1)/s", golden, "3"]
        ]
    );
    assert!(folder.read("s/sweep.svg").contains("(s + 1)/s"));
    assert_eq!(
        json(&folder, "verify s", 0)["claims"]
            .as_array()
            .unwrap()
            .len(),
        12
    );
}

#[test]
fn sweeps_take_a_size_bound_a_width_and_the_buffer() {
    let folder = Folder::new();
    let sweep = |flags: &str| {
        json(
            &folder,
            &format!("explore {SPAN} {flags} --side lower --timeout 600"),
            0,
        )
    };
    let ratios = |found: &Value| {
        Vec::from_iter(
            found["points"]
                .as_array()
                .unwrap()
                .iter()
                .map(|point| point["ratio"].clone()),
        )
    };
    let sizes = sweep("--known min-size=1 --sweep max-size=1..2 --steps 2 --grids ..12");
    assert_eq!(ratios(&sizes), ["1", "5/4", "3/2"]);
    assert_eq!(sizes["pieces"][0]["formula"], "(x + 1)/2");
    assert_eq!(
        ratios(&sweep("--sweep buffer=0..1 --grids ..6")),
        ["3/2", "4/3"]
    );
    assert_eq!(
        ratios(&sweep(
            "--known total=2 --sweep total-width=0..1 --steps 1 --grids ..6"
        )),
        ["4/3", "3/2"]
    );
}

#[test]
fn irrational_speeds_work_wherever_no_grid_is_needed() {
    let folder = Folder::new();
    let model = r#"{"machines": 2, "objective": "makespan", "speeds": [1, "(1 + sqrt(5))/2"]}"#;
    let root = r#"{"job": 1, "M2": {"job": "3/2"}}"#;
    folder
        .write("t.json", tree(model, "1", root))
        .run("check t.json")
        .expect(0, &["holds"]);
    assert_eq!(
        json(&folder, "sharpen t.json", 0)["ratio"],
        "(1 + sqrt(5))/2"
    );
    for format in ["plain", "dot", "html", "svg", "tikz", "latex", "efg"] {
        folder
            .run(&format!("export t.json --to {format}"))
            .expect(0, &["5"]);
    }
    let head = "machines 2\nobjective makespan\nlet s = (1 + sqrt(5))/2\nspeeds 1, s\n";
    folder.write(
        "a.rules",
        format!("{head}if L1 + p <= (L2 + p)/s then M1\nelse M2"),
    );
    folder
        .run("prove a.rules --ratio '(1 + sqrt(5))/2'")
        .expect(0, &["proved"]);
    folder
        .run("prove a.rules --ratio 1.618")
        .expect(1, &["refuted"]);
    assert_eq!(
        json(&folder, "run a.rules 1 '(1 + sqrt(5))/2'", 0)["ratio"],
        "(1 + sqrt(5))/2"
    );
    folder
        .run("attack a.rules --grid 4")
        .expect(2, &["speeds that are fractions"]);
    folder.edit("a.rules", "speeds 1, s", "speeds 1, s\nratio s");
    folder.run("prove a.rules --out proof.json").expect(0, &[]);
    let files = r#""algorithm": "a.rules", "certificate": "proof.json""#;
    folder.write("claim.json", format!(r#"{{"model": {model}, {files}}}"#));
    folder
        .run("verify .")
        .expect(0, &["no grid holds the speeds"]);
}

#[test]
fn an_uncovered_machine_gives_an_infinite_ratio() {
    let folder = Folder::new();
    folder.write(
        "a.rules",
        "machines 2\nobjective covering\nratio 100\nelse M1",
    );
    assert_eq!(json(&folder, "run a.rules 1", 0)["ratio"], "1");
    for command in [
        "run a.rules 1 1",
        "attack a.rules --grid 2",
        "prove a.rules",
    ] {
        let found = json(&folder, command, 1);
        assert_eq!(
            [&found["ratio"], &found["approx"]],
            [&json!("infinity"), &Value::Null],
            "{command}"
        );
    }
    let model = r#"{"machines": [1, 2], "objective": "covering"}"#;
    let root = r#"{"job": 1, "M1": {"job": 3, "level": 1}, "M2": {"job": 3, "level": 2, "M1": {"job": 3, "level": 1}}}"#;
    folder
        .write("t.json", tree(model, "1", root))
        .run("sharpen t.json")
        .expect(0, &["sharpened from 3 to 48"]);
    let attack = |levels: &[i64], machine: usize| {
        let game = Game::covering(levels).unwrap();
        let worst = advex::attack(&game, |_: &mut Turn| machine, 2, &Limits::default()).unwrap();
        (worst.ratio, worst.is_illegal)
    };
    assert_eq!(
        [attack(&[1, 1], 1), attack(&[1, 2], 1)],
        [(None, false), (None, true)]
    );
}

#[test]
fn a_buffer_is_played_from_both_sides() {
    let (folder, samples) = (Folder::new(), "samples/wider-v1/buffer");
    assert_eq!(
        json(&folder, &format!("attack {samples} --grid 6"), 0)["ratio"],
        "4/3"
    );
    folder
        .run(&format!("run {samples} 1 2 1"))
        .expect(0, &["H1"]);
    folder
        .run(&format!("arena {samples} --no-built-in --grid 4"))
        .expect(0, &["4/3"]);
    folder
        .play(&format!("{samples} --as adversary"), "1\n1\n")
        .expect(0, &["is held", "You forced 1,"]);
    let model = r#"{"machines": 2, "objective": "makespan", "buffer": 1}"#;
    folder.write(
        "t.json",
        tree(
            model,
            "1",
            r#"{"job": 1, "then": {"job": 2, "H1:M1": {"job": 3}}}"#,
        ),
    );
    let played = folder
        .play("t.json --json", "hold\nH1:M2\nH1:M1\n")
        .expect(0, &[])
        .json();
    assert_eq!([&played["alg"], &played["opt"]], ["4", "3"]);
    folder
        .run("export t.json --to gen")
        .expect(2, &["no place for buffer 1"]);
}

/// A bound of one game says nothing of another with a different buffer or speed.
#[test]
fn a_claim_takes_no_proof_from_a_game_with_another_buffer_or_speed() {
    let folder = Folder::new();
    folder
        .run(&format!("explore {SPAN} --grids ..4 --no-atlas --out c"))
        .expect(0, &[]);
    let claim = folder.read("c/claim.json");
    for more in [r#""buffer": 1"#, r#""speeds": [1, 2]"#] {
        folder.write(
            "c/claim.json",
            claim.replacen(r#""objective""#, &format!(r#"{more}, "objective""#), 1),
        );
        assert_ne!(folder.run("verify c").status, 0, "{more}");
    }
    folder.edit(
        "samples/wider-v1/buffer/claim.json",
        r#""buffer": 1"#,
        r#""buffer": 0"#,
    );
    assert_ne!(folder.run("verify samples/wider-v1/buffer").status, 0);
}

#[test]
fn bad_input_names_its_place_and_its_cause() {
    let folder = Folder::new();
    for (flag, key, head, cause) in [
        (
            "--speeds 1,0",
            r#""speeds": [1, 0]"#,
            "speeds 1, 0",
            "positive",
        ),
        (
            "--speeds 1,-1",
            r#""speeds": [1, -1]"#,
            "speeds 1, -1",
            "positive",
        ),
        ("--speeds 2", r#""speeds": [2]"#, "speeds 2", "2 machines"),
        ("--buffer 17", r#""buffer": 17"#, "buffer 17", "16"),
        ("--buffer 1/2", r#""buffer": 0.5"#, "buffer 1/2", "whole"),
        (
            "--known total=3..2",
            r#""known": {"total": {"between": [3, 2]}}"#,
            "known total=3..2",
            "is empty",
        ),
        (
            "--known min-size=1 --known max-size=1/2",
            r#""known": {"min-size": 1, "max-size": "1/2"}"#,
            "known min-size=1, max-size=1/2",
            "max-size=1/2",
        ),
    ] {
        folder
            .run(&format!("solve --machines 2 {flag} --grid 2"))
            .expect(2, &[cause]);
        folder.write(
            "t.json",
            tree(
                &format!(r#"{{"machines": 2, {key}}}"#),
                "1",
                r#"{"job": 1}"#,
            ),
        );
        folder.run("check t.json").expect(2, &["t.json:2:", cause]);
        folder.write("a.rules", format!("machines 2\n{head}\nelse M1"));
        folder
            .run("prove a.rules --ratio 2")
            .expect(2, &["a.rules:2:", cause]);
    }
    for (sweep, cause) in [
        ("speed-3", "the last machine is M2"),
        ("total-width", "its lower end"),
    ] {
        folder
            .run(&format!("explore {SPAN} --sweep {sweep}"))
            .expect(2, &["--sweep", cause]);
    }
    folder
        .run("solve --machines 3 --buffer 6 --grid 2")
        .expect(2, &["256 ways"]);
    let model =
        r#"{"machines": 2, "objective": "makespan", "speeds": [1, 2], "known": {"optimum": 1}}"#;
    folder
        .write("t.json", tree(model, "1", r#"{"job": 1}"#))
        .run("export t.json --to gen")
        .expect(2, &["no place for speeds"]);
}

#[test]
fn the_library_takes_speeds_ranges_and_a_buffer() {
    let value = |game: Game, grid: u32| {
        advex::solve(&game, grid, &Limits::default())
            .unwrap()
            .claimed()
            .to_string()
    };
    let two = || Game::makespan(&[1, 1]).unwrap();
    assert_eq!(value(two().with_speeds("1, 2").unwrap(), 4), "3/2");
    assert_eq!(value(two().with_buffer(1).unwrap(), 6), "4/3");
    assert_eq!(value(two().knowing("total=2..2").unwrap(), 3), "4/3");
    assert_eq!(value(Game::covering(&[1, 1]).unwrap(), 2), "2");
    assert!(two().with_speeds("1").is_err() && two().with_buffer(17).is_err());
}

/// The samples are never edited: every later release must read them as they are.
#[test]
fn version_1_of_each_wider_file_opens() {
    let claims = json(&Folder::new(), "verify samples/wider-v1", 0);
    let lower = claims["claims"]
        .as_array()
        .unwrap()
        .iter()
        .map(|claim| [&claim["name"], &claim["lower"]["ratio"]]);
    assert_eq!(
        Vec::from_iter(lower),
        [
            ["buffer", "4/3"],
            ["covering", "3/2"],
            ["range", "(1 + sqrt(10))/3"],
            ["speeds", "sqrt(6)/2"]
        ]
    );
    assert!(
        claims["claims"]
            .as_array()
            .unwrap()
            .iter()
            .all(|claim| !claim["upper"].is_null())
    );
}
