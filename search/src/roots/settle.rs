//! Newton's method on the grid: ends at the grid point nearest the root, with its record.

use super::appraisal::{Appraiser, Radii, record};
use super::columns::{ABREAST, Positions};
use super::orbit::Term;
use super::polynomial::Sum;
use super::statistics::Statistics;
use super::{Finder, multiprecision};
use crate::numbers::{Complex, GRID_STEP, Position, Rung, Triple, Vector, Vectorised, two_to};
use mandelcert_certificates::cert::Record;
use mandelcert_kernel::{Point, Set};

/// Enough to come in from a rough guess between the closest of pairs, a bit at a time.
const MOST_STEPS: usize = 100;
/// Triple-double places a root to 2^-28 of a step, times the amplification. This leaves room.
const UNCERTAINTY: f64 = two_to(-20);

/// Where Newton's method went from a grid point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Settled {
    /// To a root of the set.
    Root(Point, Record),
    /// To a root of a lower type.
    LowerType(Point),
    Lost,
}

impl Settled {
    #[inline(always)]
    pub(super) fn point(self) -> Option<Point> {
        match self {
            Settled::Root(point, _) | Settled::LowerType(point) => Some(point),
            Settled::Lost => None,
        }
    }
}

#[derive(Clone, Copy)]
struct Guess {
    index: usize,
    point: Point,
    /// MPFR has found the point to be the nearest.
    confirmed: bool,
}

/// One lane of an appraisal.
struct Outlook {
    /// From the point to the root, in grid steps.
    offset: Complex,
    amplification: f64,
    lower_type: bool,
    record: Record,
}

struct Appraise<'a> {
    set: Set,
    guesses: &'a [Guess],
    out: &'a mut Vec<Outlook>,
}

impl Vectorised for Appraise<'_> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let mut appraiser = Appraiser::<Triple<V>>::new(self.set, Sum::lower_types(self.set));
        let mut positions = Positions::default();
        for guesses in self.guesses.chunks(ABREAST * V::LANES) {
            for (lane, guess) in guesses.iter().enumerate() {
                positions.set(lane, &guess.point.into());
            }
            let (mut c, mut terms) = ([Term::zero().z; ABREAST], [Term::zero(); ABREAST]);
            let vectors = guesses.len().div_ceil(V::LANES);
            for i in 0..vectors {
                c[i] = positions.load(i * V::LANES).numbers();
                terms[i] = Term::first(c[i]);
            }
            let rates = [Radii::first(1.0); ABREAST];
            appraiser.follow(1..self.set.order(), &c[..vectors], &mut terms, rates);
            let found = appraiser.appraise(guesses.len());
            for (found, guesses) in found.iter().zip(guesses.chunks(V::LANES)) {
                let (re, im) = (found.quotient.re.to_array(), found.quotient.im.to_array());
                let (basin, amplification) =
                    (found.basin.to_array(), found.amplification.to_array());
                let lower_type = V::bits(found.lower_type);
                self.out.extend((0..guesses.len()).map(|lane| Outlook {
                    offset: Complex::new(re[lane], im[lane]) * (-1.0 / GRID_STEP),
                    amplification: amplification[lane],
                    lower_type: lower_type >> lane & 1 != 0,
                    record: record(basin[lane], amplification[lane]),
                }));
            }
        }
    }
}

impl Finder {
    pub fn settle(&self, points: &[Point], statistics: &mut Statistics) -> Vec<Settled> {
        let mut settled = vec![Settled::Lost; points.len()];
        let guess = |(index, &point)| Guess { index, point, confirmed: false };
        let mut guesses: Vec<_> = points.iter().enumerate().map(guess).collect();
        for _ in 0..MOST_STEPS {
            if guesses.is_empty() {
                break;
            }
            statistics.polishing[Rung::TripleDouble as usize] += guesses.len() as u64;
            let mut out = Vec::with_capacity(guesses.len());
            self.instructions.run(Appraise { set: self.set, guesses: &guesses, out: &mut out });
            let mut appraisals = out.into_iter();
            guesses.retain_mut(|guess| {
                let Some(Outlook { offset, amplification, lower_type, record }) = appraisals.next()
                else {
                    return false;
                };
                let farthest = offset.re.abs().max(offset.im.abs());
                if !offset.is_finite() || farthest * GRID_STEP > 1.0 {
                    return false;
                }
                let lower_type = lower_type && farthest < 4.0;
                if lower_type {
                    // Any grid point would do, but the tally needs the same one from every ray.
                    settled[guess.index] = Settled::LowerType(guess.point);
                }
                // At a centre the amplification, which is q's, is infinite, and no tie matters.
                let doubt =
                    if lower_type { UNCERTAINTY } else { UNCERTAINTY * amplification.max(1.0) };
                if guess.confirmed || farthest < 0.5 - doubt {
                    if !lower_type {
                        settled[guess.index] = Settled::Root(guess.point, record);
                    }
                    return false;
                }
                if farthest < 0.5 + doubt.min(1e6) {
                    statistics.ties += 1;
                    guess.point = multiprecision::nearest(self.polynomial.main, guess.point);
                    guess.confirmed = true;
                } else {
                    let whole = Complex::new(offset.re.round(), offset.im.round());
                    guess.point = Position::from(guess.point).moved(whole * GRID_STEP).to_point();
                }
                true
            });
        }
        settled
    }
}
