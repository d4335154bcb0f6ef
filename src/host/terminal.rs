//! Keeps the terminal as it was found.

use nix::sys::termios::{self, SetArg, Termios};

/// The settings of the terminal on standard input. They are put back when this is dropped, in case
/// a session ends in the middle of a line.
pub struct Terminal(Termios);

impl Terminal {
    pub fn of_stdin() -> Option<Self> {
        termios::tcgetattr(std::io::stdin()).ok().map(Self)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = termios::tcsetattr(std::io::stdin(), SetArg::TCSANOW, &self.0);
    }
}
