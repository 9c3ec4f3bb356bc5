//! The flags that limit a search, and the progress bar that follows it on a terminal.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use advex_search::Monitor;
use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};

/// A run that ends sooner than this shows no bar.
const FIRST_DRAW: Duration = Duration::from_millis(700);
const REDRAW: Duration = Duration::from_millis(150);

#[derive(clap::Args)]
pub struct Limits {
    /// Give up with status 3 after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// The most memory for the search's tables, such as 512M or 8G; a bare number is in MiB
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub memory: Option<u64>,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds".into())
}

fn bytes(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_lowercase().trim_end_matches("ib").trim_end_matches('b') {
        "k" => 10,
        "m" => 20,
        "" if unit.is_empty() => 20,
        "g" => 30,
        _ => return Err("expected a size such as 512M or 8G".into()),
    };
    let number = number.trim().parse::<f64>().ok().filter(|number| *number > 0.0 && number.is_finite());
    Ok((number.ok_or("expected a size such as 512M or 8G")? * f64::from(1 << shift)) as u64)
}

impl Limits {
    /// Runs a search under these limits, with `default_memory` bytes unless the user said otherwise.
    pub fn watch<T>(&self, default_memory: u64, search: impl FnOnce(&Monitor) -> T) -> T {
        let monitor = &Monitor::new(self.memory.unwrap_or(default_memory), self.timeout);
        let (running, finished) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || draw(monitor, &finished));
            let result = search(monitor);
            drop(running);
            result
        })
    }
}

/// indicatif draws nothing where standard error is not a terminal.
fn draw(monitor: &Monitor, finished: &mpsc::Receiver<()>) {
    let style = ProgressStyle::with_template("{elapsed:>4} [{bar:24}] {percent:>3}%  {wide_msg}")
        .expect("a valid template");
    let bar = ProgressBar::new(0).with_style(style.progress_chars("=> "));
    let mut wait = FIRST_DRAW;
    while finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        let (done, planned) = monitor.work();
        bar.update(|state| {
            state.set_len(planned.max(1));
            state.set_pos(done);
        });
        bar.set_message(format!(
            "{} states, {}",
            HumanCount(monitor.states()),
            HumanBytes(monitor.bytes_in_use())
        ));
        wait = REDRAW;
    }
    bar.finish_and_clear();
}
