//! What one precise orbit tells of a point: where the root is, its type, and its record.
//!
//! The record is defined by the orbit of the nearest grid point in triple-double, in operations that
//! IEEE 754 fixes. That is why certificates do not depend on how their roots were found. Any other
//! orbit close to that one gives the same record, unless one of its decisions is a near thing.

use super::columns::{ABREAST, Abreast, first_lanes};
use super::orbit::{Addend, Term};
use super::polynomial::Sum;
use crate::numbers::{GRID_STEP, Mask, Number, Planar, Vector, two_to};
use mandelcert_certificates::cert::Record;
use mandelcert_kernel::{GRID_BITS, Set};
use std::ops::Range;

/// The kernel needs |d| > 5s, and then has 0.8 r |d| to cover the 0.71 r |d| of a nearest grid
/// point. A little more allows for the rounding here and there.
const BASIN_MARGIN: f64 = 5.25;
/// The first-order radius is tried at this share, which the higher orders seldom use up.
const FIRST_TRY: f64 = 0.8;
const NARROWEST: f64 = 4.0 * GRID_STEP;
/// Bits beyond the grid's that the kernel's orbit needs when errors are not amplified: 3 for the
/// errors of a step, and 4 to fit in what the location leaves.
const GUARD_BITS: i32 = 7;
/// No type is believed of a point that is this far from its root.
const CLEAR: f64 = two_to(-64);

#[derive(Clone, Copy)]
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
pub struct Radii<V> {
    pub spread: V,
    pub slope: V,
}

impl<V: Vector> Radii<V> {
    /// Those of p_1 on a disk of radius e.
    #[inline(always)]
    pub fn first(e: f64) -> Self {
        Radii { spread: V::splat(e), slope: V::splat(0.0) }
    }

    /// The next term's, on a disk of radius e, from |p_k| and |p_k'|. With `wider` = |p_k| and e = 1,
    /// they are the first-order rates; else `wider` has the spread added.
    #[inline(always)]
    fn next(self, (size, slope_size): (V, V), wider: V, e: V) -> Self {
        let slope = wider.mul_add(self.slope, self.spread.mul(slope_size)).twice();
        Radii { spread: wider.add(size).mul_add(self.spread, e), slope }
    }
}

/// The addends of c, which has up to [`ABREAST`] vectors.
#[inline(always)]
pub fn addends<N: Number>(c: &[(N, N)]) -> Abreast<Addend<N>> {
    let mut addends = [Addend::new(c[0]); ABREAST];
    for i in 1..c.len() {
        addends[i] = Addend::new(c[i]);
    }
    addends
}

/// The k that the orbits went through, and their rates at the first.
type Followed<V> = (Range<u32>, Abreast<Radii<V>>);

/// Appraises points of one set, and keeps the room for it.
pub struct Appraiser<N: Number> {
    set: Set,
    lower_types: Vec<Sum>,
    /// A bit for each k whose terms can be kept. Those that only a lower type needs are `optional`, and
    /// are `skipped` if no lane is near a root of it.
    kept: u64,
    optional: u64,
    skipped: u64,
    terms: Vec<Abreast<Term<N>>>,
    /// |p_k| and |p_k'|, for k under the order.
    sizes: Vec<Abreast<(N::Lanes, N::Lanes)>>,
    followed: Vec<Followed<N::Lanes>>,
}

impl<V: Vector, N: Number<Lanes = V>> Appraiser<N> {
    /// No root that it meets is of a lower type but these.
    #[inline(always)]
    pub fn new(set: Set, lower_types: Vec<Sum>) -> Self {
        let whole = Sum { high: set.order(), low: set.preperiod() };
        let bits = |sums: &[Sum]| sums.iter().fold(0u64, |all, s| all | 1 << s.high | 1 << s.low);
        let needed = bits(&[Sum::simple(set), whole]);
        let optional = bits(&lower_types) & !needed & !1;
        let kept = needed | bits(&lower_types);
        let terms = vec![[Term::zero(); ABREAST]; kept.count_ones() as usize];
        let sizes = vec![[(V::splat(0.0), V::splat(0.0)); ABREAST]; set.order() as usize];
        Appraiser {
            set,
            lower_types,
            kept,
            optional,
            skipped: 0,
            terms,
            sizes,
            followed: Vec::new(),
        }
    }

    #[inline(always)]
    fn place(&self, k: u32) -> usize {
        (self.kept & ((1 << k) - 1)).count_ones() as usize
    }

    #[inline(always)]
    fn quotient(&self, Sum { high, low }: Sum, vector: usize) -> Planar<V> {
        let [high, low] = [self.place(high), self.place(low)];
        self.terms[high][vector].sum(1.0, &self.terms[low][vector]).quotient()
    }

    #[inline(always)]
    fn step(&mut self, k: u32, parity: u32, c: &[Addend<N>], terms: &mut [Term<N>]) {
        for ((term, sizes), &c) in terms.iter_mut().zip(&mut self.sizes[k as usize]).zip(c) {
            *sizes = (term.leading().modulus(), term.slope.modulus());
            *term = term.next(parity, c);
        }
    }

    /// Whether the lower type that has these terms for its higher one has no root within [`CLEAR`] of
    /// any lane. The constant covers the rounding of the terms.
    #[inline(always)]
    fn are_clear(&self, terms: &[Term<N>]) -> bool {
        let (lows, mut near) = (&self.terms[self.place(Sum::simple(self.set).low)], 0);
        for (term, low) in terms.iter().zip(lows) {
            let (value, slope) = (term.leading() + low.leading(), term.slope + low.slope);
            let least = slope.norm().mul_add(V::splat(CLEAR * CLEAR), V::splat(two_to(-80)));
            near |= V::bits(value.norm().below(least));
        }
        near == 0
    }

    /// Takes the orbits of c from the start of `steps`, where they have these terms and rates, to its
    /// end. Between them, the calls before an appraisal must meet every term that it needs.
    #[inline(always)]
    pub fn follow(
        &mut self,
        steps: Range<u32>,
        c: &[(N, N)],
        terms: &mut Abreast<Term<N>>,
        rates: Abreast<Radii<V>>,
    ) {
        let c = &addends(c)[..c.len()];
        for k in steps.start..steps.end + 1 {
            if self.optional >> k & 1 != 0 && self.are_clear(&terms[..c.len()]) {
                self.skipped |= 1 << k;
            } else if self.kept >> k & 1 != 0 {
                let place = self.place(k);
                self.terms[place] = *terms;
            }
            match (k - steps.start) % 2 {
                _ if k == steps.end => {}
                0 => self.step(k, 1, c, terms),
                _ => self.step(k, 0, c, terms),
            }
        }
        self.followed.push((steps, rates));
    }

    /// The radii of P and P' on disks of radius e, or with `None` their first-order rates.
    #[inline(always)]
    fn radii(&self, e: Option<&Abreast<V>>) -> Abreast<Radii<V>> {
        let (mut low, mut radii) = ([Radii::first(0.0); ABREAST], [Radii::first(0.0); ABREAST]);
        let (preperiod, disks) = (self.set.preperiod(), e.copied().unwrap_or([V::splat(1.0); _]));
        for (steps, rates) in &self.followed {
            for i in 0..ABREAST {
                let Radii { spread, slope } = rates[i];
                radii[i] = Radii { spread: spread.mul(disks[i]), slope: slope.mul(disks[i]) };
            }
            let middle = preperiod.clamp(steps.start, steps.end);
            for part in [steps.start..middle, middle..steps.end] {
                for sizes in &self.sizes[part.start as usize..part.end as usize] {
                    for i in 0..ABREAST {
                        let size = sizes[i].0;
                        let wider = if e.is_some() { radii[i].spread.add(size) } else { size };
                        radii[i] = radii[i].next(sizes[i], wider, disks[i]);
                    }
                }
                if part.end == preperiod {
                    low = radii;
                }
            }
        }
        for (high, low) in radii.iter_mut().zip(low) {
            *high = Radii { spread: high.spread.add(low.spread), slope: high.slope.add(low.slope) };
        }
        radii
    }

    /// With a basin that is yet to be tried, and |P'|.
    #[inline(always)]
    fn to_first_order(&self, vector: usize, rates: Radii<V>) -> (Appraisal<V>, V) {
        let (zero, one) = (V::splat(0.0), V::splat(1.0));
        let high = &self.terms[self.place(self.set.order())][vector];
        let low = &self.terms[self.place(self.set.preperiod())][vector];
        let slope = (high.slope - low.slope).modulus();
        // Where the orbit escapes, the square of the slope can overflow and make the quotient 0.
        let (finite, quotient) =
            (slope.below(V::splat(two_to(400))), self.quotient(Sum::simple(self.set), vector));
        let quotient = Planar::select(finite, quotient, Planar::real(f64::NAN));
        // Seen from close to a root that two polynomials share, their Newton steps nearly agree.
        let close = quotient.norm().mul_add(V::splat(two_to(-20)), V::splat(NARROWEST * NARROWEST));
        let mut lower_type = zero.below(zero);
        for &sum in &self.lower_types {
            if self.skipped >> sum.high & 1 != 0 {
                continue;
            }
            lower_type = lower_type.or((self.quotient(sum, vector) - quotient).norm().below(close));
        }

        let (amplification, curvature) = (rates.spread.div(slope), rates.slope.div(slope));
        let first_order = slope.times(FIRST_TRY / BASIN_MARGIN).div(rates.slope);
        let basin = first_order.binade().least(one).greatest(V::splat(NARROWEST));
        let slack = slack_in_binade(amplification.greatest(V::splat(1.5)));
        let slack = slack_in_binade(first_order).least(slack);
        (Appraisal { quotient, amplification, curvature, lower_type, basin, slack }, slope)
    }

    /// Appraises the orbits that were followed. Only their first `lanes` lanes count.
    #[inline(always)]
    pub fn appraise(&mut self, lanes: usize) -> Abreast<Appraisal<V>> {
        let rates = self.radii(None);
        let (first, slope) = self.to_first_order(0, rates[0]);
        let (mut found, mut slopes) = ([first; ABREAST], [slope; ABREAST]);
        for i in 1..lanes.div_ceil(V::LANES) {
            (found[i], slopes[i]) = self.to_first_order(i, rates[i]);
        }
        loop {
            let (mut basins, mut failed) = ([first.basin; ABREAST], 0);
            for i in 0..ABREAST {
                basins[i] = found[i].basin;
            }
            let radii = self.radii(Some(&basins));
            for (i, Appraisal { basin, slack, .. }) in found.iter_mut().enumerate() {
                let room = radii[i].slope.neg_mul_add(V::splat(BASIN_MARGIN), slopes[i]);
                *slack = room.abs().div(slopes[i]).least(*slack);
                let fails = V::splat(NARROWEST).below(*basin).without(V::splat(0.0).below(room));
                failed |= V::bits(fails) << (i * V::LANES);
                *basin = V::select(fails, basin.times(0.5), *basin);
            }
            if failed & first_lanes(lanes) == 0 {
                self.followed.clear();
                self.skipped = 0;
                return found;
            }
        }
    }
}
