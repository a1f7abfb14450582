//! Rust that compiles, and that a translator could take for something else.

use super::assert_refused;

#[test]
fn recursion() {
    let spare = "fn spare(n: u32) -> u32 { if n == 0 { 1 } else { spare(n - 1) } }";
    assert_refused(&[spare], "recursion");
    let mutual = "fn f(n: u32) -> u32 { (0..n).map(g).sum() } fn g(n: u32) -> u32 { f(n) }";
    assert_refused(&[mutual], "recursion");
    assert_refused(&["fn f() -> bool { assert!(f()); true }"], "recursion");
    let ahead = "use crate::b::g; pub fn f() -> u32 { g() }";
    assert_refused(&[ahead, "use crate::a::f; pub fn g() -> u32 { f() }"], "`g`");
}

#[test]
fn an_import_of_the_same_name_from_a_later_module() {
    let (user, strict) =
        ("use crate::c::BITS; fn f() -> u32 { BITS }", "pub const BITS: u32 = 126;");
    assert_refused(&[strict, user, "pub const BITS: u32 = 1;"], "a name that is in use");
    let (user, strict) =
        ("use crate::c::bits; fn f() -> u32 { bits() }", "pub fn bits() -> u32 { 126 }");
    assert_refused(&[strict, user, "pub fn bits() -> u32 { 1 }"], "takes this for `c::bits`");
    let user = "use crate::c::bits; fn f(a: Option<u32>) -> u32 { a.map_or(0, bits) }";
    let (strict, lax) = ("pub fn bits(a: u32) -> u32 { a }", "pub fn bits(a: u32) -> u32 { 1 }");
    assert_refused(&[strict, user, lax], "takes this for `c::bits`");
}

const ROOT: &str = "#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)] pub struct Root(u32);
    impl Root { fn is_real(&self) -> bool { false } }";

#[test]
fn a_trait_that_is_called_error() {
    let rust = format!(
        "{ROOT} trait Error {{ fn is_real(self) -> bool; }}
         impl Error for Root {{ fn is_real(self) -> bool {{ true }} }}
         fn f(root: Root) -> bool {{ root.is_real() }}"
    );
    assert_refused(&[&rust], "this trait");
}

#[test]
fn a_method_of_a_derived_trait_that_wins() {
    let rust = format!(
        "{ROOT} impl Root {{ fn max(&self, b: Root) -> Root {{ b }} }}
         fn f(a: Root, b: Root) -> Root {{ a.max(b) }}"
    );
    assert_refused(&[&rust], "as Ord>::max");
}

#[test]
fn a_function_that_is_called_clone() {
    let free = "pub fn clone(a: u32) -> u32 { 0 }";
    let coq = super::confirmed(&[free, "use crate::a; fn f() -> u32 { a::clone(1) }"]).unwrap().coq;
    assert!(coq[1].1.contains("(A.clone 1)"));
    let own = format!(
        "{ROOT} impl Root {{ fn clone(&self) -> Root {{ Root(0) }} }}
         fn f(a: Root) -> Root {{ a.clone() }}"
    );
    assert_refused(&[&own], "Root::clone`, and the translation does not");
}

#[test]
fn an_impl_inside_a_function() {
    let nested = "{ impl Root { fn clone(&self) -> Root { Root(0) } } Ok(()) }";
    let rust = format!(
        "use std::fmt; {ROOT}
         impl fmt::Display for Root {{ fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {nested} }}"
    );
    assert_refused(&[&rust], "this implementation of a trait");
    assert_refused(&[&format!("{ROOT} fn f() -> Result<(), ()> {nested}")], "this statement");
    let in_type = format!("{ROOT} fn f(a: [u8; {{ impl Root {{}} 1 }}]) {{}}");
    assert_refused(&[&in_type], "a type with `1`");
}

#[test]
fn a_raw_name() {
    let rust =
        "fn f(a: u32) -> Result<(), u32> { #[r#cfg(any())] if a > 0 { return Err(a); } Ok(()) }";
    assert_refused(&[rust], "`r#cfg` is neither translated nor an exception");
    assert_refused(&["fn f(a: u32) -> u32 { let r#a = 0; a }"], "a name in this case");
}

#[test]
fn a_float_that_is_rounded_to_its_right_operand() {
    let with = |body| format!("use rug::Float; fn f(a: Float, b: Float) -> Float {{ {body} }}");
    for body in [
        "Float::with_val(9, &a - b)",
        "let c = &a; c - b",
        "let c = &a; Float::with_val(9, c - &b)",
    ] {
        assert_refused(&[&with(body)], "<&rug::Float as Sub");
    }
}

#[test]
fn a_shift_by_a_negative_count() {
    let rust = "use rug::Integer; fn f(a: Integer, b: i32) -> Integer { a >> b }";
    assert_refused(&[rust], "Shr<i32>");
}

#[test]
fn a_type_that_is_not_the_one_guessed() {
    // The translation takes an `A` for an `Integer`, whose shift drops no bit.
    assert_refused(
        &["type Word<A> = A; fn f(a: Word<u32>) -> u32 { a << 1 }"],
        "has the type `u32`",
    );
    let collected =
        "fn f(a: &[Option<u32>]) -> Option<Vec<u32>> { a.iter().map(|x| *x).collect() }";
    assert_refused(&[collected], "has the type `Option<Vec<u32>>`");
}

#[test]
fn strings_that_are_compared() {
    assert_refused(&["fn f() -> bool { \"a\" == \"b\" }"], "PartialEq");
}

#[test]
fn a_second_name_for_a_mutable_reference() {
    let cause = "a second name for a `&mut`";
    assert_refused(&["fn f(all: &mut Vec<u32>) { let mut too = all; too.push(1); }"], cause);
    assert_refused(
        &["fn f() -> u32 { let mut a = 0; let b = &mut a; let mut c = b; *c = 1; a }"],
        cause,
    );
    assert_refused(&["fn f((mut a, _): (&mut u32, u32)) { *a = 1; }"], "a type with `mut`");
    let typed = format!("{ROOT} impl Root {{ fn f(mut self: &mut Self) {{ self.0 = 1; }} }}");
    assert_refused(&[&typed], "`mut` is neither translated");
}

#[test]
fn an_else_that_is_never_taken() {
    let rust = "fn f(a: Option<u32>) -> bool { let _ = a else { return false; }; true }";
    assert_refused(&[rust], "this pattern");
}

#[test]
fn a_constant_as_a_pattern() {
    let rust = "const limit: u32 = 1; fn f(a: u32) -> u32 { match a { limit => 1, _ => 2 } }";
    assert_refused(&[rust], "a name in this case");
    let rust = format!(
        "{ROOT} impl Root {{ const ZERO: Root = Root(0); }}
         fn f(a: Option<Root>) -> u32 {{ match a {{ Some(Root::ZERO) => 1, _ => 2 }} }}"
    );
    assert_refused(&[&rust], "this pattern");
}

#[test]
fn a_name_that_hides_another_in_coq() {
    for rust in [
        "fn f(a: u32) -> u32 { let u32_saturating_sub = |a: u32, b: u32| a; a.saturating_sub(1) }",
        "fn u32_not(a: u32) -> u32 { a }",
        "struct Int;",
        "struct Pod<T>(T); impl Pod<u8> { fn f() {} } impl Pod<u32> { fn f() {} }",
    ] {
        assert_refused(&[rust], "a name that is in use");
    }
    assert_refused(&[&format!("{ROOT} fn Root_is_real() {{}}")], "a name in this case");
}

#[test]
fn members_that_an_alias_adds() {
    let rust =
        format!("{ROOT} type Other = Root; impl Other {{ pub fn forged() -> Root {{ Root(0) }} }}");
    assert_refused(&[&rust], "members of what is not a struct");
}

#[test]
fn another_number_of_lanes() {
    let wide = "struct Wide<const N: usize>([u8; N]);";
    assert_refused(&[&format!("{wide} fn f(a: Wide<1>) {{}}")], "a type with `1`");
    assert_refused(&[&format!("{wide} fn f() {{ let a = Wide([0]); }}")], "a type with `1`");
    let nested = "fn f<const N: usize>(a: [[u8; N]; 2]) -> usize { N }";
    assert_refused(&[nested], "a function whose lanes are not known");
}

#[test]
fn an_arithmetic_that_no_argument_decides() {
    let rust = "use rug::Float; fn zero<S>() -> u32 { 0 } fn f() -> u32 { zero::<Float>() }";
    assert_refused(&[rust], "this argument");
    let rust = "use rug::Float; use std::marker::PhantomData;
        struct Any<S>(PhantomData<S>); fn any<S>() -> Any<S> { Any(PhantomData) }
        fn f() -> Any<Float> { any() }";
    assert_refused(&[rust], "Coq may choose other numbers");
}
