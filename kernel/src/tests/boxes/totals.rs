//! Rule `census`: counts against lists of whole sets, and against what is known of high orders.

use super::{WAYS, Way, kind, once_round, rectangle, refined, sides, spanning, steps, total};
use crate::tests::members::{members, sets_up_to};
use crate::tests::random::on_random_bytes;
use crate::tests::tape::Tape;
use crate::{Census, Contour, GRID_BITS, Point, Rectangle, Set};
use rug::Integer;
use std::cell::Cell;

/// The members on both sides of the real axis, in steps from 0.
fn plane(set: Set) -> Vec<(Integer, Integer)> {
    let mirrored = |z: &Point| {
        let (re, im) = (Integer::from(z.signed_re()), Integer::from(z.im));
        [(re.clone(), im.clone()), (re, -im)].into_iter().take(if z.im == 0 { 1 } else { 2 })
    };
    let plane = Vec::from_iter(members(set).iter().flat_map(mirrored));
    assert_eq!(plane.len() as u64, set.count(), "the list of {set} is not whole");
    plane
}

/// Checks the counts of a set and of each lower period, from one pass. Returns the first.
fn check(set: Set, coarse: &Rectangle, finer: u32, way: Way) -> usize {
    let ((l, n), asked, [left, right, low, high]) =
        (kind(set), refined(coarse, finer), sides(coarse));
    let contour = Contour::new(l, n, asked.clone()).unwrap();
    let stretch = once_round(&contour, way).expect("no root is on a side");
    let inside = |(x, y): &(Integer, Integer)| left < *x && *x < right && low < *y && *y < high;
    let mut listed = 0;
    for period in 1..=n {
        listed = plane(Set::mis(l, period).or(Set::hyp(period)).unwrap())
            .into_iter()
            .filter(inside)
            .count();
        let (kind, rectangle) = ((l, period), asked.clone());
        let census = Census { kind, rectangle, members: listed.into(), missing: listed.into() };
        assert_eq!(*stretch.count(period).unwrap().census(), census, "{way:?}");
    }
    listed
}

#[test]
fn chosen_boxes_hold_what_the_lists_say() {
    // With Mis(3,2) and Mis(4,3), n divides l - 1. The boxes hold centres of those periods.
    let sets = [Set::hyp(6), Set::mis(2, 4), Set::mis(3, 2), Set::mis(4, 3)].map(Result::unwrap);
    for (set, way) in sets.into_iter().flat_map(|set| WAYS.map(|way| (set, way))) {
        for sides in [[-1.3, 0.3, -0.9, 1.1], [-100.0, -0.7, -4.5, 0.1], [-0.2, 4.0, -1e30, 1e30]] {
            let listed = check(set, &spanning(sides), 0, way);
            assert!((listed as u64) < set.count());
        }
    }
}

#[test]
fn random_boxes_hold_what_the_lists_say() {
    let (sets, partial, all) = (Vec::from_iter(sets_up_to(7)), Cell::new(0), Cell::new(0));
    on_random_bytes(|bytes| {
        let tape = &mut Tape(bytes);
        let set = tape.pick(&sets);
        let (x, y) = plane(set).swap_remove(usize::from(tape.byte()) % set.count() as usize);
        // Each side is at any distance from that member, and some are on its wrong side.
        let size = tape.pick(&[1.0, 1.0, 0.1, 1e-20]);
        let mut span = |x: Integer| {
            let mut reach = || steps((f64::from(tape.between(-30, 200)) + 0.3) / 230.0 * size);
            let mut ends = [x.clone() - reach(), x + reach()];
            ends.sort();
            ends
        };
        let ([left, right], [low, high]) = (span(x), span(y));
        let coarse = rectangle(GRID_BITS, [left, right, low, high]);
        let way = tape.pick(&[Way::Lanes, Way::Lanes, Way::Mpfr(0), Way::Mpfr(300)]);
        let listed = check(set, &coarse, tape.pick(&[0, 0, 1, 200]), way) as u64;
        partial.set(partial.get() + u32::from(0 < listed && listed < set.count()));
        all.set(all.get() + 1);
    });
    assert!(3 * partial.get() > all.get(), "too few boxes hold a part of their set");
}

/// The size of a set, by Theorem 1 of the paper.
fn size(l: u32, n: u32) -> Integer {
    let lower = (1..n).filter(|&k| n.is_multiple_of(k)).map(|k| size(0, k));
    let centres = (Integer::from(1) << (n - 1)) - lower.sum::<Integer>();
    match l {
        0 => centres,
        _ => centres * ((Integer::from(1) << (l - 1)) - u32::from((l - 1).is_multiple_of(n))),
    }
}

#[test]
fn a_box_round_the_whole_set_holds_it_at_any_order() {
    for (l, n) in [(0, 1), (0, 41), (0, 1000), (2, 198), (101, 100), (100, 100), (999, 1)] {
        for (reach, way) in [(2.1, WAYS[0]), (2.1, WAYS[1]), (3.0, WAYS[0]), (1e300, WAYS[1])] {
            let contour = Contour::new(l, n, spanning([-reach, reach, -reach, reach])).unwrap();
            let stretch = once_round(&contour, way).unwrap();
            for period in [1, n.div_ceil(2), n] {
                assert_eq!(stretch.count(period).unwrap().census().members, size(l, period));
            }
        }
    }
}

#[test]
fn the_parts_of_a_box_add_up() {
    // The line Re c = -2 + 2^-12 crosses the set only where it is thin.
    let (kind, cut) = ((0, 24), -2.0 + 1.0 / 4096.0);
    let [left, right] = [[-3.0, cut, -3.0, 3.0], [cut, 3.0, -3.0, 3.0]]
        .map(|sides| total(kind, &spanning(sides), Way::Lanes).unwrap());
    assert!(left > 0 && right > 0);
    assert_eq!(left + right, size(0, 24));
}

/// At c = -2 + t / 4^n, p_n is close to 2 cos sqrt(t / 6), and p_(n-1) has half that angle.
#[test]
fn a_deep_box_at_the_tip_holds_what_the_cosine_says() {
    let (grid_bits, way) = (220, Way::Mpfr(260));
    let tip = |t: i32| (Integer::from(t) << 20) - (Integer::from(2) << grid_bits);
    let height = Integer::from(200) << 20u32;
    let deep = rectangle(grid_bits, [tip(5), tip(500), -height.clone(), height]);

    // p_100 is 0 at t = 14.8, 133, 370 and 725; p_99 at 59 and 533; p_98 at 237.
    let contour = Contour::new(0, 100, deep.clone()).unwrap();
    let stretch = once_round(&contour, way).unwrap();
    let members = [100, 99, 98, 97, 50].map(|n| stretch.count(n).unwrap().census().members.clone());
    assert_eq!(members, [3, 1, 1, 0, 0]);
    // p_100 + p_99 is 0 at t = 26, twice near 237, and at 658.
    assert_eq!(total((100, 1), &deep, way), Some(3.into()));
    // The grid of the lanes is far too coarse.
    assert_eq!(total((0, 100), &deep, Way::Lanes), None);
}
