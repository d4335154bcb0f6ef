//! The file-outs of Squeak, Cuis and Pharo. gst's own chunks are read by [`super::bracket`].

use super::classes::Target;
use super::lexer::{self, Dialect, Kind, Token};
use super::{Context, Input, Piece, Scan};
use crate::ast::Side;
use crate::diagnostic::catalogue::smalltalk as errors;
use crate::source::{Span, Text};

/// The kind of chunks that a file has, unless it is gst's.
pub fn dialect(input: Input) -> Option<Dialect> {
    let (text, all) = (input.text, input.text.all);
    let is_marked = all.trim_start().starts_with("'From ")
        || all.lines().any(|line| {
            line.starts_with('!')
                && ["' stamp: '", " commentStamp: '", " reorganize!"].iter().any(|mark| line.contains(mark))
        });
    if !is_marked && !has_only_doubled_bangs(text) {
        return None;
    }
    let has_arrows = all.contains(" _ ")
        && chunks(text).any(|chunk| {
            let tokens: Vec<Token> = lexer::tokens(text, chunk, Dialect::Chunks).collect();
            let is_code =
                || tokens.iter().all(|token| token.kind != Kind::Stray) && !text.get(chunk).contains(":=");
            tokens.windows(2).any(|pair| pair[0].kind == Kind::Name && text.get(pair[1].span) == "_")
                && is_code()
                && !follows_stamp(text, chunk)
        });
    Some(if has_arrows && !all.contains("'From Cuis") && !all.contains("'From Pharo") {
        Dialect::OldChunks
    } else {
        Dialect::Chunks
    })
}

/// Whether a chunk is a class comment.
fn follows_stamp(text: Text, chunk: Span) -> bool {
    text.get(Span::new(text.base, chunk.start))
        .rsplit('\n')
        .next()
        .is_some_and(|line| line.contains(" commentStamp: "))
}

/// Whether a file has chunks, no bracket syntax, and quoted `!`s that all come in pairs.
fn has_only_doubled_bangs(text: Text) -> bool {
    if !text.all.contains("!!") || !text.all.contains("\n!") {
        return false;
    }
    let has_bang = |token: &Token| {
        !matches!(token.kind, Kind::Operator | Kind::Bang) && text.get(token.span).contains('!')
    };
    let quoted: Vec<Token> =
        lexer::tokens(text, text.span(0, text.all.len()), Dialect::Chunks).filter(has_bang).collect();
    // In a comment a second one does no harm.
    quoted.iter().any(|token| token.kind != Kind::Comment)
        && quoted.iter().all(|token| !text.get(token.span).replace("!!", "").contains('!'))
        && !text
            .all
            .lines()
            .any(|line| line.ends_with(" [") && (line.contains(" subclass: ") || line.contains(" extend ")))
        && !text.all.contains("Namespace current:")
}

/// Each chunk, without its `!`.
fn chunks(text: Text<'_>) -> impl Iterator<Item = Span> {
    let (bytes, mut start) = (text.all.as_bytes(), 0);
    std::iter::from_fn(move || {
        let mut end = start;
        loop {
            end += memchr::memchr(b'!', bytes.get(end..)?).unwrap_or(bytes.len() - end);
            if bytes.get(end + 1) != Some(&b'!') {
                return Some(text.span(std::mem::replace(&mut start, end + 1), end));
            }
            end += 2;
        }
    })
}

/// What the next chunk is.
#[derive(Clone, Copy)]
enum Expected<'a> {
    DoIt,
    /// It follows a bare `!`, and says what comes after it.
    Header,
    Method(Target<'a>),
    Comment(Target<'a>),
    Ignored,
}

pub fn scan<'a>(context: &Context<'a>, scan: &mut Scan<'a>) {
    let (text, mut expected) = (context.text, Expected::DoIt);
    let mut chunks = chunks(text).peekable();
    while let Some(chunk) = chunks.next() {
        let source = text.get(chunk).trim();
        if source.starts_with("]style[") || source.starts_with("]lang[") {
            let start = chunk.end - text.get(chunk).trim_start().len() as u32;
            context.report(errors::not_carried(Span::new(start, start + 6), "the styling of this text"));
            continue;
        }
        let tokens = || lexer::tokens(text, chunk, context.dialect);
        let has_sequel = chunks.peek().is_some_and(|&next| !text.get(next).trim().is_empty());
        if matches!(expected, Expected::DoIt | Expected::Header) && !source.is_empty() {
            expected = header_or_do_it(context, chunk, expected, has_sequel);
        }
        expected = match expected {
            Expected::Comment(Target { class, .. }) => {
                let text = context.as_written(chunk).trim_start_matches(['\r', '\n']);
                scan.pieces.push(Piece::Comment { class, text, span: chunk });
                Expected::DoIt
            }
            Expected::Ignored => Expected::DoIt,
            Expected::DoIt | Expected::Header if source.is_empty() => Expected::Header,
            Expected::Method(_) if source.is_empty() => Expected::DoIt,
            Expected::Header => header(context, &tokens().collect::<Vec<_>>(), chunk),
            Expected::Method(target) => {
                let tokens = scan.add(tokens());
                scan.pieces.extend((!tokens.is_empty()).then_some(Piece::Method {
                    target,
                    tokens,
                    span: chunk,
                }));
                expected
            }
            Expected::DoIt if is_written_by_image(source, &tokens().take(2).collect::<Vec<_>>()) => expected,
            Expected::DoIt => {
                let range = scan.add(tokens());
                match scan.tokens[range.clone()] {
                    // A string on its own, such as the description of a Cuis package, is a remark.
                    [Token { kind: Kind::String, span }] => scan
                        .comments
                        .insert(scan.comments.partition_point(|own| own.start < span.start), span),
                    _ => scan.pieces.push(Piece::DoIt(range)),
                }
                expected
            }
        };
    }
}

/// What a chunk is, where the `!` before it makes it `expected`. gst takes a header without that mark and
/// a do-it with it, so files have both. `has_sequel` if a chunk follows that a header could be about.
fn header_or_do_it<'a>(
    context: &Context<'a>,
    chunk: Span,
    expected: Expected<'a>,
    has_sequel: bool,
) -> Expected<'a> {
    let tokens = || lexer::tokens(context.text, chunk, context.dialect);
    let start: Vec<Token> = tokens().take(4).collect();
    match section(context, &start).map(|(_, keyword)| keyword) {
        Some("methodsFor:") if tokens().all(|token| token.kind != Kind::Period) => Expected::Header,
        Some("methods" | "commentStamp:" | "reorganize") => expected,
        Some("comment:") => Expected::DoIt,
        Some(_) if !has_sequel => Expected::DoIt,
        _ => expected,
    }
}

/// Whether a chunk is the stamp that starts a file-out, or the line of dashes before a class side.
fn is_written_by_image(source: &str, tokens: &[Token]) -> bool {
    match tokens {
        [Token { kind: Kind::String, .. }] => source.starts_with("'From "),
        [Token { kind: Kind::Comment, .. }] => {
            source.starts_with("\"-- --") && source.trim_matches(['"', '-', ' ']).is_empty()
        }
        _ => false,
    }
}

/// What a header such as `Name class methodsFor: 'category'` is about, and its first keyword.
pub fn section<'a>(context: &Context<'a>, tokens: &[Token]) -> Option<(Target<'a>, &'a str)> {
    let (&class, rest) =
        tokens.split_first().filter(|(first, _)| matches!(first.kind, Kind::Name | Kind::Path))?;
    let is_class_side = matches!(context.text.get(rest.first()?.span), "class" | "classSide" | "classTrait");
    let (side, rest) = if is_class_side { (Side::Class, &rest[1..]) } else { (Side::Instance, rest) };
    let category = match rest.get(1) {
        Some(text) if text.kind == Kind::String => context.unquoted(text.span),
        Some(symbol) if symbol.kind == Kind::Symbol => {
            context.text.get(symbol.span).trim_matches(['#', '\''])
        }
        _ => "",
    };
    Some((Target { class: context.word(class), side, category }, context.text.get(rest.first()?.span)))
}

fn header<'a>(context: &Context<'a>, tokens: &[Token], chunk: Span) -> Expected<'a> {
    let span = tokens.first().map_or(chunk, |first| first.span);
    match (section(context, tokens), context.text.get(span)) {
        (Some((target, "methodsFor:" | "methods")), _) => Expected::Method(target),
        (Some((target, "commentStamp:")), _) if target.side == Side::Instance => Expected::Comment(target),
        // The do-it after it says the same.
        (_, "classDefinition:" | "classRemoval:" | "methodRemoval:") => Expected::DoIt,
        (_, "provides:" | "requires:") => {
            context.report(errors::not_carried(span, "what a Cuis package provides and requires"));
            Expected::DoIt
        }
        _ => {
            context.report(errors::not_carried(span, "this header, with the chunk after it,"));
            Expected::Ignored
        }
    }
}
