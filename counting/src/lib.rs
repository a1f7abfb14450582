//! Has the kernel count the members of a set in a rectangle. It is internal to the programs: its
//! interface may change in any release.
//!
//! It puts a [`Region`] on a grid, and chooses the pieces of its boundary. None of that is trusted:
//! the kernel checks that they go once round, and its `Count` names the rectangle that it counted.
//! Only `window.rs` is trusted, to ask the kernel for all that a window claims.

mod counter;
mod halving;
mod lanes;
mod narrow;
mod region;
mod survey;
mod trial;
mod window;

pub use counter::{Counter, Refusal};
pub use lanes::Lanes;
pub use narrow::{Cut, narrow_by_cuts, narrow_by_points};
pub use region::{Region, Sides};
pub use window::{Counted, Fault};
