//! Finds the root near a point, at any order and precision. Nothing here is trusted: it only says
//! where the kernel should look.
//!
//! Lengths range far beyond binary64, so they are passed as their base-2 logarithms.

mod newton;
mod orbit;
mod scan;
mod wide;

pub use newton::{Root, Start};
pub use orbit::{Orbit, Precise, Watch, difference, with_bits};
pub use scan::{Effort, Family, Target, scan};
pub use wide::Wide;
