//! Going through the sets, and telling their size.

use crate::{Sets, counted, grouped};
use mandelcert_kernel::{Arithmetic, Point, Prover, Set};

/// `602 sets with 2,725,023,424,662 roots`.
pub fn extent(sets: &Sets) -> String {
    let roots = sets.roots();
    let plural = if roots == 1 { "" } else { "s" };
    format!("{} with {} root{plural}", counted(sets.len(), "set"), grouped(roots))
}

/// Every set that the kernel handles, by increasing order.
pub fn sets() -> impl Iterator<Item = Set> {
    let of_order = |order| {
        (0..order).flat_map(move |l| if l == 0 { Set::hyp(order) } else { Set::mis(l, order - l) })
    };
    (1..=Set::MAX_ORDER).flat_map(of_order)
}

/// The set of least order that has a root at `point`, if there is one.
pub fn set_of(point: Point) -> Option<Set> {
    let mut prover = Prover::new(Arithmetic::Fixed);
    sets().find(|&set| prover.prove(set, point, set.default_radii(), 0).is_ok())
}
