//! The proofs check what the translation makes of the kernel. These check that it refuses code
//! whose meaning it would lose.

use crate::modules::whole;
use crate::{Module, Translator, check_root};

fn translate(rust: &str) -> Result<String, String> {
    let module = whole("Test", "test.rs", "");
    Translator::new().module(&module, rust).map_err(|cause| cause.to_string())
}

fn assert_has(rust: &str, part: &str) {
    let coq = translate(rust).unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(coq.contains(part), "{coq}");
}

#[test]
fn a_loop_carries_what_its_branches_change() {
    assert_has(
        "fn f(n: u32) -> u32 { let (mut a, mut b, mut c) = (0, 0, 0);
            for k in 0..n { if k > 2 { a += k; } b = a; } b + c }",
        "for_each (interval 0 n) (a, b) (fun '(a, b) k => \
         let a := (if (2 <? k) then let a := (a + k) in a else a) in let b := a in Next (a, b))",
    );
}

#[test]
fn a_change_through_an_alias_reaches_the_caller_even_on_failure() {
    assert_has(
        "struct P { x: u32 } struct Q { a: P }
         impl Q { fn f(&mut self, r: Result<(), u32>) -> Result<(), u32> {
            let a = &mut self.a; a.x = 1; r?; Ok(()) } }",
        "let self := (Q'with_a self (P'with_x (Q'a self) 1)) in \
         match r with Err error' => (self, (Err error'))",
    );
}

#[test]
fn saturation_is_at_the_width_of_the_operand() {
    assert_has("fn f(a: u32) -> u32 { (2 * a).saturating_add(1) }", "u32_saturating_add (2 * a) 1");
}

#[test]
fn what_it_would_misread_is_refused() {
    for (body, cause) in [
        ("a << 1", "this operator on `u32`"),
        ("let b: i64 = 1 << a; a", "this operator on `Int`"),
        ("let b = 1i32 << 31; a", "this operator on `i32`"),
        ("let b: i64 = (1 << a) - 0; a", "this operator on `Int`"),
        ("let mut b = a; assert!({ b = 1; true }); b", "this statement"),
        ("assert!(a > 0 || return 1); a", "this statement"),
        ("for k in 0..a { assert!(k > 0 || break); } a", "this statement"),
        ("let mut b = 0..a; let c = b.any(|k| k > 1); a", "a change inside an expression"),
        ("!a", "this operator"),
        ("a.wrapping_add(1)", "this method of `u32`"),
        ("unsafe { a }", "this expression"),
        ("while a > 0 {} a", "this statement"),
        ("#[cfg(unix)] let a = 1; a", "conditional code"),
        ("let mut b = a; if a > 0 { let b = 1; } b", "a name that hides a mutable variable"),
        ("let mut b = a; let c = { b = 1; 2 }; b", "a change of this"),
        ("let mut b = a; let f = |c| { b = c; }; b", "a change of this"),
        ("let b = if a > 0 { return 1; } else { 2 }; b", "a return from inside an expression"),
        ("for k in 0..a { if k > 1 { continue; } else {} } a", "this statement"),
        ("for k in 0..a { break; } a", "this statement"),
        ("match a { LIMIT => 1, _ => 2 }", "a constant as a pattern"),
        ("let b: BTreeSet<u32> = (0..a).collect(); a", "this conversion"),
    ] {
        let refused = translate(&format!("fn f(a: u32) -> u32 {{ {body} }}"));
        assert_eq!(refused, Err(format!("cannot translate {cause}")), "{body}");
    }
    for item in [
        "use other::weakest as strongest;",
        "impl Drop for P { fn drop(&mut self) {} }",
        "impl P { fn clone(&self) -> u32 { 1 } }",
    ] {
        assert_eq!(translate(item), Err("cannot translate this item".into()));
    }
}

#[test]
fn a_bit_is_shifted_only_where_it_cannot_be_a_sign() {
    assert_has("fn f(a: u32) -> u64 { 1u64 << a }", "(2 ^ a)");
    assert_has("fn f() -> i32 { 1 << 30 }", "(2 ^ 30)");
    assert_has("fn f(a: u32) -> i64 { (1 << a) - 1 }", "((2 ^ a) - 1)");
}

#[test]
fn a_name_that_several_files_have_needs_its_file() {
    let mut translator = Translator::new();
    for (name, file) in [("A", "a.rs"), ("B", "b.rs"), ("C", "c.rs")] {
        translator.module(&whole(name, file, ""), "fn f() -> u32 { 1 }").unwrap();
    }
    let mut calling = |rust| translator.module(&whole("D", "d.rs", ""), rust);
    assert!(calling("fn g() -> u32 { a::f() }").unwrap().contains("A.f"));
    assert!(calling("use crate::a::f; fn h() -> u32 { f() }").is_err());
}

#[test]
fn the_root_brings_in_no_code_that_is_not_translated() {
    let check = |rust| check_root(rust, &[whole("Grid", "grid.rs", "")]).is_ok();
    assert!(check("mod grid; pub use grid::Point; #[cfg(any(test, fuzzing))] pub mod tests;"));
    for rust in [
        "mod other;",
        "mod grid {}",
        "#[path = \"other.rs\"] mod grid;",
        "pub use grid::Point as Radii;",
        "const GRID_BITS: u32 = 120;",
        "fn require() {}",
        "impl Drop for Point { fn drop(&mut self) {} }",
    ] {
        assert!(!check(rust), "{rust}");
    }
}

#[test]
fn code_that_is_modelled_by_hand_may_change_only_in_its_comments() {
    let module = Module { modelled: &["f"], ..whole("Test", "test.rs", "") };
    let complaint = |rust| Translator::new().module(&module, rust).unwrap_err().to_string();
    assert_eq!(complaint("fn f() { g(1) }"), complaint("/// Calls g.\nfn f() { g(1) }"));
    assert_ne!(complaint("fn f() { g(1) }"), complaint("fn f() { g(2) }"));
}
