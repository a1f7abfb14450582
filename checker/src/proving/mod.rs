//! The first job: from the bytes of data files to the verdict on a set.
//!
//! `find` the files, `plan` what they claim, `prove` each, add up the `evidence` of each set, and
//! hold the verdicts against the `claim` of `--sets`. The `crew` of threads and the `instructions`
//! decide only how fast that goes.

pub mod claim;
pub mod crew;
pub mod evidence;
pub mod find;
pub mod instructions;
pub mod plan;
pub mod prove;
pub mod single;
