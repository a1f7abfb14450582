//! Rules `distinct`, `join`, `attested` and `complete`, on forged roots, against a plain reading
//! of the specification.

use super::random::on_random_bytes;
use super::tape::Tape;
use crate::root::tests::forged;
use crate::{Attested, Failure, Point, Radii, Root, Set, Shard, Summary, Tally};

/// Mis(3,4) has 24 members, r0 = 850 and e0 = 850706.
fn set() -> Set {
    Set::mis(3, 4).unwrap()
}

const DEFAULT: Radii = Radii { location: 850, basin: 850706 };
const LEAST: u128 = 1700;

fn at(re: u128, im: u128) -> Point {
    Point { re, im }
}

fn root(re: u128, im: u128) -> Root {
    forged(set(), at(re, im), DEFAULT)
}

/// A multiple of half the separation, or a step to either side.
fn near_lattice(tape: &mut Tape, separation: u128, most: i32) -> u128 {
    let multiple = tape.between(0, most) as u128 * separation / 2;
    multiple.saturating_add_signed(tape.pick(&[0, 0, 1, -1]))
}

fn any_radii(tape: &mut Tape) -> Radii {
    Radii { location: tape.pick(&[1, 400, 850]), basin: tape.pick(&[850706, 1 << 30, 1 << 40]) }
}

fn summary_of(roots: &[Root], separation: u128) -> Summary {
    let real = roots.iter().filter(|root| root.point().im <= root.radii().location).count() as u64;
    let radii = Radii {
        location: roots.iter().map(|root| root.radii().location).max().unwrap_or(0),
        basin: roots.iter().map(|root| root.radii().basin).min().unwrap_or(u128::MAX),
    };
    let range = roots.first().zip(roots.last()).map(|(a, b)| (a.point(), b.point()));
    Summary { set: set(), real, non_real: roots.len() as u64 - real, range, separation, radii }
}

#[test]
fn a_tally_accepts_what_comparing_all_pairs_accepts() {
    on_random_bytes(|bytes| {
        let tape = &mut Tape(bytes);
        let claimed = tape.pick(&[0, LEAST - 1, LEAST + 2, 10_000]);
        let separation = claimed.max(LEAST);
        let (mut tally, mut kept, mut re) = (Tally::new(set(), claimed), Vec::<Root>::new(), 0);
        for _ in 0..tape.between(0, 24) {
            re += near_lattice(tape, separation, 3) * tape.pick(&[0, 1, 1]) / tape.pick(&[1, 1, 5]);
            let z = at(re.saturating_sub(tape.pick(&[0, 0, 1])), near_lattice(tape, separation, 8));
            let new = forged(set(), z, any_radii(tape));
            let apart = |w: Point| z.re.abs_diff(w.re).max(z.im.abs_diff(w.im)) >= separation;
            let sound = kept.iter().all(|w| w.point() < z && apart(w.point()))
                && (z.im <= new.radii().location || 2 * z.im >= separation);
            assert_eq!(tally.push(&new).is_ok(), sound);
            kept.extend(sound.then_some(new));
        }
        assert_eq!(*tally.finish().summary(), summary_of(&kept, separation));
    });
}

#[test]
fn a_tally_names_what_is_wrong() {
    let mut tally = Tally::new(set(), 0);
    tally.push(&root(100, 0)).unwrap();
    tally.push(&root(101, 5000)).unwrap();
    let claim = |location, basin| forged(set(), at(9000, 0), Radii { location, basin });
    for (root, failure) in [
        (forged(Set::mis(4, 3).unwrap(), at(9000, 0), DEFAULT), Failure::OtherSet),
        (claim(851, 850706), Failure::WeakClaim),
        (claim(850, 850705), Failure::WeakClaim),
        (root(101, 5000), Failure::Order(at(101, 5000))),
        (root(100, 9000), Failure::Order(at(101, 5000))),
        (root(102, 0), Failure::Separation(at(100, 0))),
        (forged(set(), at(9000, 849), Radii { location: 1, ..DEFAULT }), Failure::Conjugate),
    ] {
        assert_eq!(tally.push(&root), Err(failure));
    }
    tally.push(&root(u128::MAX, u128::MAX - DEFAULT.location)).unwrap();
}

#[test]
fn a_conjugate_keeps_an_odd_separation_too() {
    let mut tally = Tally::new(set(), 1801);
    assert_eq!(tally.push(&root(0, 900)), Err(Failure::Conjugate));
    tally.push(&root(0, 901)).unwrap();
}

#[test]
fn a_vertical_line_holds_1024_points() {
    let mut tally = Tally::new(set(), 0);
    tally.push(&root(0, 0)).unwrap();
    for k in 0..1024 {
        tally.push(&root(LEAST, k * LEAST)).unwrap();
    }
    assert_eq!(tally.push(&root(2 * LEAST - 1, 1 << 40)), Err(Failure::Crowded));
    tally.push(&root(2 * LEAST, 1 << 40)).unwrap();
}

#[test]
fn a_tally_forgets_the_points_that_it_has_passed() {
    let mut tally = Tally::new(set(), 0);
    (0..100).for_each(|k| tally.push(&root(k * LEAST, 0)).unwrap());
    // The first, the last, and the last again in the window.
    assert_eq!(format!("{tally:?}").matches("Point").count(), 3);
}

#[test]
fn a_join_accepts_what_comparing_all_pairs_accepts() {
    on_random_bytes(|bytes| {
        let tape = &mut Tape(bytes);
        let (mut lists, mut re) = (Vec::new(), 4 * LEAST);
        for _ in 0..tape.between(0, 4) {
            re = re + near_lattice(tape, LEAST, 9) - LEAST / 2 - 1 + tape.pick(&[0, 1, 1]);
            let list = (0..tape.between(0, 2) as u128).map(|k| {
                re += k * tape.pick(&[0, LEAST]);
                forged(set(), at(re, (2 * k + tape.pick(&[0, 1])) * 2 * LEAST), any_radii(tape))
            });
            lists.push((list.collect::<Vec<_>>(), tape.pick(&[LEAST, 2 * LEAST])));
        }
        lists.sort_by_cached_key(|_| tape.byte());
        let parts: Vec<_> = lists.iter().map(|(list, s)| summary_of(list, *s)).collect();
        let shards: Vec<_> = parts.iter().map(|&part| Shard::attested(part).unwrap()).collect();

        let apart = |i: usize, j: usize| {
            let (Some(a), Some(b)) = (parts[i].range, parts[j].range) else { return true };
            let gap = parts[i].separation.max(parts[j].separation);
            a.1.re + gap <= b.0.re || b.1.re + gap <= a.0.re
        };
        match Shard::join(set(), &shards) {
            Ok(whole) => {
                assert!((0..parts.len()).all(|i| (0..i).all(|j| apart(i, j))));
                let mut roots: Vec<_> = lists.into_iter().flat_map(|(list, _)| list).collect();
                roots.sort_by_key(Root::point);
                let least = parts.iter().map(|part| part.separation).min().unwrap_or(u128::MAX);
                assert_eq!(*whole.summary(), summary_of(&roots, least));
            }
            Err(Failure::Overlap(i, j)) => assert!(i != j && !apart(i, j)),
            Err(other) => panic!("{other}"),
        }
    });
}

fn attested(re: u128, real: u64, non_real: u64) -> Shard<Attested> {
    Shard::attested(Summary { real, non_real, ..summary_of(&[root(re, 0)], LEAST) }).unwrap()
}

#[test]
fn only_the_exact_count_is_complete() {
    let count = |shard: Shard<Attested>| shard.complete().map(|all| all.summary().roots());
    assert_eq!(count(attested(0, 4, 10)), Ok(24));
    assert_eq!(count(attested(0, 3, 10)), Err(Failure::Count(23, 24)));
    assert_eq!(count(attested(0, 5, 10)), Err(Failure::Count(25, 24)));
    // Twice this many is 24 modulo 2^64.
    assert!(count(attested(0, 0, (1 << 63) + 12)).is_err());

    let join = |real| Shard::join(set(), &[attested(0, 2, 5), attested(LEAST, real, 5)]);
    assert_eq!(count(join(2).unwrap()), Ok(24));
    assert_eq!(join(3).unwrap_err(), Failure::Count(25, 24));
    assert!(join(u64::MAX).is_err());
}

#[test]
fn a_join_refuses_another_set_or_a_repeated_shard() {
    let (other, empty) = (Set::mis(4, 3).unwrap(), Tally::new(set(), 0).finish());
    assert_eq!(Shard::join(other, &[attested(0, 1, 0)]).unwrap_err(), Failure::OtherSet);
    assert_eq!(Shard::join(other, &[empty]).unwrap_err(), Failure::OtherSet);
    assert_eq!(Shard::join(set(), &[attested(0, 1, 0); 2]).unwrap_err(), Failure::Overlap(0, 1));
}

#[test]
fn a_join_refuses_a_shard_deep_inside_another() {
    let outer = Shard::attested(summary_of(&[root(0, 0), root(9 * LEAST, 0)], LEAST)).unwrap();
    let joined = Shard::join(set(), &[attested(4 * LEAST, 1, 0), outer]);
    assert_eq!(joined.unwrap_err(), Failure::Overlap(1, 0));
}

#[test]
fn figures_that_no_shard_has_are_not_attested() {
    let sound = summary_of(&[root(0, 0), root(LEAST, 0)], LEAST);
    assert_eq!(*Shard::attested(sound).unwrap().summary(), sound);
    for (summary, failure) in [
        (Summary { range: Some((at(1, 0), at(0, 0))), ..sound }, Failure::Summary),
        (Summary { range: None, ..sound }, Failure::Summary),
        (Summary { real: 0, ..sound }, Failure::Summary),
        (Summary { separation: LEAST - 1, ..sound }, Failure::Summary),
        (Summary { radii: Radii { location: 851, ..DEFAULT }, ..sound }, Failure::WeakClaim),
        (Summary { radii: Radii { basin: 850705, ..DEFAULT }, ..sound }, Failure::WeakClaim),
    ] {
        assert_eq!(Shard::attested(summary).unwrap_err(), failure);
    }
}

#[test]
fn failures_are_told_in_words() {
    assert_eq!(Failure::Count(23, 24).to_string(), "23 roots, but the set has 24");
    assert!(Failure::Limits.to_string().ends_with("out of range"));
    assert!(Failure::ExactType(3, 0).to_string().ends_with("period divides 3"));
    assert!(Failure::ExactType(4, 2).to_string().ends_with("p_4 = p_2"));
}
