//! Rust whose run would differ from its Coq, so that the proofs could hold of an unsound kernel.

use super::assert_refused;

#[test]
fn an_assignment_as_a_value() {
    for change in ["let _ = a += 1;", "assert!((a += 1) == ());", "let _ = (0, a >>= 1);"] {
        let rust = format!("fn f(mut a: u32) -> u32 {{ {change} a }}");
        assert_refused(&[&rust], "a change inside an expression");
    }
}
