//! Trees, rules and claims for every value of a parameter.

use serde_json::{Value, json};

use crate::support::Folder;

const TREE: &str = "families/fast-machine.json";
const RULES: &str = "families/list-scheduling.rules";
const CLAIM: &str = "samples/families-v1";
const UNBOUNDED: &str = "samples/long-v1";
const GOLDEN: &str = "(1 + sqrt(5))/2";

fn json(folder: &Folder, command: &str, status: i32) -> Value {
    folder
        .run(&format!("{command} --json"))
        .expect(status, &[])
        .json()
}

/// Saves the tree of two jobs with another interval and another claim.
fn two_jobs<'a>(folder: &'a Folder, interval: &str, ratio: &str) -> &'a Folder {
    let mut tree: Value = serde_json::from_str(&folder.read(TREE)).unwrap();
    tree["for"]["s"] = interval.into();
    tree["ratio"] = ratio.into();
    folder.write("t.json", tree.to_string())
}

#[test]
fn true_families_hold_on_all_of_their_intervals() {
    let folder = Folder::new();
    for (command, interval) in [
        (format!("check {TREE}"), format!("[{GOLDEN}, infinity)")),
        (format!("prove {RULES}"), "[1, infinity)".into()),
        (
            "check families/slow-general-machine.json".into(),
            "[1/2, 1]".into(),
        ),
        (
            "prove families/slow-general-machine.rules".into(),
            "[1/2, 1]".into(),
        ),
    ] {
        let found = json(&folder, &command, 0);
        assert_eq!(found["holds_for"], json!([interval]), "{command}");
        assert!(found["at"].is_null());
    }
}

#[test]
fn a_false_family_names_a_value_and_where_it_holds() {
    let folder = Folder::new();
    let found = json(
        two_jobs(&folder, "[1.618, 3]", "(s + 1)/s"),
        "check t.json",
        1,
    );
    assert_eq!(found["holds_for"], json!([format!("[{GOLDEN}, 3]")]));
    let value = found["at"]["value"].as_str().unwrap();
    folder
        .run(&format!("check t.json --let 's={value}'"))
        .expect(1, &["fails"]);

    folder
        .edit(RULES, "ratio (s + 1)/s", "ratio 8/5")
        .edit(RULES, "infinity)", "3]");
    let found = json(&folder, &format!("prove {RULES}"), 1);
    assert_eq!(found["holds_for"], json!(["[1, 3/2]", "[5/3, 3]"]));
    assert!((1.5..5.0 / 3.0).contains(&found["at"]["approx"].as_f64().unwrap()));
}

#[test]
fn a_flaw_is_found_however_narrow_it_is() {
    let folder = Folder::new();
    let ratio = "(s + 1)/s - (s - 2.5000001)^2 + 10^-24";
    let found = json(two_jobs(&folder, "[2, 3]", ratio), "check t.json", 1);
    assert!((found["at"]["approx"].as_f64().unwrap() - 2.5000001).abs() < 1e-12);
    assert_eq!(found["holds_for"].as_array().unwrap().len(), 2);
}

/// The first rule is wrong, and its condition holds for one value alone.
#[test]
fn rules_that_fail_at_one_irrational_value_are_refuted_there() {
    for (condition, value) in [
        ("s*s == 5", "sqrt(5)"),
        ("s^3 == s + 7", "root_of(s^3 - s - 7, 2, 3)"),
    ] {
        let folder = Folder::new();
        folder.edit(RULES, "if L1", &format!("if {condition} then M1\nif L1"));
        let found = json(&folder, &format!("prove {RULES}"), 1);
        assert_eq!(found["at"]["value"], value);
        assert_eq!(
            found["holds_for"],
            json!([format!("[1, {value})"), format!("({value}, infinity)")])
        );
    }
}

#[test]
fn an_open_end_is_left_out_and_a_closed_one_is_not() {
    let folder = Folder::new();
    let tree = |interval: &str| {
        let jobs = json!({"jobs": [1, 1, "2 - e"]});
        let model = json!({"machines": 2, "objective": "makespan"});
        json!({"for": {"e": interval}, "model": model, "ratio": "3/2 - e", "tree": jobs})
            .to_string()
    };
    folder
        .write("t.json", tree("(0, 2)"))
        .run("check t.json")
        .expect(0, &["for every e in (0, 2)"]);
    folder
        .write("t.json", tree("(0, 2]"))
        .run("check t.json")
        .expect(1, &["false for e = 2", "holds for e in (0, 2)"]);
}

#[test]
fn a_value_with_no_number_or_no_game_is_bad_input_that_names_it() {
    let folder = Folder::new();
    for (interval, ratio, value) in [
        ("[2, 3]", "1/(s^2 - 5)^2 * 0 + 1", "s = sqrt(5)"),
        ("[2, 3]", "sqrt(s - 5/2)", "s = 2"),
        ("[0, 3]", "1", "s = 0"),
    ] {
        two_jobs(&folder, interval, ratio)
            .run("check t.json")
            .expect(2, &["t.json", value]);
    }
    for (interval, cause) in [
        ("[3, 2]", "empty"),
        ("[2, infinity]", "infinity is no value"),
        ("2..3", "expected an interval"),
    ] {
        two_jobs(&folder, interval, "1")
            .run("check t.json")
            .expect(2, &["t.json", cause]);
    }
}

#[test]
fn past_the_limit_on_degrees_it_is_undecided() {
    let folder = Folder::new();
    two_jobs(&folder, "[2, 3]", "1 + 1/(s^40 + 1) + 1/(s^40 + 2)")
        .run("check t.json")
        .expect(3, &["degree above 64"]);
}

/// Whether a list of intervals in the files' syntax has this number.
fn has(intervals: &Value, value: &advex::Number) -> bool {
    intervals.as_array().unwrap().iter().any(|interval| {
        let text = interval.as_str().unwrap();
        let interval = advex_exact::Scope::default().interval(text).unwrap();
        interval.contains(&value.in_full().parse().unwrap())
    })
}

/// Fractions, square roots and cube roots from 1 to 3, and values at and beside the breaks.
fn values(random: &mut fastrand::Rng, breaks: &[&str]) -> Vec<advex::Number> {
    let mut texts = vec![
        format!("{}/97", random.u32(97..=291)),
        format!("sqrt({}/11)", random.u32(11..=99)),
        format!("root_of(7*s^3 - {}, 1, 3)", random.u32(8..=188)),
    ];
    for place in breaks {
        texts.extend(["", " - 10^-15", " + 10^-15"].map(|offset| format!("{place}{offset}")));
    }
    texts.iter().map(|text| text.parse().unwrap()).collect()
}

#[test]
fn a_familys_verdict_is_that_of_each_member() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(3));
    let agree = |command: &str, values: Vec<advex::Number>| {
        let holds_for = folder.run(&format!("{command} --json")).json()["holds_for"].clone();
        for value in values {
            let run = folder.run(&format!("{command} --let 's={}'", value.in_full()));
            assert_eq!(
                run.status,
                i32::from(!has(&holds_for, &value)),
                "{command} at {value}: {holds_for}"
            );
        }
    };
    for ratio in [
        "(s + 1)/s",
        "(2*s + 1)/(s + 1) - 1/20",
        "sqrt(s + 1/2)",
        "root_of(r^3 - s - 2, 1, 2)",
    ] {
        two_jobs(&folder, "[1, 3]", ratio);
        agree("check t.json", values(&mut random, &[GOLDEN]));
    }
    folder
        .edit(RULES, "ratio (s + 1)/s", "ratio 8/5")
        .edit(RULES, "infinity)", "3]");
    agree(
        &format!("prove {RULES}"),
        values(&mut random, &["3/2", "5/3"]),
    );
}

#[test]
fn let_picks_a_member_in_every_command() {
    let folder = Folder::new();
    for (command, phrase) in [
        (format!("check {TREE}"), "3/2"),
        (format!("prove {RULES}"), "at most 3/2"),
        (format!("attack {RULES} --grid 4"), "speeds 1,2"),
        (format!("run {RULES} 1 2"), "3/2"),
        (format!("run {RULES} --against {TREE}"), "3/2"),
        (format!("arena {RULES} {TREE} --no-built-in"), "3/2"),
        (format!("sharpen {TREE}"), "3/2"),
        (format!("export {TREE} --to dot"), "digraph"),
    ] {
        folder
            .run(&format!("{command} --let s=2"))
            .expect(0, &[phrase]);
    }
    folder
        .run(&format!("attack {RULES} --grid 4"))
        .expect(2, &["--let s="]);
    folder
        .run(&format!("export {TREE} --to dot"))
        .expect(2, &["--let s="]);
    folder
        .run(&format!("check {TREE} --let s=1"))
        .expect(2, &["outside"]);
    folder
        .run(&format!("prove {RULES} --let t=2"))
        .expect(2, &["`t`"]);
}

#[test]
fn what_means_a_family_is_told_how_to_write_one() {
    let folder = Folder::new();
    folder
        .run("explore --machines 2 --speeds 1/2..1,1")
        .expect(2, &["--sweep speed-1=1/2..1"]);
    folder
        .write("a.rules", "machines 2\nknown largest\nratio 1 + P\nelse M1")
        .run("prove a.rules")
        .expect(2, &["a.rules:3", "for "]);
}

#[test]
fn a_familys_certificate_is_saved_and_checked() {
    let folder = Folder::new();
    folder
        .run(&format!("prove {RULES} --out c.json"))
        .expect(0, &[]);
    let command = format!("prove {RULES} --certificate c.json");
    folder.run(&command).expect(0, &["proved: for every s"]);
    folder
        .run(&format!("{command} --let s=7/3"))
        .expect(0, &["at most 10/7"]);
    folder.edit(RULES, "(L2 + p)/s", "(L2 + p)/2");
    assert_ne!(folder.run(&command).status, 0);
}

/// The sample is never edited: every later release must read it as it is.
#[test]
fn version_1_of_a_familys_claim_opens() {
    let found = json(&Folder::new(), &format!("verify {CLAIM}"), 0);
    let claim = &found["claims"][0];
    assert!(claim["tight"] == true && claim["for"] == json!({"s": "[53/50, 28/25]"}));
    assert_eq!(
        claim["pieces"][0]["upper"],
        "root_of(r^3 + r - 2*s - 2, 1, 2)"
    );
}

#[test]
fn a_claim_with_a_planted_flaw_fails() {
    for (file, old, new) in [
        (
            "tree-1.json",
            "\"c\": \"(r - 1)/2\"",
            "\"c\": \"(r - 1)/2 + (s - 1.1)/10^9\"",
        ),
        ("algorithm-1.rules", "ratio c", "ratio c - (s - 1.1)^2/10^9"),
        // The claim has values that no piece has.
        (
            "claim.json",
            "\"for\": {\"s\": \"[53/50, 28/25]\"}, \"tree\"",
            "\"for\": {\"s\": \"(53/50, 28/25]\"}, \"tree\"",
        ),
        ("tree-1.json", "[53/50, 28/25]", "[53/50, 28/25)"),
    ] {
        let folder = Folder::new();
        folder.edit(&format!("{CLAIM}/{file}"), old, new);
        let claim = &json(&folder, &format!("verify {CLAIM}"), 1)["claims"][0];
        assert!(
            claim["tight"] == false && claim["at"].is_object(),
            "{new}: {claim}"
        );
    }
}

#[test]
fn a_sweep_ends_in_a_tight_theorem_that_verify_checks() {
    let folder = Folder::new();
    let sweep = "explore --machines 2 --objective makespan --sweep speed-2=1..infinity --steps 2 --grids ..8 --no-atlas";
    let found = json(&folder, &format!("{sweep} --timeout 600 --out s"), 0);
    let pieces = |of: &Value| {
        let piece =
            |piece: &Value| json!([piece["formula"], piece["from"], piece["to"], piece["tight"]]);
        Value::from_iter(of["pieces"].as_array().unwrap().iter().map(piece))
    };
    let expected = json!([
        ["(2*s + 1)/(s + 1)", "1", GOLDEN, true],
        ["(s + 1)/s", GOLDEN, "infinity", true]
    ]);
    assert!(
        found["tight"] == true && pieces(&found) == expected,
        "{found}"
    );

    let checked = json(&folder, "verify s", 0);
    let claim = checked["claims"]
        .as_array()
        .unwrap()
        .iter()
        .find(|claim| claim["for"].is_object())
        .unwrap();
    assert!(
        claim["tight"] == true && pieces(claim) == expected,
        "{claim}"
    );
    folder
        .run("prove s/family --let s=3")
        .expect(0, &["at most c = 4/3"]);
    folder.run("check s/family --let s=3/2").expect(0, &["8/5"]);

    for (format, phrase) in [
        ("svg", "(2s + 1)/(s + 1)"),
        ("tikz", "\\draw[thick"),
        ("latex", "\\begin{cases}"),
    ] {
        folder
            .run(&format!("export s/family --to {format}"))
            .expect(0, &[phrase]);
    }
    // A second run finds nothing to add.
    let before = folder.read("s/family/claim.json");
    assert_eq!(
        json(&folder, &format!("{sweep} --timeout 600 --out s"), 0)["tight"],
        true
    );
    assert_eq!(folder.read("s/family/claim.json"), before);
}

const BOUNDED_SIZES: &str = "for x in [1, 2]\nmachines 2\nobjective makespan\n\
                             known min-size=1, max-size=x\nratio (x + 1)/2\nelse emptiest\n";

/// As x falls to 1, the worst sequences have ever more jobs.
#[test]
fn list_scheduling_is_proved_for_all_ranges_of_sizes_and_at_no_lower_ratio() {
    let folder = Folder::new();
    let found = json(folder.write("a.rules", BOUNDED_SIZES), "prove a.rules", 0);
    assert_eq!(found["holds_for"], json!(["[1, 2]"]));
    folder.edit("a.rules", "(x + 1)/2", "(x + 1)/2 - 1/10000");
    folder.run("prove a.rules --let x=1.01").expect(1, &[]);
}

#[test]
fn sand_and_long_jobs_settle_every_high_speed() {
    let folder = Folder::new();
    let found = json(&folder, &format!("verify {UNBOUNDED}"), 0);
    let piece = &found["claims"][0]["pieces"][0];
    assert_eq!(
        json!([piece["formula"], piece["from"], piece["to"], piece["tight"]]),
        json!(["(s + 2)/(s + 1)", "2", "infinity", true])
    );
    let (rules, tree) = (
        format!("{UNBOUNDED}/algorithm-1.rules"),
        format!("{UNBOUNDED}/tree-1.json"),
    );
    assert_eq!(
        json(&folder, &format!("prove {rules}"), 0)["holds_for"],
        json!(["[2, infinity)"])
    );

    folder.edit(
        &format!("{UNBOUNDED}/certificate-1.json"),
        "\"long\": true",
        "\"long\": false",
    );
    folder
        .run(&format!("verify {UNBOUNDED}"))
        .expect(1, &["needs the key `long`"]);
    folder.edit(
        &tree,
        "\"ratio\": \"(s + 2)/(s + 1)\"",
        "\"ratio\": \"min(11/10, (s + 3)/(s + 1))\"",
    );
    assert_eq!(
        json(&folder, &format!("check {tree}"), 1)["holds_for"],
        json!(["[2, 9]"])
    );
}

#[test]
#[ignore = "slow: CI runs it"]
fn a_sweep_goes_on_with_sand_where_trees_grow_without_end() {
    let folder = Folder::new();
    let sweep =
        "explore --machines 2 --objective makespan --known optimum --sweep speed-2=2..infinity";
    let found = json(
        &folder,
        &format!("{sweep} --steps 1 --grids ..8 --no-atlas --timeout 600"),
        0,
    );
    assert!(
        found["tight"] == true && found["pieces"][0]["formula"] == "(s + 2)/(s + 1)",
        "{found}"
    );
}

#[test]
fn a_false_family_has_no_figure_and_no_theorem() {
    let folder = Folder::new();
    two_jobs(&folder, "[1, 3]", "(s + 1)/s");
    for format in ["svg", "tikz", "latex", "coq"] {
        folder
            .run(&format!("export t.json --to {format} --out result"))
            .expect(1, &["fails for s = 1"]);
        assert!(!folder.path("result").exists());
    }
}

#[test]
fn the_library_has_a_familys_ratio_as_a_function() {
    let folder = Folder::new();
    let theorem = advex::Theorem::open(folder.path(CLAIM), &Default::default()).unwrap();
    let ratio = theorem.upper.filter(|_| theorem.is_tight).unwrap();
    // 7/5 is the root for s = 134/125.
    assert_eq!(
        ratio.at(&"134/125".parse().unwrap()).unwrap(),
        "7/5".parse().unwrap()
    );
    assert!(
        ratio
            .at(&"2".parse().unwrap())
            .unwrap_err()
            .to_string()
            .contains("not for 2")
    );
    assert!(
        ratio
            .to_sympy()
            .unwrap()
            .starts_with("Piecewise((root_of(Lambda(r_, r_**3 + r_ - 2*s - 2), 1, 2)")
    );
}
