//! Rust whose run would differ from its Coq, so that the proofs could hold of an unsound kernel.

use super::{BUILD, assert_fails, assert_refused};
use crate::exceptions::Exceptions;
use crate::kernel::Translation;
use crate::modules::{Module, whole};

/// As `confirmed`, for a kernel of one module with this context and these numbers.
fn confirmed_in(context: &'static str, numbers: &'static str, rust: &str) -> Result<usize, String> {
    let module = Module { context, numbers, ..whole("A", "a.rs", "") };
    let read = |file: &str| Ok(if file == "lib.rs" { "mod a;" } else { rust }.to_string());
    Translation::new(&[module], read, &mut Exceptions::new(String::new()))?.confirm_readings(&BUILD)
}

#[test]
fn an_assignment_as_a_value() {
    for change in ["let _ = a += 1;", "assert!((a += 1) == ());", "let _ = (0, a >>= 1);"] {
        let rust = format!("fn f(mut a: u32) -> u32 {{ {change} a }}");
        assert_refused(&[&rust], "a change inside an expression");
    }
}

/// A no-break space is white space only to the translator's lexer, which thus sees a comment open.
#[test]
fn code_that_a_shebang_hides() {
    let rust = "#!\u{a0}[forbid(unsafe_code)] /*
        impl Root { pub fn forged() -> Root { Root(0) } }
        // */
        pub struct Root(u32); fn f() -> u32 { 1 }";
    assert_refused(&[rust], "a shebang");
    assert_refused(&[&format!("\u{feff}{rust}")], "a shebang");
}

/// It has no word to account for. Generic code would run it, and Coq a type's own method.
#[test]
fn a_default_in_a_trait() {
    let rust = "trait Short: Clone { fn exceeds(&self, b: &Self) -> bool { () == () } }";
    assert_refused(&[rust], "this item");
}

#[test]
fn a_float_that_is_spelt_as_an_integer() {
    let equal = "fn f() -> bool { 9007199254740993f64 == 9007199254740992f64 }";
    assert_refused(&[equal], "this literal");
    let narrow = "fn f() -> bool { let a = 16777217.0; assert!(a > 0f32); a > 16777216.0 }";
    assert_refused(&[narrow], "this literal");
}

/// Rust gives `Err(Some(None))`. Coq would give `Err None`, which has that type too.
#[test]
fn an_error_that_is_converted() {
    let rust = "fn f(a: bool) -> Result<u32, Option<Option<u32>>> {
        let b: Result<u32, Option<u32>> = if a { Ok(1) } else { Err(None) }; b?; Ok(2) }";
    assert_refused(&[rust], "from_residual`, and its translation does not");
}

#[test]
fn lanes_of_its_own_in_a_section() {
    let rust = "fn f<const N: usize>(a: [u8; N]) -> usize { N }";
    assert_eq!(confirmed_in("", "", rust), Ok(1));
    assert_fails(confirmed_in("Context {N' : Width}.", "Lanes", rust), "other lanes");
}

/// Coq erases a `PhantomData`, and would take the arithmetic of the other argument.
#[test]
fn two_arithmetics_in_one_call() {
    let generic = "use std::marker::PhantomData; use rug::Float;
        fn limit<L>(_: PhantomData<L>, _: &PhantomData<Float>) {}";
    assert_fails(confirmed_in("", "Short", generic), "a choice of numbers");
    let tagged = "use std::marker::PhantomData; use rug::Float;
        fn limit<L, T>(_: PhantomData<L>, tag: PhantomData<T>) -> PhantomData<T> { tag }
        fn f<L>(a: PhantomData<L>, b: PhantomData<Float>) -> PhantomData<Float> { limit(a, b) }";
    assert_fails(confirmed_in("", "Real", tagged), "Coq may choose other numbers");
}

#[test]
fn a_comparison_with_nan() {
    let with = |body| format!("use rug::Float; fn f(a: &Float, b: &Float) -> bool {{ {body} }}");
    for body in [
        "a > b",
        "a.is_finite() && a.is_finite() && a > b",
        "a.is_finite() && b.is_finite() || a > b",
        "a.is_finite() && b.is_finite() && a > b || a > b",
    ] {
        assert_refused(&[&with(body)], "may not be finite");
    }
    assert_eq!(confirmed_in("", "", &with("a.is_finite() && b.is_finite() && a > b")), Ok(3));
}

/// The compiler drops the CR of CR LF. In a raw string, the translator's lexer keeps it.
#[test]
fn a_line_break_in_a_byte_string() {
    let with = |bytes| format!("fn f(a: &[u8]) -> bool {{ a.starts_with({bytes}) }}");
    for bytes in ["br\"a\r\nb\"", "b\"a\r\nb\"", "b\"a\\\n b\""] {
        assert_refused(&[&with(bytes)], "this literal");
    }
    assert_eq!(confirmed_in("", "", &with(r#"b"a \r\n""#)), Ok(1));
}

/// Each keeps a state that Coq's lists and functions do not have.
#[test]
fn an_iterator_or_a_closure_that_remembers() {
    let twice = "fn f(a: &mut impl Iterator<Item = u8>) -> bool {
        a.map(|x| x).any(|x| x == 0) && a.map(|x| x).any(|x| x == 0) }";
    assert_refused(&[twice], "a type with `mut`");
    let counter = "fn f(mut a: u32) -> bool { let mut g = move || { a += 1; a }; g() == g() }";
    assert_refused(&[counter], "a change of this");
}
