//! Warnings.

use std::borrow::Cow;

use super::quote;
use crate::diagnostic::{Code, Report};
use crate::source::Span;

pub fn unused(span: Span, name: &str, assigned: bool) -> Report {
    let (label, removal) = match assigned {
        true => ("assigned, but never read", "remove it, but not a send that gives it its value;"),
        false => ("never used", "remove it,"),
    };
    Report::new(Code::Unused, format!("unused variable {}", quote(name)), span, label)
        .help(format!("{removal} or start its name with `_` to keep it"))
}

pub fn read_before_var(span: Span, name: &str, declared: Span) -> Report {
    Report::new(
        Code::ReadBeforeVar,
        format!("{} is read before its `var`", quote(name)),
        span,
        "it is still nil here",
    )
    .also(declared, "this name belongs to the whole body")
    .help("move the declaration up; if an outer variable was meant, rename one of them")
}

pub fn never_assigned(span: Span, name: &str, similar: Option<&str>) -> Report {
    let report = Report::new(
        Code::NeverAssigned,
        format!("{} is never assigned", quote(name)),
        span,
        "nil, unless your image or workspace defines it",
    );
    match similar {
        Some(_) => report.or_similar(name, similar),
        None => report.help("give it a value first"),
    }
}

pub fn index_zero(span: Span) -> Report {
    Report::new(Code::IndexZero, "indexing starts at 1", span, "only a dictionary can have the key 0")
        .help("the first element is `c[1]` or `c.first`, and every other index is one higher too")
}

pub fn similar_class(span: Span, name: &str, similar: &str) -> Report {
    let message = format!("the program defines no class {}", quote(name));
    Report::new(Code::SimilarClass, message, span, "perhaps misspelt").or_similar(name, Some(similar))
}

/// `logical` is `&&` or `||`, and `meant` is the comparison that follows it.
pub fn grouping(comparison: Span, logical: &str, before: Span, meant: Span) -> Report {
    Report::new(
        Code::Grouping,
        "operators group left to right, all with the same precedence",
        comparison,
        format!("this compares the result of `{logical}`"),
    )
    .also(before, "all this is its left side")
    .help("put the comparison in parentheses")
    .edit(Span::at(meant.start), "(")
    .edit(Span::at(meant.end), ")")
}

/// `as_written` and `as_in_c` are the run of operators with each set of parentheses.
pub fn precedence(looser: (Span, &str), tighter: (Span, &str), as_written: &str, as_in_c: &str) -> Report {
    let message = format!("`{}` is done before `{}` here, where C would do it after", looser.1, tighter.1);
    Report::new(
        Code::Precedence,
        message,
        tighter.0,
        "operators group left to right, all with the same precedence",
    )
    .also(looser.0, "this comes first")
    .help(format!("write `{as_in_c}` for C's order, or `{as_written}` to keep this one"))
}

pub fn assignment_as_condition(span: Span) -> Report {
    Report::new(Code::AssignmentAsCondition, "this condition is an assignment", span, "`=` assigns")
        .help("to compare, write `==`; if the assignment is meant, put it in a second pair of parentheses")
}

pub fn system_class(span: Span, name: &str, dialect: &str) -> Report {
    Report::new(
        Code::SystemClass,
        format!("{dialect} already has a class {}", quote(name)),
        span,
        "this redefines it, and may break the system",
    )
    .help(format!("choose another name, or add methods to it with {}", quote(&format!("+ {name} {{ ... }}"))))
}

pub fn too_many_literals(span: Span, literals: usize, most: usize) -> Report {
    let message = format!(
        "this has {literals} different literals and selectors, and Squeak before 6.0 compiles {most} at once"
    );
    Report::new(Code::MethodTooLarge, message, span, "too large for one method")
        .help("split it up, or put constant data in a literal array, `#[...]`, which counts as one")
}

pub fn too_many_variables(span: Span, variables: usize, most: usize) -> Report {
    let message =
        format!("this has {variables} variables, with those of its blocks, and Squeak has room for {most}");
    Report::new(Code::MethodTooLarge, message, span, "too large for one method")
        .help("move a part of it into a method")
}

pub fn block_too_long(span: Span, most: usize) -> Report {
    let message =
        format!("a block in this takes over {most} bytecodes, which Squeak before 6.0 cannot jump over");
    Report::new(Code::MethodTooLarge, message, span, "too large for one method")
        .help("move a part of it into a method")
}

pub fn rounded_integer(span: Span) -> Report {
    Report::new(Code::RoundedInteger, "JavaScript may round this integer", span, "beyond 2 to the 53rd")
        .help("its numbers are all doubles; Scheme and the Smalltalks keep integers of any size")
}

/// `divisor` is what the comment holds.
pub fn division_comment(comment: Span, divisor: &str) -> Report {
    // In `n // 2 + 1`, only the 2 divides.
    let operand = if divisor.bytes().all(|byte| byte.is_ascii_alphanumeric()) { divisor } else { "b" };
    Report::new(
        Code::DivisionComment,
        "`//` starts a comment, so this is no division",
        comment,
        "none of this is run",
    )
    .help(format!(
        "to divide and round down, send {} to the dividend; to keep the comment, start it with a word",
        quote(&format!(".'//'({operand})"))
    ))
}

/// `inlined` says when the compiler does without the send.
pub fn never_sent(span: Span, selector: &str, dialect: &str, inlined: &str) -> Report {
    let message =
        format!("{dialect} does not send {}{inlined}, so this method is passed over", quote(selector));
    Report::new(Code::NeverSent, message, span, "its compiler does the work itself")
        .help("choose another name")
}

pub fn short_circuit_method(span: Span, operator: &str, keyword: &str) -> Report {
    let message =
        format!("`a {operator} b` means `a.{keyword} {{ b }}`, so this method `{operator}` is passed over");
    Report::new(Code::NeverSent, message, span, "the operator never sends it")
        .help(format!("define `{}` instead, or send this one as `a.'{operator}'(b)`", &operator[..1]))
}

/// `name` is that of a class method which another system would send on loading.
pub fn loading_hook(span: Span, name: &str, class: &str) -> Report {
    Report::new(Code::NeverSent, format!("nothing sends `{name}`"), span, "this does not run when the class loads")
        .help(format!(
            "give the variables their values where they are declared, `classvar n = 7;`, or start the program with {}",
            quote(&format!("{class}.{name};"))
        ))
}

/// `receiver` is the `self` or the class name that is sent `selector` again.
pub fn endless_constructor(receiver: Span, selector: &str, method: Span) -> Report {
    let message = format!("this method is {}, so it calls itself for ever", quote(selector));
    let report = Report::new(
        Code::EndlessConstructor,
        message,
        receiver,
        format!("this sends {} again", quote(selector)),
    )
    .also(method, format!("this defines {}", quote(selector)));
    match selector {
        "new" => report.help("get the instance from `super.new`"),
        _ => report.help("get the instance from `self.new`, and then send it the values"),
    }
}

pub fn hidden_top_level(span: Span, name: &str, variable: Option<Span>) -> Report {
    let message = format!("a class cannot see the top-level variable {}", quote(name));
    let report =
        Report::new(Code::HiddenTopLevel, message, span, "here this is a global of the image, or nil")
            .help("pass it in, or use a `classvar`");
    variable.into_iter().fold(report, |report, variable| report.also(variable, "this is another variable"))
}

/// `variables` are the names and places of those in a cycle of needs. It has none if it is mere recursion.
pub fn value_cycle(variables: &[(String, Span)]) -> Option<Report> {
    let ((first, span), others) = variables.split_first()?;
    let message = match others {
        [] => format!("the value of {} needs itself, which is a cycle", quote(first)),
        [(second, _), ..] => {
            format!("the class variables {} and {} need each other", quote(first), quote(second))
        }
    };
    let report = Report::new(Code::ValueCycle, message, *span, "this gets its value first, and finds nil")
        .help("let one of them do without, or work it out in a method when it is first wanted");
    Some(
        others
            .iter()
            .take(3)
            .fold(report, |report, (_, span)| report.also(*span, "this is part of the cycle")),
    )
}

pub const RECEIVER_IN_PARENTHESES: &str = "put its receiver in parentheses: `(a > b).ifTrue { ... }`";

/// `gap` runs from the end of the send so far to the block.
pub fn joined_keyword(keyword: Span, text: &str, selector: &str, gap: Span) -> Report {
    let message = format!("this keyword continues the send before it, which becomes {}", quote(selector));
    Report::new(Code::JoinedKeyword, message, keyword, "not a message of its own")
        .help("to send it to the result, use a dot")
        .edit(gap, format!(".{text} "))
}

/// `paths` are those of the classes that have the name.
pub fn in_other_namespace(span: Span, name: &str, paths: &[Cow<str>]) -> Report {
    let message = format!("the class {} is in a namespace, and cannot be seen from here", quote(name));
    let report = Report::new(Code::OutOfReach, message, span, "this will be nil");
    match paths {
        [only] => report.edit(span, only.as_ref()),
        _ => report.help(format!("write one of {}", quote(&paths.join(", ")))),
    }
}

pub fn namespace_is_class(span: Span, path: &str) -> Report {
    let message = format!("{} is a class, so it cannot be a namespace too", quote(path));
    Report::new(Code::SystemClass, message, span, "gst will refuse this")
        .help("rename one of them, or put the class into the namespace")
}

pub fn undeclared_in_exact_file(span: Span, name: &str) -> Report {
    Report::new(Code::OutOfReach, format!("{} is not declared", quote(name)), span, "unknown name")
        .help("an exact file passes it on, and the Smalltalk will refuse it or make it nil")
}

pub fn extended_twice(span: Span, class: &str, selector: &str, other: Span) -> Report {
    let message = format!("two extensions of {} define {}", quote(class), quote(selector));
    Report::new(Code::ExtendedTwice, message, span, "whichever loads last replaces the other")
        .also(other, "also defined here")
        .help("remove or rename one of them")
}

pub fn period(dot: Span, selector: Span, name: &str) -> Report {
    let message = format!("a `.` ends no statement, so this sends {} as a message", quote(name));
    Report::new(Code::RunOn, message, dot, "this joins the two lines")
        .also(selector, "this is read as a selector")
        .help("end the statement with `;`; if it goes on, start the next line with the `.`")
}
