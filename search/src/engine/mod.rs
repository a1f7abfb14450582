//! The one engine behind every command: it sees what a folder lacks, makes those shards, and has
//! the `checker` program prove them. It proves nothing itself, and only repeats what that says.
//!
//! It prints nothing, and keeps its own threads. `docs/search.md` describes it.

mod checker;
mod drive;
mod find;
mod forecast;
mod goal;
mod judge;
mod machine;
mod own_key;
mod prove;
mod reports;
mod schedule;
mod scratch;
mod spot;
mod standing;
mod status;

pub use crate::context::Observer;
pub use crate::error::{Error, Result};
pub use crate::numbers::{Instructions, Rung};
pub use crate::roots::Form;
pub use crate::work::Split;
pub use checker::{Answer, Signing, Wording};
pub use find::{Finding, Found, Scope};
pub use forecast::Forecast;
pub use goal::{Discard, Goal};
pub use machine::{Engine, LEAST_MEMORY, Machine};
pub use prove::{Outlook, Proving};
pub use spot::{Sampled, Sampling};
pub use status::{Files, JobsStatus, SetStatus};

pub(crate) use checker::{Checker, MemoryFile};
pub(crate) use forecast::Costs;
pub(crate) use goal::{Shard, in_order};
pub(crate) use machine::{parse_memory, parse_size};
pub(crate) use own_key::own_key;
pub(crate) use reports::{is_kept, read as read_report};
pub(crate) use standing::{Want, add_up, survey, tasks};
