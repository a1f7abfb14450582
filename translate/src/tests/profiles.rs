//! An overflow must panic whether or not the compiler is asked to check for it.

use super::{BUILD, assert_fails};
use crate::profile;

fn confirm(body: &str) -> Result<(), String> {
    let rust = format!(
        "const BITS: u32 = 2 * 63;
        pub fn f(mut a: u32, b: i32, all: &[u32], big: rug::Integer) -> impl Sized {{ {body} }}"
    );
    profile::confirm(&BUILD, [("lib.rs", rust)].into_iter())
}

#[test]
fn arithmetic_that_can_wrap_is_refused() {
    for (body, cause) in [
        ("a + 1", "{} + {}"),
        ("a -= 1; a", "{} - {}"),
        ("move || a * 2", "{} * {}"),
        ("const fn g(a: u32) -> u32 { a + 1 } const { g(1) }", "{} + {}"),
        ("-b", "negate"),
        ("1u64 << a", "shift left"),
        ("a >> b", "shift right"),
        ("&a + 1", "::add"),
        ("a *= &all[0]; a", "::mul_assign"),
        ("-&b", "::neg"),
        ("a.pow(2)", "::pow"),
        ("b.abs()", "::abs"),
        ("all.iter().sum::<u32>()", "::sum"),
        ("(0..u128::MAX).enumerate()", "::enumerate"),
    ] {
        assert_fails(confirm(body), cause);
    }
}

#[test]
fn arithmetic_that_is_the_same_in_every_profile_passes() {
    let body =
        "(a.strict_add(1), a.saturating_mul(2), b.strict_neg(), a >> 3, a / 8, 1u128 << BITS,
        (1i64 << 49) - 1, all.iter().enumerate().count(), [&big].into_iter().sum::<rug::Integer>(),
        a * big.clone(), big << a)";
    assert_eq!(confirm(body), Ok(()));
    assert_eq!(confirm("const fn g(a: u64) -> u64 { a << 52 } g(1)"), Ok(()));
}
