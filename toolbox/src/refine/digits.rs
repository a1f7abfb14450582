//! A root to any number of digits, by Newton's method from inside its proved basin.

use crate::number::{Complex, Real, bits_for_digits};
use anyhow::{Result, anyhow, bail};
use mandelcert_certificates::cert::Record;
use mandelcert_kernel::{Point, Prover, Set};
use rug::Float;

/// Bits beyond those asked for, so that rounding the result is rounding the root.
const SPARE_BITS: u32 = 64;
/// Covers the rounding errors of an orbit of any order.
const GUARD_BITS: u32 = 192;
/// Convergence is quadratic, so a million digits take about 20.
const MAX_STEPS: u32 = 64;

type Pair = (Float, Float);

fn product((a, b): &Pair, (c, d): &Pair) -> Pair {
    (a.clone() * c - b.clone() * d, a.clone() * d + b.clone() * c)
}

/// P/P' at `c`, in the precision of `c`.
fn newton_step(set: Set, c: &Pair) -> Pair {
    let zero = (Float::new(c.0.prec()), Float::new(c.0.prec()));
    let (mut z, mut slope, mut earlier) = (zero.clone(), zero.clone(), (zero.clone(), zero));
    for k in 1..=set.order() {
        let (x, y) = product(&z, &slope);
        slope = ((x << 1u32) + 1u32, y << 1u32);
        let (x, y) = z;
        z = ((x.clone() + &y) * (x.clone() - &y) + &c.0, ((x * y) << 1u32) + &c.1);
        if k == set.preperiod() {
            earlier = (z.clone(), slope.clone());
        }
    }
    let value = (z.0 - earlier.0.0, z.1 - earlier.0.1);
    let conjugate = (slope.0 - earlier.1.0, earlier.1.1 - slope.1);
    let (x, y) = product(&value, &conjugate);
    let norm = conjugate.0.square() + conjugate.1.square();
    (x / &norm, y / &norm)
}

/// The root of `point`, once the kernel has proved the basin that `record` claims.
pub fn root(
    prover: &mut Prover,
    set: Set,
    point: Point,
    record: Record,
    digits: u32,
) -> Result<Complex> {
    let start = Complex::from(point);
    let proof = prover.prove(set, point, record.radii(), record.precision.into());
    proof.map_err(|failure| anyhow!("{start}: {failure}"))?;

    let wanted = bits_for_digits(digits) + SPARE_BITS;
    let full = wanted + GUARD_BITS;
    let mut bits = full.min(2 * GUARD_BITS);
    let mut c = (start.re.to_float(bits), start.im.to_float(bits));
    for _ in 0..MAX_STEPS {
        let step = newton_step(set, &c);
        c = (c.0 - &step.0, c.1 - &step.1);
        let is_small = |x: &Float| x.is_zero() || x.get_exp().is_some_and(|e| e < -(wanted as i32));
        if bits == full && is_small(&step.0) && is_small(&step.1) {
            let real = |x: Float| {
                Real::Binary((x << wanted).to_integer().unwrap_or_default(), -(wanted as i32))
            };
            return Ok(Complex { re: real(c.0), im: real(c.1) });
        }
        bits = full.min(2 * bits);
        c.0.set_prec(bits);
        c.1.set_prec(bits);
    }
    bail!("{start}: Newton's method did not settle")
}
