//! Finds any point of the level line by coming down its external ray.
//!
//! On that ray p_k has the phase 2^(k-1) theta, nearly, wherever it is large. So lower |p_k| from
//! the square of the level to the level, and go on with p_(k+1), which is then about that square.

use super::batch::{Batch, WIDTH};
use super::polynomial::{Polynomial, Sum};
use super::statistics::Evaluations;
use crate::numbers::{Complex, Instructions, Position, Rung};
use std::f64::consts::TAU;
use std::iter::repeat_n;

/// log |P| on the way from one term to the next, as multiples of the logarithm of the level.
const STAGES: [f64; 3] = [1.55, 1.23, 1.0];
/// Steps that bring the last term onto the level line itself.
const CORRECTIONS: usize = 3;

/// Where the given rays leave the level line. A ray may be one past the last.
///
/// The result depends on no platform's mathematics library, since shards are cut by it.
pub fn seeds(
    polynomial: &Polynomial,
    rays: &[u64],
    instructions: Instructions,
    evaluations: &mut Evaluations,
) -> Vec<Position> {
    let (order, level) = (polynomial.order(), polynomial.level());
    // At the tip a turn is 4^-order long, and a seed should resolve a thousandth of that.
    let rung = if order <= 44 { Rung::DoubleDouble } else { Rung::TripleDouble };
    // p_1 = c and p_2 is about c^2, so the way starts where the last of these is on the level.
    // From higher up, a step would be as long as c itself, and could jump over 0.
    let radius = if order == 1 { level } else { level.sqrt() };
    let log_level = libm::log(level);
    // Ray j has theta = (2j + 1) / 2^(order + 1) turns.
    let direction = |ray: u64, k: u32| {
        let turn = 1u64 << (order + 2 - k);
        let (sin, cos) = libm::sincos(TAU * ((2 * ray + 1) % turn) as f64 / turn as f64);
        Complex::new(cos, sin)
    };
    let mut batch = Batch::new(instructions);
    let mut found = Vec::with_capacity(rays.len());
    for rays in rays.chunks(WIDTH) {
        for (lane, &ray) in rays.iter().enumerate() {
            batch.positions.set(lane, &Position::default().moved(radius * direction(ray, 1)));
        }
        for k in 2..=order {
            let last = k == order;
            let stage_polynomial = if last { *polynomial } else { Sum::term(k).into() };
            let directions: Vec<_> = rays.iter().map(|&ray| direction(ray, k)).collect();
            let stages = if k == 2 { &STAGES[2..] } else { &STAGES[..] };
            for &stage in stages.iter().chain(repeat_n(&1.0, if last { CORRECTIONS } else { 0 })) {
                batch.evaluate(&stage_polynomial, rung, rays.len());
                evaluations[rung as usize] += rays.len() as u64;
                for (lane, direction) in directions.iter().enumerate() {
                    let sample = batch.sample(lane);
                    let turned = direction * sample.value.conj();
                    let rise = stage * log_level - libm::log(sample.size);
                    let log_ratio = Complex::new(rise, libm::atan2(turned.im, turned.re));
                    batch.positions.shift(lane, log_ratio * sample.quotient, rung);
                }
            }
        }
        found.extend((0..rays.len()).map(|lane| batch.positions.get(lane)));
    }
    found
}
