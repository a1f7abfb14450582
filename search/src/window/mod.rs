//! What `nset window` takes from the search: the roots in a part of the upper half plane, by rays,
//! and the kernel's proofs of them on this processor's lanes.

mod proof;

pub use crate::roots::Entry;
pub use proof::prove_all;

use crate::numbers::{GRID_STEP, Instructions, Position, Rung};
use crate::roots::{FAN, Finder, Form};
use crate::work::{MARGIN, pieces, reach_into};
use mandelcert_kernel::Set;
use rayon::prelude::*;
use std::ops::RangeInclusive;
use std::sync::Mutex;

/// Whether a set is within the search's limits.
pub fn takes(set: Set) -> bool {
    crate::limits::supported(set).is_ok()
}

/// How far a coordinate is inside a range. A range that starts at 0 has no root beyond that end.
fn depth(at: u128, range: &RangeInclusive<u128>) -> f64 {
    let beyond = |a: u128, b: u128| if a < b { -((b - a) as f64) } else { (a - b) as f64 };
    let first = if *range.start() == 0 { f64::MAX } else { beyond(at, *range.start()) };
    first.min(beyond(*range.end(), at)) * GRID_STEP
}

/// Adds to `found` the points of a set that it [`takes`] whose parts lie in these ranges, and sorts
/// them. Very seldom one is missing. `go_on` is told of them as they are found, on the current pool
/// of `rayon`, and ends the search by saying no.
pub fn follow_rays(
    set: Set,
    re: &RangeInclusive<u128>,
    im: &RangeInclusive<u128>,
    found: &mut Vec<Entry>,
    go_on: &(dyn Fn(&[Entry]) -> bool + Sync),
) {
    let instructions = Instructions::best();
    let inside = |landmark: Position| {
        let at = landmark.to_point();
        depth(at.re, re).min(depth(at.im, im))
    };
    let rays = reach_into(set, inside, MARGIN, instructions);
    let fans: Vec<_> = rays.iter().flat_map(|arc| pieces(arc, FAN)).collect();
    let finder = Finder::new(set, Form::Simple, Rung::Binary64, instructions);
    let shared = Mutex::new(&mut *found);
    fans.into_par_iter().with_max_len(1).all(|rays| {
        let (mut entries, _) = finder.find_quickly(rays);
        entries.retain(|&Entry { point, .. }| re.contains(&point.re) && im.contains(&point.im));
        shared.lock().expect("no thread panics").extend(&entries);
        go_on(&entries)
    });
    found.par_sort_unstable_by_key(|entry| entry.point);
    found.dedup_by_key(|entry| entry.point);
}
