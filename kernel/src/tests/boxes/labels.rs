//! Each test of rules `labels` and `escape`, just inside and just outside.

use crate::label::Labels;
use crate::limbs::Pair;
use crate::tests::arithmetics::Precision;
use crate::tests::hostile::HostileLong;
use crate::tests::laws::labels::labels_on;
use crate::{GRID_BITS, Point};
use rug::Float;

const ONE: u128 = 1 << GRID_BITS;

/// Whether the disk passes, and at which term that is decided.
fn outcome(found: Labels) -> (bool, usize) {
    (found.passed == 1, found.ratios.len())
}

fn on_lanes(kind: (u32, u32), (re, im): (u128, u128), e: u128) -> (bool, usize) {
    outcome(labels_on::<Pair<1>>(Precision::LANES, kind, Point { re, im }, e))
}

/// The outcome in MPFR, which is the same under any hostile errors.
fn elsewhere(kind: (u32, u32), (re, im): (u128, u128), e: u128) -> (bool, usize) {
    let (at, z) = (Precision { long: 127, short: 63 }, Point { re, im });
    let expected = outcome(labels_on::<(Float, Float)>(at, kind, z, e));
    for seed in 0..20 {
        let at = Precision::hostile(seed, 140, 40);
        assert_eq!(outcome(labels_on::<HostileLong>(at, kind, z, e)), expected, "seed {seed}");
    }
    expected
}

fn everywhere(kind: (u32, u32), z: (u128, u128), e: u128) -> (bool, usize) {
    let expected = elsewhere(kind, z, e);
    assert_eq!(on_lanes(kind, z, e), expected);
    expected
}

#[test]
fn a_disk_that_touches_a_root_has_no_label() {
    for z in [(3 * ONE, 0), (ONE, 0), (2 * ONE, ONE)] {
        assert_eq!(everywhere((0, 1), z, ONE), (false, 1));
        assert_eq!(everywhere((0, 1), z, ONE - (ONE >> 28)), (true, 1));
    }
}

#[test]
fn an_orbit_escapes_once_all_of_its_disk_is_beyond_two() {
    // |1.5 + 2i| = 2.5.
    for (z, e) in [((7 * (ONE / 2), 2 * ONE), ONE / 2), ((2 * ONE, 2 * ONE + (ONE >> 8)), ONE >> 8)]
    {
        assert_eq!(everywhere((0, 9), z, e - (ONE >> 28)), (true, 1));
        assert_eq!(everywhere((0, 9), z, e).1, 2);
    }
    // The orbit of -2 stays at 2.
    assert_eq!(everywhere((0, 9), (0, 0), 0), (true, 9));
}

#[test]
fn a_disk_without_a_label_is_not_saved_by_its_escape() {
    // All of D(1, 3/16) is beyond 2 at p_3. Its ratio there is too wide for a label.
    assert_eq!(everywhere((0, 9), (3 * ONE, 0), ONE / 16), (true, 3));
    assert_eq!(everywhere((0, 9), (3 * ONE, 0), ONE / 16 * 3), (false, 3));
}

#[test]
fn a_sum_has_the_spread_of_both_its_terms() {
    // At -2 + t, p_2 + p_1 is about -2t, and the gains are 5 and 1.
    let t = 300 << 90;
    assert_eq!(everywhere((2, 1), (t, 0), 99 << 90), (true, 2));
    assert_eq!(everywhere((2, 1), (t, 0), 101 << 90), (false, 2));
}

#[test]
fn a_ratio_has_the_spread_of_all_three_factors() {
    // At -1 + t, p_2 is about -t, with the gain 3. So G_3 has a label while (1 + 3e/t)^2 < 2.
    let t = 1000 << 90;
    assert_eq!(everywhere((0, 3), (ONE + t, 0), 138 << 90), (true, 3));
    assert_eq!(everywhere((0, 3), (ONE + t, 0), 139 << 90), (false, 3));
}

#[test]
fn no_centre_beyond_the_limit_is_squared() {
    // These disks have a label, and reach to less than 2 from 0.
    let (three, under) = ((2 * ONE, 3 * ONE), (2 * ONE, 3 * ONE - (ONE >> 28)));
    assert_eq!([three, under].map(|z| on_lanes((0, 5), z, 3 * ONE / 2).1), [1, 2]);
    let (over, under) = ((0, 7 * (ONE / 2)), (0, 3 * ONE));
    assert_eq!([over, under].map(|z| elsewhere((0, 5), z, 5 * (ONE / 2)).1), [1, 2]);
}
