//! Does something after a while, unless the work that it is about ends first.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// Dropping it cancels the action, or waits for its end if it has begun.
pub struct Timer(Option<(Sender<()>, JoinHandle<()>)>);

impl Timer {
    pub fn after(delay: Duration, action: impl FnOnce() + Send + 'static) -> Self {
        let (cancel, cancelled) = mpsc::channel();
        let wait = move || {
            if cancelled.recv_timeout(delay) == Err(RecvTimeoutError::Timeout) {
                action();
            }
        };
        Self(Some((cancel, thread::spawn(wait))))
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        if let Some((cancel, thread)) = self.0.take() {
            drop(cancel);
            let _ = thread.join();
        }
    }
}
