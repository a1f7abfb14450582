//! Why a claim was not proved. A failure proves nothing, so anyone may build one.

use crate::{Point, Tally};
use std::fmt;

/// The step that failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// The radii do not satisfy e > 3r.
    Radii,
    /// The computed orbit grows too large, which no root's exact orbit does.
    Escapes,
    /// Step 1.
    Location,
    /// Step 2.
    Basin,
    /// Step 3: p_i - p_j, given as (i, j), may vanish at the root.
    ExactType(u32, u32),
    /// The root or shard is of another set.
    OtherSet,
    /// The radii claim less than the set's default.
    WeakClaim,
    /// Step 5: the point does not come after this one.
    Order(Point),
    /// Step 5: the point is closer to this one than the separation.
    Separation(Point),
    /// Step 5: a non-real point is closer to its conjugate than the separation.
    Conjugate,
    /// Step 5: more than [`Tally::WINDOW`] points have nearly the same real part.
    Crowded,
    /// Step 5: the ranges of Re of the shards at these two positions are not separated.
    Overlap(usize, usize),
    /// A summary that no shard can have.
    Summary,
    /// Step 6: the roots proved, and the size of the set.
    Count(u128, u64),
    /// A [`Claim`](crate::Claim) or a count names no set, or has a grid that the kernel does not take.
    Limits,
    /// A rectangle's sides are in the wrong order.
    Rectangle,
    /// Stretches do not follow each other on one contour, or do not go once round it.
    Gap,
    /// A root of the list may lie outside the rectangle.
    Outside,
    /// Two points off the grid may stand for one root.
    Repeated,
    /// A file's first 60 bytes are not the header of an `.nset` file.
    Header,
    /// A file ends before its header does, or before the last point that this counts.
    CutShort,
    /// A file goes on after that point.
    Surplus,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Failure::*;
        match *self {
            Radii => write!(f, "the basin radius is not over three times the location radius"),
            Escapes => write!(f, "the orbit escapes: no root is near, or bits are too few"),
            Location => write!(f, "no root is proved within the location radius"),
            Basin => write!(f, "Newton's method is not proved to converge on the basin disk"),
            ExactType(i, 0) => write!(f, "the root may be a centre whose period divides {i}"),
            ExactType(i, j) => write!(f, "the root may be of a lower type, with p_{i} = p_{j}"),
            OtherSet => write!(f, "it belongs to another set"),
            WeakClaim => write!(f, "the radii claim less than the default for the set"),
            Order(_) => write!(f, "the points do not increase strictly in (Re, Im)"),
            Separation(_) => write!(f, "an earlier point is closer than the separation"),
            Conjugate => write!(f, "its conjugate is closer than the separation"),
            Crowded => write!(f, "over {} points lie on one vertical line", Tally::WINDOW),
            Overlap(..) => write!(f, "the ranges of Re of two shards are not separated"),
            Summary => write!(f, "the figures given for the shard contradict each other"),
            Count(found, expected) => write!(f, "{found} roots, but the set has {expected}"),
            Limits => write!(f, "its type or its precision is out of range"),
            Rectangle => write!(f, "the sides of the rectangle are in the wrong order"),
            Gap => write!(f, "the pieces do not go once round the rectangle"),
            Outside => write!(f, "a root is not proved to lie in the rectangle"),
            Repeated => write!(f, "two points may stand for one root"),
            Header => write!(f, "the header is not that of an .nset file"),
            CutShort => write!(f, "the file is cut short"),
            Surplus => write!(f, "bytes follow the last point"),
        }
    }
}

impl std::error::Error for Failure {}

/// Passes only when `holds` is true, so a comparison with NaN fails.
pub(crate) fn require(holds: bool, failure: Failure) -> Result<(), Failure> {
    if holds { Ok(()) } else { Err(failure) }
}
