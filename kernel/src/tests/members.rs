//! The members of small sets, found and sorted into sets by the oracle and not by the kernel.

use super::exact::Complex;
use super::newton::root_from;
use crate::{Arithmetic, Failure, Point, Prover, Set, Shard, Tally};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{LazyLock, OnceLock};

/// Every set up to an order, each after those whose polynomials divide its own.
pub fn sets_up_to(order: u32) -> impl Iterator<Item = Set> {
    let of_order = |m| (2..m).map(move |l| Set::mis(l, m - l)).chain([Set::hyp(m)]);
    (1..=order).flat_map(of_order).map(Result::unwrap)
}

/// The points of a set up to order 7, in order.
pub fn members(set: Set) -> &'static [Point] {
    static FOUND: LazyLock<BTreeMap<Set, OnceLock<Vec<Point>>>> =
        LazyLock::new(|| sets_up_to(7).map(|set| (set, OnceLock::new())).collect());
    FOUND[&set].get_or_init(|| search(set))
}

fn search(set: Set) -> Vec<Point> {
    let (starts, mut seen) = (3 << set.order(), BTreeSet::new());
    let angles = (0..=starts).map(|k| f64::from(k) * std::f64::consts::PI / f64::from(starts));
    let starts = angles.map(|angle| Complex(1.4 * angle.cos() - 0.7, 1.3 * angle.sin()));
    let rough = starts.filter_map(|start| start.converge(set, &1e-24, 100));
    let new = rough.filter(|z| seen.insert([z.0, z.1.abs()].map(|x| (x * 1e7).round() as i64)));
    let exact = Some((set.preperiod(), set.period()));
    let roots = new.filter_map(|start| root_from(start, set));
    let members = roots.filter(|root| root.exact_type(set.order()) == exact);
    Vec::from_iter(BTreeSet::from_iter(members.map(|root| root.nearest_point().unwrap())))
}

/// Proves a list with the default radii.
pub fn shard(set: Set, points: &[Point], arithmetic: Arithmetic) -> Result<Shard, Failure> {
    let (mut prover, mut tally) = (Prover::new(arithmetic), Tally::new(set, 0));
    for &point in points {
        tally.push(&prover.prove(set, point, set.default_radii(), 0)?)?;
    }
    Ok(tally.finish())
}
