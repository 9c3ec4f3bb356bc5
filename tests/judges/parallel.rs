use crate::support::{Folder, Run, project};

/// Runs the loop that the manual gives.
#[test]
fn gnu_parallel_runs_a_split_search_to_a_checked_proof() {
    let folder = Folder::new();
    let page = std::fs::read_to_string(project().join("docs/long-searches.md")).unwrap();
    let script = page
        .split("```sh\n")
        .find(|block| block.starts_with("while"))
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    let game = "--machines 3 --objective makespan --known optimum=1 --grid 82 --target 112/82";
    folder
        .run(&format!(
            "split solve {game} --tasks 16 --task-time 0.02 --out search"
        ))
        .expect(0, &[]);
    let binary_folder = std::path::Path::new(env!("CARGO_BIN_EXE_advex"))
        .parent()
        .unwrap()
        .display();
    let path = format!("{binary_folder}:{}", std::env::var("PATH").unwrap());
    Run::of(folder.command("parallel").arg("--version")).expect(0, &["GNU parallel"]);
    Run::of(folder.command("sh").args(["-c", script]).env("PATH", path))
        .expect(0, &["round 1 is merged", "56/41 can be forced"]);
    folder.run("check search/tree.json").expect(0, &["holds"]);
    Run::of(
        folder
            .command("shellcheck")
            .args(["search/array.sbatch", "search/submit.sh"]),
    )
    .expect(0, &[]);
}
