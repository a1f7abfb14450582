//! Follows a ray, on which P keeps its phase, from the level line down to its root.
//!
//! Each step is Newton's, aimed at a lower value on the ray. It misses that value by about
//! length^2 / 4D, where D is the distance to the nearest critical value. Keeping the miss a small
//! share of the length thus passes every critical value on the same side as the ray does.

use super::Finder;
use super::batch::Sample;
use super::ladder::{Ladder, Step};
use super::polish::Approach;
use super::statistics::{Statistics, add};
use super::walk::{Start, phase};
use crate::numbers::{Complex, Rung};

/// Above this share of the level no critical value is near, and log P is nearly linear in c.
const OUTER: f64 = 0.1;
/// A step to 0 that misses by less than this share has reached its root.
const ARRIVED: f64 = 1.0 / 14.0;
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
    most_steps: u32,
    lowest_rung: Rung,
}

impl Care {
    /// The first pass takes level 0, and doubtful rays go up from there.
    pub const LEVELS: u8 = 4;

    pub fn level(level: u8) -> Care {
        let (fall, aim, limit, most_steps, lowest_rung) = match level {
            0 => (1.4, 0.16, 0.26, 200, Rung::Binary64),
            1 => (0.7, 0.07, 0.11, 1_000, Rung::Binary64),
            2 => (0.4, 0.03, 0.05, 4_000, Rung::DoubleDouble),
            _ => (0.2, 0.01, 0.02, 15_000, Rung::TripleDouble),
        };
        Care { fall, aim, limit, most_steps, lowest_rung }
    }

    /// So few steps that many rays are lost, to test the repair.
    pub fn starved() -> Care {
        Care { most_steps: 8, ..Care::level(0) }
    }
}

/// Where a ray ended.
#[derive(Clone, Copy, Debug)]
pub enum End {
    Near(Approach),
    /// At a root of the full polynomial's cofactor.
    Cofactor,
}

#[derive(Clone, Copy)]
struct Descent {
    /// The ray's place in its stretch.
    index: u32,
    steps: u32,
    /// The sign of the ray's phase.
    side: f64,
    /// P at the last point accepted.
    from: Sample,
    /// The step from there that is on trial: how far it lowers |P| (0 for an outer step), and its
    /// change of c.
    length: f64,
    step: Complex,
}

impl Descent {
    /// Plans a step that lowers log |P| and turns P back to the ray.
    #[inline(always)]
    fn plan_outer(&mut self, fall: f64) -> Complex {
        let drift = -self.side * self.from.value.re / self.from.size;
        self.step = -Complex::new(fall, drift) * self.from.quotient;
        self.step
    }

    #[inline(always)]
    fn target(&self) -> Complex {
        Complex::new(0.0, self.side * (self.from.size - self.length))
    }

    /// Plans a step that lowers |P| by `length`, or to 0 if that is hardly more.
    #[inline(always)]
    fn plan(&mut self, length: f64) -> Complex {
        let Sample { value, size, quotient, .. } = self.from;
        self.length = if length > 0.8 * size { size } else { length };
        self.step = (self.target() - value) * (value.conj() * quotient) * (1.0 / (size * size));
        self.step
    }
}

impl Finder {
    /// Follows the rays `first_ray + index`, and passes on the end of each that is not lost.
    pub(super) fn descend(
        &self,
        first_ray: u64,
        starts: impl Iterator<Item = (u32, Start)>,
        care: Care,
        statistics: &mut Statistics,
        mut arrive: impl FnMut(u32, End),
    ) {
        let mut ladder = Ladder::new();
        for (index, Start { position, sample, rung }) in starts {
            let side = phase(first_ray + u64::from(index)).im;
            let mut ray =
                Descent { index, steps: 0, side, from: sample, length: 0.0, step: Complex::ZERO };
            let step = ray.plan_outer(care.fall);
            ladder.push(rung.max(care.lowest_rung), position.moved(step), ray);
        }
        let outer = OUTER * self.polynomial.level();
        let evaluations =
            ladder.run(&self.polynomial, self.instructions, |ray, batch, lane, rung| {
                let sample = batch.sample(lane);
                ray.steps += 1;
                let by = if ray.steps > care.most_steps {
                    return Step::Stop;
                } else if ray.length == 0.0 {
                    ray.from = sample;
                    if sample.size > outer {
                        ray.plan_outer(care.fall)
                    } else {
                        ray.plan(2.5 * care.aim * sample.size)
                    }
                } else {
                    let target = ray.target();
                    let miss = ((sample.value - target).norm_sqr()
                        / (ray.from.value - target).norm_sqr())
                    .sqrt();
                    let length = ray.length * (care.aim / miss).min(2.0);
                    if miss < care.limit {
                        if batch.is_at_cofactor(lane) {
                            arrive(ray.index, End::Cofactor);
                            return Step::Stop;
                        }
                        if ray.length == ray.from.size && miss < ARRIVED {
                            let position = batch.positions.get(lane);
                            let approach =
                                Approach::new(position, &sample, miss / ray.from.reach, rung);
                            arrive(ray.index, End::Near(approach));
                            return Step::Stop;
                        }
                        ray.from = sample;
                        ray.plan(length)
                    } else {
                        -ray.step + ray.plan(length.clamp(0.2 * ray.length, 0.7 * ray.length))
                    }
                };
                let least = rung.resolution() / FINENESS;
                if ray.step.norm_sqr() > least * least { Step::Move(by) } else { Step::Climb(by) }
            });
        add(&mut statistics.descents, &evaluations);
    }
}
