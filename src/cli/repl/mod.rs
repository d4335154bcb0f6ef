//! `stc repl`: entries are translated and evaluated one by one in a live gst.

mod completion;
mod input;

use std::path::Path;

use crate::Language;
use crate::failure::{Outcome, SOURCE_ERROR};
use crate::host::program::Session;
use crate::project::Project;
use crate::read::stc::is_unfinished;
use crate::{Source, Target};

use super::arguments::Repl;
use super::backtrace;
use super::files;
use super::messages::{Messages, say};
use crate::host::gst::{Gst, Loaded, Mode};
use crate::host::trace::{Frames, Trace};
use completion::Vocabulary;
use input::{Input, Line};

const HELP: &str = "\
Type C-Smalltalk to see its value. Variables and classes last, and an unfinished entry goes on.
  :st EXPR     show the Smalltalk for EXPR
  :load FILE   run a file
  :help        show this
  :quit        leave, as Ctrl-D does
Tab completes names and selectors. Ctrl-C stops what is running, or drops what you have typed.
";

pub fn repl(arguments: &Repl, messages: &Messages) -> Outcome {
    let project = Project::find(&[])?;
    let options = arguments.reading.options(&project, Some(Target::Gst))?;
    let gst = Gst::start(arguments.host.image(&project, options.target).as_deref(), Mode::Session)?;
    let session = Session::new(options);
    let vocabulary = Vocabulary::of(&session);
    let mut input = Input::new(arguments.prompt, vocabulary.clone(), &gst);
    if input.has_prompts() {
        files::print(format!(
            "stc {} on GNU Smalltalk. :help lists the commands.\n",
            env!("CARGO_PKG_VERSION")
        ))?;
    }
    let mut prompt = Prompt { gst, session, messages, frames: arguments.host.frames(), entries: 0 };
    while let Some(entry) = prompt.read(&mut input)? {
        match entry
            .trim()
            .strip_prefix(':')
            .map(|command| command.split_once(char::is_whitespace).unwrap_or((command, "")))
        {
            Some(("quit" | "q", _)) => break,
            Some((command, rest)) => prompt.command(command, rest.trim())?,
            None => {
                let source = prompt.source(&entry);
                prompt.evaluate(source, "#printNl")?;
            }
        }
        vocabulary.learn(&prompt.session);
    }
    let Prompt { gst, session, frames, .. } = prompt;
    match gst.finish()? {
        Loaded::Failed(mut trace) if trace.is_fatal() => {
            session.advise(&mut trace);
            backtrace::show(&trace, frames, messages);
            Err(SOURCE_ERROR)
        }
        _ => Ok(()),
    }
}

struct Prompt<'m> {
    gst: Gst,
    session: Session,
    messages: &'m Messages,
    frames: Frames,
    entries: usize,
}

impl Prompt<'_> {
    /// The next entry, of as many lines as it takes. `None` at the end of the input.
    fn read(&self, input: &mut Input) -> Outcome<Option<String>> {
        let mut entry = String::new();
        loop {
            match input.line(if entry.is_empty() { "stc> " } else { "...> " }, &self.gst)? {
                Line::Text(line) => entry = entry + &line + "\n",
                Line::Interrupt => entry.clear(),
                Line::Failed(trace) => {
                    self.show(trace)?;
                    continue;
                }
                Line::End => return Ok(Some(entry).filter(|entry| !entry.is_empty())),
            }
            let code = entry
                .trim_start()
                .strip_prefix(":st")
                .or((!entry.trim_start().starts_with(':')).then_some(&entry));
            if entry.trim().is_empty() {
                entry.clear();
            } else if !code.is_some_and(|code| is_unfinished(code, self.session.options.notation())) {
                input.remember(entry.trim_end());
                return Ok(Some(entry));
            }
        }
    }

    /// Shows an error. It fails if gst has not outlived that.
    fn show(&self, mut trace: Box<Trace>) -> Outcome {
        self.session.advise(&mut trace);
        backtrace::show(&trace, self.frames, self.messages);
        if trace.is_fatal() { Err(SOURCE_ERROR) } else { Ok(()) }
    }

    fn source(&mut self, text: &str) -> Source {
        self.entries += 1;
        Source::new(format!("<entry-{}>", self.entries), text)
    }

    fn command(&mut self, command: &str, rest: &str) -> Outcome {
        match (command, rest) {
            ("help" | "h" | "?", _) => return files::print(HELP),
            ("st", "") => say("`:st` needs an expression, as in `:st c.at(1)`\n"),
            ("st", code) => {
                let mut options = self.session.options.clone();
                options.prelude = false;
                if let Ok(translation) =
                    self.messages.accept(crate::translate(&[self.source(code)], &options))
                {
                    return files::print(translation.text());
                }
            }
            ("load", "" | "-") => say("`:load` needs a file, as in `:load shapes.stc`\n"),
            ("load", path) => {
                let unquoted =
                    shlex::split(path).filter(|words| words.len() == 1 && !Path::new(path).exists());
                match files::read(Path::new(unquoted.as_ref().map_or(path, |words| &words[0])), Language::Stc)
                {
                    Ok(source) => return self.evaluate(source, ""),
                    Err(failure) => drop(self.messages.failure(failure)),
                }
            }
            ("eval", request) => match editor_request(request) {
                Some((source, then)) => return self.evaluate(source, &then),
                None => say(
                    "`:eval` is for editors, and takes {\"file\": NAME, \"text\": CODE, \"line\": N, \"column\": N, \"send\": SELECTOR, \"class\": NAME}\n",
                ),
            },
            _ => say(&format!("there is no command `:{command}`; `:help` lists them\n")),
        }
        Ok(())
    }

    /// Runs `source`, and sends the symbols in `then` to its value.
    fn evaluate(&mut self, source: Source, then: &str) -> Outcome {
        let Ok(entry) = self.messages.accept(self.session.translate(source)) else { return Ok(()) };
        self.messages.show(&entry.warnings);
        let forget: String =
            entry.redefined.iter().map(|class| format!("StcDriver forget: #'{class}'. ")).collect();
        let has_statements = entry.has_statements();
        let mut loaded = self.gst.load_definitions(&forget, &entry)?;
        if matches!(loaded, Loaded::Whole) && has_statements {
            // As one block, the entry stops at its first error.
            loaded = self.gst.load("StcDriver run: [", &entry.statements, &format!("] then: #({then})"))?;
        }
        match loaded {
            Loaded::Whole | Loaded::Ended(_) => {}
            Loaded::Failed(trace) => self.show(trace)?,
            Loaded::Interrupted => say("Interrupted\n"),
        }
        Ok(())
    }
}

/// Code that stands at a place in an editor's buffer, and the messages to send to its value.
fn editor_request(json: &str) -> Option<(Source, String)> {
    let request: serde_json::Value = serde_json::from_str(json).ok()?;
    let before =
        |key: &str| request[key].as_u64().unwrap_or(1).clamp(1, Source::MAX_BYTES as u64) as usize - 1;
    let mut heading = if request["exact"] == true { "@exact;" } else { "" }.to_owned();
    // With a class, the text is methods of it.
    let class = request["class"].as_str().filter(|class| !class.is_empty());
    heading.extend(class.map(|class| format!("+{class}{{")));
    let taken = if before("line") == 0 { heading.len() } else { 0 };
    let padding = "\n".repeat(before("line")) + &" ".repeat(before("column").saturating_sub(taken));
    let text = [heading.as_str(), &padding, request["text"].as_str()?, class.map_or("", |_| "\n}")].concat();
    let send = request["send"].as_str().unwrap_or("");
    let is_name = send.chars().all(|c| c.is_ascii_alphabetic());
    is_name.then_some((
        Source::new(request["file"].as_str()?, text),
        if send.is_empty() { "#printNl".into() } else { format!("#{send} #printNl") },
    ))
}
