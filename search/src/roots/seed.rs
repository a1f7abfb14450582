//! Finds any point of the level line by coming down its external ray.
//!
//! On that ray p_k has the phase 2^(k-1) theta, nearly, wherever it is large. So lower |p_k| from
//! the square of the level to the level, and go on with p_(k+1), which is then about that square.

use super::batch::Batch;
use super::chart::Chart;
use super::columns::{Plane, WIDTH};
use super::polynomial::{Polynomial, Sum};
use super::statistics::Evaluations;
use crate::numbers::{Complex, Instructions, Planar, Position, Rung, Vector, Vectorised, two_to};
use std::f64::consts::TAU;

/// log |P| on the way from one term to the next, as multiples of the logarithm of the level.
const STAGES: [f64; 4] = [2.0, 1.55, 1.23, 1.0];
/// A rung must resolve this share of |P / P'|, which the next term can make several times shorter.
const FINENESS: f64 = two_to(-12);
/// A direction comes from squaring the last, which doubles its error, but every so often afresh.
const SQUARINGS: u32 = 16;

/// log(aim / value), to third order near 1, and of the right direction elsewhere.
#[inline(always)]
pub fn log_ratio<V: Vector>(aim: Planar<V>, value: Planar<V>) -> Planar<V> {
    (aim - value).over(aim + value).scaled(V::splat(2.0))
}

/// A step that brings P to `size` times each lane's direction, and changes log |P| by `rise` more.
struct Step<'a, 'b> {
    batch: &'a mut Batch<'b>,
    directions: &'a Plane,
    lanes: usize,
    size: f64,
    rise: f64,
}

impl Vectorised for Step<'_, '_> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        for lane in (0..self.lanes).step_by(V::LANES) {
            let aim = self.directions.load(lane).scaled(V::splat(self.size));
            let by = log_ratio(aim, self.batch.value.load(lane)) + Planar::real(self.rise);
            self.batch.shift(lane, by * self.batch.quotient(lane));
        }
    }
}

/// Rays on their way down, side by side.
pub struct Seeds<'a> {
    batch: Batch<'a>,
    directions: Plane,
    lanes: usize,
    evaluations: &'a mut Evaluations,
}

impl<'a> Seeds<'a> {
    /// Brings up to [`WIDTH`] rays to within a small share of a turn of the level line. They may lie
    /// past the last, in the lower half plane. The chart is the plain one around 0.
    pub fn new(
        polynomial: &Polynomial,
        rays: &[u64],
        batch: Batch<'a>,
        evaluations: &'a mut Evaluations,
    ) -> Seeds<'a> {
        let (order, level) = (polynomial.order(), polynomial.level());
        let mut seeds =
            Seeds { batch, directions: Plane::default(), lanes: rays.len(), evaluations };
        // Ray j has theta = (2j + 1) / 2^(order + 1) turns.
        let direction = |ray: u64, k: u32| {
            let turn = 1u64 << (order + 2 - k);
            let (sin, cos) = libm::sincos(TAU * ((2 * ray + 1) % turn) as f64 / turn as f64);
            Complex::new(cos, sin)
        };
        // p_1 = c and p_2 is about c^2, so the way starts where the last of these is on the level.
        // From higher up, a step would be as long as c itself, and could jump over 0.
        let radius = if order == 1 { level } else { level.sqrt() };
        for (lane, &ray) in rays.iter().enumerate() {
            seeds.directions.set(lane, direction(ray, 1));
            seeds.batch.place(lane, radius * seeds.directions.get(lane));
        }
        let logs = STAGES.map(|stage| stage * libm::log(level));
        let sizes = logs.map(libm::exp);
        for k in 2..=order {
            for (lane, &ray) in rays.iter().enumerate() {
                let last = seeds.directions.get(lane);
                let afresh = (order - k).is_multiple_of(SQUARINGS);
                seeds.directions.set(lane, if afresh { direction(ray, k) } else { last * last });
            }
            let term = if k == order { *polynomial } else { Sum::term(k).into() };
            if k == 2 {
                seeds.step(&term, level, 0.0);
                continue;
            }
            for (size, logs) in sizes.into_iter().zip(logs.windows(2)) {
                seeds.step(&term, size, logs[1] - logs[0]);
            }
            let finest = seeds.batch.rung.resolution() / FINENESS;
            if (0..rays.len()).any(|lane| seeds.quotient(lane).norm_sqr() < finest * finest) {
                seeds.batch.rung = seeds.batch.rung.next().unwrap_or(seeds.batch.rung);
            }
        }
        seeds
    }

    fn step(&mut self, polynomial: &Polynomial, size: f64, rise: f64) {
        let Seeds { batch, directions, lanes, evaluations } = self;
        batch.evaluate(polynomial, *lanes);
        evaluations[batch.rung as usize] += *lanes as u64;
        batch.instructions.run(Step { batch, directions, lanes: *lanes, size, rise });
    }

    /// Steps onto the level line itself.
    pub fn correct(&mut self, polynomial: &Polynomial, steps: u32) {
        (0..steps).for_each(|_| self.step(polynomial, polynomial.level(), 0.0));
    }

    pub fn position(&self, lane: usize) -> Position {
        self.batch.position(lane)
    }

    /// P / P', before the last step.
    pub fn quotient(&self, lane: usize) -> Complex {
        self.batch.value.get(lane) * self.batch.inverse_slope.get(lane)
    }
}

/// Where the given rays leave the level line. A ray may be one past the last.
///
/// The result depends on no platform's mathematics library, since shards are cut by it.
pub fn seeds(
    polynomial: &Polynomial,
    rays: &[u64],
    instructions: Instructions,
    evaluations: &mut Evaluations,
) -> Vec<Position> {
    let (plain, mut found) = (Chart::plain(Position::default()), Vec::with_capacity(rays.len()));
    for rays in rays.chunks(WIDTH) {
        let batch = Batch::new(&plain, Rung::Binary64, instructions);
        let mut seeds = Seeds::new(polynomial, rays, batch, evaluations);
        if polynomial.order() > 1 {
            seeds.correct(polynomial, 2);
            seeds.batch.rung = seeds.batch.rung.max(Rung::DoubleDouble);
            seeds.correct(polynomial, 2);
        }
        found.extend((0..rays.len()).map(|lane| seeds.position(lane)));
    }
    found
}
