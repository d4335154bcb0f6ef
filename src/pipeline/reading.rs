//! Hands each source to the reader of its language.

use std::path::Path;

use bumpalo_herd::Herd;
use rayon::prelude::*;

use crate::ast::{File, Notation};
use crate::diagnostic::catalogue::{foreign as languages, text::undecodable};
use crate::diagnostic::{Report, has_error};
use crate::read;
use crate::read::foreign::{self, Reader};
use crate::source::{Source, Sources, Text};

/// Fewer files than this are not worth starting threads for.
const MANY_FILES: usize = 8;

/// The first `sources` are the run-times of the `readers`.
pub fn read<'p>(
    sources: &'p Sources,
    readers: &[&Reader],
    notation: Notation,
    herd: &'p Herd,
) -> (Vec<File<'p>>, Vec<Report>) {
    let read = |&(source, text): &(&'p Source, Text<'p>)| match undecodable(source, text) {
        _ if source.smalltalk().is_some() => read::smalltalk::parse(smalltalk_input(source, text), herd),
        Some(report) => (File::unreadable(text), vec![report]),
        None if source.language().is_foreign() => (File::unreadable(text), Vec::new()),
        None if source.is_runtime() => read::stc::parse(text, Notation::Ordinary, herd),
        None => {
            let (file, reports) = read::stc::parse(text, notation, herd);
            (file, with_language_told(reports, source, text, herd))
        }
    };
    let texts: Vec<_> = sources.all().collect();
    let (mut files, mut reports): (Vec<_>, Vec<_>) = match texts.len() {
        0..MANY_FILES => texts.iter().map(read).unzip(),
        _ => texts.par_iter().map(read).unzip(),
    };
    for (runtime, reader) in readers.iter().enumerate() {
        let own: Vec<usize> =
            (0..texts.len()).filter(|&at| texts[at].0.language() == reader.language).collect();
        if own.iter().all(|&at| reports[at].is_empty()) {
            let input = |&at: &usize| foreign::Input { name: texts[at].0.name(), text: texts[at].1 };
            let (trees, found) =
                reader.parse(&own.iter().map(input).collect::<Vec<_>>(), &mut files[runtime], herd);
            own.into_iter().zip(trees).for_each(|(at, tree)| files[at] = tree);
            reports.push(found);
        }
    }
    (files, reports.concat())
}

/// The `reports` of what should be C-Smalltalk. They say so if it is in another language that stc reads.
fn with_language_told<'p>(
    mut reports: Vec<Report>,
    source: &'p Source,
    text: Text<'p>,
    herd: &'p Herd,
) -> Vec<Report> {
    reports.sort_by_key(|report| (!report.is_error(), report.span().start));
    let Some(first) = reports.first().filter(|first| first.is_error()) else { return reports };
    if let Some(language) = foreign::recognise(text) {
        return vec![languages::other_language(first.span(), language)];
    }
    let has_classes = ["subclass:", "methodsFor:", " extend ["].iter().any(|own| text.all.contains(own));
    if has_classes && !has_error(&read::smalltalk::parse(smalltalk_input(source, text), herd).1) {
        reports[0] = languages::or_smalltalk(first.clone());
    }
    reports
}

fn smalltalk_input<'a>(source: &'a Source, text: Text<'a>) -> read::smalltalk::Input<'a> {
    read::smalltalk::Input {
        text,
        raw: Text { all: source.smalltalk().unwrap_or(text.all), ..text },
        path: Path::new(source.name()),
        legacy: source.undecodable().map(|(at, _)| text.base + at as u32),
    }
}
