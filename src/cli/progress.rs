//! A progress bar that appears only on a terminal, and only once the work has proved long.

use std::io::IsTerminal;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::timer::Timer;

const PATIENCE: Duration = Duration::from_millis(200);

pub struct Progress {
    bar: ProgressBar,
    /// Shows the bar.
    timer: Option<Timer>,
}

impl Progress {
    pub fn new() -> Self {
        let bar = ProgressBar::hidden();
        if let Ok(style) = ProgressStyle::with_template("{msg:11} [{bar:40}] {pos}/{len}") {
            bar.set_style(style.progress_chars("=> "));
        }
        let timer = std::io::stderr().is_terminal().then(|| {
            let bar = bar.clone();
            Timer::after(PATIENCE, move || {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.tick();
            })
        });
        Self { bar, timer }
    }

    pub fn stage(&self, name: &'static str, steps: usize) {
        self.bar.set_message(name);
        self.bar.set_length(steps as u64);
        self.bar.set_position(0);
    }

    pub fn step(&self) {
        self.bar.inc(1);
    }

    pub fn move_to(&self, steps: u64) {
        self.bar.set_position(steps);
    }

    /// Runs `work`, which may print, with the bar out of the way.
    pub fn hidden<R>(&self, work: impl FnOnce() -> R) -> R {
        self.bar.suspend(work)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        drop(self.timer.take());
        self.bar.finish_and_clear();
    }
}
