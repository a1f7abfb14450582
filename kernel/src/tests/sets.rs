//! Whole small sets, edits of them, and the default radii.

use super::exact::from_steps;
use super::members::{members, sets_up_to, shard};
use super::newton::root_at_tip;
use super::random::on_random_bytes;
use super::tape::Tape;
use crate::{Arithmetic, Failure, Point, Prover, Radii, Set, Shard};
use rug::Rational;
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// The points of every set up to order 5.
static SMALL: LazyLock<BTreeMap<Set, Vec<Point>>> =
    LazyLock::new(|| sets_up_to(5).map(|set| (set, members(set).to_vec())).collect());

#[test]
fn small_sets_are_complete() {
    for (&set, points) in &*SMALL {
        for arithmetic in [Arithmetic::Fixed, Arithmetic::Mpfr] {
            let whole = shard(set, points, arithmetic).unwrap().complete().unwrap();
            let real = points.iter().filter(|point| point.im == 0).count() as u64;
            assert_eq!((whole.summary().real, whole.summary().roots()), (real, set.count().into()));
        }
    }
}

#[test]
fn no_point_passes_for_another_set() {
    let mut prover = Prover::new(Arithmetic::Fixed);
    for (&own, points) in &*SMALL {
        for set in sets_up_to(12).filter(|&set| set != own) {
            assert!(prover.prove(set, points[0], set.default_radii(), 0).is_err(), "{own} {set}");
        }
    }
    let mut failure = |own: Result<Set, _>, set: Result<Set, _>| {
        let set = set.unwrap();
        prover.prove(set, SMALL[&own.unwrap()][0], set.default_radii(), 0).unwrap_err()
    };
    assert_eq!(failure(Set::hyp(3), Set::hyp(6)), Failure::ExactType(3, 0));
    assert_eq!(failure(Set::mis(2, 2), Set::mis(2, 4)), Failure::ExactType(4, 2));
    assert_eq!(failure(Set::mis(2, 2), Set::mis(3, 2)), Failure::ExactType(4, 2));
}

#[test]
fn an_edit_that_changes_the_roots_listed_is_rejected() {
    let sets = Vec::from_iter(SMALL.keys().copied());
    on_random_bytes(|bytes| {
        let tape = &mut Tape(bytes);
        let (set, other) = (tape.pick(&sets), tape.pick(&sets));
        let (mut points, r) = (SMALL[&set].clone(), set.default_radii().location);
        let mut index = || usize::from(tape.byte()) % points.len();
        let (i, j) = (index(), index());
        let beside = |z: Point, by| Point { im: z.im + by, ..z };
        let twin = beside(points[j], tape.pick(&[0, 1, r / 2, r - 1, r, r + 1, 2 * r]));
        match tape.byte() % 5 {
            0 if i != j => points[i] = twin,
            1 if other != set => points[i] = tape.pick(&SMALL[&other]),
            2 => points[i] = beside(points[i], r + 1 + (tape.steps() >> 2)),
            3 => points.push(twin),
            _ => drop(points.remove(i)),
        }
        points.sort();
        // In one list, or cut in two.
        let (left, right) = points.split_at(usize::from(tape.byte()) % (points.len() + 1));
        let shards: Result<Vec<_>, _> =
            [left, right].iter().map(|part| shard(set, part, Arithmetic::Fixed)).collect();
        assert!(shards.and_then(|shards| Shard::join(set, &shards)?.complete()).is_err());
    });
}

#[test]
fn sets_have_limits_and_names() {
    let mis = Set::mis(60, 4).unwrap();
    assert_eq!((mis.preperiod(), mis.period(), mis.order()), (60, 4, 64));
    assert_eq!(format!("{mis} {}", Set::hyp(64).unwrap()), "Mis(60,4) Hyp(64)");
    for (set, cause) in [
        (Set::hyp(0), "period must be at least 1"),
        (Set::mis(2, 0), "period must be at least 1"),
        (Set::mis(1, 3), "preperiod must be at least 2"),
        (Set::mis(0, 3), "preperiod must be at least 2"),
        (Set::hyp(65), "at most 64"),
        (Set::mis(2, 63), "at most 64"),
        (Set::mis(u32::MAX, 2), "at most 64"),
    ] {
        assert!(set.unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn the_defaults_are_those_specified() {
    for set in sets_up_to(Set::MAX_ORDER) {
        let m = set.order() as i32;
        let (most, basin) = match (set.preperiod(), m) {
            (0, ..=40) => (85070591, 85070591730235),
            (0, 41) => (85070591, 8507059173024),
            (0, _) => (85070591, 1 << (125 - 2 * m).max(2)),
            (_, ..=37) => (850, 850706),
            _ => (850, 1 << (132 - 3 * m).max(2)),
        };
        let location = u128::min(most, basin / 8).max(1);
        assert_eq!(set.default_radii(), Radii { location, basin }, "{set}");
        assert!(basin > 3 * location);
    }
}

#[test]
fn the_defaults_imply_the_paper_s_claims() {
    let decimal = |digits| Rational::from((1, 10u128.pow(digits)));
    for (set, r, e) in [(Set::hyp(40), 30, 24), (Set::hyp(41), 30, 25), (Set::mis(3, 32), 35, 32)] {
        let Radii { location, basin } = set.unwrap().default_radii();
        assert!(from_steps(location) <= decimal(r) && from_steps(basin) >= decimal(e));
    }
}

#[test]
fn the_defaults_hold_where_roots_are_closest() {
    let hyp = [40, 41, 42, 47, 62].map(|n| (Set::hyp(n), 15.0));
    let mis = [35, 37, 38, 40, 44].map(|order| (Set::mis(3, order - 3), 236.8));
    for (set, offset) in hyp.into_iter().chain(mis) {
        let set = set.unwrap();
        let point = root_at_tip(offset, set).unwrap().nearest_point().unwrap();
        for arithmetic in [Arithmetic::Fixed, Arithmetic::Mpfr] {
            assert_eq!(shard(set, &[point], arithmetic).map(|s| s.summary().real), Ok(1), "{set}");
        }
    }
}

#[test]
fn the_paper_s_separation_fails_at_order_35() {
    let set = Set::mis(3, 32).unwrap();
    let pair = [236.8, 236.9].map(|t| root_at_tip(t, set).unwrap().nearest_point().unwrap());
    assert_eq!(shard(set, &pair, Arithmetic::Fixed).unwrap().summary().real, 2);
    let distance = from_steps(pair[1].re - pair[0].re);
    assert!(distance > 1.61e-28 && distance < 1.63e-28);
}
