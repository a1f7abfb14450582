//! The kernel against `specs/kernel.md`. None of this is trusted code.
//!
//! A law in `laws` checks one rule on operands that it reads from a string of bytes. `proptest`
//! supplies those bytes here, and libFuzzer in `fuzz/`. `PROPTEST_CASES` and `PROPTEST_RNG_SEED`
//! give longer and other runs.

pub(crate) mod arithmetics;
pub(crate) mod exact;
mod hostile;
pub mod laws;
mod newton;
mod tape;

#[cfg(test)]
mod boxes;
#[cfg(test)]
mod chosen;
#[cfg(test)]
mod counts;
#[cfg(test)]
mod files;
#[cfg(test)]
mod inequalities;
#[cfg(test)]
mod lanes;
#[cfg(test)]
mod lists;
#[cfg(test)]
mod members;
#[cfg(test)]
mod random;
#[cfg(test)]
mod sets;
#[cfg(test)]
mod single;
