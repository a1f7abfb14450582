//! Rules `contour`, `pieces` and `turns`: which pieces are followed, and which are joined.

use super::{WAYS, Way, follow, halving, once_round, rectangle, refined, spanning, steps};
use crate::tests::random::on_random_bytes;
use crate::tests::tape::Tape;
use crate::{Contour, Failure, GRID_BITS, Piece, Stretch};
use rug::Integer;

fn piece(from: f64, to: f64) -> Piece {
    (steps(from), steps(to))
}

/// Round 0, which is Hyp(1), and 4 long.
fn square() -> Contour {
    Contour::new(0, 1, spanning([-0.5, 0.5, -0.5, 0.5])).unwrap()
}

#[test]
fn the_disk_of_a_piece_holds_it_and_no_more() {
    on_random_bytes(|bytes| {
        let tape = &mut Tape(bytes);
        let (x, y) = (tape.between(-9, 9), tape.between(-9, 9));
        let (width, height) = (tape.between(0, 6), tape.between(0, 6));
        let contour = Contour::new(0, 1, rectangle(200, [x, x + width, y, y + height])).unwrap();
        // The path, one step at a time.
        let mut path = vec![(x, y)];
        for (way, side) in [((1, 0), width), ((0, 1), height), ((-1, 0), width), ((0, -1), height)]
        {
            for _ in 0..side {
                let (x, y) = path[path.len() - 1];
                path.push((x + way.0, y + way.1));
            }
        }
        assert_eq!(contour.length(), path.len() - 1);
        let from = tape.between(0, path.len() as i32 - 1);
        let to = tape.between(from, path.len() as i32 - 1);
        let [re, im, radius] = contour.disk(&(from.into(), to.into())).map(|x| x.to_i32().unwrap());
        let part = &path[from as usize..=to as usize];
        assert!(part.iter().all(|(x, y)| (x - re).pow(2) + (y - im).pow(2) <= radius * radius));
        assert!(part.contains(&(re, im)) && radius == (to - from + 1) / 2);
    });
}

#[test]
fn sides_are_moved_to_three() {
    let contour = Contour::new(0, 1, spanning([-5.0, 1e9, -3.5, 4.0])).unwrap();
    assert_eq!(contour.length(), steps(24.0));
    for (far, re, im) in [(0.0, -3.0, -3.0), (7.0, 3.0, -2.0), (14.0, 1.0, 3.0), (21.0, -3.0, 0.0)]
    {
        assert_eq!(contour.disk(&piece(far, far)), [re, im, 0.0].map(steps));
    }
}

#[test]
fn a_piece_that_runs_backwards_is_not_followed() {
    let contour = square();
    for way in WAYS {
        assert!(follow(&contour, &(5.into(), 5.into()), way).is_some());
        for backwards in [(5.into(), 4.into()), piece(0.25, 0.0), piece(4.0, 0.0), piece(8.0, 0.0)]
        {
            assert!(follow(&contour, &backwards, way).is_none());
        }
    }
}

#[test]
fn a_piece_is_under_four_long() {
    // The radius 4 is 2^128 steps, which the lanes would read as 0.
    for way in WAYS {
        for (from, to) in [(-2.0, 6.0), (0.0, 8.0), (0.0, 4.0), (0.0, 2f64.powi(200))] {
            assert!(follow(&square(), &piece(from, to), way).is_none());
        }
    }
    // This one is followed up to the last step.
    for bits in [0, 10] {
        let line = Contour::new(0, 1, refined(&spanning([2.5, 2.5, -2.0, 2.0]), bits)).unwrap();
        let four = steps(4.0) << bits;
        for way in WAYS {
            assert!(follow(&line, &(1.into(), four.clone()), way).is_some());
            assert!(follow(&line, &(0.into(), four.clone()), way).is_none());
        }
    }
}

#[test]
fn the_lanes_widen_a_disk_by_three_steps() {
    // A disk round 100 steps from 0, on a grid on which no shift loses anything.
    for bits in [0, 10] {
        let line = refined(&rectangle(GRID_BITS, [100, 100, -500, 500]), bits);
        let contour = Contour::new(0, 1, line).unwrap();
        let passes = |radius: i32, way| {
            let ends = [500 - radius, 500 + radius].map(|far| Integer::from(far) << bits);
            follow(&contour, &ends.into(), way).is_some()
        };
        assert!(passes(96, Way::Lanes) && !passes(97, Way::Lanes));
        assert!(passes(99, WAYS[1]) && !passes(100, WAYS[1]));
    }
}

#[test]
fn mpfr_has_the_bits_asked_for_and_at_least_127() {
    let passes = |distance: u32, bits| {
        let x = (Integer::from(1) << (300 - distance)) - (Integer::from(1) << 300u32);
        let contour = Contour::new(0, 2, rectangle(300, [x.clone(), x, 0.into(), 0.into()]));
        contour.unwrap().follow_in_mpfr(&(0.into(), 0.into()), bits).is_some()
    };
    // So near to the root -1.
    assert!(passes(115, 0) && !passes(125, 0) && !passes(125, 127) && passes(250, 270));
}

#[test]
fn stretches_join_only_end_to_start() {
    let contour = square();
    let part =
        |from: i32, to: i32| follow(&contour, &(from.into(), to.into()), Way::Lanes).unwrap();
    for next in [part(9, 20), part(9, 9)] {
        assert_eq!(part(0, 9).join(next).map(drop), Ok(()));
    }
    for next in [part(10, 20), part(8, 20), part(0, 9), part(-5, 0)] {
        assert_eq!(part(0, 9).join(next).map(drop), Err(Failure::Gap));
    }
}

#[test]
fn stretches_of_two_contours_do_not_join() {
    let (contour, sides) = (square(), [-0.5, 0.5, -0.5, 0.5]);
    let join = |other: Contour| {
        let [first, next] = [(&contour, 0, 9), (&other, 9, 20)]
            .map(|(on, from, to)| follow(on, &(from.into(), to.into()), Way::Lanes).unwrap());
        first.join(next).map(drop)
    };
    assert_eq!(join(square()), Ok(()));
    for (l, n, other) in [
        (0, 2, spanning(sides)),
        (2, 1, spanning(sides)),
        (0, 1, spanning([-0.5, 0.5, -0.5, 0.75])),
        (0, 1, spanning([0.5, 1.5, -0.5, 0.5])),
        (0, 1, refined(&spanning(sides), 1)),
    ] {
        assert_eq!(join(Contour::new(l, n, other).unwrap()), Err(Failure::Gap));
    }
}

#[test]
fn only_once_round_gives_a_count() {
    let (contour, four) = (square(), || steps(4.0));
    let count = |from: Integer, to| {
        let stretch = halving(&contour, (from, to), Way::Lanes).unwrap();
        stretch.count(1).map(|count| count.census().members.clone())
    };
    assert_eq!(count(0.into(), four()), Ok(1.into()));
    for (from, to) in [(1, four()), (-1, four()), (0, four() - 1), (0, four() + 1), (1, four() + 1)]
    {
        assert_eq!(count(from.into(), to), Err(Failure::Gap));
    }
    assert_eq!(count(0.into(), 0.into()), Err(Failure::Gap));
    assert_eq!(count(0.into(), four() * 2), Err(Failure::Gap));
    let once = once_round(&contour, Way::Lanes).unwrap();
    assert_eq!(once.clone().join(once).map(drop), Err(Failure::Gap));
}

#[test]
fn stretches_join_in_any_grouping_and_from_both_arithmetics() {
    // The top escapes at once, and so has fewer labels than its neighbours.
    let contour = Contour::new(2, 4, spanning([-1.2, 0.1, -0.1, 2.5])).unwrap();
    let cut = |k: u32| contour.length() * k / 7u32;
    let part = |k: u32| halving(&contour, (cut(k), cut(k + 1)), WAYS[k as usize % 2]).unwrap();
    let from_left = (0..7).map(part).reduce(|done, next| done.join(next).unwrap());
    let from_right = (0..7).rev().map(part).reduce(|done, before| before.join(done).unwrap());
    let members = |whole: Option<Stretch>| {
        [1, 2, 3, 4].map(|n| whole.as_ref().unwrap().count(n).unwrap().census().members.clone())
    };
    let expected = members(once_round(&contour, Way::Lanes));
    assert!(expected[3] > 0);
    assert_eq!([members(from_left), members(from_right)], [expected.clone(), expected]);
}

#[test]
fn each_of_32_lanes_follows_its_own_piece_and_no_other_lane_does() {
    let contour = Contour::new(2, 3, spanning([-1.3, 0.6, -0.7, 2.2])).unwrap();
    // What a stretch records, without the zeros at the end.
    let record = |stretch: &Stretch| {
        let turning = |all: &[(i64, i64)]| {
            Vec::from_iter(all.iter().copied().enumerate().filter(|(_, turn)| *turn != (0, 0)))
        };
        (stretch.ends.clone(), turning(&stretch.ratios), turning(&stretch.sums))
    };
    for shift in 0..3 {
        // All round the box. One in three is too long, in turn.
        let pieces: [Piece; 34] = std::array::from_fn(|lane| {
            let from = (lane * 11 % 34) as f64 * 0.28;
            piece(from, from + if (lane + shift) % 3 == 0 { 3.9 } else { 1e-4 })
        });
        let together = contour.follow(&pieces);
        assert_eq!(together.len(), pieces.len());
        for (lane, piece) in pieces.iter().enumerate() {
            let alone = follow(&contour, piece, Way::Lanes);
            assert_eq!(alone.is_none(), (lane + shift) % 3 == 0);
            let expected = alone.as_ref().filter(|_| lane < 32).map(record);
            assert_eq!(together[lane].as_ref().map(record), expected, "lane {lane}");
        }
    }
}
