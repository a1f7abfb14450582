//! Shards and jobs on disk, and the making of one.
//!
//! Every list and certificate appears whole, and what is left to do is told from the files. So any
//! step can be killed and run again, and no state lives anywhere else.

mod area;
mod cuts;
mod disk;
mod draft;
mod job;
mod making;
mod plan;
mod presence;
mod rays;
mod reach;
mod repair;
mod room;
mod runs;
mod shards;
mod stored;

pub use area::Area;
pub use cuts::Cuts;
pub use disk::{free_space, is_in_memory, list, remove, require_space};
pub use job::Jobs;
pub use making::{Made, Making, Recipe};
pub use plan::{MAX_JOBS, Plan};
pub use presence::{Presence, lock, sweep};
pub use rays::pieces;
pub use reach::{MARGIN, reach_into};
pub use room::Room;
pub use shards::{Shards, Split};
pub use stored::{Condition, Slot, Stored};
