//! Follows a ray, on which P keeps its phase, from the level line down to its root.
//!
//! Each step is Newton's, aimed at a lower value on the ray. It misses that value by about
//! length^2 / 4D, where D is the distance to the nearest critical value. Keeping the miss a small
//! share of the length thus passes every critical value on the same side as the ray does.

use super::Finder;
use super::batch::{Batch, FAR_NEARER};
use super::columns::{Column, Plane, WIDTH, first_lanes};
use super::course::side;
use super::statistics::Statistics;
use super::walk::Line;
use crate::numbers::{Complex, Mask, Planar, Rung, Vector, Vectorised, two_to};

/// Above this share of the level no critical value is near, and log P is nearly linear in c.
const OUTER: f64 = 0.1;
/// A step that would go beyond this share of the way to 0 goes all of it.
const NEARLY: f64 = 0.62;
/// The first step that is checked goes this many times the aim of the way to 0.
const FIRST_LENGTH: f64 = 1.7;
const TILT: f64 = two_to(-24);
/// A rung must resolve this share of a step.
const FINENESS: f64 = 1.0 / 256.0;

/// How faithfully a ray is followed.
#[derive(Clone, Copy, Debug)]
pub struct Care {
    /// By how much log |P| falls in each outer step.
    fall: f64,
    /// The share of its length by which a step is meant to miss, and by which it may.
    aim: f64,
    limit: f64,
    /// The share of its length that a step's [`twist`] may be. Two critical values can bend a step in
    /// opposite ways, so that it hardly misses.
    twist: f64,
    /// A step to 0 that misses by less than this share has reached its root.
    arrival: f64,
    /// Re P / |P| on the path that is followed: 0 on the ray itself.
    tilt: f64,
    most_steps: u32,
    pub(super) lowest_rung: Rung,
}

impl Care {
    /// The first pass takes level 0, and doubtful rays go up from there.
    pub const LEVELS: u8 = 4;

    pub fn level(level: u8) -> Care {
        let (fall, aim, limit, arrival, most_steps, lowest_rung) = match level {
            0 => (1.54, 0.125, 0.26, 0.15, 200, Rung::Binary64),
            1 => (0.8, 0.065, 0.11, 0.08, 1_000, Rung::Binary64),
            2 => (0.4, 0.03, 0.05, 0.05, 4_000, Rung::DoubleDouble),
            _ => (0.2, 0.01, 0.02, 0.02, 15_000, Rung::TripleDouble),
        };
        Care { fall, aim, limit, twist: f64::INFINITY, arrival, tilt: 0.0, most_steps, lowest_rung }
    }

    /// For rays that no partner vouches for: the first try, and the second.
    pub fn unpaired() -> [Care; 2] {
        [
            Care { aim: 0.095, limit: 0.18, twist: 0.045, most_steps: 400, ..Care::level(0) },
            Care { twist: 0.02, ..Care::level(1) },
        ]
    }

    /// Paths just to the left and the right of the ray. Where it runs into a critical point, and
    /// rounding decides its way, they go on to the two roots beyond. That is common near c = i, where
    /// critical values crowd around i and -i.
    pub fn on_either_side() -> [Care; 2] {
        [-TILT, TILT].map(|tilt| Care { tilt, ..Care::level(2) })
    }

    /// So few steps that many rays are lost, to test the repair.
    pub fn starved() -> Care {
        Care { most_steps: 8, ..Care::level(0) }
    }
}

/// How a descent ended.
#[derive(Clone, Copy, Debug)]
pub enum Outcome {
    /// Near its root, after a last step of about this length.
    Near(f64),
    /// At a root of the full polynomial's cofactor.
    Cofactor,
    /// The ray needs a higher rung.
    Blurred,
    /// It ran out of steps.
    Lost,
}

/// The state of the ray in each lane.
#[derive(Default)]
struct Rays {
    /// The sign of the ray's phase.
    side: Column,
    /// The steps that it may still take. They are negative while the one on trial is an outer step.
    steps: Column,
    /// The step on trial: what it should make of P, and how it changes P and c.
    aim: Plane,
    change: Plane,
    step: Plane,
}

impl Rays {
    /// Puts a ray in a lane, with its first outer step taken.
    #[inline(always)]
    fn begin(&mut self, line: &Line, ray: u32, care: Care, batch: &mut Batch, lane: usize) {
        let start = line.starts[ray as usize];
        batch.place(lane, start.offset - care.fall * start.quotient);
        self.side.0[lane] = side(line.first_ray + u64::from(ray));
        self.steps.0[lane] = -f64::from(care.most_steps);
    }

    fn copy(&mut self, from: usize, to: usize) {
        for column in [&mut self.side, &mut self.steps] {
            column.0[to] = column.0[from];
        }
        for plane in [&mut self.aim, &mut self.change, &mut self.step] {
            plane.set(to, plane.get(from));
        }
    }
}

/// The lanes whose rays have ended, and those that did so in each way.
#[derive(Default)]
struct Ends {
    all: u64,
    near: u64,
    cofactor: u64,
    blurred: u64,
}

/// If P were quadratic, a Newton step would be its change and twice its miss, over the slope at its
/// end. This is the square of the difference.
#[inline(always)]
pub fn twist<V: Vector>(
    step: Planar<V>,
    change: Planar<V>,
    miss: Planar<V>,
    inverse_slope: Planar<V>,
) -> V {
    (miss.scaled_add(V::splat(2.0), change) * inverse_slope - step).norm()
}

/// Judges the steps on trial, and takes the next.
struct Step<'a, 'b> {
    batch: &'a mut Batch<'b>,
    rays: &'a mut Rays,
    ends: &'a mut Ends,
    lanes: usize,
    care: Care,
    /// |P| above which steps are outer ones.
    outer: f64,
    full: bool,
}

impl Vectorised for Step<'_, '_> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let Step { batch, rays, ends, lanes, care, outer, full } = self;
        let (zero, one) = (V::splat(0.0), V::splat(1.0));
        for lane in (0..lanes).step_by(V::LANES) {
            let (value, side) = (batch.value.load::<V>(lane), rays.side.load::<V>(lane));
            let (aim, change) = (rays.aim.load(lane), rays.change.load::<V>(lane));
            let steps = rays.steps.load::<V>(lane);
            let (last, inverse_slope) = (rays.step.load::<V>(lane), batch.inverse_slope.load(lane));
            let (miss, span) = ((value - aim).rough_modulus(), change.rough_modulus());
            let twist = twist(last, change, value - aim, inverse_slope);
            let twisted = last.norm().times(care.twist * care.twist).below(twist);
            let miss = V::select(twisted, miss.greatest(span.times(care.limit)), miss);
            let (unchecked, height) = (steps.below(zero), value.im.mul(side));
            let accepted = miss.below(span.times(care.limit)).or(unchecked);
            let is_outer = unchecked.and(V::splat(outer).below(height));
            let factor = span.times(care.aim).div(miss).least(V::splat(2.0));

            // After a good step, go lower, or to 0 if that is hardly farther.
            let length =
                V::select(unchecked, height.times(FIRST_LENGTH * care.aim), span.mul(factor));
            let lower = V::select(length.below(height.times(NEARLY)), height.sub(length), zero);
            let onward = Planar::new(lower.times(care.tilt), lower.mul(side));
            // An outer step lowers log |P| and turns P back to the ray. It is not checked.
            let fall = Planar::new(value.re.times(-1.0 - care.fall), value.im.times(-care.fall));
            let ahead = Planar::select(is_outer, fall, onward - value);
            let forward = ahead * inverse_slope;
            // After a bad step, take back a part of it.
            let back = factor.greatest(V::splat(0.2)).sub(one);
            let step = Planar::select(accepted, forward, last.scaled_add(back, last));
            let blurred =
                step.norm().below(batch.blur::<V>(lane).times(1.0 / (FINENESS * FINENESS)));
            batch.shift(lane, Planar::select(accepted, forward, last.scaled(back)));
            rays.step.store(lane, step);
            rays.aim.store(lane, Planar::select(accepted, onward, change.scaled_add(back, aim)));
            rays.change
                .store(lane, Planar::select(accepted, ahead, change.scaled_add(back, change)));
            let left = steps.abs().sub(one);
            rays.steps.store(lane, V::select(is_outer, zero.sub(left), left));

            let at_zero = aim.norm().below(V::splat(f64::MIN_POSITIVE)).without(unchecked);
            let near = at_zero.and(miss.below(span.times(care.arrival)));
            ends.all |= V::bits(near.or(blurred).or(left.below(one))) << lane;
            ends.near |= V::bits(near) << lane;
            ends.blurred |= V::bits(blurred) << lane;
            if full {
                let enough = V::select(near, V::splat(1.0 / (FAR_NEARER * FAR_NEARER)), one);
                let foreign = enough.below(batch.foreign.load(lane)).and(accepted);
                ends.cofactor |= V::bits(foreign.without(unchecked)) << lane;
            }
        }
        ends.all = (ends.all | ends.cofactor) & first_lanes(lanes);
    }
}

impl Finder {
    /// Follows rays, named by their places in the line. `end` is told how each ended, and
    /// of the lane of the batch where it stands.
    #[inline(always)]
    pub(super) fn descend(
        &self,
        line: &Line,
        batch: &mut Batch,
        waiting: &[u32],
        care: Care,
        statistics: &mut Statistics,
        mut end: impl FnMut(u32, Outcome, &Batch, usize),
    ) {
        let (mut rays, mut names) = (Rays::default(), [0; WIDTH]);
        let (mut lanes, mut waiting) = (waiting.len().min(WIDTH), waiting.iter());
        for (lane, &ray) in waiting.by_ref().take(lanes).enumerate() {
            names[lane] = ray;
            rays.begin(line, ray, care, batch, lane);
        }
        let (outer, full) = (OUTER * self.polynomial.level(), self.polynomial.full);
        while lanes > 0 {
            batch.evaluate(&self.polynomial, lanes);
            statistics.descents[batch.rung as usize] += lanes as u64;
            let mut ends = Ends::default();
            let step = Step { batch, rays: &mut rays, ends: &mut ends, lanes, care, outer, full };
            self.instructions.run(step);
            // Backwards, so that the lane that fills a gap has already had its turn.
            while let Some(lane) = ends.all.checked_ilog2().map(|lane| lane as usize) {
                let bit = 1 << lane;
                ends.all ^= bit;
                if ends.cofactor & bit != 0 {
                    end(names[lane], Outcome::Cofactor, batch, lane);
                } else if ends.near & bit != 0 {
                    end(
                        names[lane],
                        Outcome::Near(Complex::l1_norm(&rays.step.get(lane))),
                        batch,
                        lane,
                    );
                } else if ends.blurred & bit != 0 {
                    end(names[lane], Outcome::Blurred, batch, lane);
                } else {
                    end(names[lane], Outcome::Lost, batch, lane);
                }
                if let Some(&ray) = waiting.next() {
                    names[lane] = ray;
                    rays.begin(line, ray, care, batch, lane);
                } else {
                    lanes -= 1;
                    names[lane] = names[lanes];
                    rays.copy(lanes, lane);
                    batch.positions.set(lane, &batch.positions.get(lanes));
                }
            }
        }
    }
}
