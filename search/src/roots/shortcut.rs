//! Takes most odd rays of a fan to their roots in one leap, by way of an earlier term of the orbit.
//!
//! Within a chart, c hardly changes, and often neither does the lower term of P. Then P is one
//! polynomial F, of degree 2^m, in the term Z that comes m before its higher one. So rays that are
//! 2^m turns apart have the same image under Z, and descents along the first 2^m tell where all the
//! images end. These are so short that Z is nearly linear along most rays.

use super::Finder;
use super::batch::Batch;
use super::columns::{Plane, WIDTH, first_lanes};
use super::descent::{Care, Outcome, twist};
use super::orbit::Term;
use super::polynomial::{Polynomial, Sum};
use super::statistics::Statistics;
use super::walk::Line;
use crate::numbers::{Complex, Double, Mask, Number, Planar, Rung, Vector, Vectorised};

/// m, and the number of images.
const TERMS: u32 = 8;
const IMAGES: usize = 1 << TERMS;
/// With fewer turns than this, the descents that find the images are not worth their cost.
const FEWEST_TURNS: usize = 2 * IMAGES;
/// The lower term of P may change by this much within the chart. If by more than a slight amount,
/// the images move so far that a leap needs a second correction.
const MOST_DRIFT: f64 = 0.1;
const SLIGHT_DRIFT: f64 = 0.004;
/// A critical value of F must be this many times as far from the path of P as it moves in the chart.
const CLEARANCE: f64 = 1.1;
/// The shares of its length that a leap's miss, its [`twist`] and a correction may be.
const MISS: f64 = 0.14;
const TWIST: f64 = 0.06;
const CORRECTION: f64 = 0.04;

/// What the leaps of one fan have in common.
pub struct Shortcut<'a> {
    line: &'a Line<'a>,
    polynomial: Polynomial,
    /// Z.
    earlier: Polynomial,
    /// The Newton steps for P that follow a leap.
    corrections: u64,
    /// Where each image ends. It is not a number if its descent did not arrive.
    ends: [Plane; IMAGES / WIDTH],
}

/// Two Newton steps for Z, from the level line to the end of each lane's image, and the corrections.
struct Leap<'a, 'b> {
    shortcut: &'a Shortcut<'a>,
    ends: &'a Plane,
    batch: &'a mut Batch<'b>,
    lanes: usize,
    /// The lanes that are not then known to be near their roots.
    failed: &'a mut u64,
}

impl Vectorised for Leap<'_, '_> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let Leap { shortcut, ends, batch, lanes, failed } = self;
        let (mut changes, mut leaps) = (Plane::default(), Plane::default());
        batch.evaluate(&shortcut.earlier, lanes);
        for lane in (0..lanes).step_by(V::LANES) {
            let change = ends.load::<V>(lane) - batch.value.load(lane);
            let leap = change * batch.inverse_slope.load(lane);
            batch.shift(lane, leap);
            changes.store(lane, change);
            leaps.store(lane, leap);
        }
        batch.evaluate(&shortcut.earlier, lanes);
        for lane in (0..lanes).step_by(V::LANES) {
            let (change, leap) = (changes.load::<V>(lane), leaps.load::<V>(lane));
            let miss = batch.value.load::<V>(lane) - ends.load(lane);
            let inverse_slope = batch.inverse_slope.load(lane);
            let near = miss.norm().below(change.norm().times(MISS * MISS));
            let twist = twist(leap, change, miss, inverse_slope);
            let straight = near.and(twist.below(leap.norm().times(TWIST * TWIST)));
            *failed |= (V::bits(straight) ^ first_lanes(V::LANES)) << lane;
            batch.shift(lane, Planar::real(0.0) - miss * inverse_slope);
        }
        for _ in 0..shortcut.corrections {
            batch.evaluate(&shortcut.polynomial, lanes);
            for lane in (0..lanes).step_by(V::LANES) {
                let (quotient, leap) = (batch.quotient::<V>(lane), leaps.load::<V>(lane));
                let error = quotient.norm().add(batch.blur(lane));
                let small = error.below(leap.norm().times(CORRECTION * CORRECTION));
                *failed |= (V::bits(small) ^ first_lanes(V::LANES)) << lane;
                batch.shift(lane, Planar::real(0.0) - quotient);
            }
        }
    }
}

/// How far the lower term of P moves within the line's chart, if the odd rays pass each critical value
/// of F on the same side throughout. Those are the lower term plus p_j, for j up to m.
fn drift(line: &Line, low: u32) -> Option<f64> {
    let (origin, radius) = (line.chart.origin, line.chart.radius());
    let c = (Double::<f64>::from_limbs(origin.re), Double::from_limbs(origin.im));
    let mut terms = vec![Term::zero()];
    (0..low.max(TERMS)).for_each(|k| terms.push(terms[k as usize].next(k, c)));
    let lower = &terms[low as usize];
    let is_clear = |term: &Term<_>| {
        let critical = term.sum(1.0, lower);
        let distance = Planar::new(critical.value.re, critical.value.im.max(0.0)).modulus();
        distance > CLEARANCE * radius * critical.slope.modulus()
    };
    terms[1..=TERMS as usize].iter().all(is_clear).then(|| radius * lower.slope.modulus())
}

impl Finder {
    /// The shortcut for `rays`, which are the odd ones of the line, if they have one.
    pub(super) fn shortcut<'a>(
        &self,
        line: &'a Line,
        rays: &[u32],
        care: Care,
        statistics: &mut Statistics,
    ) -> Option<Shortcut<'a>> {
        let Sum { high, low } = self.polynomial.main;
        let is_charted = line.rung == Rung::Binary64 && line.chart.first_term() + TERMS <= high;
        if !is_charted || rays.len() < FEWEST_TURNS {
            return None;
        }
        let drift = drift(line, low).filter(|&drift| drift < MOST_DRIFT)?;
        let batch = &mut Batch::new(&line.chart, line.rung, self.instructions);
        let mut roots = [Complex::new(f64::NAN, f64::NAN); IMAGES];
        self.descend(line, batch, &rays[..IMAGES], care, statistics, |ray, end, batch, lane| {
            if let Outcome::Near(_) = end {
                roots[ray as usize / 2] = batch.offset(lane);
            }
        });
        let earlier = Sum::term(high - TERMS).into();
        let ends = std::array::from_fn(|plane| {
            (0..WIDTH).for_each(|lane| batch.place(lane, roots[plane * WIDTH + lane]));
            batch.evaluate(&earlier, WIDTH);
            batch.value
        });
        statistics.descents[line.rung as usize] += IMAGES as u64;
        let corrections = if drift < SLIGHT_DRIFT { 1 } else { 2 };
        Some(Shortcut { line, polynomial: self.polynomial, earlier, corrections, ends })
    }

    /// Takes a shortcut with the rays that it was made for. `arrive` is told of each that comes near
    /// its root, and of its offset in the chart. Returns the others.
    #[inline(always)]
    pub(super) fn leap(
        &self,
        shortcut: &Shortcut,
        rays: &[u32],
        statistics: &mut Statistics,
        mut arrive: impl FnMut(u32, Complex),
    ) -> Vec<u32> {
        let (line, mut others) = (shortcut.line, Vec::new());
        let batch = &mut Batch::new(&line.chart, line.rung, self.instructions);
        for (rays, ends) in rays.chunks(WIDTH).zip(shortcut.ends.iter().cycle()) {
            for (lane, &ray) in rays.iter().enumerate() {
                batch.place(lane, line.starts[ray as usize].offset);
            }
            let failed = &mut 0;
            self.instructions.run(Leap { shortcut, ends, batch, lanes: rays.len(), failed });
            for (lane, &ray) in rays.iter().enumerate() {
                if *failed >> lane & 1 == 0 {
                    arrive(ray, batch.offset(lane));
                } else {
                    others.push(ray);
                }
            }
        }
        statistics.descents[line.rung as usize] += (2 + shortcut.corrections) * rays.len() as u64;
        others
    }
}
