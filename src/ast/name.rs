//! Names, selectors and other words, each with its place.

use std::sync::atomic::{AtomicU32, Ordering};

use crate::source::Span;

/// A piece of text that is not a variable: a class name, keyword or operator.
#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// What names a message or a method: `size`, `at:put:`, `+` or `','`.
#[derive(Clone, Copy)]
pub struct Selector<'a> {
    /// Without the quotes.
    pub text: &'a str,
    pub span: Span,
}

impl Selector<'_> {
    pub fn is_quoted(&self) -> bool {
        (self.span.end - self.span.start) as usize > self.text.len()
    }
}

/// A use or a declaration of a variable, or the name of a global.
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
    /// Set by the resolver. It is atomic so that threads can share the tree afterwards.
    variable: AtomicU32,
}

impl<'a> Name<'a> {
    const UNBOUND: u32 = u32::MAX;

    pub fn new(word: Word<'a>) -> Self {
        Self { text: word.text, span: word.span, variable: AtomicU32::new(Self::UNBOUND) }
    }

    pub fn bind(&self, variable: usize) {
        self.variable.store(variable as u32, Ordering::Relaxed);
    }

    /// Forgets what an earlier resolving of the same tree has found.
    pub fn unbind(&self) {
        self.variable.store(Self::UNBOUND, Ordering::Relaxed);
    }

    /// The index of the variable that this names; `None` for `self`, `nil` and other outside names.
    pub fn variable(&self) -> Option<usize> {
        let index = self.variable.load(Ordering::Relaxed);
        (index != Self::UNBOUND).then_some(index as usize)
    }
}
