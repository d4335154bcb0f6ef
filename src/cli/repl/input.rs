//! Lines from a terminal, with editing and history, or from a pipe.
//!
//! They are read on a thread of their own, so that a signal is heeded while the prompt waits.

use std::io::{BufRead, IsTerminal};
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};

use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor};

use super::completion::Vocabulary;
use crate::cli::files;
use crate::cli::messages::say;
use crate::failure::Outcome;
use crate::host::gst::{Gst, Idle};
use crate::host::terminal::Terminal;
use crate::host::trace::Trace;
use crate::host::{create_private_folder, user_folder};

type LineEditor = Editor<Vocabulary, DefaultHistory>;

pub enum Line {
    Text(String),
    Interrupt,
    /// No line has come yet, but a process that was left running has failed.
    Failed(Box<Trace>),
    End,
}

enum Request {
    Read(&'static str),
    Remember(String),
}

pub struct Input {
    requests: Sender<Request>,
    lines: Receiver<Line>,
    /// A line has been asked for and has not come yet.
    is_reading: bool,
    terminal: Option<Terminal>,
    prompts_on_pipe: bool,
}

impl Input {
    pub fn new(prompts_on_pipe: bool, vocabulary: Vocabulary, gst: &Gst) -> Self {
        let ((requests, requested), (read, lines)) = (mpsc::channel(), mpsc::channel());
        let terminal = Terminal::of_stdin();
        let wake = gst.waker();
        std::thread::spawn(move || {
            let mut editor = std::io::stdin().is_terminal().then(|| editor(vocabulary)).flatten();
            for request in requested {
                match (request, &mut editor) {
                    (Request::Read(prompt), editor) => {
                        let _ = read.send(
                            editor.as_mut().map_or_else(from_pipe, |editor| from_terminal(editor, prompt)),
                        );
                        wake();
                    }
                    (Request::Remember(entry), Some(editor)) => {
                        let _ = editor.add_history_entry(entry);
                        let _ = history_file().map(|file| editor.append_history(&file));
                    }
                    (Request::Remember(_), None) => {}
                }
            }
        });
        Self {
            requests,
            lines,
            is_reading: false,
            prompts_on_pipe: prompts_on_pipe && terminal.is_none(),
            terminal,
        }
    }

    pub fn has_prompts(&self) -> bool {
        self.prompts_on_pipe || self.terminal.is_some()
    }

    pub fn line(&mut self, prompt: &'static str, gst: &Gst) -> Outcome<Line> {
        if self.prompts_on_pipe {
            files::print(prompt)?;
        }
        if !std::mem::replace(&mut self.is_reading, true) {
            let _ = self.requests.send(Request::Read(prompt));
        }
        match gst.idle()? {
            Idle::Interrupt => Ok(Line::Interrupt),
            Idle::Failed(trace) => Ok(Line::Failed(trace)),
            Idle::Woken => {
                self.is_reading = false;
                Ok(self.lines.recv().unwrap_or(Line::End))
            }
        }
    }

    pub fn remember(&self, entry: &str) {
        let _ = self.requests.send(Request::Remember(entry.into()));
    }
}

fn editor(vocabulary: Vocabulary) -> Option<LineEditor> {
    let mut editor = LineEditor::with_config(
        Config::builder().max_history_size(1000).ok()?.completion_type(CompletionType::List).build(),
    )
    .ok()?;
    editor.set_helper(Some(vocabulary));
    let _ = history_file().map(|file| editor.load_history(&file));
    Some(editor)
}

/// `$XDG_STATE_HOME/stc/history`, with its folder made.
fn history_file() -> Option<PathBuf> {
    let folder = user_folder("XDG_STATE_HOME", ".local/state")?;
    create_private_folder(&folder).ok().map(|()| folder.join("history"))
}

fn from_terminal(editor: &mut LineEditor, prompt: &str) -> Line {
    match editor.readline(prompt) {
        Ok(line) => Line::Text(line),
        Err(ReadlineError::Interrupted) => Line::Interrupt,
        Err(_) => Line::End,
    }
}

fn from_pipe() -> Line {
    let mut bytes = Vec::new();
    match std::io::stdin().lock().read_until(b'\n', &mut bytes) {
        Ok(1..) => match String::from_utf8(bytes) {
            Ok(line) => Line::Text(line.trim_end_matches(['\n', '\r']).into()),
            Err(_) => {
                say("error: this line is not UTF-8, so the entry is dropped\n");
                Line::Interrupt
            }
        },
        _ => Line::End,
    }
}
