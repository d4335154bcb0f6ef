//! Literals, and the expressions that stand in where a dialect has no literal.

use num_bigint::BigInt;

use super::Lower;
use crate::ast::{self, ExprKind, integer_parts};
use crate::source::{Span, limits};
use crate::write::smalltalk::build::{message, node, unary};
use crate::write::smalltalk::dialect::Compiler;
use crate::write::smalltalk::tree::{Expr, Form, Kind, Verbatim};

/// An array of more literals than this is copied from one literal array, where literals are scarce.
const MANY_LITERALS: usize = 200;

/// The double for a literal that is so near the middle of two that rounding it to 64 bits may carry it across.
fn value_if_nearly_halfway(text: &str) -> Option<f64> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len()) as i64;
    let (digits, exponent) =
        (mantissa.replace('.', "").parse::<BigInt>().ok()?, exponent.parse::<i64>().ok()?);
    // Two parts in 10^19 are more than the last of 64 bits.
    let scaled =
        |factor: u64| format!("{}e{}", &digits * factor, exponent.saturating_sub(places + 19)).parse::<f64>();
    let is_doubtful = scaled(10_u64.pow(19) - 2) != scaled(10_u64.pow(19) + 2);
    is_doubtful.then(|| text.parse().ok())?
}

impl<'t, 'a> Lower<'t, 'a> {
    pub(super) fn integer(&self, text: &'t str) -> Kind<'t> {
        if text.bytes().all(|byte| byte <= b'9') || self.is_exact() && text.contains('r') {
            return Kind::Integer(text);
        }
        let (sign, Some(radix), digits) = integer_parts(text) else { return Kind::Integer(text) };
        Kind::Integer(self.build.text(&format!("{sign}{radix}r{}", digits.to_ascii_uppercase())))
    }

    pub(super) fn float(&self, text: &'t str) -> Kind<'t> {
        // Nobody reads the code that a driver runs, so it can have digits enough to leave no doubt.
        if self.whole.settings.driver.is_some()
            && self.dialect.rounds_literals_twice
            && let Some(value) = value_if_nearly_halfway(text)
        {
            return Kind::Float(self.build.text(&format!("{value:.20e}")));
        }
        let Some(letter) = text.bytes().position(|byte| byte > b'9') else { return Kind::Float(text) };
        let (mantissa, exponent) = (&text[..letter], text[letter + 1..].trim_start_matches('+'));
        // The value is in range, so an exponent this long goes with zero.
        if exponent.trim_start_matches(['-', '0']).len() > 3 && text.parse() == Ok(0.0) {
            return Kind::Float("0.0");
        }
        let point = if mantissa.contains('.') { "" } else { ".0" };
        Kind::Float(self.build.text(&format!("{mantissa}{point}e{exponent}")))
    }

    /// Not every dialect can tell the scale from the digits.
    pub(super) fn scaled(&self, text: &'t str) -> Kind<'t> {
        match text.strip_suffix('s').filter(|_| !self.is_exact()) {
            Some(number) => {
                let scale = number.split_once('.').map_or(0, |(_, fraction)| fraction.len());
                Kind::Numeral(self.build.text(&format!("{text}{scale}")))
            }
            None => Kind::Numeral(text),
        }
    }

    /// An argument of a pragma, which cannot be computed.
    pub(super) fn uncomputed(&mut self, expr: &'a ast::Expr<'a>) -> Expr<'t> {
        node(match expr.kind() {
            ExprKind::Name(name) => Kind::Name(self.variable(name)),
            ExprKind::String(text) => Kind::String(text),
            ExprKind::Symbol(text) => Kind::Symbol(text),
            ExprKind::Character(character) => Kind::Character(character),
            ExprKind::LiteralArray(elements) => {
                let elements: Vec<_> =
                    elements.iter().map(|element| limits::deeper(|| self.uncomputed(element))).collect();
                Kind::LiteralArray(self.build.slice(&elements))
            }
            _ => return self.expr(expr),
        })
    }

    /// Its variables and classes get the names that they have in the output.
    pub(super) fn verbatim(&self, verbatim: &'a ast::Verbatim<'a>) -> Expr<'t> {
        let names = verbatim.reads.iter().chain(verbatim.writes).filter_map(ast::Expr::name);
        let mut names: Vec<_> = names.collect();
        names.sort_by_key(|name| name.span.start);
        let (mut text, mut done) = (String::new(), verbatim.text.base);
        for name in &names {
            let spelled = match name.variable() {
                Some(_) => self.variable(name),
                None => match self.whole.program.classes.seen_from(name.text, self.definition) {
                    Some(class) if !ast::is_path(name.text) => self.written_name(name.text, Some(class)),
                    _ => continue,
                },
            };
            text.extend([verbatim.text.get(Span::new(done, name.span.start)), spelled]);
            done = name.span.end;
        }
        text += verbatim.text.get(Span::new(done, verbatim.text.end()));
        // The space after a `$` is that character.
        let trimmed = if text.trim_end().ends_with('$') { text.trim_start() } else { text.trim() };
        names.retain(|name| name.variable().is_some());
        let variables = self.build.0.alloc_slice_fill_iter(names.iter().map(|name| self.variable(name)));
        node(Kind::Verbatim(self.build.0.alloc(Verbatim {
            text: self.build.text(trimmed),
            binding: verbatim.binding,
            variables,
        })))
    }

    pub(super) fn string(&self, text: &'t str) -> Expr<'t> {
        if self.whole.settings.ascii && !text.is_ascii() {
            return self.string_of_codes(text);
        }
        if self.dialect.compiler == Compiler::Gst && text.as_bytes().contains(&0) {
            return self.string_with_nul(text);
        }
        if !self.whole.settings.is_tonel() || !text.contains('\n') || self.is_exact() {
            return node(Kind::String(text));
        }
        let lines: Vec<_> = text.split('\n').map(|line| node(Kind::String(line))).collect();
        let lines = node(Kind::LiteralArray(self.build.slice(&lines)));
        self.build.send(self.system_class("String"), &[unary("lf"), self.build.keyword(&[("join", lines)])])
    }

    /// gst takes a NUL for the end of its input. This is `'a' , (String with: (Character value: 0)) , 'b'`.
    fn string_with_nul(&self, text: &'t str) -> Expr<'t> {
        let build = self.build;
        let character = build
            .send(self.system_class("Character"), &[build.keyword(&[("value", node(Kind::Integer("0")))])]);
        let nul = build.send(self.system_class("String"), &[build.keyword(&[("with", character)])]);
        let (first, rest) = text.split_once('\0').unwrap_or((text, ""));
        let pieces = rest.split('\0').flat_map(|piece| [nul, node(Kind::String(piece))]);
        build.send(
            node(Kind::String(first)),
            &pieces.map(|own| message(Form::Binary(",", own))).collect::<Vec<_>>(),
        )
    }

    /// `#(99 97 102 195 169) asByteArray asString utf8ToSqueak`, or what Pharo has for that.
    fn string_of_codes(&self, text: &str) -> Expr<'t> {
        let build = self.build;
        let code = |byte: u8| node(Kind::Integer(build.text(&byte.to_string())));
        let bytes = node(Kind::LiteralArray(build.0.alloc_slice_fill_iter(text.bytes().map(code))));
        let steps: Vec<_> = self.dialect.decodes_utf8.iter().copied().map(unary).collect();
        build.send(bytes, &steps)
    }

    pub(super) fn symbol(&mut self, text: &'t str) -> Expr<'t> {
        if !self.is_exact() {
            self.uses.note_symbol(text);
        }
        match self.string(text) {
            Expr { kind: Kind::String(_), .. } => node(Kind::Symbol(text)),
            joined => self.build.send(joined, &[unary("asSymbol")]),
        }
    }

    pub(super) fn character(&mut self, character: char) -> Expr<'t> {
        let by_code = |keyword| {
            let code = self.build.text(&u32::from(character).to_string());
            self.build.keyword(&[(keyword, node(Kind::Integer(code)))])
        };
        let message = match (character, self.dialect.wide_character) {
            _ if self.is_exact() && character.is_ascii() => return node(Kind::Character(character)),
            (_, None) if self.is_exact() && !self.whole.settings.ascii => {
                return node(Kind::Character(character));
            }
            ('\n', _) => unary("lf"),
            ('\r', _) => unary("cr"),
            ('\t', _) => unary("tab"),
            ('\u{80}'.., Some(keyword)) => by_code(keyword),
            ('\u{80}'.., _) if self.whole.settings.ascii => by_code("value"),
            _ if character.is_control() || character == '\u{feff}' => by_code("value"),
            _ => return node(Kind::Character(character)),
        };
        self.uses.note_send(&message.form);
        self.build.send(self.system_class("Character"), &[message])
    }

    /// `pi` or `inf`
    pub(super) fn constant(&self, constant: &str) -> Expr<'t> {
        self.build.send(
            self.system_class(self.dialect.float_class),
            &[unary(if constant == "pi" { "pi" } else { "infinity" })],
        )
    }

    pub(super) fn literal_array(&self, elements: &'t [Expr<'t>]) -> Expr<'t> {
        node(if elements.iter().all(Expr::is_literal) {
            Kind::LiteralArray(elements)
        } else {
            Kind::Array(elements)
        })
    }

    pub(super) fn array(&self, elements: &'t [Expr<'t>]) -> Expr<'t> {
        if self.dialect.capacity.is_some()
            && !self.is_exact()
            && elements.len() > MANY_LITERALS
            && elements.iter().all(Expr::is_literal)
        {
            return self.build.send(node(Kind::LiteralArray(elements)), &[unary("copy")]);
        }
        node(Kind::Array(elements))
    }

    /// `pairs` holds each key, and then its value.
    pub(super) fn dictionary(&self, pairs: &'t [Expr<'t>]) -> Expr<'t> {
        let build = self.build;
        if self.dialect.has_new_from_pairs && !pairs.is_empty() {
            return build.send(
                self.system_class("Dictionary"),
                &[build.keyword(&[("newFromPairs", self.array(pairs))])],
            );
        }
        let empty = build.send(self.system_class("Dictionary"), &[unary("new")]);
        let add = |pair: &[Expr<'t>]| {
            build.keyword(&[("add", build.send(pair[0], &[message(Form::Binary("->", pair[1]))]))])
        };
        if pairs.is_empty() {
            empty
        } else {
            build.cascade(empty, &pairs.chunks(2).map(add).collect::<Vec<_>>())
        }
    }
}
