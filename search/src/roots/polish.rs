//! From near a root to its grid point and record, in a fixed row of steps on lanes.
//!
//! Two Newton steps on the descent's own rung give about 30 bits of the distance between roots. A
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
    COARSE, FINE, GRID_STEP, Long, Mask, Planar, Position, Rung, Short, Vector, Vectorised, two_to,
};
use mandelcert_kernel::Point;

const NEWTON_STEPS: usize = 2;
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

/// One part of a root, as multiples of [`COARSE`], [`FINE`] and the grid step.
struct Rounded<V> {
    digits: [V; 3],
    /// How far it was from the middle of two grid points, in steps.
    room: V,
}

impl<V: Vector> Rounded<V> {
    /// c - quotient.
    #[inline(always)]
    fn new(Long(high, middle, low): Long<V>, quotient: V) -> Self {
        let whole = quotient.rounded(FINE);
        let steps = low.sub(quotient.sub(whole)).times(1.0 / GRID_STEP);
        let digits =
            [high.times(1.0 / COARSE), middle.sub(whole).times(1.0 / FINE), steps.rounded(1.0)];
        Rounded { digits, room: V::splat(0.5).sub(steps.sub(digits[2]).abs()) }
    }
}

/// The grid steps that three digits make.
#[inline(always)]
fn steps(digits: [f64; 3]) -> i128 {
    let places = [COARSE, FINE].map(|grid| (grid / GRID_STEP) as i128);
    let [high, middle, low] = digits.map(|digit| i128::from(digit as i64));
    high.wrapping_mul(places[0]).wrapping_add(middle * places[1] + low)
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
            let [re, im] =
                [&re, &im].map(|part| steps([part[0][lane], part[1][lane], part[2][lane]]));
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
        let mut appraiser = Appraiser::<Long<V>>::new(self.finder.set);
        for approaches in self.approaches.chunks(WIDTH) {
            let lanes = approaches.len();
            for (lane, approach) in approaches.iter().enumerate() {
                self.batch.positions.set(lane, approach);
            }
            for _ in 0..NEWTON_STEPS {
                self.batch.evaluate(&self.finder.polynomial.main.into(), lanes);
                for lane in (0..lanes).step_by(V::LANES) {
                    self.batch.shift(lane, Planar::<V>::real(0.0) - self.batch.quotient(lane));
                }
            }
            for lane in (0..lanes).step_by(V::LANES) {
                self.finish(&mut appraiser, lane, V::LANES.min(lanes - lane));
            }
        }
    }
}

impl Finder {
    /// Where Newton's method goes from each approach, which is a position as the batch holds them.
    pub(super) fn polish(
        &self,
        batch: &mut Batch,
        approaches: &[Position],
        statistics: &mut Statistics,
    ) -> Vec<Settled> {
        let (mut all, mut unsure) = (Vec::with_capacity(approaches.len()), Vec::new());
        let (settled, doubts) = (&mut all, &mut unsure);
        self.instructions.run(Polishing { finder: self, batch, approaches, settled, doubts });
        for (rung, steps) in
            [(batch.rung, NEWTON_STEPS), (Rung::DoubleDouble, 1), (Rung::TripleDouble, 1)]
        {
            statistics.polishing[rung as usize] += (steps * approaches.len()) as u64;
        }
        let (places, guesses): (Vec<_>, Vec<_>) = unsure.into_iter().unzip();
        for (place, settled) in places.into_iter().zip(self.settle(&guesses, statistics)) {
            all[place] = settled;
        }
        all
    }
}
