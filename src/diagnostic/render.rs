//! The three forms of a diagnostic: a report for people, one line, and JSON.

use std::fmt;

use ariadne::{Color, Config, ReportKind};
use serde_json::{Value, json};

use super::catalogue::COMPAT;
use super::excerpt::{Excerpt, line_end};
use super::{Diagnostic, Label, Severity};
use crate::source::{Source, printable};

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}: {}", self.location(), self.severity(), self.message.replace('\n', "\\n"))?;
        match (&self.corrected, self.help.first()) {
            (Some(line), _) => write!(f, "; write `{line}`")?,
            (None, Some(help)) => write!(f, "; {help}")?,
            (None, None) => {}
        }
        if self.help.iter().any(|help| help.contains(COMPAT)) {
            write!(f, "; {COMPAT}")?;
        }
        write!(f, " [{}]", self.code())
    }
}

impl Diagnostic {
    /// The full report, with source excerpts and advice. `color` adds terminal colours.
    pub fn to_report(&self, color: bool) -> String {
        let files = self.files();
        let place = |label: &Label| {
            let index = files.iter().position(|file| file.source.is(&label.start.source)).unwrap_or(0);
            let File { source, excerpt, name } = &files[index];
            let [start, end] = extent(label).map(|point| excerpt.offset(source, point));
            (name.clone(), start..end.max(start + 1))
        };
        let (word, tint) = match self.severity() {
            Severity::Error => ("error", Color::Red),
            Severity::Warning => ("warning", Color::Yellow),
        };
        let heading = format!("{word}[{}]", self.code());
        let mut report = ariadne::Report::build(ReportKind::Custom(&heading, tint), place(&self.labels[0]))
            .with_config(Config::default().with_color(color))
            .with_message(&self.message);
        let mut labels: Vec<_> = self.labels.iter().enumerate().collect();
        labels.sort_by_key(|(_, label)| (!label.start.source.is(self.location().source()), label.start.at));
        for (index, label) in labels {
            let tint = if index == 0 { tint } else { Color::Blue };
            report.add_label(ariadne::Label::new(place(label)).with_message(&label.text).with_color(tint));
        }
        let corrected = self.corrected.iter().map(|line| format!("write: {line}"));
        let help: Vec<String> = self.help.iter().cloned().chain(corrected).collect();
        if !help.is_empty() {
            report.add_help(help.join("\n"));
        }

        let mut bytes = Vec::new();
        if report.finish().write(Cache::new(&files), &mut bytes).is_err() {
            return format!("{self}\n");
        }
        let text = String::from_utf8_lossy(&bytes);
        // ariadne counts the column in the excerpt, which may have lost the start of its line.
        let place = format!("{}:{}:", files[0].name, self.location().line());
        let (head, rest) = text.split_once(&place).unwrap_or(("", &text));
        let text =
            format!("{head}{}{}", self.location(), rest.trim_start_matches(|c: char| c.is_ascii_digit()));
        // It also colours a custom heading whatever the configuration says.
        let text = match text.split_once('\n') {
            Some((_, body)) if !color => format!("{heading}: {}\n{body}", self.message),
            _ => text,
        };
        text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }

    /// One JSON object on one line. `docs/diagnostics.md` lists its keys.
    pub fn to_json(&self) -> String {
        let describe = |label: &Label| {
            json!({
                "file": label.start.source.name(),
                "line": label.start.line(),
                "column": label.start.column(),
                "end_line": label.end.line(),
                "end_column": label.end.column(),
                "label": label.text,
            })
        };
        let mut object = describe(&self.labels[0]);
        object["severity"] = self.severity().to_string().into();
        object["code"] = self.code().into();
        object["message"] = self.message.as_str().into();
        object["help"] = self.help.clone().into();
        object["corrected"] = self.corrected.clone().into();
        object["related"] = self.labels[1..].iter().map(describe).collect::<Value>();
        object.to_string()
    }

    /// An excerpt of each source that a label points into, the diagnostic's own first.
    fn files(&self) -> Vec<File<'_>> {
        let mut files: Vec<File> = Vec::new();
        for source in self.labels.iter().map(|label| &label.start.source) {
            if files.iter().any(|file| file.source.is(source)) {
                continue;
            }
            let labels = self.labels.iter().filter(|label| label.start.source.is(source));
            let mut points: Vec<usize> = labels.flat_map(extent).collect();
            points.sort_unstable();
            let mut name = printable(source.name());
            if files.iter().any(|file| file.name == name) {
                name += " (another)";
            }
            files.push(File { source, excerpt: Excerpt::new(source, &points), name });
        }
        files
    }
}

/// The bytes at which a label's underline starts and ends. It stays on one line.
fn extent(label: &Label) -> [usize; 2] {
    [label.start.at, label.end.at.min(line_end(label.start.source.text(), label.start.at))]
}

struct File<'a> {
    source: &'a Source,
    excerpt: Excerpt,
    name: String,
}

struct Cache<'a>(Vec<(&'a str, ariadne::Source<&'a str>)>);

impl<'a> Cache<'a> {
    fn new(files: &'a [File]) -> Self {
        Self(files.iter().map(|file| (file.name.as_str(), file.excerpt.text.as_str().into())).collect())
    }
}

impl<'a> ariadne::Cache<String> for Cache<'a> {
    type Storage = &'a str;

    fn fetch(&mut self, id: &String) -> Result<&ariadne::Source<&'a str>, impl fmt::Debug> {
        self.0.iter().find(|(name, _)| name == id).map(|(_, source)| source).ok_or("no such source")
    }

    fn display<'b>(&self, id: &'b String) -> Option<impl fmt::Display + 'b> {
        Some(id)
    }
}
