use serde_json::Value;

use crate::support::{Folder, Run};

/// The grids end the search, not the time.
fn explore(folder: &Folder, flags: &str) -> Run {
    folder.run(&format!(
        "explore --timeout 600 --threads 1 --machines {flags}"
    ))
}

/// A game's flags, its ratio, the polynomial of that ratio's root, and the most nodes of its tree.
type KnownBound = (&'static str, &'static str, Option<&'static str>, u64);

/// The games on two machines with few sizes come first.
const KNOWN_BOUNDS: &[KnownBound] = &[
    ("1,2 --grids ..6", "sqrt(2)", None, 4),
    ("1,2 --known total --grids ..6", "4/3", None, 4),
    (
        "1,2 --known largest --known largest-level=1 --grids ..6",
        "6/5",
        None,
        6,
    ),
    (
        "1,2 --known largest --known largest-level=2 --grids ..6",
        "sqrt(5) - 1",
        None,
        5,
    ),
    ("1,2,2 --grids ..6", "(sqrt(13) - 1)/2", None, 6),
    ("3 --grids ..8", "r", Some("r^3 + 2*r^2 + 8*r - 14"), 7),
    (
        "1,2 --objective makespan --known largest --grids ..8",
        "(1 + sqrt(5))/2",
        None,
        5,
    ),
    (
        "3 --objective makespan --known decreasing --grids 30..34",
        "(1 + sqrt(37))/6",
        None,
        7,
    ),
    ("1,1,2 --grids ..6", "9/7", None, 11),
    (
        "2 --known largest --grids ..10",
        "r",
        Some("r^3 + 2*r^2 - 4"),
        4,
    ),
    (
        "2 --known decreasing --grids ..10",
        "(2*sqrt(13) - 4)/3",
        None,
        5,
    ),
];
const QUICK_BOUNDS: usize = 4;

#[test]
fn known_bounds_come_from_the_flags_alone() {
    explore_and_verify(&KNOWN_BOUNDS[..QUICK_BOUNDS]);
}

#[test]
#[ignore = "slow: CI runs it"]
fn known_bounds_of_larger_games_come_from_the_flags_alone() {
    explore_and_verify(&KNOWN_BOUNDS[QUICK_BOUNDS..]);
}

fn explore_and_verify(bounds: &[KnownBound]) {
    let folder = Folder::new();
    for (index, &(flags, ratio, polynomial, most_nodes)) in bounds.iter().enumerate() {
        let json = explore(
            &folder,
            &format!("{flags} --no-atlas --out c{index} --json"),
        )
        .expect(0, &[])
        .json();
        assert_eq!(
            (&json["ratio"], json["let"]["r"]["root_of"].as_str()),
            (&ratio.into(), polynomial),
            "{flags}"
        );
        assert!(
            json["exact"] == true && json["nodes"].as_u64() <= Some(most_nodes),
            "{flags}: {json}"
        );
        let verified = folder
            .run(&format!("verify c{index} --json"))
            .expect(0, &[])
            .json();
        assert_eq!(verified["claims"][0]["lower"]["ratio"], ratio);
    }
}

#[test]
fn a_lower_grid_value_can_sharpen_higher() {
    let json = explore(
        &Folder::new(),
        "2 --known largest --grids 5..8 --no-atlas --json",
    )
    .expect(0, &[])
    .json();
    let coarser = Folder::new()
        .run("solve --machines 2 --known largest --grid 5 --json")
        .json();
    assert!(
        json["on_grid"]["approx"].as_f64() < coarser["approx"].as_f64(),
        "{json}"
    );
    assert_eq!(json["let"]["r"]["root_of"], "r^3 + 2*r^2 - 4");
}

#[test]
fn the_atlas_is_compared_and_ends_a_search_that_is_tight() {
    let folder = Folder::new();
    explore(&folder, "2,1,1 --out c").expect(
        0,
        &[
            "It is tight",
            "It passes the published lower bound 1.276",
            "unconfirmed",
        ],
    );
    let claim: Value = serde_json::from_str(&folder.read("c/claim.json")).unwrap();
    assert_eq!(claim["published"]["standing"], "passes");
    assert_eq!(
        claim["found"]["command"],
        "advex explore --machines 2,1,1 --timeout 600"
    );
    folder.run("verify c").expect(0, &["9/7"]);
    explore(&folder, "3 --grids 2").expect(
        0,
        &["is below the atlas's 1.187802", "It is below the published"],
    );
    let json = explore(&folder, "2 --objective makespan --known optimum --json")
        .expect(0, &[])
        .json();
    assert_eq!(
        (&json["tight"], &json["standing"]),
        (&true.into(), &"matches".into())
    );
}

#[test]
fn a_promised_value_stays_as_given() {
    let folder = Folder::new();
    let json = explore(&folder, "2 --known largest=3/4 --grids ..16 --out c --json")
        .expect(0, &[])
        .json();
    assert_eq!(
        (&json["known"]["largest"], &json["grids"]),
        (&"3/4".into(), &[4, 8, 12, 16].into())
    );
    folder.run("verify c").expect(0, &["largest=3/4"]);
}

#[test]
fn a_folder_keeps_its_better_tree_and_its_other_keys() {
    let folder = Folder::new();
    explore(&folder, "3 --grids 2 --no-atlas --out c").expect(0, &["saved in c"]);
    let users_keys = r#""Source": "mine", "let": {"a": 0.10000000000000000001}, "tree""#;
    folder.edit("c/claim.json", "\"tree\"", users_keys);
    explore(&folder, "3 --grids 7 --no-atlas --out c").expect(0, &["saved in c"]);
    let (claim, tree) = (folder.read("c/claim.json"), folder.read("c/tree.json"));
    assert!(
        claim.contains("\"mine\"")
            && claim.contains("0.10000000000000000001")
            && claim.contains("7..7"),
        "{claim}"
    );
    explore(&folder, "3 --grids 2 --no-atlas --out c").expect(0, &["is as good, and stays"]);
    explore(&folder, "2 --out c").expect(2, &["c/claim.json", "another game"]);
    assert_eq!(
        (folder.read("c/claim.json"), folder.read("c/tree.json")),
        (claim, tree)
    );
    folder.write("d/tree.json", "mine");
    explore(&folder, "2 --out d").expect(2, &["d/tree.json", "would be lost"]);
    explore(&folder, "2 --out d/tree.json").expect(2, &["cannot write in the folder"]);
}

#[test]
#[ignore = "slow: CI runs it"]
fn a_sweep_writes_a_table_a_plot_and_a_claim_for_each_value() {
    let folder = Folder::new();
    let json = folder.run("explore --machines 1,2 --sweep largest --steps 4 --grids ..12 --timeout 15 --out s --json")
    .expect(0, &[])
    .json();
    let (csv, svg) = (folder.read("s/sweep.csv"), folder.read("s/sweep.svg"));
    assert_eq!(
        csv.lines().next(),
        Some("largest,lower,exact_largest,exact_lower,grid,nodes,note,upper,exact_upper")
    );
    assert!(
        csv.lines()
            .last()
            .unwrap()
            .starts_with("1,1.414213562,1,sqrt(2),"),
        "{csv}"
    );
    // Each value has a mark for each bound.
    assert!(csv.lines().count() == 5 && svg.matches("<circle").count() >= 8);
    let claims = folder
        .run("verify s --json")
        .expect(0, &["largest-0.2500"])
        .json();
    for (point, claim) in json["points"].as_array().unwrap().iter().zip(
        claims["claims"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|claim| claim["for"].is_null()),
    ) {
        assert!(
            point["upper"] == claim["upper"]
                && point["upper"]["approx"].as_f64() >= point["approx"].as_f64()
        );
        assert_eq!(
            (&point["ratio"], &point["value"]),
            (&claim["lower"]["ratio"], &point["known"]["largest"])
        );
    }
    // No sequence has a total of 1/2 and a job of size 1.
    explore(
        &folder,
        "2 --known largest=1 --sweep total=1/2..1 --steps 1 --grids ..2",
    )
    .expect(0, &["keeps the promises"]);
    explore(
        &folder,
        "13 --objective makespan --sweep min-size=1/2..1 --steps 1 --grids ..2",
    )
    .expect(0, &["no upper bound: strategies are limited"]);
}

#[test]
fn bad_flags_name_their_cause() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("2 --grids 9..3", "a range of grids"),
        (
            "2 --known largest=sqrt(1/2)",
            "no grid from 1 to 1000 holds",
        ),
        ("2 --known largest=2", "no sequence keeps"),
        (
            "2 --known total=1 --known optimum=2 --grids ..4",
            "keeps the promises",
        ),
        ("17", "at most 16 machines"),
        ("2 --sweep decreasing", "no size"),
        ("2 --sweep largest=1..0", "must rise"),
        ("2 --sweep total-2", "which no machine has"),
        (
            "2 --sweep largest --known largest=1",
            "gives this promise a value",
        ),
        ("2 --sweep largest=0..1/1001", "no grid up to 1000"),
    ] {
        explore(&folder, flags).expect(2, &[cause]);
    }
    folder
        .run("explore --machines 2 --timeout 0")
        .expect(3, &["undecided"]);
}
