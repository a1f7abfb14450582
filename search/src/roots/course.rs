//! What a walk along the level line aims at, step by step: values of P, or of an earlier term.
//!
//! Within a chart, c hardly changes, so P is nearly one polynomial in the term Z that comes m before
//! its higher one. Z thus maps the line again and again onto one closed curve, once in 2^m turns.
//! Z takes fewer steps to evaluate than P, and is so much nearer to linear that half as many
//! evaluations will do.

use super::chart::Chart;
use super::polynomial::{Polynomial, Sum};
use crate::numbers::{Complex, Planar, modulus};
use std::f64::consts::PI;

/// m.
pub const TERMS: u32 = 8;
/// The rays that take Z once round its curve.
pub const LAP: usize = 2 << TERMS;
/// The chart's radius may be this share of the shortest tangent, since the curve moves with c.
const MOST_RADIUS: f64 = 1.0 / 6.0;

#[derive(Clone, Copy)]
pub struct Aim {
    pub value: Complex,
    /// Its derivative by log P, unless it is a value of P.
    pub tangent: Option<Complex>,
    /// The step to the next aim, as a multiple of P / P'.
    pub onward: Complex,
}

pub struct Course {
    /// P or Z.
    pub polynomial: Polynomial,
    /// From the first ray on. They repeat.
    pub aims: Vec<Aim>,
    pub steps_per_ray: usize,
}

/// The imaginary part of the phase of P along a ray.
#[inline(always)]
pub fn side(ray: u64) -> f64 {
    if ray.is_multiple_of(2) { 1.0 } else { -1.0 }
}

/// The square root that points more along `towards` than against it.
fn square_root(z: Complex, towards: Complex) -> Complex {
    let larger = (0.5 * (modulus(z) + z.re.abs())).sqrt();
    let smaller = 0.5 * z.im / larger;
    let root =
        if z.re < 0.0 { Complex::new(smaller, larger) } else { Complex::new(larger, smaller) };
    root * 1f64.copysign((root * towards.conj()).re)
}

impl Course {
    /// By the values of P.
    pub fn along_line(polynomial: Polynomial, first_ray: u64, steps_per_ray: usize) -> Course {
        let (size, angle) = (polynomial.level() * side(first_ray), PI / steps_per_ray as f64);
        let aim = |step: usize| {
            let (sin, cos) = libm::sincos(angle * step as f64);
            let (value, onward) = (size * Complex::new(-sin, cos), Complex::new(0.0, angle));
            Aim { value, tangent: None, onward }
        };
        Course { polynomial, aims: (0..2 * steps_per_ray).map(aim).collect(), steps_per_ray }
    }

    /// By the values of Z, if the chart is small enough. `seed` is where the first ray starts in it.
    /// The lower term of P is left out: on the line it is at most a fiftieth of the higher.
    pub fn along_image(
        polynomial: Polynomial,
        first_ray: u64,
        chart: &Chart,
        seed: Complex,
    ) -> Option<Course> {
        let is_charted = |&k: &u32| !polynomial.full && chart.first_term() <= k;
        let earlier = Sum::term(polynomial.main.high.checked_sub(TERMS).filter(is_charted)?);
        let c = Complex::new(chart.origin.re[0], chart.origin.im[0]);
        let Planar { re, im } = chart.terms::<f64>(earlier, Planar::splat(seed))[0].value;
        let orbit = std::iter::successors(Some(Complex::new(re, im)), |z| Some(z * z + c));
        let orbit: Vec<_> = orbit.take(TERMS as usize).collect();

        // A term's values at the rays' starts, with their tangents. Those of the term before are
        // square roots: first of one sign, going on from the seed's, and then of the other.
        let first = Complex::new(0.0, polynomial.level() * side(first_ray));
        let (mut curve, half_turn) =
            (vec![(first, first), (-first, -first)], Complex::new(0.0, PI));
        for mut expected in orbit.into_iter().rev() {
            for (z, tangent) in &mut curve {
                *z = square_root(*z - c, expected);
                *tangent /= 2.0 * *z;
                expected = *z + half_turn * *tangent;
            }
            let opposite: Vec<_> = curve.iter().map(|&(z, tangent)| (-z, -tangent)).collect();
            curve.extend(opposite);
        }
        let aim = |(ray, &(value, tangent)): (usize, &(Complex, Complex))| {
            let onward = (curve[(ray + 1) % LAP].0 - value) / tangent;
            Aim { value, tangent: Some(tangent), onward }
        };
        let shortest = chart.radius() / MOST_RADIUS;
        curve.iter().all(|(_, tangent)| tangent.norm_sqr() > shortest * shortest).then(|| Course {
            polynomial: earlier.into(),
            aims: curve.iter().enumerate().map(aim).collect(),
            steps_per_ray: 1,
        })
    }
}
