//! Recognises files that are in none of the formats that stc reads.
//!
//! Almost any run of words parses as Smalltalk, so without these checks such a file would become
//! statements that mean nothing.

use std::ffi::OsStr;
use std::path::Path;

use super::Input;
use super::code::pattern_length;
use super::lexer::{self, Dialect, Kind, Token};
use crate::ast::{is_capitalised, is_identifier, is_reserved};
use crate::diagnostic::Report;
use crate::diagnostic::catalogue::smalltalk as errors;
use crate::source::{Span, Text};

/// Words that most English sentences have, and that hardly any selector is.
const ENGLISH_WORDS: [&str; 18] = [
    "an", "and", "are", "be", "for", "has", "have", "in", "is", "it", "of", "that", "the", "this", "was",
    "we", "with", "you",
];

/// So many words make a text that is more than a sample of a send.
const MANY_WORDS: usize = 6;

/// The reason to refuse a file. `tokens` are those that were found by taking it for `dialect`.
pub fn refusal(input: Input, dialect: Dialect, tokens: &[Token]) -> Option<Report> {
    let (text, start) = (input.text, Span::at(input.text.base));
    match dialect {
        Dialect::Tonel => None,
        _ if is_in_file_tree(input.path) => Some(errors::file_tree(start)),
        Dialect::Chunks | Dialect::OldChunks => other_file_out(text, dialect, tokens),
        Dialect::Gst if is_zip(text.all.as_bytes()) => Some(errors::archive(start)),
        Dialect::Gst if is_xml(text.all) => Some(errors::xml(start)),
        Dialect::Gst if is_lone_method(text, tokens) => Some(errors::file_tree(start)),
        Dialect::Gst => other_file_out(text, dialect, tokens)
            .or_else(|| is_prose(text, tokens).then(|| errors::prose(tokens[0].span))),
    }
}

/// Whether a file is one of a FileTree or Cypress package, as `Box.class/instance/size.st` is.
pub fn is_in_file_tree(path: &Path) -> bool {
    let Some(folder) = path.parent() else { return false };
    let owner = folder.parent().and_then(Path::extension).and_then(OsStr::to_str);
    match folder.file_name().and_then(OsStr::to_str) {
        Some("monticello.meta") => true,
        Some("instance" | "class") => matches!(owner, Some("class" | "extension" | "trait")),
        _ => false,
    }
}

/// Monticello's `.mcz` and gst's `.star` are zip archives.
pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn is_xml(text: &str) -> bool {
    let Some(tag) = text.trim_start().strip_prefix('<') else { return false };
    tag.starts_with(['?', '!']) || text.contains("</")
}

/// Whether a text is a method as FileTree keeps it: its protocol, a line with its pattern, and an
/// indented body. Cypress has the protocol in a comment.
fn is_lone_method(text: Text, tokens: &[Token]) -> bool {
    let Some(rest) = after_protocol(text.all) else { return false };
    let (line, body) = rest.split_once('\n').unwrap_or((rest, ""));
    let start = text.all.len() - rest.len();
    let pattern: Vec<Token> = lexer::tokens(text, text.span(start, start + line.len()), Dialect::Gst)
        .filter(|token| token.kind != Kind::Comment)
        .collect();
    pattern_length(&pattern) == Some(pattern.len())
        && !line.starts_with(char::is_whitespace)
        && !is_capitalised(line)
        && (body.is_empty() || body.starts_with(char::is_whitespace))
        && tokens.iter().all(|token| token.kind != Kind::Bang)
}

fn after_protocol(text: &str) -> Option<&str> {
    match text.strip_prefix('"') {
        Some(comment) => {
            let (inside, rest) = comment.split_once('"')?;
            inside.contains("\ncategory: ").then(|| rest.trim_start())
        }
        None => text.split_once('\n').filter(|(line, _)| is_protocol(line)).map(|(_, rest)| rest),
    }
}

fn is_protocol(line: &str) -> bool {
    match line.strip_prefix('*') {
        Some(package) => !package.trim().is_empty(),
        None => {
            line.starts_with(|c: char| c.is_ascii_lowercase())
                && line.chars().all(|c| c.is_ascii_lowercase() || " -/&".contains(c))
        }
    }
}

/// Finds the first line that only the file-outs of some other Smalltalk have.
fn other_file_out(text: Text, dialect: Dialect, tokens: &[Token]) -> Option<Report> {
    let starts_token = |offset| tokens.binary_search_by_key(&offset, |token| token.span.start).is_ok();
    let mut end = 0;
    text.all.split_inclusive('\n').find_map(|line| {
        let span = text.span(end, end + line.trim_end().len());
        let is_first = end == 0;
        end += line.len();
        // In chunks, a single `!` is never inside a string or a comment.
        let is_code = || starts_token(span.start) || dialect.doubles_bangs() && line.starts_with('!');
        let system = match is_first && line.starts_with("\"Filed out from Dolphin") {
            true => "Dolphin",
            false => system_of(line.trim_end(), dialect).filter(|_| is_code())?,
        };
        Some(errors::other_file_out(span, system))
    })
}

/// The Smalltalk that writes such a line, unless stc reads it.
fn system_of(line: &str, dialect: Dialect) -> Option<&'static str> {
    if line.starts_with("package paxVersion:") {
        return Some("Dolphin");
    } else if line == "%" {
        return Some("GemStone");
    }
    let (header, _) = line.strip_prefix('!')?.split_once('!')?;
    let words: Vec<&str> = header.split_whitespace().collect();
    let ([class, selector] | [class, "class", selector]) = words[..] else { return None };
    match selector {
        _ if !class.split('.').all(is_identifier) => None,
        "methodsFor" | "categoriesForClass" | "categoriesForMethods" => Some("Dolphin"),
        "publicMethods" | "privateMethods" => Some("VA Smalltalk"),
        "methods" if dialect == Dialect::Gst => Some("Smalltalk/V"),
        _ => None,
    }
}

/// Whether a file is only plain words and punctuation, which read as a sentence and not as sends.
fn is_prose(text: Text, tokens: &[Token]) -> bool {
    let is_word = |token: &Token| matches!(token.kind, Kind::Name | Kind::Keyword);
    let shows_code = |token: &Token| match token.kind {
        Kind::Assign | Kind::Bar | Kind::OpenSquare | Kind::HashParen | Kind::Caret => true,
        _ if is_word(token) => {
            let word = text.get(token.span);
            !is_capitalised(word) && word.contains(|c: char| c.is_ascii_uppercase())
        }
        _ => false,
    };
    if tokens.iter().any(shows_code) {
        return false;
    }
    let is_english_selector =
        |pair: &[Token]| pair[0].kind == Kind::Name && ENGLISH_WORDS.contains(&text.get(pair[1].span));
    // The file declares and assigns nothing, so such a variable has no value.
    let is_unset_variable = |(index, token): (usize, &Token)| {
        let name = text.get(token.span);
        let starts_value = index.checked_sub(1).is_none_or(|previous| {
            tokens[previous].kind == Kind::Period || tokens[previous].kind.is_operator()
        });
        token.kind == Kind::Name && starts_value && !is_capitalised(name) && !is_reserved(name)
    };
    let long_words = tokens.iter().filter(|token| is_word(token) && text.get(token.span).len() > 2);
    let is_underline = |rest: &str| ["====", "----"].iter().any(|start| rest.starts_with(start));
    let has_heading =
        tokens.iter().any(|token| is_underline(text.get(Span::new(token.span.start, text.end()))));
    has_heading
        || tokens.windows(2).any(is_english_selector)
        || long_words.count() >= MANY_WORDS
            && tokens.iter().all(|token| token.kind != Kind::Keyword)
            && tokens.iter().enumerate().any(is_unset_variable)
}
