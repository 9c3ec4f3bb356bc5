//! Runs the examples of the README and of docs/.
//!
//! A block that opens with "```console" holds commands after `$ `, each followed by what it prints;
//! `...` on a line of its named stands for any lines. A block that opens with "```KIND FILE" is written
//! to FILE first.

use std::path::Path;

use crate::support::{Folder, project};

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((&"...", rest)) => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        Some((line, rest)) => actual.first() == Some(line) && matches(rest, &actual[1..]),
    }
}

fn run_examples(page: &Path) -> usize {
    let (folder, text, mut count) = (Folder::new(), std::fs::read_to_string(page).unwrap(), 0);
    for block in text.split("```").skip(1).step_by(2) {
        let (opening, body) = block.split_once('\n').unwrap();
        if let Some((_, file)) = opening.split_once(' ') {
            folder.write(file, body);
        }
        for example in format!("\n{body}")
            .split("\n$ ")
            .skip(1)
            .filter(|_| opening == "console")
        {
            let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
            let arguments = command
                .strip_prefix("advex ")
                .or(command.strip_prefix("cargo run --release -- "));
            let run = folder.run(arguments.unwrap());
            // An example that shows little must not pass by failing.
            let shows_failure = [
                "error",
                "fails",
                "is false",
                "undecided",
                "refuted",
                "beaten",
                "cannot be forced",
                "saved, and",
                "not complete",
            ]
            .iter()
            .any(|word| expected.contains(word));
            assert!(
                run.status == 0 || shows_failure,
                "{}: `{command}` ends with status {}",
                page.display(),
                run.status
            );
            let actual = run.out + &run.err;
            let same = matches(
                &expected.trim_end().lines().collect::<Vec<_>>(),
                &actual.trim_end().lines().collect::<Vec<_>>(),
            );
            assert!(same, "{}: `{command}` prints\n{actual}", page.display());
            count += 1;
        }
    }
    count
}

fn pages() -> Vec<std::path::PathBuf> {
    let docs = project()
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().unwrap() == "md")
        .chain([project().join("README.md")])
        .collect()
}

#[test]
fn the_examples_print_what_the_docs_show() {
    for page in pages() {
        // A command in a block of any other kind would be shown, and never run.
        let text = std::fs::read_to_string(&page).unwrap();
        let shown = text
            .lines()
            .filter(|line| line.trim_start().starts_with("$ "))
            .count();
        assert_eq!(run_examples(&page), shown, "{}", page.display());
    }
}

/// The anchors that GitHub gives a page's headings.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let words = heading
            .trim_start_matches('#')
            .trim()
            .to_lowercase()
            .replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    let text = std::fs::read_to_string(page).unwrap();
    text.lines()
        .filter(|line| line.starts_with('#'))
        .map(anchor)
        .collect()
}

#[test]
fn the_links_lead_somewhere() {
    let mut broken = Vec::new();
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        for rest in text.split("](").skip(1) {
            let (link, _) = rest.split_once(')').unwrap();
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            if !target.exists()
                || !(anchor.is_empty() || anchors(&target).iter().any(|known| known == anchor))
            {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_worked_example_is_the_code() {
    let read = |path: &str| std::fs::read_to_string(project().join(path)).unwrap();
    assert!(read("docs/extending.md").contains(&read("crates/advex-game/src/promise/min_size.rs")));
}

#[test]
fn the_referee_is_told_of_every_rule_and_its_size() {
    let page = std::fs::read_to_string(project().join("docs/trust.md")).unwrap();
    let files = |pattern: &str| -> Vec<std::path::PathBuf> {
        let path = project().join("crates").join(pattern);
        let name = path.file_name().unwrap().to_str().unwrap();
        let Some((start, _)) = name.split_once('*') else {
            return vec![path.clone()];
        };
        let entries = path
            .parent()
            .unwrap()
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap());
        let entries =
            entries.filter(|entry| entry.file_name().to_str().unwrap().starts_with(start));
        entries
            .map(|entry| entry.path())
            .filter(|path| path.is_file())
            .collect()
    };
    let mut listed = Vec::new();
    for row in page
        .lines()
        .filter(|line| line.contains("| `advex-") && line.contains(".rs`"))
    {
        let cells: Vec<String> = row
            .split('|')
            .map(|cell| cell.trim().replace('`', ""))
            .collect();
        let named: Vec<_> = cells[3]
            .split(", ")
            .flat_map(|name| files(&format!("{}/src/{name}", cells[2])))
            .collect();
        let lines: usize = named
            .iter()
            .map(|path| std::fs::read_to_string(path).unwrap().lines().count())
            .sum();
        assert!(
            10 * lines.abs_diff(cells[4].replace(',', "").parse().unwrap()) <= lines,
            "{row} has {lines} lines"
        );
        listed.extend(named);
    }
    let decides_nothing = |path: &Path| {
        ["lib.rs", "reason.rs", "effort.rs", "cut.rs", "judged.rs"]
            .iter()
            .any(|name| path.ends_with(name))
    };
    for path in files("advex-check/src/*") {
        assert!(
            listed.contains(&path) != decides_nothing(&path),
            "{}",
            path.display()
        );
    }
}
