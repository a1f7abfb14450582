//! Which terms of their orbits the roots of one fan take from a series, and which step by step.

use super::polynomial::Sum;
use super::series::{Expansion, Series};
use crate::numbers::Position;
use mandelcert_kernel::Set;
use std::ops::Range;

/// Fewer roots than this do not repay the making of a series.
const FEWEST_ROOTS: usize = 384;
/// To evaluate one costs about as much as this many steps.
const PRICE: u32 = 8;

/// A part of the orbits: from p_k to p_(k+1), for each k of `steps`.
pub struct Leg {
    pub steps: Range<u32>,
    /// Its first term, unless that is p_1.
    pub series: Option<Series>,
}

/// The legs for roots near these offsets from `origin`, and the lower types that they may have. The
/// legs meet every term of those types, and the last two of the preperiod and of the order.
#[inline(always)]
pub fn legs(set: Set, origin: Option<&Position>, offsets: &[Position]) -> (Vec<Leg>, Vec<Sum>) {
    let (main, mut lower_types) = (Sum::simple(set), Sum::lower_types(set));
    let (mut terms, mut next) = (Vec::<Expansion>::new(), None);
    if let Some(origin) = origin.filter(|_| offsets.len() >= FEWEST_ROOTS) {
        let square = |z: &Position| z.re[0] * z.re[0] + z.im[0] * z.im[0];
        // A little more, as the roots are only near.
        next =
            Expansion::first(origin, 1.05 * offsets.iter().map(square).fold(0.0, f64::max).sqrt());
    }
    while let Some(term) = next {
        terms.push(term);
        let is_ruled_out = |sum: &Sum| {
            term.has_no_root(sum.low.checked_sub(1).map(|place| &terms[place as usize]))
        };
        let is_needed = lower_types.iter().any(|sum| sum.high == term.k && !is_ruled_out(sum));
        next = if is_needed || term.k == main.high { None } else { term.next() };
    }

    // A term of the preperiod that is skipped needs a leg of its own.
    let (latest, low) = (terms.len() as u32, main.low);
    let start = if low == 0 || latest > low + PRICE { latest } else { latest.min(low) };
    let leg = |Range { start: first, end }| {
        let series = || Series::new(&terms[first as usize - 1], &terms[start as usize - 1]);
        let series = (first > PRICE).then(series);
        Leg { steps: if series.is_some() { first..end } else { 1..end }, series }
    };
    let early = (1..start).contains(&low).then_some(low..low + 1);
    let legs = early.into_iter().chain(std::iter::once(start..set.order())).map(leg).collect();
    lower_types.retain(|sum| sum.high >= start);
    (legs, lower_types)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numbers::{Instructions, Rung};
    use crate::roots::{FAN, Finder, Form, Polynomial, Settled, Statistics};

    /// `settle` follows every term from p_1, and defines the points and the records.
    #[test]
    fn series_change_no_point_and_no_record() {
        let mis = [(2, 35), (3, 32), (11, 30), (15, 20), (20, 18), (32, 3)];
        let sets = mis.map(|(l, n)| Set::mis(l, n)).into_iter().chain([35, 36, 47].map(Set::hyp));
        // By whether the first leg has a series, and how many legs there are.
        let mut kinds = [[0; 2]; 2];
        for set in sets.map(Result::unwrap) {
            let finder = Finder::new(set, Form::Simple, Rung::Binary64, Instructions::best());
            let rays = Polynomial::new(set, Form::Simple).rays() - FAN;
            for first in [0, 143, 333, 371, 667, 983, 1000].map(|share| rays / 1000 * share) {
                let entries = finder.find_quickly(first..first + FAN / 2).0;
                let points: Vec<_> = entries.iter().map(|entry| entry.point).collect();
                let found = entries.iter().map(|entry| Settled::Root(entry.point, entry.record));
                assert!(
                    found.eq(finder.settle(&points, &mut Statistics::default())),
                    "{set} {first}"
                );

                let Some(origin) = points.first().map(|&point| Position::from(point)) else {
                    continue;
                };
                let offset = |&point| Position::short(Position::from(point).offset(&origin));
                let offsets: Vec<_> = points.iter().map(offset).collect();
                let (legs, _) = legs(set, Some(&origin), &offsets);
                kinds[usize::from(legs[0].series.is_some())][legs.len() - 1] += 1;
            }
        }
        assert!(kinds.as_flattened().iter().all(|&count| count > 0), "{kinds:?}");
    }
}
