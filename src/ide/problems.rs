//! The errors and warnings of all the files.

use super::{Change, Place, Workspace};
use crate::diagnostic::{Level, Report};
use crate::pipeline::examine;
use crate::resolve::{self, Warnings};
use crate::source::{Sources, limits};

#[derive(Clone, PartialEq, Eq)]
pub struct Problem {
    pub place: Place,
    pub code: &'static str,
    pub is_error: bool,
    /// With its advice, on further lines.
    pub message: String,
    pub related: Vec<(Place, String)>,
    pub fix: Option<Fix>,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Fix {
    /// The line as it will be.
    pub corrected: String,
    pub changes: Vec<Change>,
}

impl Workspace {
    /// Those of each file, in order. What is wrong in one file does not hide the warnings of another.
    pub fn problems(&self) -> Vec<Vec<Problem>> {
        let (files, mut reports) = (self.files(), Vec::new());
        let program = resolve::resolve(&files, None, Warnings::Live, &mut reports);
        examine::for_editor(&program, &self.options, &mut reports);
        let mut by_file = vec![Vec::new(); files.len()];
        reports.into_iter().for_each(|report| by_file[self.place(report.span()).file].push(report));

        let sources = self.laid_out();
        let choose = |(file, mut reports): (usize, Vec<Report>)| {
            // Whatever else is found in a healed tree may be an effect of the healing.
            if !self.tree(file).syntax_errors.is_empty() {
                reports.clone_from(&self.tree(file).syntax_errors);
            } else if reports.iter().any(Report::is_error) {
                reports.retain(|report| report.code.level() != Level::Lint);
            }
            reports.sort_by_key(|report| (!report.is_error(), report.span().start));
            reports.iter().take(limits::MISTAKES).map(|report| self.problem(report, &sources)).collect()
        };
        by_file.into_iter().enumerate().map(choose).collect()
    }

    fn problem(&self, report: &Report, sources: &Sources) -> Problem {
        let changes =
            report.edits().iter().map(|(span, text)| Change { place: self.place(*span), text: text.clone() });
        let fix = report.corrected(sources).map(|corrected| Fix { corrected, changes: changes.collect() });
        let advice =
            report.advice().iter().cloned().chain(fix.iter().map(|fix| format!("write: {}", fix.corrected)));
        Problem {
            place: self.place(report.span()),
            code: report.code.id(),
            is_error: report.is_error(),
            message: [report.message().to_owned()].into_iter().chain(advice).collect::<Vec<_>>().join("\n"),
            related: report.labels()[1..]
                .iter()
                .map(|(span, text)| (self.place(*span), text.clone()))
                .collect(),
            fix,
        }
    }
}
