//! Mistakes with variables, returns and classes.

use super::quote;
use crate::diagnostic::{Code, Report};
use crate::source::Span;

pub fn undeclared(span: Span, name: &str, similar: Option<&str>, is_top_level: bool) -> Report {
    let report =
        Report::new(Code::Undeclared, format!("{} is not declared", quote(name)), span, "unknown name");
    match (name, similar) {
        ("if" | "while", _) => report.help("write `test.ifTrue { ... }` or `{ test }.whileTrue { ... }`"),
        _ if is_top_level => {
            report.help("a method cannot see top-level variables; pass it in, or use a `classvar`")
        }
        (_, Some(_)) => report.or_similar(name, similar),
        _ => report.help(format!(
            "declare it with {}, or send a message with {}",
            quote(&format!("var {name};")),
            quote(&format!("self.{name}"))
        )),
    }
}

pub fn declared_twice(span: Span, name: &str, first: Span) -> Report {
    Report::new(
        Code::DeclaredTwice,
        format!("{} is declared twice", quote(name)),
        span,
        "declared again here",
    )
    .also(first, "already declared here")
    .help("give one of them another name, or assign to the first")
}

pub fn already_inherited(span: Span, name: &str, first: Span, superclass: &str) -> Report {
    let message = format!("{} is already declared in the superclass {}", quote(name), quote(superclass));
    Report::new(Code::DeclaredTwice, message, span, "declared again here")
        .also(first, "inherited from here")
        .help("use the inherited variable, and set it in `initialize`; or choose another name")
}

/// `what` says what the name is: "a class".
pub fn assignment_to_name(span: Span, name: &str, what: &str) -> Report {
    Report::new(
        Code::NotAssignable,
        format!("cannot assign to {}", quote(name)),
        span,
        format!("this is {what}"),
    )
    .help("assign to a variable of your own; to compare, write `==`")
}

pub fn assignment_in_cascade(target: Span) -> Report {
    Report::new(Code::NotAssignable, "a part of a cascade cannot be assigned", target, "this is a cascade")
        .help("send the setters: `p..x(1)..y(2)`")
}

pub fn assignment_to_value(target: Span) -> Report {
    Report::new(
        Code::NotAssignable,
        "only a variable, an index or a setter can be assigned",
        target,
        "this is none of `x`, `c[i]` and `p.x`",
    )
    .help("to compare, write `==`")
}

pub fn reserved_name(span: Span, name: &str) -> Report {
    Report::new(
        Code::ReservedName,
        format!("`{name}` is reserved, so it cannot be declared"),
        span,
        "reserved name",
    )
    .help("choose another name")
}

/// A `^` before the last statement of a block that is run for its value.
pub fn needless_return(caret: Span) -> Report {
    return_outside_method(caret)
        .help("a block answers its last statement, so it needs no `^`")
        .edit(caret, "")
}

/// A `^` that is meant to skip what follows.
pub fn early_return(caret: Span) -> Report {
    return_outside_method(caret).help(
        "a block cannot be left early: put what follows into the other branch, `test.ifTrue { a } ifFalse: { b }`, \
        search with `detect`, or make this a method",
    )
}

fn return_outside_method(caret: Span) -> Report {
    Report::new(
        Code::ReturnOutsideMethod,
        "`^` can only return from a method",
        caret,
        "there is no method around this",
    )
}

pub fn after_return(span: Span, exit: Span) -> Report {
    Report::new(Code::AfterReturn, "this statement comes after a return", span, "it can never run")
        .also(exit, "the method returns here")
        .help("move it before the return, or remove it")
}

pub fn instance_variable_on_class_side(span: Span, name: &str, declared: Span) -> Report {
    let message = format!("the instance variable {} cannot be used on the class side", quote(name));
    Report::new(Code::WrongSide, message, span, "here `self` is the class, not an instance")
        .also(declared, "each instance has its own")
        .help("send a message to an instance, or declare it with `classvar` or `*var`")
}

pub fn class_side_variable_in_instance(span: Span, name: &str, declared: Span) -> Report {
    let message = format!("the class-side variable {} cannot be used in an instance", quote(name));
    Report::new(Code::WrongSide, message, span, "here `self` is an instance, not the class")
        .also(declared, "each class has its own")
        .help(format!(
            "give it an accessor, `*var <{name}`, and write `self.class.{name}`; or share it with `classvar`"
        ))
}

pub fn class_defined_twice(span: Span, name: &str, first: Span) -> Report {
    Report::new(
        Code::DefinedTwice,
        format!("the class {} is defined twice", quote(name)),
        span,
        "defined again here",
    )
    .also(first, "already defined here")
    .help(format!("to add methods to it, write {}", quote(&format!("+ {name} {{ ... }}"))))
}

pub fn method_defined_twice(span: Span, selector: &str, first: Span) -> Report {
    Report::new(
        Code::DefinedTwice,
        format!("the method {} is defined twice", quote(selector)),
        span,
        "defined again here",
    )
    .also(first, "already defined here")
    .help("remove or rename one of them")
}

pub fn inheritance_cycle(span: Span, cycle: &[&str]) -> Report {
    let report = Report::new(
        Code::InheritanceCycle,
        format!("{} inherits from itself", quote(cycle[0])),
        span,
        format!("the cycle is {}", quote(&cycle.join(" : "))),
    );
    match cycle {
        [name, _] => report.help(format!(
            "to add methods to a class that exists, write {}",
            quote(&format!("+ {name} {{ ... }}"))
        )),
        _ => report.help("give one of these classes another superclass"),
    }
}

pub fn classvar_after_var(span: Span, var: Span) -> Report {
    Report::new(Code::MemberOrder, "class variables must come first", span, "move this up")
        .also(var, "it belongs before this")
}

pub fn variable_in_extension(span: Span) -> Report {
    Report::new(Code::NotInExtension, "an extension can only add methods", span, "this declares a variable")
        .help("declare it where the class is defined, or make a subclass")
}

pub fn superclass_in_extension(span: Span) -> Report {
    Report::new(Code::NotInExtension, "an extension can only add methods", span, "this names a superclass")
        .help("to define a class, leave out the `+`")
}
