//! Follows a ray, on which P keeps its phase, from the level line down to its root.
//!
//! Each step is Newton's, aimed at a lower value on the ray. It misses that value by about
//! length^2 / 4D, where D is the distance to the nearest critical value. Keeping the miss a small
//! share of the length thus passes every critical value on the same side as the ray does.

use super::Finder;
use super::batch::{Batch, Sample};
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

/// |z|, to within 4%. A square root would hold up the choice of the next step.
#[inline(always)]
fn rough_modulus(z: Complex) -> f64 {
    let (x, y) = (z.re.abs(), z.im.abs());
    0.68 * (x + y) + 0.28 * (x - y).abs()
}

/// The lesser of two numbers, in one instruction: NaN needs no care here.
#[inline(always)]
fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[derive(Clone, Copy, Default)]
struct Descent {
    /// The ray's place in its stretch.
    index: u32,
    steps: u32,
    /// The sign of the ray's phase.
    side: f64,
    /// At the last point accepted: P, |P|, 1 / P' and |P / P'|.
    value: Complex,
    size: f64,
    inverse_slope: Complex,
    reach: f64,
    /// By how much the step on trial lowers |P|. It is 0 for an outer step.
    length: f64,
}

impl Descent {
    /// A step that lowers log |P| and turns P back to the ray. It is not checked.
    #[inline(always)]
    fn outer_step(&self, sample: &Sample, fall: f64) -> Complex {
        let drift = -self.side * sample.value.re / sample.size;
        -Complex::new(fall, drift) * sample.quotient
    }

    #[inline(always)]
    fn accept(&mut self, &Sample { value, size, quotient, reach }: &Sample) {
        (self.value, self.size, self.reach) = (value, size, reach);
        self.inverse_slope = value.conj() * quotient * (1.0 / (size * size));
    }

    #[inline(always)]
    fn target(&self) -> Complex {
        Complex::new(0.0, self.side * (self.size - self.length))
    }

    /// The change of c from the last point accepted to the point on trial.
    #[inline(always)]
    fn step(&self) -> Complex {
        (self.target() - self.value) * self.inverse_slope
    }

    /// Plans a step that lowers |P| by `length`, or to 0 if that is hardly more.
    #[inline(always)]
    fn plan(&mut self, length: f64) -> Complex {
        // From `length` at 0.8 of the size, this rises steeply to the whole size. It has no branch,
        // which would go either way at random.
        let excess = length - 0.8 * self.size;
        self.length = least(length + 64.0 * (excess + excess.abs()), self.size);
        self.step()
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
            let ray = Descent { index, side, ..Descent::default() };
            let position = position.moved(ray.outer_step(&sample, care.fall));
            ladder.push(rung.max(care.lowest_rung), position, ray);
        }
        let outer = OUTER * self.polynomial.level();
        let step = |ray: &mut Descent, batch: &Batch, lane, rung: Rung| {
            let sample = batch.sample(lane);
            ray.steps += 1;
            if ray.steps > care.most_steps {
                return Step::Stop;
            }
            if ray.length == 0.0 {
                if sample.size > outer {
                    return Step::Move(ray.outer_step(&sample, care.fall));
                }
                ray.accept(&sample);
                return Step::Move(ray.plan(2.5 * care.aim * sample.size));
            }
            let target = ray.target();
            let (miss, span) =
                (rough_modulus(sample.value - target), rough_modulus(ray.value - target));
            let length = ray.length * least(care.aim * span / miss, 2.0);
            let resolved = FINENESS * ray.length * ray.reach > rung.resolution() * ray.size;
            let by = if miss < care.limit * span {
                if batch.is_at_cofactor(lane) {
                    arrive(ray.index, End::Cofactor);
                    return Step::Stop;
                }
                if (ray.length == ray.size) & (miss < ARRIVED * span) {
                    let curvature = sample.size / (ray.size * ray.reach);
                    let near = Approach::new(batch.positions.get(lane), &sample, curvature, rung);
                    arrive(ray.index, End::Near(near));
                    return Step::Stop;
                }
                ray.accept(&sample);
                ray.plan(length)
            } else {
                -ray.step() + ray.plan(length.max(0.2 * ray.length))
            };
            if resolved { Step::Move(by) } else { Step::Climb(by) }
        };
        let evaluations = ladder.run(&self.polynomial, self.instructions, step);
        add(&mut statistics.descents, &evaluations);
    }
}
