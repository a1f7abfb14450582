//! A polynomial and its derivative at many parameters at once, on any rung.

use super::chart::Chart;
use super::columns::{Column, Limbs, Plane, Positions};
use super::orbit::{Addend, Sample, Term};
use super::polynomial::Polynomial;
use crate::numbers::{
    Complex, Double, Instructions, Number, Planar, Position, Rung, Triple, Twin, Vector, Vectorised,
};

/// Parameters, and what the last evaluation gave at each.
pub struct Batch<'a> {
    pub rung: Rung,
    pub instructions: Instructions,
    chart: &'a Chart,
    /// In binary64 only the first limb counts, and it is the offset from the chart's origin.
    pub positions: Positions,
    /// P and 1 / P'.
    pub value: Plane,
    pub inverse_slope: Plane,
    /// Over 1 where a root of the cofactor is far nearer than any of the main factor, or where both
    /// vanish, the cofactor at least doubly, as at a centre. It is the square of a ratio of distances.
    pub foreign: Column,
}

/// By how much a root of the cofactor must be the nearer, to be far nearer.
pub const FAR_NEARER: f64 = 256.0;

impl<'a> Batch<'a> {
    pub fn new(chart: &'a Chart, rung: Rung, instructions: Instructions) -> Batch<'a> {
        let (positions, value, inverse_slope, foreign) = Default::default();
        Batch { rung, instructions, chart, positions, value, inverse_slope, foreign }
    }

    #[inline(always)]
    fn is_charted(&self) -> bool {
        self.rung == Rung::Binary64
    }

    /// What the positions are offsets from, if they are.
    pub fn origin(&self) -> Option<&Position> {
        self.is_charted().then_some(&self.chart.origin)
    }

    /// Puts a lane at this offset from the chart's origin.
    #[inline(always)]
    pub fn place(&mut self, lane: usize, offset: Complex) {
        if self.is_charted() {
            self.positions.0[0].set(lane, offset);
        } else {
            self.positions.set(lane, &self.chart.origin.moved(offset));
        }
    }

    /// From the chart's origin to a lane.
    #[inline(always)]
    pub fn offset(&self, lane: usize) -> Complex {
        if self.is_charted() {
            self.positions.0[0].get(lane)
        } else {
            self.positions.get(lane).offset(&self.chart.origin)
        }
    }

    pub fn position(&self, lane: usize) -> Position {
        let Limbs { re, im } = self.parameters(lane);
        Position { re, im }
    }

    /// The parameters from `lane` on.
    #[inline(always)]
    pub fn parameters<V: Vector>(&self, lane: usize) -> Limbs<V> {
        if self.is_charted() {
            Limbs::splat(&self.chart.origin).moved(self.positions.0[0].load(lane))
        } else {
            self.positions.load(lane)
        }
    }

    #[inline(always)]
    pub fn shift<V: Vector>(&mut self, lane: usize, by: Planar<V>) {
        if self.is_charted() {
            self.positions.0[0].store(lane, self.positions.0[0].load(lane) + by);
        } else {
            self.positions.store(lane, self.positions.load(lane).moved(by));
        }
    }

    /// The square of how far errors blur the parameters.
    #[inline(always)]
    pub fn blur<V: Vector>(&self, lane: usize) -> V {
        if self.is_charted() {
            self.chart.blur(self.positions.0[0].load(lane))
        } else {
            V::splat(self.rung.resolution() * self.rung.resolution())
        }
    }

    /// P / P'. Newton's step is its opposite.
    #[inline(always)]
    pub fn quotient<V: Vector>(&self, lane: usize) -> Planar<V> {
        self.value.load(lane) * self.inverse_slope.load(lane)
    }

    /// Evaluates in the first `lanes` lanes. The chart must be one for this polynomial, unless that is
    /// a single term that the chart reaches.
    pub fn evaluate(&mut self, polynomial: &Polynomial, lanes: usize) {
        self.instructions.run(Evaluation { batch: self, polynomial, lanes });
    }
}

struct Evaluation<'a, 'b> {
    batch: &'a mut Batch<'b>,
    polynomial: &'a Polynomial,
    lanes: usize,
}

impl Evaluation<'_, '_> {
    #[inline(always)]
    fn in_chart<V: Vector>(&mut self) {
        for lane in (0..self.lanes).step_by(V::LANES) {
            let offset = self.batch.positions.0[0].load::<V>(lane);
            let [high, low] = self.batch.chart.terms(self.polynomial.main, offset);
            let sum = Sample { value: high.value + low.value, slope: high.slope + low.slope };
            if self.polynomial.full {
                let (value, slope) = (high.value - low.value, high.slope - low.slope);
                self.store_product(lane, sum, Sample { value, slope });
            } else {
                self.store(lane, sum);
            }
        }
    }

    #[inline(always)]
    fn in_numbers<N: Number>(&mut self) {
        let sum = self.polynomial.main;
        for lane in (0..self.lanes).step_by(N::Lanes::LANES) {
            let c = self.batch.positions.load(lane).numbers::<N>();
            let (mut term, mut low) = (Term::first(c), Term::zero());
            for k in 1..sum.high {
                if k == sum.low {
                    low = term;
                }
                term = term.next(k, Addend::new(c));
            }
            if self.polynomial.full {
                self.store_product(lane, term.sum(1.0, &low), term.sum(-1.0, &low));
            } else {
                self.store(lane, term.sum(1.0, &low));
            }
        }
    }

    #[inline(always)]
    fn store<V: Vector>(&mut self, lane: usize, sample: Sample<V>) {
        self.batch.value.store(lane, sample.value);
        self.batch.inverse_slope.store(lane, sample.slope.inverse());
    }

    #[inline(always)]
    fn store_product<V: Vector>(&mut self, lane: usize, main: Sample<V>, cofactor: Sample<V>) {
        let (left, right) = (main.slope * cofactor.value, main.value * cofactor.slope);
        self.store(lane, Sample { value: main.value * cofactor.value, slope: left + right });
        let vanishes = main.value.norm().below(V::splat(1e-12));
        let ratio = V::select(vanishes, V::splat(1.9), V::splat(FAR_NEARER));
        self.batch.foreign.store(lane, right.norm().div(left.scaled(ratio).norm()));
    }
}

impl Vectorised for Evaluation<'_, '_> {
    #[inline(always)]
    fn run<V: Vector>(mut self) {
        match self.batch.rung {
            Rung::Binary64 => self.in_chart::<Twin<V>>(),
            #[cfg(target_arch = "x86_64")]
            Rung::Fp80 => self.in_numbers::<crate::numbers::Extended>(),
            Rung::TripleDouble => self.in_numbers::<Triple<V>>(),
            _ => self.in_numbers::<Double<Twin<V>>>(),
        }
    }
}
