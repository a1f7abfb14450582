//! What one precise orbit tells of a point: where the root is, its type, and its record.
//!
//! The record is defined by the orbit of the nearest grid point in triple-double, in operations that
//! IEEE 754 fixes. That is why certificates do not depend on how their roots were found. Any other
//! orbit close to that one gives the same record, unless one of its decisions is a near thing.

use super::orbit::Term;
use super::polynomial::Sum;
use crate::numbers::{GRID_STEP, Mask, Number, Planar, Vector, two_to};
use mandelcert_certificates::cert::Record;
use mandelcert_kernel::{GRID_BITS, Set};

/// The kernel needs |d| > 5s, and then has 0.8 r |d| to cover the 0.71 r |d| of a nearest grid
/// point. A little more allows for the rounding here and there.
const BASIN_MARGIN: f64 = 5.25;
/// The first-order radius is tried at this share, which the higher orders seldom use up.
const FIRST_TRY: f64 = 0.8;
const NARROWEST: f64 = 4.0 * GRID_STEP;
/// Bits beyond the grid's that the kernel's orbit needs when errors are not amplified: 3 for the
/// errors of a step, and 4 to fit in what the location leaves.
const GUARD_BITS: i32 = 7;

pub struct Appraisal<V: Vector> {
    /// From the root to the point, by Newton's method.
    pub quotient: Planar<V>,
    /// By how much the orbit's errors count for more than the same change of c.
    pub amplification: V,
    /// At least |P'' / P'|.
    pub curvature: V,
    /// Whether the root is also one of a lower type. Like all below, this needs a point close to it.
    pub lower_type: V::Mask,
    /// The radius that the kernel should prove: a power of two.
    pub basin: V,
    /// By what share the figures behind the record may change, and leave it the same.
    pub slack: V,
}

/// The floor of log2, for a positive number.
#[inline(always)]
fn exponent(x: f64) -> i32 {
    (x.to_bits() >> 52 & 0x7ff) as i32 - 1023
}

/// The record, from one lane of an [`Appraisal`].
#[inline(always)]
pub fn record(basin: f64, amplification: f64) -> Record {
    let precision = GRID_BITS as i32 + GUARD_BITS + exponent(amplification).max(0) + 1;
    Record { location: GRID_BITS as u8, basin: -exponent(basin) as u8, precision: precision as u16 }
}

/// By what share x may change, at least, before it passes a power of two.
#[inline(always)]
fn slack_in_binade<V: Vector>(x: V) -> V {
    let share = x.binade().div(x);
    V::splat(1.0).sub(share).least(share.sub(V::splat(0.5)))
}

/// The kernel's radii of p_k and p_k' on a disk, less rounding.
#[derive(Clone, Copy)]
struct Radii<V> {
    spread: V,
    slope: V,
}

impl<V: Vector> Radii<V> {
    #[inline(always)]
    fn zero() -> Self {
        Radii { spread: V::splat(0.0), slope: V::splat(0.0) }
    }

    /// The next term's, on a disk of radius e, from |p_k| and |p_k'|. With `wider` = |p_k| and e = 1,
    /// they are the first-order rates; else `wider` has the spread added.
    #[inline(always)]
    fn next(self, (size, slope_size): (V, V), wider: V, e: V) -> Self {
        let slope = wider.mul_add(self.slope, self.spread.mul(slope_size)).twice();
        Radii { spread: wider.add(size).mul_add(self.spread, e), slope }
    }
}

/// Appraises points of one set, and keeps the room for it.
pub struct Appraiser<N: Number> {
    set: Set,
    lower_types: Vec<Sum>,
    /// A bit for each k whose term is kept.
    kept: u64,
    terms: Vec<Term<N>>,
    /// |p_k| and |p_k'|, for k under the order.
    sizes: Vec<(N::Lanes, N::Lanes)>,
}

impl<V: Vector, N: Number<Lanes = V>> Appraiser<N> {
    #[inline(always)]
    pub fn new(set: Set) -> Self {
        let lower_types = Sum::lower_types(set);
        let whole = Sum { high: set.order(), low: set.preperiod() };
        let mut kept = 0u64;
        for sum in lower_types.iter().chain([&Sum::simple(set), &whole]) {
            kept |= 1 << sum.high | 1 << sum.low;
        }
        let terms = vec![Term::zero(); kept.count_ones() as usize];
        let sizes = vec![(V::splat(0.0), V::splat(0.0)); set.order() as usize];
        Appraiser { set, lower_types, kept, terms, sizes }
    }

    #[inline(always)]
    fn place(&self, k: u32) -> usize {
        (self.kept & ((1 << k) - 1)).count_ones() as usize
    }

    #[inline(always)]
    fn quotient(&self, Sum { high, low }: Sum) -> Planar<V> {
        self.terms[self.place(high)].sum(1.0, &self.terms[self.place(low)]).quotient()
    }

    /// Runs the orbit, and returns the first-order rates, summed over the two terms of P.
    #[inline(always)]
    fn run(&mut self, c: (N, N)) -> Radii<V> {
        let (order, preperiod, one) = (self.set.order(), self.set.preperiod(), V::splat(1.0));
        let (mut term, mut rates) = (Term::first(c), Radii { spread: one, ..Radii::zero() });
        let mut at_preperiod = Radii::<V>::zero();
        for k in 1..order {
            if self.kept >> k & 1 != 0 {
                let place = self.place(k);
                self.terms[place] = term;
                if k == preperiod {
                    at_preperiod = rates;
                }
            }
            let sizes = (term.leading().modulus(), term.slope.modulus());
            self.sizes[k as usize] = sizes;
            (term, rates) = (term.next(k, c), rates.next(sizes, sizes.0, one));
        }
        let place = self.place(order);
        self.terms[place] = term;
        Radii {
            spread: rates.spread.add(at_preperiod.spread),
            slope: rates.slope.add(at_preperiod.slope),
        }
    }

    /// The radius of P' on a disk of radius e.
    #[inline(always)]
    fn slope_radius(&self, e: V) -> V {
        let (mut radii, mut at_preperiod) = (Radii::<V>::zero(), V::splat(0.0));
        for (k, &sizes) in self.sizes.iter().enumerate() {
            if k == self.set.preperiod() as usize {
                at_preperiod = radii.slope;
            }
            radii = radii.next(sizes, radii.spread.add(sizes.0), e);
        }
        radii.slope.add(at_preperiod)
    }

    /// `used` has a bit for each lane that counts.
    #[inline(always)]
    pub fn appraise(&mut self, c: (N, N), used: u64) -> Appraisal<V> {
        let (zero, one) = (V::splat(0.0), V::splat(1.0));
        let rates = self.run(c);
        let (high, low) = (self.place(self.set.order()), self.place(self.set.preperiod()));
        let slope = (self.terms[high].slope - self.terms[low].slope).modulus();
        // Where the orbit escapes, the square of the slope can overflow and make the quotient 0.
        let (finite, quotient) =
            (slope.below(V::splat(two_to(400))), self.quotient(Sum::simple(self.set)));
        let quotient = Planar::select(finite, quotient, Planar::real(f64::NAN));
        // Seen from close to a root that two polynomials share, their Newton steps nearly agree.
        let close = quotient.norm().mul_add(V::splat(two_to(-20)), V::splat(NARROWEST * NARROWEST));
        let mut lower_type = zero.below(zero);
        for &sum in &self.lower_types {
            lower_type = lower_type.or((self.quotient(sum) - quotient).norm().below(close));
        }

        let (amplification, curvature) = (rates.spread.div(slope), rates.slope.div(slope));
        let first_order = slope.times(FIRST_TRY / BASIN_MARGIN).div(rates.slope);
        let mut basin = first_order.binade().least(one).greatest(V::splat(NARROWEST));
        let mut slack = slack_in_binade(amplification.greatest(V::splat(1.5)));
        slack = slack_in_binade(first_order).least(slack);
        loop {
            let room = self.slope_radius(basin).neg_mul_add(V::splat(BASIN_MARGIN), slope);
            slack = room.abs().div(slope).least(slack);
            let fails = V::splat(NARROWEST).below(basin).without(zero.below(room));
            if V::bits(fails) & used == 0 {
                return Appraisal { quotient, amplification, curvature, lower_type, basin, slack };
            }
            basin = V::select(fails, basin.times(0.5), basin);
        }
    }
}
