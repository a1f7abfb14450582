//! What one precise orbit tells of a grid point: where the root is, its type, and its record.
//!
//! The record is a function of the grid point alone, in operations that IEEE 754 fixes. That is
//! why certificates do not depend on how their roots were found.

use super::batch::{Positions, Term};
use super::polynomial::Sum;
use crate::numbers::{Complex, GRID_STEP, MAX_LANES, Number, Triple, Vector, Vectorised, two_to};
use mandelcert_certificates::cert::Record;
use mandelcert_kernel::{GRID_BITS, Set};

/// The kernel needs |d| > 5s, and then has 0.8 r |d| to cover the 0.71 r |d| of a nearest grid
/// point. A little more allows for the rounding here and there.
const BASIN_MARGIN: f64 = 5.25;
/// The first-order radius is tried at this share, which the higher orders seldom use up.
const FIRST_TRY: f64 = 0.8;
/// Bits beyond the grid's that the kernel's orbit needs when errors are not amplified: 3 for the
/// errors of a step, and 4 to fit in what the location leaves.
const GUARD_BITS: i32 = 7;

#[derive(Clone, Copy, Debug)]
pub struct Appraisal {
    /// From the point to the root, in grid steps.
    pub offset: Complex,
    /// By how much the orbit's errors count for more than the same change of c.
    pub amplification: f64,
    /// Whether a root of a lower type is within a few steps.
    pub lower_type: bool,
    /// Meaningful once the offset is under a step, and the type is right.
    pub record: Record,
}

pub struct Appraise<'a> {
    pub set: Set,
    pub lower_types: &'a [Sum],
    pub positions: &'a Positions,
    pub lanes: usize,
    pub out: &'a mut Vec<Appraisal>,
}

/// |p_k| and |p_k'|, from k = 0.
type Sizes<V> = [(V, V)];

/// The kernel's radii of p_k and p_k' on a disk of radius e, less rounding, each summed over the two
/// terms of P. With `quadratic` 0 and e = 1, they are the first-order rates.
#[inline(always)]
fn radii<V: Vector>(sizes: &Sizes<V>, preperiod: usize, e: V, quadratic: V) -> (V, V) {
    let zero = V::splat(0.0);
    let ((mut spread, mut slope), mut at_preperiod) = ((zero, zero), (zero, zero));
    for (k, &(size, slope_size)) in sizes[..sizes.len() - 1].iter().enumerate() {
        if k == preperiod {
            at_preperiod = (spread, slope);
        }
        let wider = quadratic.mul_add(spread, size);
        slope = wider.mul_add(slope, spread.mul(slope_size)).twice();
        spread = wider.add(size).mul_add(spread, e);
    }
    (spread.add(at_preperiod.0), slope.add(at_preperiod.1))
}

#[inline(always)]
fn lanes<V: Vector>(vector: V) -> [f64; MAX_LANES] {
    let mut out = [0.0; MAX_LANES];
    vector.store(&mut out);
    out
}

/// The floor of log2, for a positive number.
#[inline(always)]
fn exponent(x: f64) -> i32 {
    (x.to_bits() >> 52 & 0x7ff) as i32 - 1023
}

/// For each lane, the least b such that the kernel should prove a basin of 2^-b.
#[inline(always)]
fn basins<V: Vector>(
    sizes: &Sizes<V>,
    preperiod: usize,
    slope: V,
    rate: V,
    used: usize,
) -> [i32; MAX_LANES] {
    const NARROWEST: i32 = GRID_BITS as i32 - 2;
    let first_order = lanes(slope.mul(V::splat(FIRST_TRY / BASIN_MARGIN)).div(rate));
    let mut bits = first_order.map(|e| (-exponent(e)).clamp(0, NARROWEST));
    loop {
        let e = V::load(&bits.map(|b| two_to(-b)));
        let (_, radius) = radii(sizes, preperiod, e, V::splat(1.0));
        let room = lanes(radius.neg_mul_add(V::splat(BASIN_MARGIN), slope));
        let mut settled = true;
        for (b, room) in bits.iter_mut().zip(room).take(used) {
            let holds = room > 0.0 || *b == NARROWEST;
            *b += i32::from(!holds);
            settled &= holds;
        }
        if settled {
            return bits;
        }
    }
}

impl Vectorised for Appraise<'_> {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let (order, preperiod) = (self.set.order() as usize, self.set.preperiod() as usize);
        let simple = Sum::simple(self.set);
        let mut terms = vec![Term::<Triple<V>>::zero(); order + 1];
        let mut sizes = vec![(V::splat(0.0), V::splat(0.0)); order + 1];
        for lane in (0..self.lanes).step_by(V::LANES) {
            let c = self.positions.load(lane);
            let mut term = Term::first(c);
            for k in 1..=order {
                if k > 1 {
                    term = term.next(c);
                }
                terms[k] = term;
                let size = term.z.0.leading().norm(term.z.1.leading()).sqrt();
                sizes[k] = (size, term.slope.0.norm(term.slope.1).sqrt());
            }

            let [.., re, im] = terms[simple.high as usize].sum(1.0, &terms[simple.low as usize]);
            let mut lower_type = [false; MAX_LANES];
            for sum in self.lower_types {
                let [.., u, v] = terms[sum.high as usize].sum(sum.sign, &terms[sum.low as usize]);
                for (flag, distance) in lower_type.iter_mut().zip(lanes(u.norm(v))) {
                    *flag |= distance < 16.0 * GRID_STEP * GRID_STEP;
                }
            }

            let (high, low) = (terms[order].slope, terms[preperiod].slope);
            let slope = high.0.sub(low.0).norm(high.1.sub(low.1)).sqrt();
            let (spread_rate, slope_rate) = radii(&sizes, preperiod, V::splat(1.0), V::splat(0.0));
            let used = V::LANES.min(self.lanes - lane);
            let basins = basins(&sizes, preperiod, slope, slope_rate, used);
            let (re, im, amplification) = (lanes(re), lanes(im), lanes(spread_rate.div(slope)));
            self.out.extend((0..used).map(|i| Appraisal {
                offset: Complex::new(re[i], im[i]) * (-1.0 / GRID_STEP),
                amplification: amplification[i],
                lower_type: lower_type[i],
                record: Record {
                    location: GRID_BITS as u8,
                    basin: basins[i] as u8,
                    precision: (GRID_BITS as i32
                        + GUARD_BITS
                        + exponent(amplification[i]).max(0)
                        + 1) as u16,
                },
            }));
        }
    }
}
