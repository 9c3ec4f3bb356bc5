use crate::support::{Folder, PAPER};

#[test]
fn the_plain_form_keeps_the_constants_and_the_value() {
    let folder = Folder::new();
    for (name, ratio) in PAPER {
        folder.run(&format!("export @{name} --to plain --out t.json")).expect(0, &[]);
        assert_eq!(folder.run("check t.json --json").expect(0, &[]).json()["ratio"], ratio);
        assert_eq!(folder.run("export t.json --to plain").out, folder.read("t.json"));
    }
    assert_eq!(folder.run("check t.json --let a=1/3 --json").json()["ratio"], "4/3");
}

#[test]
fn the_picture_marks_the_worst_leaves_and_one_algorithms_path() {
    let folder = Folder::new();
    let dot =
        folder.run("export @04-largest-high --to dot").expect(0, &["J1 = ((√5 − 1)/2, 2)", "OPT = 2"]).out;
    assert_eq!((dot.matches("(worst)").count(), dot.matches("penwidth").count()), (2, 0));
    let dot = folder.run("export @04-largest-high --to dot --highlight @04-largest-high").expect(0, &[]).out;
    assert_eq!(dot.lines().filter(|line| line.contains("penwidth") && line.contains(" M2 ")).count(), 2);
    folder.run("export @01-online --to dot --highlight @02-total").expect(2, &["no adversary"]);
}

#[test]
fn a_failed_export_leaves_the_old_file() {
    let folder = Folder::new();
    folder
        .write("out.dot", "old")
        .run("export @01-online --let a=2 --to dot --out out.dot")
        .expect(1, &["larger than"]);
    assert_eq!(folder.read("out.dot"), "old");
    folder.run("export @01-online --to dot --out no/such.dot").expect(2, &["no/such.dot", "cannot write"]);
}
