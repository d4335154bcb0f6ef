//! Errors and warnings.
//!
//! The passes make [`Report`]s with the constructors in [`catalogue`]. A report speaks in offsets.
//! On its way out of the library it becomes a [`Diagnostic`], which holds its sources.

pub(crate) mod catalogue;
mod code;
mod excerpt;
mod render;
pub(crate) mod spelling;

use std::fmt;

pub(crate) use code::{Code, Level};

use crate::source::{Location, Sources, Span};

/// Whether a [`Diagnostic`] stops the translation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// There is no translation.
    Error,
    /// The program translates, but may not do what its author meant.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

/// An error or a warning. It displays as one line: `file:line:column: error: text`.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    code: Code,
    message: String,
    /// The first label marks the place of the diagnostic itself.
    labels: Vec<Label>,
    help: Vec<String>,
    /// The user's own line with the mistake put right.
    corrected: Option<String>,
}

#[derive(Clone, Debug)]
struct Label {
    start: Location,
    end: Location,
    text: String,
}

impl Diagnostic {
    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        if self.code.level() == Level::Error { Severity::Error } else { Severity::Warning }
    }

    /// The stable code, such as `E0201`.
    pub fn code(&self) -> &'static str {
        self.code.id()
    }

    /// What is wrong, in one sentence.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is wrong.
    pub fn location(&self) -> &Location {
        &self.labels[0].start
    }

    /// A diagnostic that marks a point and says nothing more than its message and label.
    pub(crate) fn at(code: Code, location: Location, message: String, label: &str) -> Self {
        let label = Label { start: location.clone(), end: location, text: label.into() };
        Self { code, message, labels: vec![label], help: Vec::new(), corrected: None }
    }

    pub(crate) fn with_help(mut self, help: Option<&str>) -> Self {
        self.help.extend(help.map(String::from));
        self
    }

    pub(crate) fn with_advice_of(mut self, other: Option<&Self>) -> Self {
        if let Some(other) = other {
            self.help.extend_from_slice(&other.help);
            self.corrected.clone_from(&other.corrected);
        }
        self
    }
}

impl std::error::Error for Diagnostic {}

/// A diagnostic as the passes make it.
#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub code: Code,
    message: String,
    labels: Vec<(Span, String)>,
    help: Vec<String>,
    /// Replacements that put the mistake right, in the order of the text.
    edits: Vec<(Span, String)>,
}

impl Report {
    fn new(code: Code, message: impl Into<String>, span: Span, label: impl Into<String>) -> Self {
        let labels = vec![(span, label.into())];
        Self { code, message: message.into(), labels, help: Vec::new(), edits: Vec::new() }
    }

    fn also(mut self, span: Span, label: impl Into<String>) -> Self {
        self.labels.push((span, label.into()));
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    /// Adds a replacement to the corrected line. It must lie after those added before.
    pub fn edit(mut self, span: Span, replacement: impl Into<String>) -> Self {
        self.edits.push((span, replacement.into()));
        self
    }

    /// Drops the corrected line, and puts `help` first.
    pub fn help_instead_of_edits(mut self, help: &str) -> Self {
        self.edits.clear();
        self.help.insert(0, help.into());
        self
    }

    /// Names what is `similar` to the `written` name at its place. Only a plain typo gets a corrected line.
    pub fn or_similar(self, written: &str, similar: Option<&str>) -> Self {
        let mut report = catalogue::suggest(self, similar);
        if similar.is_some_and(|similar| !spelling::is_typo(written, similar)) {
            report.edits.clear();
        }
        report
    }

    pub fn span(&self) -> Span {
        self.labels[0].0
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn is_error(&self) -> bool {
        self.code.level() == Level::Error
    }

    pub fn labels(&self) -> &[(Span, String)] {
        &self.labels
    }

    pub fn advice(&self) -> &[String] {
        &self.help
    }

    pub fn edits(&self) -> &[(Span, String)] {
        &self.edits
    }

    pub fn corrected(&self, sources: &Sources) -> Option<String> {
        excerpt::corrected(sources, &self.edits)
    }

    pub fn locate(self, sources: &Sources) -> Diagnostic {
        let label = |(span, text): (Span, String)| Label {
            start: sources.locate(span.start),
            end: sources.locate(span.end),
            text,
        };
        Diagnostic {
            corrected: self.corrected(sources),
            code: self.code,
            message: self.message,
            labels: self.labels.into_iter().map(label).collect(),
            help: self.help,
        }
    }
}

pub(crate) fn has_error(reports: &[Report]) -> bool {
    reports.iter().any(Report::is_error)
}
