//! `stc setup`

use std::cell::RefCell;
use std::path::Path;

use super::arguments::Setup;
use super::messages::Messages;
use super::progress::Progress;
use crate::failure::{Failure, Outcome};
use crate::host::data_folder;
use crate::host::gst::GST;
use crate::host::setup::{Observer, Request, set_up};
use crate::host::squeak::{Installation, SQUEAK};

pub fn setup(arguments: &Setup, messages: &Messages) -> Outcome {
    let folder = arguments.dir.clone().or_else(data_folder).ok_or_else(|| {
        Failure::Trouble("there is no home folder to put the Smalltalks in; set HOME or XDG_DATA_HOME".into())
    })?;
    let request = Request {
        folder: &folder,
        mirror: arguments.mirror.as_deref(),
        wants_64_bits: arguments.wants_64_bits,
    };
    let launchers = set_up(&request, &Display { messages, bar: None.into() })?;
    advise(&launchers, messages);
    if !data_folder().is_some_and(|usual| same_file::is_same_file(usual, &folder).unwrap_or(false)) {
        let image = quoted(&launchers.with_file_name(Installation::ETOYS));
        messages.note(&format!("For stc to find that Squeak's image too: export STC_SQUEAK_IMAGE={image}"));
    }
    Ok(())
}

/// Says what is left to do if stc or the shell would not take the launchers in `folder`.
fn advise(folder: &Path, messages: &Messages) {
    let is_new = |path: &Path, name: &str| same_file::is_same_file(path, folder.join(name)).unwrap_or(false);
    for tool in [GST, SQUEAK] {
        if let Some(other) = tool.path().filter(|path| !is_new(path, tool.name)) {
            let other = other.display();
            messages.note(&format!(
                "stc goes on using {other}, unless {} or PATH leads to the new one",
                tool.variable
            ));
        }
    }
    if !GST.on_path().is_some_and(|path| is_new(&path, GST.name)) {
        let quoted = quoted(folder);
        messages
            .note(&format!("To start them yourself, as in `stc FILE | gst`: export PATH={quoted}:\"$PATH\""));
    }
}

/// `path` as one word for a shell.
fn quoted(path: &Path) -> String {
    shlex::try_quote(&path.to_string_lossy()).unwrap_or_default().into_owned()
}

/// Shows each step as a line, and on a terminal each download as a bar too.
struct Display<'a> {
    messages: &'a Messages,
    bar: RefCell<Option<Progress>>,
}

impl Observer for Display<'_> {
    fn note(&self, line: &str) {
        self.bar.take();
        self.messages.note(line);
    }

    fn downloading(&self, name: &'static str, bytes: u64) {
        self.note(&format!("Getting {name} from Debian 11's packages, {:.1} MB", bytes as f64 / 1e6));
        let bar = Progress::new();
        bar.stage("Kilobytes", bytes as usize / 1000);
        self.bar.replace(Some(bar));
    }

    fn received(&self, bytes: u64) {
        self.bar.borrow().iter().for_each(|bar| bar.move_to(bytes / 1000));
    }
}
