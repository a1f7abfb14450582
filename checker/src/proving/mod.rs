//! The first job: from the bytes of data files to the verdict on a set.
//!
//! `find` the files, `plan` what they claim, `prove` each, add up the `evidence` of each set, and
//! hold the verdicts against the `claim` of `--sets`. The `crew` of threads and the `instructions`
//! decide only how fast that goes. For a rectangle there is the `census` of it, the roots that lie
//! `inside`, and the search for one that is `lost`. A `.claims` file has `single` roots, and may
//! claim that they are all those of a `window`.

pub mod census;
pub mod claim;
pub mod crew;
pub mod evidence;
pub mod find;
pub mod input;
pub mod inside;
pub mod instructions;
pub mod lost;
pub mod plan;
pub mod prove;
pub mod single;
pub mod window;
