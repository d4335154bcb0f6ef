//! A child process that never outlives its owner, and the events that come from around it.

use std::io::ErrorKind;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, LazyLock};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use signal_hook::consts::{
    SIGABRT, SIGBUS, SIGFPE, SIGHUP, SIGILL, SIGINT, SIGQUIT, SIGSEGV, SIGTERM, SIGTRAP,
};
use signal_hook::iterator::{Handle, Signals};

use super::data_folder;
use crate::failure::{Failure, Outcome, trouble};

/// An outside program, and how to get it.
pub struct Tool {
    pub name: &'static str,
    /// The environment variable that names another command for it.
    pub variable: &'static str,
    pub advice: &'static str,
}

impl Tool {
    /// The variable may hold a path, or a command with arguments. Without it the program is looked
    /// for on PATH, and then where `stc setup` puts it.
    pub fn command(&self) -> Command {
        let Some(value) = std::env::var_os(self.variable).filter(|value| !value.is_empty()) else {
            return Command::new(self.unpacked().unwrap_or(self.name.into()));
        };
        let words =
            value.to_str().filter(|_| !Path::new(&value).exists()).and_then(shlex::split).unwrap_or_default();
        let Some((program, arguments)) = words.split_first() else { return Command::new(value) };
        let mut command = Command::new(program);
        command.args(arguments);
        command
    }

    /// The one that `stc setup` has unpacked, unless PATH has another.
    fn unpacked(&self) -> Option<PathBuf> {
        let path = data_folder()?.join("bin").join(self.name);
        (path.is_file() && self.on_path().is_none()).then_some(path)
    }

    /// The file that a shell would run.
    pub fn on_path(&self) -> Option<PathBuf> {
        on_path(self.name.as_ref())
    }

    /// The file that [`Self::command`] would run.
    pub fn path(&self) -> Option<PathBuf> {
        let program = PathBuf::from(self.command().get_program());
        if program.components().count() > 1 { Some(program) } else { on_path(&program) }
    }
}

fn on_path(program: &Path) -> Option<PathBuf> {
    std::env::split_paths(&std::env::var_os("PATH")?)
        .map(|folder| folder.join(program))
        .find(|path| path.is_file())
}

pub enum Event {
    /// `stc` itself was sent this signal.
    Signal(i32),
    /// A line from the driver.
    Line(String),
    /// What a program on an errand has written.
    Printed(Vec<u8>),
    /// Another thread has something.
    Wake,
    /// The child's standard error has reached its end.
    Closed,
    /// The child has ended with this exit status.
    Exited(u8),
}

/// The exit status of a process that a signal ended.
pub fn status_of_signal(signal: i32) -> u8 {
    128 + signal as u8
}

/// Collects events. While it exists no signal ends `stc`, so that cleaning up always happens.
pub struct Events {
    pub sender: Sender<Event>,
    receiver: Receiver<Event>,
    signals: Handle,
}

const ENDING_SIGNALS: [i32; 4] = [SIGINT, SIGTERM, SIGHUP, SIGQUIT];

/// While this is set, those signals end `stc` as they would if it had never caught them.
static IS_UNGUARDED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let flag = Arc::<AtomicBool>::default();
    for signal in ENDING_SIGNALS {
        let _ = signal_hook::flag::register_conditional_default(signal, Arc::clone(&flag));
    }
    flag
});

/// How many [`Events`] there are.
static GUARDS: AtomicUsize = AtomicUsize::new(0);

impl Events {
    pub fn new() -> Outcome<Self> {
        let (sender, receiver) = mpsc::channel();
        let mut signals = Signals::new(ENDING_SIGNALS)
            .map_err(|error| Failure::Trouble(format!("cannot catch signals: {error}")))?;
        GUARDS.fetch_add(1, Ordering::SeqCst);
        IS_UNGUARDED.store(false, Ordering::SeqCst);
        let (own, handle) = (sender.clone(), signals.handle());
        thread::spawn(move || signals.forever().try_for_each(|signal| own.send(Event::Signal(signal))));
        Ok(Self { sender, receiver, signals: handle })
    }

    /// The next event, if one comes in time.
    pub fn next(&self, patience: Duration) -> Option<Event> {
        self.receiver.recv_timeout(patience).ok()
    }

    /// Fails if a signal has come. It is for work that has no child, and so no other events.
    pub fn check_for_signal(&self) -> Outcome {
        match self.receiver.try_recv() {
            Ok(Event::Signal(signal)) => Err(Failure::Status(status_of_signal(signal))),
            _ => Ok(()),
        }
    }
}

impl Drop for Events {
    fn drop(&mut self) {
        IS_UNGUARDED.store(GUARDS.fetch_sub(1, Ordering::SeqCst) == 1, Ordering::SeqCst);
        self.signals.close();
    }
}

/// The signals that a process gets for a fault of its own.
const CRASH_SIGNALS: [i32; 6] = [SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGTRAP];

pub struct Child {
    pid: Pid,
    waiter: Option<JoinHandle<()>>,
    has_crashed: Arc<AtomicBool>,
}

impl Child {
    pub fn spawn(tool: &Tool, command: &mut Command, events: &Events) -> Outcome<Self> {
        let mut child = command.spawn().map_err(|error| match error.kind() {
            ErrorKind::NotFound => Failure::Trouble(format!(
                "cannot find `{}`. {}, or set {} to its path",
                command.get_program().display(),
                tool.advice,
                tool.variable
            )),
            _ => trouble("start", Path::new(command.get_program()), &error),
        })?;
        let (pid, sender) = (Pid::from_raw(child.id() as i32), events.sender.clone());
        let has_crashed = Arc::<AtomicBool>::default();
        let crash_flag = Arc::clone(&has_crashed);
        let waiter = thread::spawn(move || {
            let status = child.wait().ok().and_then(|status| {
                let is_crash = status.signal().is_some_and(|signal| CRASH_SIGNALS.contains(&signal));
                crash_flag.store(is_crash, Ordering::SeqCst);
                status.code().map(|code| code as u8).or(status.signal().map(status_of_signal))
            });
            let _ = sender.send(Event::Exited(status.unwrap_or(1)));
        });
        Ok(Self { pid, waiter: Some(waiter), has_crashed })
    }

    /// Whether a fault of its own has ended it. That is known once [`Event::Exited`] has come.
    pub fn has_crashed(&self) -> bool {
        self.has_crashed.load(Ordering::SeqCst)
    }

    /// Signals the child, and its whole process group if it leads one.
    fn signal(&self, signal: Signal) {
        if self.waiter.as_ref().is_some_and(|waiter| !waiter.is_finished()) {
            let _ = nix::sys::signal::killpg(self.pid, signal).or_else(|_| kill(self.pid, signal));
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.signal(Signal::SIGKILL);
        let _ = self.waiter.take().map(JoinHandle::join);
    }
}

/// Whether a status is that of a script whose program has crashed.
pub fn is_status_of_crash(status: u8) -> bool {
    CRASH_SIGNALS.map(status_of_signal).contains(&status)
}

/// The outcome of a command whose program ended with `status`.
pub fn ended(status: u8) -> Outcome {
    if status == 0 { Ok(()) } else { Err(Failure::Status(status)) }
}
