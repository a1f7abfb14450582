//! The work of `search prove` as a chain of Slurm jobs: an array that makes and proves the shards,
//! and then their combination. Its commands are methods of the engine, and print nothing.
//!
//! Here a job and a task are Slurm's. Only the jobs of a `Plan` are those of `search job`.

mod chain;
mod client;
mod offer;
mod queue;
mod request;
mod signer;
mod stage;
mod submission;

pub use chain::Submitting;
pub use request::{Request, parse_variable};
pub use stage::StageName;
pub use submission::Submitted;
