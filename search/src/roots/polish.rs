//! From near a root to its grid point and record, in a fixed row of steps on lanes.
//!
//! Newton's method on the descent's own rung gives over 20 bits of the distance between roots. A
//! third-order step in two limbs triples that, and one orbit in three limbs appraises the result.
//! Both orbits skip their early terms where a series can stand for them.
//! The few roots that this leaves in any doubt go to `settle`.

use super::Finder;
use super::appraisal::{Appraisal, Appraiser, Radii, addends, record};
use super::batch::Batch;
use super::columns::{ABREAST, Abreast, Limbs, WIDTH, first_lanes};
use super::legs::{Leg, legs};
use super::orbit::{Addend, Term};
use super::polynomial::Sum;
use super::settle::Settled;
use super::statistics::Statistics;
use crate::numbers::{
    COARSE, FINE, GRID_STEP, Long, MAX_LANES, Mask, Planar, Position, Rung, Short, Vector,
    Vectorised, rounder, two_to,
};
use mandelcert_kernel::Point;
use std::ops::Range;

/// Bounds on errors, which the amplification multiplies: the relative one of a derivative, which is
/// kept in binary64, and that of a step in three limbs, in grid steps.
const SLOPE_ERROR: f64 = two_to(-45);
const STEP_ERROR: f64 = two_to(-12);
/// What the derivative does not see of a term: its third limb.
const UNSEEN: f64 = 16.0 * FINE;
/// The figures of a record are trusted to this many times the relative error of the derivative.
const RECORD_MARGIN: f64 = 64.0;

/// A Newton step from where |P|^6 / |P'| is over this seldom leaves the next near enough. Another is
/// taken if more than a few lanes of a batch were so far off.
const ROUGH: f64 = two_to(-80);
const FEW_LANES: u32 = 4;

/// A term in two limbs, with half its second derivative.
#[derive(Clone, Copy)]
struct Bent<V: Vector> {
    term: Term<Short<V>>,
    bend: Planar<V>,
}

impl<V: Vector> Bent<V> {
    /// Takes the orbits of c from p_k to p_(k+1), for each k of `steps`.
    #[inline(always)]
    fn advance(orbits: &mut [Self], c: &[Addend<Short<V>>], steps: Range<u32>) {
        for k in steps {
            if k.is_multiple_of(2) { Self::step(orbits, c, 0) } else { Self::step(orbits, c, 1) }
        }
    }

    #[inline(always)]
    fn step(orbits: &mut [Self], c: &[Addend<Short<V>>], parity: u32) {
        for (Bent { term, bend }, &c) in orbits.iter_mut().zip(c) {
            let Planar { re, im } = term.slope;
            let square = Planar::new(re.mul_sub(re, im.mul(im)), re.twice().mul(im));
            (*term, *bend) = (term.next(parity, c), term.gain().mul_add(*bend, square));
        }
    }

    /// Halley's step for the sum of two terms, to the same order: -q (1 + q P'' / 2P'), where q = P / P'.
    #[inline(always)]
    fn third_order_step(&self, low: &Self) -> Planar<V> {
        let sample = self.term.sum(1.0, &low.term);
        let inverse = sample.slope.inverse();
        let quotient = sample.value * inverse;
        quotient * (Planar::real(-1.0) - quotient * (self.bend + low.bend) * inverse)
    }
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
    sharp: usize,
    settled: &'a mut Vec<Settled>,
    /// The places in `settled` that are in doubt, each with a point near its root.
    doubts: &'a mut Vec<(usize, Point)>,
    statistics: &'a mut Statistics,
}

/// Halley's steps for the sum from c, which lies at these offsets in the legs' series.
#[inline(always)]
fn third_order_steps<V: Vector>(
    (sum, legs): (Sum, &[Leg]),
    c: &[(Short<V>, Short<V>)],
    offsets: &Abreast<Planar<V>>,
) -> Abreast<Planar<V>> {
    let mut orbits = [Bent { term: Term::zero(), bend: Planar::real(0.0) }; ABREAST];
    let (mut lows, mut steps) = (orbits, [Planar::real(0.0); ABREAST]);
    let addends = addends(c);
    for Leg { steps, series } in legs {
        if let Some(series) = series {
            let (terms, bends) = (series.short_terms(offsets), series.bends(offsets));
            for i in 0..ABREAST {
                orbits[i] = Bent { term: terms[i], bend: bends[i] };
            }
        } else {
            for (orbit, &c) in orbits.iter_mut().zip(c) {
                orbit.term = Term::first(c);
            }
        }
        let mut k = steps.start;
        for end in [sum.low, sum.high] {
            if (steps.start..=steps.end).contains(&end) {
                Bent::advance(&mut orbits, &addends[..c.len()], k..end);
                k = end;
                if end == sum.low {
                    lows = orbits;
                }
            }
        }
    }
    for i in 0..c.len() {
        steps[i] = orbits[i].third_order_step(&lows[i]);
    }
    steps
}

impl Polishing<'_, '_> {
    /// Newton's steps on the batch's own rung.
    #[inline(always)]
    fn sharpen<V: Vector>(&mut self, lanes: usize) {
        for _ in 0..2 {
            self.batch.evaluate(&self.finder.polynomial.main.into(), lanes);
            self.statistics.polishing[self.batch.rung as usize] += lanes as u64;
            let mut rough = 0;
            for lane in (0..lanes).step_by(V::LANES) {
                let size = self.batch.value.load::<V>(lane).norm();
                let cube = size.mul(size).mul(size);
                let error = cube.mul(cube).mul(self.batch.inverse_slope.load::<V>(lane).norm());
                rough |= V::bits(V::splat(ROUGH * ROUGH).below(error)) << lane;
                self.batch.shift(lane, Planar::<V>::real(0.0) - self.batch.quotient(lane));
            }
            if (rough & first_lanes(lanes)).count_ones() <= FEW_LANES {
                return;
            }
        }
    }

    /// Polishes up to [`ABREAST`] vectors of the batch.
    #[inline(always)]
    fn abreast<V: Vector>(
        &mut self,
        legs: &[Leg],
        appraiser: &mut Appraiser<Long<V>>,
        first: usize,
        lanes: usize,
    ) {
        let vectors = lanes.div_ceil(V::LANES);
        let mut starts = [Limbs::splat(&Position::default()); ABREAST];
        let (mut c, mut offsets) = ([Term::zero().z; ABREAST], [Planar::real(0.0); ABREAST]);
        for (i, lane) in (first..first + lanes).step_by(V::LANES).enumerate() {
            (starts[i], offsets[i]) =
                (self.batch.parameters(lane), self.batch.positions.0[0].load(lane));
            c[i] = starts[i].numbers();
        }
        let steps = third_order_steps((self.finder.polynomial.main, legs), &c[..vectors], &offsets);

        let mut c = [Term::zero().z; ABREAST];
        for i in 0..vectors {
            c[i] = starts[i].moved(steps[i]).numbers();
        }
        for Leg { steps: range, series } in legs {
            let (mut terms, mut rates) = ([Term::zero(); ABREAST], [Radii::first(1.0); ABREAST]);
            if let Some(series) = series {
                (terms, rates) = (series.long_terms(&offsets, &steps), series.rates(&offsets));
            } else {
                for i in 0..ABREAST {
                    terms[i] = Term::first(c[i]);
                }
            }
            appraiser.follow(range.clone(), &c[..vectors], &mut terms, rates);
        }
        let mut found = appraiser.appraise(lanes);
        // The last leg's series is the roughest.
        let series = legs.last().and_then(|leg| leg.series.as_ref());
        for (i, lane) in (first..first + lanes).step_by(V::LANES).enumerate() {
            if let Some(series) = series {
                let error = series.error_of_radii(offsets[i], steps[i], found[i].basin);
                found[i].slack = found[i].slack.sub(error);
            }
            self.finish(c[i], &found[i], lane, V::LANES.min(first + lanes - lane));
        }
    }

    /// Finishes the `used` lanes from `first` on, which were appraised at c.
    #[inline(always)]
    fn finish<V: Vector>(
        &mut self,
        c: (Long<V>, Long<V>),
        found: &Appraisal<V>,
        first: usize,
        used: usize,
    ) {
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
        let set = self.finder.set;
        let (legs, lower_types) = legs(set, self.batch.origin(), self.approaches);
        let mut appraiser = Appraiser::<Long<V>>::new(set, lower_types);
        for (before, approaches) in (0..).step_by(WIDTH).zip(self.approaches.chunks(WIDTH)) {
            for (lane, approach) in approaches.iter().enumerate() {
                self.batch.positions.set(lane, approach);
            }
            if before + approaches.len() > self.sharp {
                self.sharpen::<V>(approaches.len());
            }
            for first in (0..approaches.len()).step_by(ABREAST * V::LANES) {
                let lanes = (approaches.len() - first).min(ABREAST * V::LANES);
                self.abreast(&legs, &mut appraiser, first, lanes);
            }
        }
    }
}

impl Finder {
    /// Adds to `settled` where Newton's method goes from each approach, which is a position as the
    /// batch holds them. The first `sharp` of them are as good as after the first step.
    pub(super) fn polish(
        &self,
        batch: &mut Batch,
        approaches: &[Position],
        sharp: usize,
        settled: &mut Vec<Settled>,
        statistics: &mut Statistics,
    ) {
        let mut unsure = Vec::new();
        let doubts = &mut unsure;
        self.instructions.run(Polishing {
            finder: self,
            batch,
            approaches,
            sharp,
            settled,
            doubts,
            statistics,
        });
        for rung in [Rung::DoubleDouble, Rung::TripleDouble] {
            statistics.polishing[rung as usize] += approaches.len() as u64;
        }
        let (places, guesses): (Vec<_>, Vec<_>) = unsure.into_iter().unzip();
        for (place, outcome) in places.into_iter().zip(self.settle(&guesses, statistics)) {
            settled[place] = outcome;
        }
    }
}
