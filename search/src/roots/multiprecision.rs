//! The top of the ladder: MPFR, for a root too near the middle of two grid points for
//! triple-double to tell which is nearer.

use super::polynomial::Sum;
use mandelcert_kernel::{GRID_BITS, Point};
use num_complex::Complex;
use rug::Float;

const BITS: u32 = 384;
/// From within a million steps, each gains at least as many bits as the grid has to spare.
const STEPS: usize = 6;

type Long = Complex<Float>;

fn product(a: &Long, b: &Long) -> Long {
    let re = Float::with_val(BITS, &a.re * &b.re - &a.im * &b.im);
    Long { re, im: Float::with_val(BITS, &a.re * &b.im + &a.im * &b.re) }
}

/// The sum and its derivative at c.
fn evaluate(sum: Sum, c: &Long) -> [Long; 2] {
    let zero = Long { re: Float::new(BITS), im: Float::new(BITS) };
    let mut terms = vec![[zero.clone(), zero]];
    for k in 0..sum.high as usize {
        let [z, slope] = &terms[k];
        let (square, half) = (product(z, z), product(z, slope));
        let z = Long { re: square.re + &c.re, im: square.im + &c.im };
        terms.push([z, Long { re: half.re * 2 + 1, im: half.im * 2 }]);
    }
    [0, 1].map(|i| {
        let (high, low) = (&terms[sum.high as usize][i], terms[sum.low as usize][i].clone());
        Long { re: low.re + &high.re, im: low.im + &high.im }
    })
}

/// The grid point nearest the root of `sum` that `point` is close to.
pub fn nearest(sum: Sum, point: Point) -> Point {
    let re = Float::with_val(BITS, point.signed_re()) >> GRID_BITS;
    let mut c = Long { re, im: Float::with_val(BITS, point.im) >> GRID_BITS };
    for _ in 0..STEPS {
        let [value, mut slope] = evaluate(sum, &c);
        slope.im = -slope.im;
        let norm = Float::with_val(BITS, &slope.re * &slope.re + &slope.im * &slope.im);
        let step = product(&value, &slope);
        c.re -= step.re / &norm;
        c.im -= step.im / &norm;
    }
    let steps = |x: Float| (x << GRID_BITS).to_integer()?.to_u128();
    match (steps(c.re + 2), steps(c.im.abs())) {
        (Some(re), Some(im)) => Point { re, im },
        _ => point,
    }
}
