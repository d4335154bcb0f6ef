//! A progress bar that appears only on a terminal, and only once the work has proved long.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(200);

pub struct Progress {
    bar: ProgressBar,
    /// The thread that shows the bar, unless the sender is dropped first.
    timer: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn new() -> Self {
        let bar = ProgressBar::hidden();
        if let Ok(style) = ProgressStyle::with_template("{msg:11} [{bar:40}] {pos}/{len}") {
            bar.set_style(style.progress_chars("=> "));
        }
        let timer = std::io::stderr().is_terminal().then(|| {
            let ((cancel, cancelled), bar) = (mpsc::channel(), bar.clone());
            let show = move || {
                if cancelled.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    bar.tick();
                }
            };
            (cancel, thread::spawn(show))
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

    /// Runs `work`, which may print, with the bar out of the way.
    pub fn hidden<R>(&self, work: impl FnOnce() -> R) -> R {
        self.bar.suspend(work)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((cancel, timer)) = self.timer.take() {
            drop(cancel);
            let _ = timer.join();
        }
        self.bar.finish_and_clear();
    }
}
