//! The search on disk: shards that stand alone, the repair of a short count, and jobs.
//!
//! Every list and certificate appears whole, and every step looks at the files to see what is left
//! to do. So any step can be killed and run again, and no state lives anywhere else.

mod complete;
mod cuts;
mod disk;
mod job;
mod ledger;
mod maker;
mod pair;
mod plan;
mod presence;
mod rays;
mod reach;
mod repair;
mod runs;
mod settings;
mod shards;

pub use complete::{Outcome, Work};
pub use disk::{free_space, list, require_space};
pub use maker::Maker;
pub use pair::{Condition, Slot};
pub use plan::{MAX_JOBS, Plan};
pub use presence::{Presence, queue, sweep};
pub use reach::MARGIN;
pub use settings::{Settings, THREAD_BYTES};
pub use shards::{Count, Shards};
