//! The work of `search prove` as a chain of Slurm jobs: an array that makes and proves the shards,
//! and then their combination.

mod chain;
mod client;
mod queue;
mod ration;
mod request;
mod script;
mod signer;
mod stage;
mod submission;

pub use chain::{Chain, Options};
pub use request::Request;
pub use stage::StageName;
pub use submission::Submission;
