//! What is translated, and which Rust has no translation.

use super::{assert_fails, confirmed, translate};

#[track_caller]
fn assert_has(modules: &[&str], part: &str) {
    let translation = confirmed(modules).unwrap_or_else(|cause| panic!("{cause}"));
    let coq = translation.coq.iter().flat_map(|(_, coq)| coq.split_whitespace());
    let coq = coq.collect::<Vec<_>>().join(" ");
    assert!(coq.contains(part), "{coq}");
}

#[test]
fn a_loop_carries_what_its_branches_change() {
    assert_has(
        &["fn f(n: u32) -> u32 { let (mut a, mut b, mut c) = (0, 0, 0);
            for k in 0..n { if k > 2 { a += k; } b = a; } b + c }"],
        "for_each (interval 0 n) (a, b) (fun '(a, b) k => \
         let a := (if (2 <? k) then let a := (a + k) in a else a) in let b := a in Next (a, b))",
    );
}

#[test]
fn a_change_through_an_alias_reaches_the_caller_even_on_failure() {
    assert_has(
        &["struct In { x: u32 } struct Out { a: In }
         impl Out { fn f(&mut self, r: Result<(), u32>) -> Result<(), u32> {
            let a = &mut self.a; a.x = 1; r?; Ok(()) } }"],
        "let self := (Out'with_a self (In'with_x (Out'a self) 1)) in \
         match r with Err error' => (self, (Err error'))",
    );
}

#[test]
fn a_failure_is_mapped_after_the_change_that_made_it() {
    assert_has(
        &["struct Pod { x: u32 }
         impl Pod { fn g(&mut self) -> Result<u32, u32> { self.x = 1; Err(2) }
            fn f(&mut self, y: u32) -> Result<u32, (u32, u32)> {
                let a = self.g().map_err(|e| (y, e))?; Ok(a) } }"],
        "let '(new', outcome') := (Pod_g self) in let self := new' in \
         match (Result_map_err outcome' (fun e => (y, e))) with \
         Err error' => (self, (Err error')) | Ok value' => let a := value' in",
    );
}

#[test]
fn a_statement_keeps_the_change_that_a_method_makes() {
    assert_has(
        &["struct Pod { x: u32 }
         impl Pod { fn g(&mut self, y: u32) { self.x = y; } }
         fn f() -> u32 { let mut pod = Pod { x: 1 }; pod.g(2); pod.x }"],
        "let pod := (fst (Pod_g pod 2)) in (Pod'x pod)",
    );
}

#[test]
fn a_part_of_a_sequence_has_both_its_ends() {
    let rust = |range| format!("fn f(a: &[u8]) -> bool {{ a[{range}].starts_with(b\"a\\n\") }}");
    assert_has(&[&rust("1..3")], "List_starts_with (List_part a 1 3) [97; 10]");
    for range in ["1..=3", "1..", "..3"] {
        assert_fails(translate(&[&rust(range)]), "cannot translate this range");
    }
}

#[test]
fn saturation_is_at_the_width_of_the_operand() {
    let rust = "fn f(a: u32) -> u32 { (2 * a).saturating_add(1) }";
    assert_has(&[rust], "u32_saturating_add (2 * a) 1");
}

#[test]
fn a_bit_is_shifted_only_where_it_cannot_be_a_sign() {
    assert_has(&["fn f(a: u32) -> u64 { 1u64 << a }"], "(2 ^ a)");
    assert_has(&["fn f() -> i32 { 1 << 30 }"], "(2 ^ 30)");
    assert_has(&["fn f(a: u32) -> i64 { (1 << a) - 1 }"], "((2 ^ a) - 1)");
}

#[test]
fn a_difference_is_exact_only_of_two_references() {
    let exact = "use rug::Float; fn f(a: Float, b: Float) -> Float { Float::with_val(9, &a - &b) }";
    assert_has(&[exact], "Float_with_val 9 (Exact_sub a b)");
    assert_has(&["use rug::Float; fn f(a: Float, b: Float) -> Float { a - &b }"], "Float_sub a b");
}

#[test]
fn a_difference_of_borrowed_integers_is_an_integer() {
    let rust = "use rug::Integer; fn f(a: &Integer) -> Integer { Integer::from(a - a) }";
    assert_has(&[rust], "Integer_from (a - a)");
}

#[test]
fn a_name_that_several_files_have_needs_its_file() {
    let f = "pub fn f() -> u32 { 1 }";
    assert_has(&[f, f, "use crate::a; fn g() -> u32 { a::f() }"], "(A.f)");
    assert_fails(translate(&[f, f, "use crate::a::f; fn g() -> u32 { f() }"]), "`f`");
}

#[test]
fn no_function_of_a_coq_library_stands_in_for_one_of_another_file() {
    assert_has(
        &["pub fn id(a: u32) -> u32 { 1 }", "use crate::a::id; fn f() -> u32 { id(2) }"],
        "(A.id 2)",
    );
}

#[test]
fn a_function_follows_those_that_it_calls_whatever_their_variables_are_named() {
    let rust = "fn id(caller: u32) -> u32 { caller } fn caller() -> u32 { id(1) }";
    assert_has(&[rust], "caller. Definition caller");
}

#[test]
fn lanes_are_counted_from_an_array_unless_the_caller_has_them() {
    let rust = "fn f<const N: usize>(a: [u8; N]) -> [usize; N] { [N; N] }";
    assert_has(&[rust], "let N' : Width := List_len a in");
}

#[test]
fn what_has_no_translation_is_refused() {
    for (body, cause) in [
        ("let b = u128::from(a) << 1; a", "this operator on `u128`"),
        ("let b: i64 = 1 << a; a", "this operator on `Int`"),
        ("let b = 1i32 << 31; a", "this operator on `i32`"),
        ("let b: i8 = 1 << 7; a", "a type with `i8`"),
        ("let b: i64 = (1 << a) - 0; a", "this operator on `Int`"),
        ("let mut b = a; b <<= 1; b", "this operator"),
        ("let mut b = a; assert!({ b = 1; true }); b", "a change of this"),
        ("assert!(a > 0 || return 1); a", "this expression"),
        ("for k in 0..a { assert!(k > 0 || break); } a", "this expression"),
        ("let mut b = 0..a; let c = b.any(|k| k > 1); a", "a change inside an expression"),
        ("let b = !0 as u64; a", "this operator on `Int`"),
        ("a.wrapping_add(1)", "this method of `u32`"),
        ("unsafe { a }", "this expression"),
        ("while a > 0 {} a", "this statement"),
        ("let mut b = a; if a > 0 { let b = 1; } b", "a name that hides a mutable variable"),
        ("let mut b = a; let c = { b = 1; 2 }; b", "a change of this"),
        ("let mut b = a; let f = |c| { b = c; }; b", "a change of this"),
        ("let b = if a > 0 { return 1; } else { 2 }; b", "a return from inside an expression"),
        ("for k in 0..a { if k > 1 { continue; } else {} } a", "this statement"),
        ("for k in 0..a { break; } a", "this statement"),
        ("match a { LIMIT => 1, _ => 2 }", "a name in this case"),
        ("let b: BTreeSet<u32> = (0..a).collect(); a", "a type with `BTreeSet`"),
    ] {
        let rust = format!("fn f(a: u32) -> u32 {{ {body} }}");
        assert_fails(translate(&[&rust]), &format!("cannot translate {cause}"));
    }
}

#[test]
fn a_word_that_nothing_has_taken_is_refused() {
    for (rust, word) in [
        ("fn f(a: u32) -> u32 { #[cfg(unix)] let a = 1; a }", "cfg"),
        ("#[cfg_attr(unix, inline)] fn f() {}", "cfg_attr"),
        ("#![no_implicit_prelude]", "no_implicit_prelude"),
        ("#[doc = include_str!(\"x\")] fn f() {}", "doc"),
        ("#[derive(Clone, Forged)] struct Pod(u32);", "derive"),
        ("struct Pod { #[cfg(any())] x: u32 }", "cfg"),
        ("enum Kind { First = 1, Second = 0 }", "1"),
        ("async fn f() {}", "async"),
        ("fn f<S: Other>() {}", "S"),
        ("fn f() where [(); 1]: Sized {}", "where"),
        ("fn f() -> u32 { return 1; g() }", "g"),
        ("fn f(a: u32) -> u32 { a.clone(g()) }", "g"),
        ("fn f() -> u32 { 'out: { 1 } }", "out"),
        ("pub use crate::b::g;", "pub"),
    ] {
        assert_fails(
            translate(&[rust]),
            &format!("`{word}` is neither translated nor an exception"),
        );
    }
}

#[test]
fn imports_traits_and_macros_come_from_closed_lists() {
    for (rust, cause) in [
        ("use crate::b::weakest as strongest;", "this import"),
        ("use crate::b::*;", "this import"),
        ("use crate::Kind::None;", "this import"),
        ("use std::cmp::max;", "this import"),
        ("trait Other {}", "this trait"),
        ("impl Drop for Pod { fn drop(&mut self) {} }", "this implementation of a trait"),
        ("macro_rules! assert { () => {} }", "this item"),
        ("static LIMIT: u32 = 1;", "this item"),
        ("extern crate self as std;", "this item"),
        ("mod inner {}", "this item"),
        ("fn f() { debug_assert!(false); }", "this statement"),
    ] {
        assert_fails(translate(&[rust]), &format!("cannot translate {cause}"));
    }
}
