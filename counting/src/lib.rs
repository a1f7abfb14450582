//! Has the kernel count the members of a set in a rectangle. It is internal to the programs: its
//! interface may change in any release.
//!
//! Nothing here is trusted. It puts a [`Region`] on a grid, and chooses the pieces of its boundary.
//! The kernel checks that they go once round, and its `Count` names the rectangle that it counted.

mod counter;
mod halving;
mod lanes;
mod narrow;
mod region;
mod survey;
mod trial;

pub use counter::{Counter, Refusal};
pub use lanes::Lanes;
pub use narrow::{Cut, narrow_by_cuts, narrow_by_points};
pub use region::{Region, Sides};
