//! Orbits of z^2 + c for the pixels of a window, as binary64 offsets from one precise orbit.

use crate::number::{Complex, Real};
use mandelcert_kernel::Set;
use num_complex::Complex64;
use rug::Float;

/// The square of the size at which an orbit has escaped.
const ESCAPED: f64 = 1e12;
/// The square of a size beyond which adding c changes nothing.
const HUGE: f64 = 1e60;
const ORIGIN: Complex = Complex { re: Real::ZERO, im: Real::ZERO };

/// The orbit of `start`: two points at least, and `steps` steps unless it escapes.
fn reference(start: &Complex, c: &Complex, steps: u32, bits: u32) -> Vec<Complex64> {
    let [mut x, mut y, a, b] = [&start.re, &start.im, &c.re, &c.im].map(|part| part.to_float(bits));
    let mut orbit = vec![Complex64::new(x.to_f64(), y.to_f64())];
    for _ in 0..steps.max(1) {
        let product = Float::with_val(bits, &x * &y);
        (x, y) = (x.square() - y.square() + &a, (product << 1u32) + &b);
        let z = Complex64::new(x.to_f64(), y.to_f64());
        orbit.push(z);
        if z.norm_sqr() > ESCAPED {
            break;
        }
    }
    orbit
}

pub struct Orbits {
    /// The orbit of 0.
    critical: Vec<Complex64>,
    /// For a Julia set, the orbit of the window's centre.
    start: Option<Vec<Complex64>>,
}

impl Orbits {
    /// The pixels are values of c around `centre`, and each orbit starts at 0.
    pub fn parameters(centre: &Complex, steps: u32, bits: u32) -> Orbits {
        Orbits { critical: reference(&ORIGIN, centre, steps, bits), start: None }
    }

    /// The pixels are starting points around `centre`.
    pub fn julia(centre: &Complex, c: &Complex, steps: u32, bits: u32) -> Orbits {
        Orbits {
            start: Some(reference(centre, c, steps, bits)),
            ..Orbits::parameters(c, steps, bits)
        }
    }

    /// z_1, z_2, ..., each with its derivative with respect to the pixel.
    fn follow(&self, offset: Complex64) -> impl Iterator<Item = (Complex64, Complex64)> {
        let (mut reference, mut delta, shift, mut slope, unit) = match &self.start {
            None => (&self.critical, Complex64::ZERO, offset, Complex64::ZERO, 1.0),
            Some(start) => (start, offset, Complex64::ZERO, Complex64::ONE, 0.0),
        };
        let mut at = 0;
        std::iter::repeat_with(move || {
            slope = 2.0 * (reference[at] + delta) * slope + unit;
            delta = (2.0 * reference[at] + delta) * delta + shift;
            at += 1;
            let z = reference[at] + delta;
            // Once 0 is the better reference, or this one ends, go on from the orbit of 0.
            if z.l1_norm() < delta.l1_norm() || at + 1 == reference.len() {
                (reference, at, delta) = (&self.critical, 0, z);
            }
            (z, slope)
        })
    }

    /// About how far the pixel is from the set, or `None` if it has not escaped in `steps` steps.
    pub fn distance(&self, offset: Complex64, steps: u32) -> Option<f64> {
        let mut orbit = self.follow(offset).take(steps as usize);
        let (z, slope) = orbit.find(|(z, _)| z.norm_sqr() > ESCAPED)?;
        // A derivative that overflowed gives NaN, which `max` turns into 0.
        Some((z.norm() * z.norm().ln() / slope.norm()).max(0.0))
    }

    /// log |P| and Newton's step P/P', for the polynomial of a set.
    pub fn polynomial(&self, offset: Complex64, set: Set) -> (f64, Complex64) {
        let mut earlier = (Complex64::ZERO, Complex64::ZERO);
        let mut last = earlier;
        for (k, (z, slope)) in (1..=set.order()).zip(self.follow(offset)) {
            if z.norm_sqr() > HUGE {
                // Each further step only squares.
                let power = 2f64.powi((set.order() - k) as i32);
                return (z.norm().ln() * power, z / slope / power);
            }
            last = (z, slope);
            if k == set.preperiod() {
                earlier = last;
            }
        }
        let value = last.0 - earlier.0;
        (value.norm_sqr().ln() / 2.0, value / (last.1 - earlier.1))
    }
}
