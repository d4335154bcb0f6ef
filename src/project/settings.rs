//! Reads `stc.toml`. No key may name a command: opening someone's project must never run anything.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::diagnostic::catalogue::{project as errors, text};
use crate::diagnostic::spelling::Speller;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::pipeline::Target;
use crate::source::{Language, Source, Sources, Span, Text};
use crate::write::smalltalk::Format;

const KEYS: [&str; 11] =
    ["from", "to", "format", "package", "width", "compat", "direct", "image", "sources", "out-dir", "allow"];

#[derive(Default)]
pub struct Settings {
    pub from: Language,
    pub to: Target,
    pub format: Option<Format>,
    pub package: Option<String>,
    pub width: Option<usize>,
    pub stsc3: bool,
    pub direct: bool,
    pub image: Option<String>,
    pub sources: Option<Vec<String>>,
    pub out_dir: Option<String>,
    pub allow: Vec<Code>,
}

/// A value, or what it should have been.
type Taken<T> = Result<T, String>;

impl Settings {
    pub fn parse(source: &Source) -> Result<Self, Vec<Diagnostic>> {
        let sources =
            Sources::new(std::slice::from_ref(source)).map_err(|_| vec![text::too_large(source.clone())])?;
        let (mut settings, all) = (Self::default(), source.text());
        let mut reports: Vec<Report> =
            match (text::undecodable(source, Text { all, base: 0 }), DeTable::parse(all)) {
                (Some(report), _) => vec![report],
                (_, Err(error)) => {
                    vec![errors::not_toml(span_in(all, error.span().unwrap_or(0..0)), error.message())]
                }
                (_, Ok(table)) => {
                    let entries = table.get_ref().iter();
                    entries
                        .filter_map(|(key, value)| settings.take(all, key.get_ref(), key.span(), value))
                        .collect()
                }
            };
        reports.sort_by_key(|report| report.span().start);
        if reports.is_empty() {
            Ok(settings)
        } else {
            Err(reports.into_iter().map(|report| report.locate(&sources)).collect())
        }
    }

    /// Takes in one entry, or answers what is wrong with it.
    fn take(
        &mut self,
        all: &str,
        key: &str,
        place: Range<usize>,
        value: &Spanned<DeValue>,
    ) -> Option<Report> {
        if !KEYS.contains(&key) {
            let similar = Speller::default().similar(key, KEYS.into_iter());
            return Some(errors::unknown_key(span_in(all, place), key, similar, &KEYS));
        }
        if key == "allow" {
            return self.take_allowed(all, value);
        }
        let wanted = self.set(key, value.get_ref()).err()?;
        Some(errors::bad_value(span_in(all, value.span()), key, &wanted))
    }

    /// Takes in one code or a list of codes, or answers what is wrong with the first that is no warning's.
    fn take_allowed(&mut self, all: &str, value: &Spanned<DeValue>) -> Option<Report> {
        for element in value.get_ref().as_array().map_or(std::slice::from_ref(value), |list| list) {
            let span = span_in(all, element.span());
            match element.get_ref().as_str().map(errors::warning_to_allow) {
                Some(Ok(code)) => self.allow.push(code),
                Some(Err(reason)) => return Some(errors::not_allowable(span, reason)),
                None => {
                    return Some(errors::bad_value(span, "allow", "a list of codes, such as `[\"W0101\"]`"));
                }
            }
        }
        None
    }

    fn set(&mut self, key: &str, value: &DeValue) -> Taken<()> {
        match key {
            "from" => self.from = one_of(value, &Language::ALL)?,
            "to" => self.to = one_of(value, &[&Target::ALL[..], &[Target::ALIAS]].concat())?,
            "format" => self.format = Some(one_of(value, &Format::ALL)?),
            "package" => self.package = Some(line(value).ok_or("a name in quotes")?),
            "width" => self.width = Some(width(value).ok_or("a whole number from 1 up")?),
            "compat" => self.stsc3 = one_of(value, &[("stsc3", true), ("none", false)])?,
            "direct" => self.direct = value.as_bool().ok_or("`true` or `false`")?,
            "image" => self.image = Some(line(value).ok_or("a path in quotes")?),
            "sources" => {
                self.sources = Some(paths(value).ok_or("a list of paths, such as `[\"src\", \"tests\"]`")?)
            }
            _ => self.out_dir = Some(line(value).ok_or("a path in quotes")?),
        }
        Ok(())
    }
}

fn span_in(text: &str, bytes: Range<usize>) -> Span {
    Span::new(text.floor_char_boundary(bytes.start) as u32, text.ceil_char_boundary(bytes.end) as u32)
}

fn one_of<T: Copy>(value: &DeValue, choices: &[(&str, T)]) -> Taken<T> {
    let chosen = choices.iter().find(|(name, _)| value.as_str() == Some(name));
    chosen.map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<String> = choices.iter().map(|(name, _)| format!("`\"{name}\"`")).collect();
        format!("one of {}", names.join(", "))
    })
}

fn line(value: &DeValue) -> Option<String> {
    value
        .as_str()
        .filter(|text| !text.trim().is_empty() && !text.contains(char::is_control))
        .map(String::from)
}

fn width(value: &DeValue) -> Option<usize> {
    let number = value.as_integer()?;
    u32::from_str_radix(number.as_str(), number.radix())
        .ok()
        .filter(|&width| width > 0)
        .map(|width| width as usize)
}

fn paths(value: &DeValue) -> Option<Vec<String>> {
    match value.as_array() {
        Some(list) if !list.is_empty() => list.iter().map(|path| line(path.get_ref())).collect(),
        _ => Some(vec![line(value)?]),
    }
}
