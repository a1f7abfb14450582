//! The kernel against `specs/kernel.md`. None of this is trusted code.
//!
//! A law in `laws` checks one rule on operands that it reads from a string of bytes. `proptest`
//! supplies those bytes here, and libFuzzer in `fuzz/`. `PROPTEST_CASES` and `PROPTEST_RNG_SEED`
//! give longer and other runs.

pub(crate) mod exact;
pub(crate) mod hostile;
pub mod laws;
mod newton;
mod tape;

#[cfg(test)]
mod chosen;
#[cfg(test)]
mod counts;
#[cfg(test)]
mod lists;
#[cfg(test)]
mod random;
#[cfg(test)]
mod sets;
