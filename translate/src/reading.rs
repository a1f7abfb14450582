//! What the translation has assumed of an expression. The compiler has to confirm it.

use crate::names::Global;
use crate::types::Type;
use proc_macro2::Span;

pub enum Meaning {
    /// No more than its type, which decides what a constructor or a cast does.
    Value,
    /// This function or constant.
    Path(Global),
    /// A call of this function.
    Call(Global),
    /// A call of a closure.
    Callback,
    /// A call of `Clone::clone`.
    Clone,
    /// The operator with this name in `std::ops` or `std::cmp`, as it works on this type.
    Operator(&'static str, String),
}

pub struct Reading {
    pub file: &'static str,
    pub span: Span,
    pub meaning: Meaning,
    pub kind: Type,
    /// The arithmetic that Coq will choose, where no argument decides it.
    pub numbers: Option<&'static str>,
}
