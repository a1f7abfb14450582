//! Rules `inside` and `missing`, for points off the grid.

use super::{WAYS, Way, count, kind, rectangle, refined, shrunk, spanning};
use crate::tests::exact::Complex;
use crate::tests::members::members;
use crate::tests::newton::root_from;
use crate::{Claim, Failure, GRID_BITS, Located, Rectangle, Set};
use rug::{Float, Integer};

fn located(
    kind: (u32, u32),
    grid_bits: u32,
    z: [impl Into<Integer>; 2],
    r: u32,
) -> Option<Located> {
    let ((preperiod, period), [re, im]) = (kind, z.map(Into::into));
    let (location, basin) = (r.into(), (4 * r).into());
    Claim { preperiod, period, grid_bits, re, im, location, basin }.prove(300, |_| ()).ok()
}

/// Each member of a set, with its conjugate, to 60 bits and with r = 2 steps of those.
fn whole(set: Set) -> Vec<Located> {
    let points = members(set).iter().map(|z| [z.signed_re() >> 66, (z.im >> 66) as i128]);
    let both = points.flat_map(|[x, y]| [[x, y], [x, -y]].into_iter().take(1 + usize::from(y > 0)));
    both.map(|z| located(kind(set), 60, z, 2).unwrap()).collect()
}

fn missing(kind: (u32, u32), within: &Rectangle, roots: &[Located]) -> Result<Integer, Failure> {
    let count = count(kind, within, WAYS[1]).unwrap();
    Ok(count.missing_off_grid(roots)?.census().missing.clone())
}

fn plane() -> Rectangle {
    spanning([-2.5, 2.5, -2.5, 2.5])
}

#[test]
fn each_point_stands_for_its_own_root_alone() {
    for set in [Set::hyp(5), Set::mis(3, 2)].map(Result::unwrap) {
        let (count, mut roots) = (count(kind(set), &plane(), Way::Lanes).unwrap(), whole(set));
        for lacking in 0..=set.count() {
            assert_eq!(count.missing_off_grid(&roots).unwrap().census().missing, lacking);
            roots.reverse();
            roots.pop();
        }
    }
}

#[test]
fn a_point_of_another_set_is_refused() {
    let (zero, tip) = (whole(Set::hyp(1).unwrap()), whole(Set::mis(2, 1).unwrap()));
    assert_eq!(missing((0, 2), &plane(), &zero), Err(Failure::OtherSet));
    assert_eq!(missing((2, 1), &plane(), &[tip, zero].concat()), Err(Failure::OtherSet));
}

#[test]
fn each_side_must_clear_a_point_by_its_radius() {
    // The root is -i, and the point is 3 steps to its right and 2 above it.
    let y = -(Integer::from(1) << 130u32);
    let root = [located((2, 2), 130, [3.into(), y.clone() + 2], 100).unwrap()];
    let coarse = rectangle(130, [(-97).into(), 103.into(), y.clone() - 98, y + 102]);
    for least in [refined(&coarse, 7), coarse] {
        assert_eq!(missing((2, 2), &least, &root), Ok(0.into()));
        for smaller in shrunk(&least) {
            assert_eq!(missing((2, 2), &smaller, &root), Err(Failure::Outside));
        }
    }
}

#[test]
fn a_point_may_not_have_a_finer_grid_than_the_rectangle() {
    let on = |bits| missing((0, 1), &plane(), &[located((0, 1), bits, [0, 0], 1).unwrap()]);
    assert_eq!([on(GRID_BITS), on(GRID_BITS + 1)], [Ok(0.into()), Err(Failure::Limits)]);
}

#[test]
fn a_repeat_is_found_wherever_it_is_in_the_list() {
    let set = Set::hyp(4).unwrap();
    let (count, roots) = (count(kind(set), &plane(), Way::Lanes).unwrap(), whole(set));
    for root in &roots {
        // On a coarser grid, its square starts further left than those of the root and its conjugate.
        let z = [&root.claim().re, &root.claim().im].map(|x| x.clone() >> 20u32);
        for twin in [root.clone(), located(kind(set), 40, z, 3).unwrap()] {
            for index in 0..=roots.len() {
                let mut list = roots.clone();
                list.insert(index, twin.clone());
                assert_eq!(count.missing_off_grid(&list).map(drop), Err(Failure::Repeated));
            }
        }
    }
}

#[test]
fn squares_that_share_one_step_may_share_a_root() {
    let set = Set::hyp(3).unwrap();
    let root = root_from(Complex(-0.12, 0.74), set).unwrap();
    // Two neighbours on some grid, in either direction, that are both under one step from the root.
    for (right, up) in [(1, 0), (0, 1)] {
        let pair = |bits: u32| {
            let floor = |x: &Float| (x.clone() << bits).floor().to_integer().unwrap();
            let at = |right: u32, up: u32| [floor(&root.0) + right, floor(&root.1) + up];
            let [a, b] = [at(0, 0), at(right, up)].map(|z| located(kind(set), bits, z, 1));
            Some((bits, [a?, b?]))
        };
        let (bits, mut pair) = (GRID_BITS..200).find_map(pair).unwrap();
        let count = count(kind(set), &refined(&plane(), bits - GRID_BITS), Way::Lanes).unwrap();
        for _ in 0..2 {
            assert_eq!(count.missing_off_grid(&pair).map(drop), Err(Failure::Repeated));
            pair.reverse();
        }
    }
}
