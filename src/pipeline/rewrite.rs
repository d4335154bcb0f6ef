//! The jobs that write C-Smalltalk. They need no resolving.

use bumpalo_herd::Herd;

use super::job::Job;
use super::reading;
use super::results::{Error, Import};
use crate::ast::Notation;
use crate::diagnostic::catalogue::{smalltalk, text as errors};
use crate::diagnostic::has_error;
use crate::read::stc::{Reading, pieces::Rest};
use crate::source::{Span, Text};
use crate::write::stc::format;
use crate::write::stc::spell::Spelled;
use crate::{read, write};

impl Job<'_> {
    /// The one source in the one style. Only its syntax has to be right.
    pub fn format(&self, width: usize) -> Result<String, Error> {
        let Some((source, text)) = self.sources.all().next() else { return Ok(String::new()) };
        if let Some(report) = errors::undecodable(source, text) {
            return Err(Error::Program(self.locate(vec![report])));
        }
        let (code, notation) = read::stc::code_of(text, self.options.notation());
        let in_one = || {
            let herd = Herd::new();
            let Reading { file, tokens, reports } = read::stc::read(text, notation, &herd);
            match reports.is_empty() {
                true => Ok(format::format(&file, &tokens, width, Rest::Nothing)),
                false => Err(Error::Program(self.locate(reports))),
            }
        };
        let mut formatted = format::in_pieces(code, notation, width).map_or_else(in_one, Ok)?;
        let notes = &text.all[code.all.len()..];
        if !notes.is_empty() && code.all.ends_with("\n\n") && !formatted.is_empty() {
            formatted.push('\n');
        }
        Ok(formatted + notes)
    }

    /// The one source, which is Smalltalk, as an exact file. Only its syntax has to be right.
    pub fn import(&self, width: usize) -> Result<Import, Error> {
        let herd = Herd::new();
        let (files, mut reports) = reading::read(&self.sources, &[], Notation::Exact, &herd);
        let Some(file) = files.first().filter(|_| !has_error(&reports)) else {
            return Err(Error::Program(self.locate(reports)));
        };
        let Spelled { text, counts } = write::stc::spell::spell(file);
        let spelled = read::stc::read(Text { all: &text, base: 0 }, Notation::Exact, &herd);
        if let Some(cause) = spelled.reports.first() {
            reports.push(smalltalk::unspellable(Span::at(file.text.base), cause.message()));
            return Err(Error::Program(self.locate(reports)));
        }
        let is_empty = file.items.is_empty() && file.comments.is_empty();
        let text = if is_empty {
            String::new()
        } else {
            format::format(&spelled.file, &spelled.tokens, width, Rest::Nothing)
        };
        Ok(Import { text, counts, warnings: self.locate(reports) })
    }
}
