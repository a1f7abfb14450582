//! The first job: from the bytes of data files to the verdict on a set.
//!
//! `find` the files, `plan` what they claim, `prove` each, add up the `evidence` of each set, and
//! hold the verdicts against the `claim` of `--sets`.

pub mod claim;
pub mod evidence;
pub mod find;
pub mod plan;
pub mod prove;
