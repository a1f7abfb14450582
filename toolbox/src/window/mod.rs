//! Every root of a set in a box, with the kernel's verdict that none is missing.
//!
//! [`Plan::count`] or [`Plan::lowest`] has the kernel count them, and [`Plan::list`] finds and proves
//! them. Neither prints. `command` is `nset window`.

mod cell;
mod chart;
mod command;
mod listing;
mod off_grid;
mod on_grid;
mod options;
mod plan;
mod probe;
mod short;
mod spool;
mod subdivision;
mod view;

pub(crate) use command::{Args, run};
pub use listing::{Listing, Member};
pub use options::{Error, Options, Stage};
pub use plan::Plan;
pub(crate) use view::Frame;
