//! What all the formats of text share: how numbers, names and labels are spelt, and how they make
//! a row.
//!
//! `markup` strips, and `tokens` and `numeral` scan. `record` makes a row of values by their order,
//! and `named` by their names.

pub mod label;
pub mod markup;
pub mod named;
pub mod names;
mod numeral;
pub mod record;
pub mod tokens;
