//! One `.nset` file to prove, and what it says of itself.

use mandelcert_kernel::{Rectangle, Set};
use std::path::PathBuf;

/// None of this is trusted.
pub struct Input {
    pub path: PathBuf,
    pub cert: Option<PathBuf>,
    /// `None` if nothing tells.
    pub set: Option<Set>,
    /// Whether its name or its certificate says that it is the whole set.
    pub whole: bool,
    /// Whether its certificate, or else its name, says that it is one shard of several.
    pub shard: bool,
    /// What its header says.
    pub points: u64,
    /// If a box is claimed, the rectangle whose points are tallied on their own.
    pub rectangle: Option<Rectangle>,
}
