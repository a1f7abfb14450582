//! The first job: from the bytes of data files to the verdict on a set.
//!
//! `plan` what is claimed, `prove` each file, add up the `evidence`.

pub mod evidence;
pub mod plan;
pub mod prove;
