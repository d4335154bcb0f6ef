//! What people bring with them from Smalltalk, C and SuperCollider.

use super::quote;
use crate::diagnostic::{Code, Report};
use crate::source::Span;

pub fn keyword_message(keyword: Span) -> Report {
    Report::new(
        Code::SmalltalkMessage,
        "this is a keyword message in Smalltalk's syntax",
        keyword,
        "Smalltalk keyword",
    )
    .help("send it with a dot, and put the arguments in parentheses")
}

pub fn unary_message(gap: Span, name: Span, text: &str) -> Report {
    Report::new(
        Code::SmalltalkMessage,
        format!("nothing joins {} to what is before it", quote(text)),
        name,
        "a message needs a dot",
    )
    .help("if it is not a message, a `;`, a `,` or an operator is missing")
    .edit(gap, ".")
}

/// `rest` is the source after the `:=`.
pub fn colon_equals(span: Span, rest: &str) -> Report {
    let report =
        Report::new(Code::SmalltalkSyntax, "assignment is written `=`", span, "Smalltalk's assignment");
    let value: Vec<u8> = rest.bytes().take(200).take_while(|byte| !b";\n".contains(byte)).collect();
    match value.windows(2).any(|pair| pair[1] == b'=' && !b":<>~!".contains(&pair[0])) {
        true => report.help("Smalltalk's `=` is then `==`, and its `==` is `===`"),
        false => report.edit(span, "="),
    }
}

pub fn hash_symbol(span: Span, name: &str) -> Report {
    Report::new(Code::SmalltalkSyntax, "a symbol is written `'name'` or `\\name`", span, "Smalltalk's symbol")
        .edit(span, format!("'{name}'"))
}

pub fn lone_hash(span: Span) -> Report {
    Report::new(Code::SmalltalkSyntax, "`#` only starts a literal array", span, "no `[` or `(` follows")
        .help("a literal array is `#[1, 2]`, a symbol `'name'`, and a comment starts with `//`")
}

pub fn square_block(open: Span) -> Report {
    Report::new(Code::SmalltalkSyntax, "a block is written in braces", open, "Smalltalk's block")
        .help("`[...]` is an array; a block is `{ |x| ... }` or `{ arg x; ... }`")
}

pub fn colon_parameters(span: Span, names: &str) -> Report {
    Report::new(Code::SmalltalkSyntax, "a block's arguments take no colons", span, "Smalltalk's arguments")
        .edit(span, format!("|{names}|"))
}

pub fn temporaries(span: Span, names: &str) -> Report {
    Report::new(Code::SmalltalkSyntax, "variables are declared with `var`", span, "Smalltalk's temporaries")
        .edit(span, format!("var {names};"))
}

pub fn period(dot: Span) -> Report {
    Report::new(Code::SmalltalkSyntax, "statements end with `;`, not `.`", dot, "no message name follows")
        .edit(dot, ";")
}

pub fn comma_operator(comma: Span) -> Report {
    Report::new(
        Code::SmalltalkSyntax,
        "`,` only separates the parts of a list",
        comma,
        "there is no list here",
    )
    .help("`++` joins two collections, and `;` separates statements")
}

pub fn doubled_quote(span: Span) -> Report {
    Report::new(Code::SmalltalkSyntax, "a doubled quote ends one literal and starts another", span, "here")
        .help("write `\"it's\"` for an apostrophe, and `\\\"` for a double quote in a string")
}

pub fn control_statement(span: Span, word: &str) -> Report {
    let help = match word {
        "if" | "else" => "send `ifTrue` to the condition: `a.ifTrue { ... } ifFalse: { ... }`",
        "while" | "do" => {
            "send `whileTrue` to a block that holds the condition: `{ n < 9 }.whileTrue { ... }`"
        }
        "for" | "foreach" => "write `1.to(9) do: { |i| ... }` to count, or `c.do { |each| ... }`",
        "try" => "write `{ ... }.on(Error) do: { |e| ... }`, or `{ ... }.ensure { ... }`",
        "loop" => "write `{ ... }.repeat`",
        "fork" => "write `{ ... }.fork`",
        _ => "look the value up in a dictionary, or nest `a.ifTrue { ... } ifFalse: { ... }`",
    };
    Report::new(
        Code::ControlStatement,
        format!("there is no `{word}` statement"),
        span,
        "control flow is done with messages",
    )
    .help(help)
}

/// What to write for a word of another language, if `name` is one that parses as a name.
pub fn equivalent_of(name: &str) -> Option<(&'static str, Option<&'static str>)> {
    Some(match name {
        "this" => ("the receiver is called `self`", Some("self")),
        "null" | "NULL" | "nullptr" | "undefined" => ("the absent value is called `nil`", Some("nil")),
        "return" => ("a method returns with `^value`; a block answers its last statement", None),
        "break" | "continue" => {
            ("leave a loop by its condition, with `detect`, or with `^` in a method", None)
        }
        _ => return None,
    })
}

/// At the top level such a word is only a warning, since the image may define it.
pub fn foreign_name(span: Span, name: &str) -> Report {
    Report { code: Code::ForeignName, ..foreign_word(span, name) }
}

pub fn foreign_word(span: Span, name: &str) -> Report {
    let report = Report::new(
        Code::ForeignWord,
        format!("`{name}` means nothing in C-Smalltalk"),
        span,
        "not declared",
    );
    match equivalent_of(name) {
        Some((help, Some(word))) => report.help(help).edit(span, word),
        Some((help, None)) => report.help(help),
        None => report,
    }
}

pub fn typed_declaration(span: Span, word: &str) -> Report {
    Report::new(
        Code::ForeignWord,
        format!("variables are declared with `var`, not `{word}`"),
        span,
        "unknown word",
    )
}

pub fn let_declaration(span: Span) -> Report {
    let message = "variables are declared with `var`; `let` is JavaScript's, or from a later syntax of stsc3";
    Report::new(Code::ForeignWord, message, span, "unknown word").edit(span, "var")
}

/// `mark` is `(*` or `;;`, and `own` is what starts such a comment here.
pub fn later_stsc3(span: Span, mark: &str, own: &str) -> Report {
    let message = format!("`{mark}` starts a comment in a later syntax of stsc3, which stc does not read");
    Report::new(Code::ForeignSyntax, message, span, format!("here it is `{own}`"))
        .help("write comments as `// ...` and `/* ... */`, `var` for `let`, and `=` for `:=`")
}

pub fn class_word(word: Span, name: Span) -> Report {
    Report::new(Code::ForeignWord, "a class starts with its name alone", word, "no `class` is needed")
        .help("write `Name : Superclass { ... }`")
        .edit(Span::new(word.start, name.start), "")
}

pub fn new_word(word: Span) -> Report {
    Report::new(Code::ForeignWord, "`new` is a message to the class", word, "not an operator")
        .help("write `Name.new`, or `Name(1, 2)` for a class that has a `*constructor`")
}

pub fn function_word(span: Span) -> Report {
    Report::new(Code::ForeignWord, "a function is a block", span, "unknown word")
        .help("write `var name = { arg a, b; ... };`, and call it as `name(1, 2)`")
}

pub fn prefix_operator(span: Span, operator: &str) -> Report {
    let report = Report::new(
        Code::PrefixOperator,
        format!("{} needs a value before it", quote(operator)),
        span,
        "there are no prefix operators",
    );
    match operator {
        "-" => report.help("to negate a value, send it `negated`: `x.negated`"),
        "!" => report.help("to negate a condition, send it `not`: `x.not`"),
        _ => report.help("an operator stands between two values: `a + b`"),
    }
}

pub fn environment_variable(tilde: Span) -> Report {
    Report::new(Code::ForeignSyntax, "there are no `~` environment variables", tilde, "SuperCollider's `~`")
        .help("at the top level a plain name needs no declaration; to invert bits, write `x.bitInvert`")
}

/// `x += 1` and `i++`. `target` is what stands to be changed.
pub fn update_operator(operator: Span, text: &str, target: &str) -> Report {
    Report::new(
        Code::UpdateOperator,
        format!("there is no {} assignment", quote(text)),
        operator,
        "this changes no variable",
    )
    .help(format!("work out the new value, and assign it to {} with `=`", quote(target)))
}

pub fn range(dots: Span) -> Report {
    Report::new(Code::ForeignSyntax, "there is no range `..`", dots, "SuperCollider's range")
        .help("an interval is `1.to(9)` or `1.to(9, by: 2)`, and a slice is `c.copyFrom(1, to: 3)`")
}

pub fn lone_part(dots: Span) -> Report {
    Report::new(Code::ForeignSyntax, "a cascade has two parts or more", dots, "this is its only part").help(
        "one message takes one dot; end with `..yourself` to answer the receiver; an interval is `a.to(b)`",
    )
}

pub const DIVISION: &str = "`//` starts a comment; to divide and round down, write `a.'//'(b)`";

pub const CASCADE: &str = "a cascade puts `..` before each message: `s..add(1)..add(2)`";

pub fn semicolon_cascade(name: Span) -> Report {
    Report::new(
        Code::SmalltalkSyntax,
        "`;` ends a statement, and starts no cascade",
        name,
        "this has no receiver",
    )
    .help(CASCADE)
}

pub fn undeclared_after_semicolon(span: Span, name: &str) -> Report {
    let message = format!("{} is not declared, and `;` starts no cascade", quote(name));
    Report::new(Code::Undeclared, message, span, "this is read as a variable").help(CASCADE)
}

pub fn call_after_semicolon(span: Span, name: &str) -> Report {
    let message = format!("{} is never assigned, and `;` starts no cascade", quote(name));
    Report::new(Code::ForeignName, message, span, "this is read as a variable").help(CASCADE)
}

pub fn next_keyword(word: Span) -> Report {
    Report::new(
        Code::SmalltalkMessage,
        "a send goes on only with a keyword and a block",
        word,
        "after this block",
    )
    .help("write `a.ifTrue { ... } ifFalse: { ... }`, or put all the arguments in parentheses")
}

pub fn pragma(open: Span) -> Report {
    Report::new(Code::SmalltalkSyntax, "a pragma is written as an annotation", open, "Smalltalk's pragma")
        .help("write `@primitive(60);` or `@primitive(\"name\", module: \"Module\");`")
}

pub fn conditional_operator(question: Span) -> Report {
    Report::new(Code::ForeignSyntax, "there is no `? :` operator", question, "C's conditional")
        .help("write `test.ifTrue { a } ifFalse: { b }`")
}

pub fn brace_dictionary(open: Span, close: Span) -> Report {
    Report::new(Code::ForeignSyntax, "a dictionary is written in parentheses", open, "braces make a block")
        .edit(open, "(")
        .edit(close, ")")
}

pub fn parenthesised_parameters(list: Span) -> Report {
    Report::new(
        Code::ForeignSyntax,
        "a method declares its arguments inside its braces",
        list,
        "no list belongs here",
    )
    .help("write `name { arg a, b; ... }`")
}
