//! Every mathematical decision of mandelcert. `specs/kernel.md` states and proves each rule.
//!
//! With p_0 = 0 and p_(k+1) = p_k^2 + c, the polynomial of Hyp(n) is P = p_n, and that of
//! Mis(l,n) is P = p_(l+n) - p_l. A list of points is proved in six steps:
//!
//! | step | rule | verdict |
//! | --- | --- | --- |
//! | 1 location, 2 basin, 3 exact type, 4 real or not | [`Prover::prove`] | [`Root`] |
//! | 5 distinct | [`Tally::push`], [`Shard::join`] | [`Shard`] |
//! | 6 complete | [`Shard::complete`] | [`Complete`] |
//!
//! [`prove_nset`] takes steps 1 to 5 for the bytes of a file. [`Claim::prove`] takes steps 1 to 4 for
//! a point off the grid, of any order.
//!
//! Step 6 can also be taken for a rectangle. The caller cuts its [`Contour`] into pieces, follows
//! each, and joins them to one [`Stretch`], which gives the [`Count`] of the members inside.
//! [`Count::missing_from`] then says how many of them a list lacks.
//!
//! Verdicts have private fields: only these rules build them. They hold in every profile of the
//! compiler, as an integer that overflows panics with or without `overflow-checks`.
//!
//! ```
//! use mandelcert_kernel::{Arithmetic, Point, Prover, Set, Tally};
//!
//! // Mis(2,2) is {i, -i}. Only the upper half plane is listed.
//! let set = Set::mis(2, 2)?;
//! let i = Point { re: 2 << 126, im: 1 << 126 };
//! let root = Prover::new(Arithmetic::Fixed).prove(set, i, set.default_radii(), 0)?;
//! assert!(!root.is_real());
//!
//! let mut tally = Tally::new(set, 0);
//! tally.push(&root)?;
//! assert_eq!(tally.finish().complete()?.summary().roots(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To read the kernel, go from the top down: `set`, `root`, `proof`, `shard`, `nset`; for
//! rectangles, `rectangle`, `label`, `stretch`, `census`; then the arithmetic under them: `orbit`,
//! `disk`, `bound`, and the `numbers`, which are `lanes` and `limbs`, or `mpfr`.

#![forbid(unsafe_code)]

// The x87 unit rounds twice, so its binary64 results are not correctly rounded.
#[cfg(any(all(target_arch = "x86", not(target_feature = "sse2")), target_arch = "m68k"))]
compile_error!("the kernel needs correctly rounded binary64 arithmetic, which this target lacks");

mod bound;
mod census;
mod disk;
mod failure;
mod grid;
mod label;
mod lanes;
mod limbs;
mod mpfr;
mod nset;
mod numbers;
mod orbit;
mod proof;
mod rectangle;
mod root;
mod set;
mod shard;
mod single;
mod stretch;

// The fuzz targets call the laws that the tests check.
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod tests;

pub use census::{Census, Count};
pub use failure::Failure;
pub use grid::{GRID_BITS, Point, Radii};
pub use lanes::binary64_is_standard;
pub use nset::{Rejection, decode_point, prove_nset};
pub use rectangle::{Contour, Piece, Rectangle};
pub use root::{Arithmetic, Prover, Root};
pub use set::{InvalidSet, Set};
pub use shard::{Attested, Complete, Proved, Shard, Summary, Tally};
pub use single::{Claim, Located};
pub use stretch::Stretch;

/// The version of the GMP library that is linked in.
pub fn gmp_version() -> String {
    use gmp_mpfr_sys::gmp::{VERSION, VERSION_MINOR, VERSION_PATCHLEVEL};
    format!("{VERSION}.{VERSION_MINOR}.{VERSION_PATCHLEVEL}")
}

/// The version of the MPFR library that is linked in.
pub fn mpfr_version() -> String {
    use gmp_mpfr_sys::mpfr::{VERSION_MAJOR, VERSION_MINOR, VERSION_PATCHLEVEL};
    format!("{VERSION_MAJOR}.{VERSION_MINOR}.{VERSION_PATCHLEVEL}")
}
