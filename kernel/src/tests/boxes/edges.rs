//! Rectangles at the edge of truth, and those that are refused.

use super::{WAYS, Way, kind, once_round, rectangle, refined, spanning, steps, total};
use crate::tests::members::members;
use crate::{Contour, Failure, GRID_BITS, Rectangle, Set};
use rug::Integer;

/// A ratio must exceed ε. At a distance t from a centre of lower period, one is as small as t^2, or
/// as t^3 near 0.
const FINE: Way = Way::Mpfr(450);

/// The roots that lie on the grid, with their types.
const ROOTS: [((u32, u32), (f64, f64)); 5] = [
    ((0, 1), (0.0, 0.0)),
    ((0, 2), (-1.0, 0.0)),
    ((2, 1), (-2.0, 0.0)),
    ((2, 2), (0.0, 1.0)),
    ((2, 2), (0.0, -1.0)),
];

/// Small boxes of which one side, or the two at a corner, are `margin` steps outside a point. A
/// negative margin leaves the point out.
fn grazing((x, y): (Integer, Integer), margin: i32) -> impl Iterator<Item = Rectangle> {
    let spans = [[-margin, 700], [-300, 500], [-900, margin]];
    let boxes = (0..9).filter(|&k| k != 4).map(move |k| (spans[k / 3], spans[k % 3]));
    boxes.map(move |([left, right], [low, high])| {
        rectangle(
            GRID_BITS,
            [x.clone() + left, x.clone() + right, y.clone() + low, y.clone() + high],
        )
    })
}

#[test]
fn a_root_on_a_side_or_at_a_corner_leaves_no_count() {
    for ((l, n), (x, y)) in ROOTS {
        // Its own type, higher ones that it divides or not, and one of Mis for a centre.
        for kind in [(l, n), (l, 2 * n), (l, n + 1), (if l == 0 { 3 } else { l }, n)] {
            for coarse in grazing((steps(x), steps(y)), 0) {
                assert_eq!(total(kind, &coarse, Way::Lanes), None, "{kind:?} {coarse:?}");
                assert_eq!(total(kind, &refined(&coarse, 3), FINE), None, "{kind:?} {coarse:?}");
            }
        }
    }
}

#[test]
fn a_root_one_step_from_a_side_is_on_the_right_side_of_it() {
    for (own, (x, y)) in ROOTS {
        for (kind, margin) in [(own, 1), (own, -1), ((own.0, 2 * own.1), 1)] {
            let expected = Integer::from(kind == own && margin > 0);
            for coarse in grazing((steps(x), steps(y)), margin) {
                // The pieces must be shorter than that step.
                assert_eq!(total(kind, &refined(&coarse, 8), FINE).as_ref(), Some(&expected));
                assert_eq!(total(kind, &refined(&coarse, 8), Way::Lanes), None);
            }
        }
    }
}

#[test]
fn the_lanes_tell_a_root_from_a_side_to_64_steps() {
    for (kind, (x, y)) in ROOTS {
        for margin in [64, -64] {
            for coarse in grazing((steps(x), steps(y)), margin) {
                assert_eq!(total(kind, &coarse, Way::Lanes), Some(Integer::from(margin > 0)));
            }
        }
    }
}

#[test]
fn a_root_off_the_grid_is_told_from_a_side_to_one_step() {
    for set in [Set::hyp(3), Set::mis(3, 1)].map(Result::unwrap) {
        let z = members(set).last().unwrap();
        for margin in [1, -1] {
            for coarse in grazing((z.signed_re().into(), z.im.into()), margin) {
                let found = total(kind(set), &refined(&coarse, 8), FINE);
                assert_eq!(found, Some(Integer::from(margin > 0)), "{set} {coarse:?}");
            }
        }
    }
}

#[test]
fn a_root_of_lower_preperiod_may_lie_on_a_side() {
    // -2 is Mis(2,1). Mis(3,1) is -1.54 and -0.23 ± 1.12i.
    for way in WAYS {
        assert_eq!(total((3, 1), &spanning([-2.0, -1.25, -1.0, 1.0]), way), Some(1.into()));
    }
}

#[test]
fn a_box_of_no_width_or_height_holds_nothing_or_has_no_count() {
    for way in WAYS {
        for sides in [[-0.5, -0.5, -2.0, 2.0], [-2.5, 1.0, 0.3, 0.3], [-0.5, -0.5, 0.25, 0.25]] {
            assert_eq!(total((0, 4), &spanning(sides), way), Some(0.into()));
            assert_eq!(total((3, 2), &spanning(sides), way), Some(0.into()));
        }
        let e = 1e-35;
        for sides in [[0.0, 0.0, -e, e], [-e, e, 0.0, 0.0], [0.0; 4]] {
            assert_eq!(total((0, 1), &spanning(sides), way), None);
        }
    }
}

/// Among them are the images of boxes round roots, if a part wrapped round by 4.
#[test]
fn a_box_beyond_the_set_holds_nothing() {
    let far = [[2.01, 2.5], [2.5, 3.5], [3.0, 3.0], [3.5, 4.5], [7.0, 9.0], [1e40, 1e50]];
    for [a, b] in far.into_iter().flat_map(|[a, b]| [[a, b], [-b, -a]]) {
        for sides in [[a, b, -1.5, 1.5], [-2.5, 0.5, a, b], [a, b, a, b]] {
            for (kind, way) in [(0, 1), (0, 300), (2, 2)].into_iter().zip([0, 0, 1]) {
                assert_eq!(total(kind, &spanning(sides), WAYS[way]), Some(0.into()), "{sides:?}");
            }
        }
    }
}

#[test]
fn a_contour_needs_a_set_a_grid_and_sides_in_order() {
    let new = |l, n, bits, sides| Contour::new(l, n, rectangle(bits, sides)).map(drop);
    let unit = [0, 1, 0, 1];
    for (l, n, bits) in [(0, 1, 126), (2, u32::MAX - 2, 126), (0, u32::MAX, 1 << 24)] {
        assert_eq!(new(l, n, bits, unit), Ok(()));
    }
    for (l, n) in [(1, 1), (0, 0), (2, 0), (2, u32::MAX - 1)] {
        assert_eq!(new(l, n, 126, unit), Err(Failure::Limits));
    }
    for bits in [0, 125, (1 << 24) + 1] {
        assert_eq!(new(0, 1, bits, unit), Err(Failure::Limits));
    }
    for sides in [[1, 0, 0, 1], [0, 1, 1, 0]] {
        assert_eq!(new(0, 1, 126, sides), Err(Failure::Rectangle));
    }
    // Both of these sides would be moved to 3.
    assert_eq!(Contour::new(0, 1, spanning([5.0, 4.0, 0.0, 1.0])), Err(Failure::Rectangle));
}

#[test]
fn a_pass_counts_only_the_periods_that_it_followed() {
    for l in [0, 2] {
        let contour = Contour::new(l, 3, spanning([-3.0, 3.0, -3.0, 3.0])).unwrap();
        let stretch = once_round(&contour, Way::Lanes).unwrap();
        let outcomes = [0, 1, 3, 4].map(|period| stretch.count(period).map(drop));
        assert_eq!(outcomes, [Err(Failure::Limits), Ok(()), Ok(()), Err(Failure::Limits)]);
    }
}
