//! From nothing to one signed report: shards are made here, and the `checker` program proves them.
//! This module proves nothing, and only repeats what the checker says.

mod checker;
mod claim;
mod run;
mod schedule;
mod spot;
mod workshop;

pub use checker::{Checker, failures};
pub use claim::{Claim, Shard, in_order};
pub use run::Prover;
pub use spot::SpotCheck;
pub use workshop::{Scratch, Workshop};
