//! The second job: when a report may stand in for a proof.
//!
//! A report is `signed` by an allowed key, and its `chain` leads down to the `data`. `verify` may
//! `resume` from its own.

pub mod chain;
pub mod data;
pub mod resume;
pub mod signed;
