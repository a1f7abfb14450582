//! From a box and proved roots to the verdict.

use mandelcert_certificates::claims::Window;
use mandelcert_counting::{Counter, Fault, Lanes, Refusal, Region, Sides};
use mandelcert_kernel::{Claim, Failure, Located};
use rug::{Integer, Rational};

/// The centres of period 3: the real one, the upper one and the lower one.
const THIRD: [[f64; 2]; 3] = [
    [-1.754_877_666_246_692_8, 0.0],
    [-0.122_561_166_876_653_62, 0.744_861_766_619_744_2],
    [-0.122_561_166_876_653_62, -0.744_861_766_619_744_2],
];

fn counter() -> Counter<'static> {
    Counter {
        lanes: Lanes::best(),
        limit: 100_000_000,
        progress: &|_, _| {},
        is_cancelled: &|| false,
    }
}

fn region([left, right, low, high]: [f64; 4]) -> Region {
    let range = |a, b| Rational::from_f64(a).zip(Rational::from_f64(b));
    Region::new(range(left, right), range(low, high))
}

fn root((preperiod, period): (u32, u32), z: [f64; 2], grid_bits: u32) -> (Located, u32) {
    let steps = |x| (Rational::from_f64(x).unwrap() << grid_bits).round().into_numer_denom().0;
    let ([re, im], location, basin) = (z.map(steps), Integer::from(4), Integer::from(1024));
    let claim = Claim { preperiod, period, grid_bits, re, im, location, basin };
    (claim.prove(grid_bits + 100, |_| {}).unwrap(), grid_bits + 100)
}

/// The verdict on some centres of period 3, which a replay must repeat.
fn judge(sides: [f64; 4], which: &[usize]) -> Result<(), Fault> {
    let roots = Vec::from_iter(which.iter().map(|&index| root((0, 3), THIRD[index], 40)));
    let counted = counter().window((0, 3), &region(sides))?;
    let verdict = counted.judge(&counter(), roots.clone());
    assert_eq!(counter().replay(counted.window(), 40)?.judge(&counter(), roots), verdict);
    verdict
}

#[test]
fn a_root_that_is_dropped_repeated_or_outside_is_a_fault() {
    let sides = [-2.0, 1.0, -0.5, 1.0];
    assert_eq!(judge(sides, &[1, 0]), Ok(()));
    assert_eq!(judge(sides, &[0]), Err(Fault::Missing(1.into())));
    assert_eq!(judge(sides, &[1, 1, 0]), Err(Fault::Root(1, Failure::Repeated)));
    assert_eq!(judge(sides, &[0, 1, 2]), Err(Fault::Root(2, Failure::Outside)));
    assert_eq!(judge([0.5, 1.0, 0.5, 1.0], &[]), Ok(()));
}

#[test]
fn a_side_on_the_axis_keeps_the_real_roots_and_one_of_each_pair() {
    for (sides, own, other) in [([-2.0, 1.0, 0.0, 1.0], 1, 2), ([-2.0, 1.0, -1.0, 0.0], 2, 1)] {
        assert_eq!(judge(sides, &[0, own]), Ok(()));
        assert_eq!(judge(sides, &[0, other]), Err(Fault::Root(1, Failure::Outside)));
        assert_eq!(judge(sides, &[0, own, other]), Err(Fault::Root(2, Failure::Outside)));
        assert_eq!(judge(sides, &[own]), Err(Fault::Missing(1.into())));
        assert_eq!(judge(sides, &[0]), Err(Fault::Missing(2.into())));
        assert_eq!(judge(sides, &[own, 0, 0]), Err(Fault::Root(2, Failure::Repeated)));
    }
}

#[test]
fn a_thin_box_round_the_axis_has_the_real_roots() {
    assert_eq!(judge([-2.0, 1.0, -1e-9, 1e-9], &[0]), Ok(()));
    let counted = counter().window((0, 2), &region([-2.0, 1.0, 0.0, 0.0])).unwrap();
    assert!(!counted.is_half());
    assert_eq!(counted.judge(&counter(), vec![root((0, 2), [-1.0, 0.0], 200)]), Ok(()));
}

#[test]
fn a_side_through_a_root_is_moved_at_first_and_refused_in_a_replay() {
    let counted = counter().window((2, 2), &region([-1.0, 1.0, 0.0, 1.0])).unwrap();
    let [low, high] = Sides::of(&counted.window().rectangle).im;
    assert!(low == "0" && high.starts_with("1.0000000000000000000000000000"), "{high}");
    let judge = |bits| counted.judge(&counter(), vec![root((2, 2), [0.0, 1.0], bits)]);
    // The last grid is finer than that of the count.
    let verdicts = [Err(Fault::Root(0, Failure::Outside)), Ok(()), Ok(())];
    assert_eq!([40, 120, 1000].map(judge), verdicts);

    let mut window = counted.window().clone();
    window.rectangle.im.1 = Integer::from(1) << window.rectangle.grid_bits;
    assert_eq!(counter().replay(&window, 0).err(), Some(Refusal::Crowded.into()));
}

#[test]
fn the_lowest_period_is_found_and_replayed() {
    let lowest = |last, sides| counter().lowest(last, &region(sides)).unwrap();
    let found = lowest(8, [-0.3, 0.0, 0.6, 0.9]);
    assert_eq!((found.window().period, found.count().census().members.to_u8()), (3, Some(1)));
    assert_eq!(found.judge(&counter(), vec![root((0, 3), THIRD[1], 40)]), Ok(()));
    for period in [4, 6, 7] {
        let window = Window { period, ..found.window().clone() };
        assert_eq!(counter().replay(&window, 0).err(), Some(Fault::Lower(3)));
    }
    let none = lowest(600, [0.1, 0.125, 0.1, 0.125]);
    assert_eq!((none.window().period, none.judge(&counter(), Vec::new())), (600, Ok(())));
}

#[test]
fn no_lower_period_is_passed_over() {
    // Near the cusp, the lowest period is about pi over the square root of the distance.
    let periods = [1.517e-4, 1.505e-4, 1.485e-4].map(|distance| {
        let region = region([0.25 + distance - 2e-6, 0.25 + distance, 0.0, 4e-6]);
        let period = counter().lowest(270, &region).unwrap().window().period;
        let counted = |period| counter().window((0, period), &region).unwrap();
        let has = |period| counted(period).count().census().members > 0;
        assert!(has(period) && !has(period - 1), "{period}");
        period
    });
    // They are counted 256 at a time.
    assert_eq!(periods, [256, 257, 258]);
}

#[test]
fn the_lower_periods_count_against_the_limit() {
    let inside = region([0.1, 0.125, 0.1, 0.125]);
    let counter = Counter { limit: 400_000, ..counter() };
    assert!(counter.window((0, 1000), &inside).is_ok());
    assert_eq!(counter.lowest(1000, &inside).err(), Some(Refusal::Costly));
}
