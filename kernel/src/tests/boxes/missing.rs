//! Rules `heights`, `inside` and `missing`, for shards.

use super::{Way, count, kind, rectangle, refined, shrunk, spanning, steps};
use crate::root::tests::forged;
use crate::tests::members::{members, shard};
use crate::{Arithmetic, Census, Failure, GRID_BITS, Point, Radii, Rectangle, Set, Shard, Tally};
use rug::Integer;

/// Mis(3,3) has 12 members, of which 2 are real, and r0 = 850.
fn set() -> Set {
    Set::mis(3, 3).unwrap()
}

fn proved(points: &[Point]) -> Shard {
    shard(set(), points, Arithmetic::Fixed).unwrap()
}

fn missing<T>(within: &Rectangle, upper: &Shard<T>, lower: &Shard<T>) -> Result<Integer, Failure> {
    let count = count(kind(set()), within, Way::Lanes).unwrap();
    let found = count.missing_from(upper, lower)?.census().clone();
    assert_eq!(found, Census { missing: found.missing.clone(), ..count.census().clone() });
    Ok(found.missing)
}

fn plane() -> Rectangle {
    spanning([-2.5, 2.5, -2.5, 2.5])
}

#[test]
fn what_a_list_leaves_out_is_missing() {
    let (all, none) = (members(set()), proved(&[]));
    let (whole, real) = (proved(all), all.iter().filter(|z| z.im == 0).count());
    assert_eq!(missing(&plane(), &whole, &whole), Ok(0.into()));
    assert_eq!(missing(&plane(), &none, &none), Ok(12.into()));
    // A real root is counted in the upper shard alone.
    assert_eq!(missing(&plane(), &whole, &none), Ok((all.len() - real).into()));
    assert_eq!(missing(&plane(), &none, &whole), Ok(all.len().into()));
    for (index, z) in all.iter().enumerate() {
        let rest = proved(&[&all[..index], &all[index + 1..]].concat());
        let pair = u32::from(z.im > 0);
        assert_eq!(missing(&plane(), &rest, &rest), Ok((1 + pair).into()));
        assert_eq!(missing(&plane(), &whole, &rest), Ok(pair.into()));
    }
}

#[test]
fn a_strip_holds_a_run_of_the_list() {
    let (all, r) = (members(set()), set().default_radii().location);
    let (run, [low, high]) = (&all[1..all.len() - 1], [-2.0, 2.0].map(steps));
    let [first, last] = [run[0], run[run.len() - 1]].map(|z| Integer::from(z.signed_re()));
    let strip = rectangle(GRID_BITS, [first - (r << 90), last + (r << 90), low, high]);
    let (part, whole) = (proved(run), proved(all));
    assert_eq!(missing(&strip, &part, &part), Ok(0.into()));
    assert_eq!(missing(&strip, &whole, &part), Err(Failure::Outside));
    assert_eq!(missing(&strip, &part, &whole), Err(Failure::Outside));
    let told = Shard::attested(*part.summary()).unwrap();
    assert_eq!(missing(&strip, &told, &told), Ok(0.into()));
}

#[test]
fn a_count_can_be_asked_again() {
    let (whole, none) = (proved(members(set())), proved(&[]));
    let count = count(kind(set()), &plane(), Way::Lanes).unwrap();
    let again = count.missing_from(&whole, &whole).unwrap().missing_from(&none, &none).unwrap();
    assert_eq!(again.census(), count.census());
}

#[test]
fn a_shard_of_another_set_is_refused_even_if_empty() {
    let own = proved(&[]);
    for other in [Set::mis(3, 1), Set::mis(2, 3), Set::hyp(3)] {
        let other = Tally::new(other.unwrap(), 0).finish();
        assert_eq!(missing(&plane(), &other, &own), Err(Failure::OtherSet));
        assert_eq!(missing(&plane(), &own, &other), Err(Failure::OtherSet));
    }
}

/// Forged roots, each as Re, Im and r in steps from 1, where a contour is easy to follow.
fn near_one(roots: &[(u128, u128, u128)]) -> Shard {
    let mut tally = Tally::new(set(), 0);
    for &(re, im, location) in roots {
        let radii = Radii { location, ..set().default_radii() };
        tally.push(&forged(set(), Point { re: (3 << GRID_BITS) + re, im }, radii)).unwrap();
    }
    tally.finish()
}

/// These sides, counted from 1, are the least that hold the shards: on any grid, to one step.
#[track_caller]
fn check_least<T>(upper: &Shard<T>, lower: &Shard<T>, re: [i32; 2], im: [impl Into<Integer>; 2]) {
    let ([left, right], [low, high]) = (re.map(|x| steps(1.0) + x), im.map(Into::into));
    let coarse = rectangle(GRID_BITS, [left, right, low, high]);
    for least in [refined(&coarse, 5), coarse] {
        assert!(missing(&least, upper, lower).is_ok());
        for smaller in shrunk(&least).iter().filter(|smaller| smaller.im.0 <= smaller.im.1) {
            assert_eq!(missing(smaller, upper, lower), Err(Failure::Outside), "{smaller:?}");
        }
    }
}

#[test]
fn each_side_must_clear_a_root_by_its_radius() {
    // The highest and the lowest are neither first nor last. Re has the largest r of all.
    let roots =
        [(0, 7000, 1), (2000, 9000, 20), (4000, 5000, 30), (6000, 6000, 800), (8000, 8000, 2)];
    let (some, none) = (near_one(&roots), near_one(&[]));
    check_least(&some, &none, [-800, 8800], [4970, 9020]);
    check_least(&none, &some, [-800, 8800], [-9020, -4970]);
    check_least(&some, &some, [-800, 8800], [-9020, 9020]);
    check_least(&some, &near_one(&[(9000, 1000, 5)]), [-800, 9005], [-1005, 9020]);
}

#[test]
fn a_real_root_has_no_height() {
    let (real, none) = (near_one(&[(0, 500, 500)]), near_one(&[]));
    check_least(&real, &real, [-500, 500], [0, 0]);
    for [low, high] in [[1, 2000], [-2000, -1]] {
        let off = rectangle(GRID_BITS, [steps(0.5), steps(1.5), low.into(), high.into()]);
        assert_eq!(missing(&off, &real, &none), Err(Failure::Outside));
    }
    let mixed = near_one(&[(0, 3000, 10), (2000, 0, 10)]);
    check_least(&mixed, &none, [-10, 2010], [0, 3010]);
}

#[test]
fn joined_shards_have_the_heights_of_all() {
    let parts = [&[(0, 9000, 20)][..], &[], &[(3000, 5000, 30)], &[(6000, 7000, 1)]].map(near_one);
    let (whole, none) = (Shard::join(set(), &parts).unwrap(), Shard::join(set(), &[]).unwrap());
    check_least(&whole, &none, [-30, 6030], [4970, 9020]);
}

#[test]
fn an_attested_shard_may_have_any_height_up_to_two() {
    let told = |roots| Shard::attested(*near_one(roots).summary()).unwrap();
    let (some, none) = (told(&[(0, 9000, 20)]), told(&[]));
    check_least(&some, &none, [-20, 20], [0.0, 2.0].map(steps));
    check_least(&none, &some, [-20, 20], [-2.0, 0.0].map(steps));
    let joined = Shard::join(set(), &[some, told(&[(3000, 5000, 30)])]).unwrap();
    check_least(&joined, &joined, [-30, 3030], [-2.0, 2.0].map(steps));
}
