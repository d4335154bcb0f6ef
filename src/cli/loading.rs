//! Tells the user that a Smalltalk is still loading the program, if that takes long.

use std::io::IsTerminal;
use std::time::Duration;

use super::messages::Messages;
use super::timer::Timer;
use crate::Target;

const DELAY_ON_A_TERMINAL: Duration = Duration::from_secs(2);
/// A script may compare what stc says, so a machine that is merely busy must not add a line.
const DELAY_ELSEWHERE: Duration = Duration::from_secs(10);

/// It is dropped when the program has loaded.
pub struct LoadingNotice {
    _timer: Timer,
}

impl LoadingNotice {
    pub fn new(target: Target, &messages: &Messages) -> Self {
        let delay = if std::io::stderr().is_terminal() { DELAY_ON_A_TERMINAL } else { DELAY_ELSEWHERE };
        let say = move || messages.note(&format!("Still loading the program into {}...", target.name()));
        Self { _timer: Timer::after(delay, say) }
    }
}
