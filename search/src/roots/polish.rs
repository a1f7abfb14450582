//! From near a root to its grid point and record, in a fixed row of steps on lanes.
//!
//! A Newton step on the descent's own rung gives over 20 bits of the distance between roots. A
//! third-order step in two limbs triples that, and one orbit in three limbs appraises the result.
//! The few roots that this leaves in any doubt go to `settle`.

use super::Finder;
use super::appraisal::{Appraiser, record};
use super::batch::Batch;
use super::columns::{Limbs, WIDTH, first_lanes};
use super::orbit::Term;
use super::polynomial::Sum;
use super::settle::Settled;
use super::statistics::Statistics;
use crate::numbers::{
    COARSE, FINE, GRID_STEP, Long, MAX_LANES, Mask, Planar, Position, Rung, Short, Twin, Vector,
    Vectorised, rounder, two_to,
};
use mandelcert_kernel::Point;

/// Bounds on errors, which the amplification multiplies: the relative one of a derivative, which is
/// kept in binary64, and that of a step in three limbs, in grid steps.
const SLOPE_ERROR: f64 = two_to(-45);
const STEP_ERROR: f64 = two_to(-12);
/// What the derivative does not see of a term: its third limb.
const UNSEEN: f64 = 16.0 * FINE;
/// The figures of a record are trusted to this many times the relative error of the derivative.
const RECORD_MARGIN: f64 = 64.0;

/// Halley's step, to the same order: -q (1 + q P'' / 2P'), where q = P / P'.
#[inline(always)]
fn third_order_step<V: Vector>(sum: Sum, c: Limbs<V>) -> Planar<V> {
    let c = c.numbers::<Short<V>>();
    // A bend is half a second derivative.
    let (mut term, mut bend) = (Term::first(c), Planar::real(0.0));
    let (mut low, mut low_bend) = (Term::zero(), bend);
    for k in 1..sum.high {
        if k == sum.low {
            (low, low_bend) = (term, bend);
        }
        let Planar { re, im } = term.slope;
        let square = Planar::new(re.mul_sub(re, im.mul(im)), re.twice().mul(im));
        (term, bend) = (term.next(k, c), term.gain().mul_add(bend, square));
    }
    let sample = term.sum(1.0, &low);
    let inverse = sample.slope.inverse();
    let quotient = sample.value * inverse;
    quotient * (Planar::real(-1.0) - quotient * (bend + low_bend) * inverse)
}

/// One part of a root, as numbers of [`COARSE`], [`FINE`] and grid steps. Each has [`WHOLE`] added.
struct Rounded<V> {
    digits: [V; 3],
    /// How far it was from the middle of two grid points, in steps.
    room: V,
}

/// Adding this rounds to a whole number, and leaves that in the last bits.
const WHOLE: f64 = rounder(1.0);

impl<V: Vector> Rounded<V> {
    /// c - quotient.
    #[inline(always)]
    fn new(Long(high, middle, low): Long<V>, quotient: V) -> Self {
        let (upper, whole) = (quotient.rounded(FINE), V::splat(WHOLE));
        let steps = low.sub(quotient.sub(upper)).times(1.0 / GRID_STEP);
        let digits = [
            high.mul_add(V::splat(1.0 / COARSE), whole),
            middle.sub(upper).mul_add(V::splat(1.0 / FINE), whole),
            steps.add(whole),
        ];
        Rounded { digits, room: V::splat(0.5).sub(steps.sub(steps.rounded(1.0)).abs()) }
    }
}

/// The grid steps that one lane's digits make.
#[inline(always)]
fn steps(digits: &[[f64; MAX_LANES]; 3], lane: usize) -> i128 {
    let digit =
        |i: usize| i128::from(digits[i][lane].to_bits().wrapping_sub(WHOLE.to_bits()) as i64);
    let place = |grid: f64| (grid / GRID_STEP) as i128;
    digit(0).wrapping_mul(place(COARSE)).wrapping_add(digit(1) * place(FINE) + digit(2))
}

struct Polishing<'a, 'b> {
    finder: &'a Finder,
    batch: &'a mut Batch<'b>,
    approaches: &'a [Position],
    settled: &'a mut Vec<Settled>,
    /// The places in `settled` that are in doubt, each with a point near its root.
    doubts: &'a mut Vec<(usize, Point)>,
}

impl Polishing<'_, '_> {
    /// Finishes the `used` lanes from `first` on.
    #[inline(always)]
    fn finish<V: Vector>(&mut self, appraiser: &mut Appraiser<Long<V>>, first: usize, used: usize) {
        let c = self.batch.parameters::<V>(first);
        let c = c.moved(third_order_step(self.finder.polynomial.main, c)).numbers();
        let found = appraiser.appraise(c, first_lanes(used));
        let (re, im) = (Rounded::new(c.0, found.quotient.re), Rounded::new(c.1, found.quotient.im));

        // The relative error of the derivative, anywhere from here to the root.
        let distance = found.quotient.re.abs().add(found.quotient.im.abs());
        let drift = distance.add(V::splat(UNSEEN)).mul(found.curvature);
        let doubt = found.amplification.mul_add(V::splat(SLOPE_ERROR), drift);
        let error =
            doubt.mul_add(distance.times(1.0 / GRID_STEP), found.amplification.times(STEP_ERROR));
        let nearest = error.below(re.room).and(error.below(im.room));
        let sure = V::bits(nearest.and(doubt.times(RECORD_MARGIN).below(found.slack)));
        let better =
            V::bits(doubt.below(V::splat(1.0 / 64.0)).and(distance.below(V::splat(COARSE))));

        let re = [re.digits[0].to_array(), re.digits[1].to_array(), re.digits[2].to_array()];
        let im = [im.digits[0].to_array(), im.digits[1].to_array(), im.digits[2].to_array()];
        let (basin, amplification) = (found.basin.to_array(), found.amplification.to_array());
        let lower_type = V::bits(found.lower_type);
        for lane in 0..used {
            let (re, im) = (steps(&re, lane), steps(&im, lane));
            let point = Point { re: re.abs_diff(i128::MIN), im: im.unsigned_abs() };
            if sure >> lane & 1 == 0 {
                let rough = || self.batch.position(first + lane).to_point();
                let guess = if better >> lane & 1 != 0 { point } else { rough() };
                self.doubts.push((self.settled.len(), guess));
            }
            self.settled.push(if lower_type >> lane & 1 != 0 {
                Settled::LowerType(point)
            } else {
                Settled::Root(point, record(basin[lane], amplification[lane]))
            });
        }
    }
}

impl Vectorised for Polishing<'_, '_> {
    #[inline(always)]
    fn run<V: Vector>(mut self) {
        let mut appraiser = Appraiser::<Long<Twin<V>>>::new(self.finder.set);
        for approaches in self.approaches.chunks(WIDTH) {
            let lanes = approaches.len();
            for (lane, approach) in approaches.iter().enumerate() {
                self.batch.positions.set(lane, approach);
            }
            self.batch.evaluate(&self.finder.polynomial.main.into(), lanes);
            for lane in (0..lanes).step_by(V::LANES) {
                self.batch.shift(lane, Planar::<V>::real(0.0) - self.batch.quotient(lane));
            }
            for lane in (0..lanes).step_by(Twin::<V>::LANES) {
                self.finish(&mut appraiser, lane, Twin::<V>::LANES.min(lanes - lane));
            }
        }
    }
}

impl Finder {
    /// Adds to `settled` where Newton's method goes from each approach, which is a position as the
    /// batch holds them.
    pub(super) fn polish(
        &self,
        batch: &mut Batch,
        approaches: &[Position],
        settled: &mut Vec<Settled>,
        statistics: &mut Statistics,
    ) {
        let mut unsure = Vec::new();
        let doubts = &mut unsure;
        self.instructions.run(Polishing { finder: self, batch, approaches, settled, doubts });
        for rung in [batch.rung, Rung::DoubleDouble, Rung::TripleDouble] {
            statistics.polishing[rung as usize] += approaches.len() as u64;
        }
        let (places, guesses): (Vec<_>, Vec<_>) = unsure.into_iter().unzip();
        for (place, outcome) in places.into_iter().zip(self.settle(&guesses, statistics)) {
            settled[place] = outcome;
        }
    }
}
