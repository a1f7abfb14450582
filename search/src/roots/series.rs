//! An early term of the orbit as a Taylor series, to the full precision of a record's orbit.
//!
//! The roots of one fan lie so close together that their orbits are nearly the same up to the
//! last two dozen terms. A dozen coefficients give the term where they part. The kernel's radii there
//! are no polynomials, and are taken to first order.

use super::appraisal::Radii;
use super::columns::{ABREAST, Abreast};
use super::orbit::Term;
use crate::numbers::{
    Aligned, Complex, Long, Number, Planar, Position, Short, Vector, modulus, two_sum, two_to,
};

/// The variable is the offset from the origin times a power of two, which keeps it under this.
const REACH: f64 = two_to(-8);
const COEFFICIENTS: usize = 15;
/// No coefficient may be larger: see [`Aligned`].
const LARGEST: f64 = 4.0;
/// The radii may vary by this share. The records that they leave in doubt go with its square.
const MOST_VARIATION: f64 = two_to(-6);
/// The errors of a term in two limbs and in three, as changes of c.
const SHORT_ERROR: f64 = two_to(-96);
const LONG_ERROR: f64 = two_to(-139);
/// The rounding of one step of Horner's rule in binary64, which is relative, and in two limbs.
const PLAIN_ROUNDING: f64 = two_to(-52);
const SHORT_ROUNDING: f64 = two_to(-97);
/// The relative error of the second derivative, which only corrects a short step.
const BEND_ERROR: f64 = two_to(-26);

type Coefficient = (Long<f64>, Long<f64>);

#[inline(always)]
fn rough((re, im): Coefficient) -> Complex {
    Complex::new(re.leading() + re.2, im.leading() + im.2)
}

/// A real function of the variable v, to first order: `value + Re(gradient v)`.
#[derive(Clone, Copy)]
struct Linear {
    value: f64,
    gradient: Complex,
}

impl Linear {
    const ZERO: Linear = Linear { value: 0.0, gradient: Complex::ZERO };

    /// |a + b v|.
    fn modulus(a: Complex, b: Complex) -> Linear {
        Linear { value: modulus(a), gradient: modulus(a) * b / a }
    }

    /// 2 self b + c.
    fn twice_times(self, b: Linear, c: Linear) -> Linear {
        let gradient = 2.0 * (self.value * b.gradient + b.value * self.gradient) + c.gradient;
        Linear { value: 2.0 * self.value * b.value + c.value, gradient }
    }

    #[inline(always)]
    fn at<V: Vector>(self, v: Planar<V>) -> V {
        let value = v.re.mul_add(V::splat(self.gradient.re), V::splat(self.value));
        v.im.neg_mul_add(V::splat(self.gradient.im), value)
    }
}

/// p_k within a disk, in powers of the variable.
#[derive(Clone, Copy)]
pub struct Expansion {
    pub k: u32,
    origin: Coefficient,
    /// From an offset to the variable, and the largest variable in the disk.
    scale: f64,
    reach: f64,
    coefficients: [Coefficient; COEFFICIENTS],
    /// The first-order rates of the kernel's radii of p_k and p_k'.
    rates: [Linear; 2],
    /// The shares by which the earlier |p_j| and |p_j'| vary in the disk, added up.
    variation: f64,
}

impl Expansion {
    /// p_1 within `radius` of `origin`, if that is small enough.
    #[inline(always)]
    pub fn first(origin: &Position, radius: f64) -> Option<Expansion> {
        let scale = (REACH / radius).binade();
        let long = |x: f64| Long::from_limbs([x, 0.0, 0.0]);
        let origin = (Long::from_limbs(origin.re), Long::from_limbs(origin.im));
        let mut coefficients = [(long(0.0), long(0.0)); COEFFICIENTS];
        (coefficients[0], coefficients[1].0) = (origin, long(1.0 / scale));
        let (rates, reach) =
            ([Linear { value: 1.0, ..Linear::ZERO }, Linear::ZERO], radius * scale);
        let first = Expansion { k: 1, origin, scale, reach, coefficients, rates, variation: 0.0 };
        (1.0..two_to(90)).contains(&scale).then_some(first)
    }

    /// p_(k+1), if a series is still good enough for it.
    #[inline(always)]
    pub fn next(&self) -> Option<Expansion> {
        let (a, mut next) = (&self.coefficients, Expansion { k: self.k + 1, ..*self });
        let (zero, mut doubled) = (Long(0.0, 0.0, 0.0), *a);
        for (re, im) in &mut doubled {
            *re = Long(2.0 * re.0, 2.0 * re.1, 2.0 * re.2);
            *im = Long(2.0 * im.0, 2.0 * im.1, 2.0 * im.2);
        }
        let sums = &mut next.coefficients;
        *sums = [(zero, zero); COEFFICIENTS];
        (sums[0], sums[1].0) = (self.origin, Long::from_limbs([1.0 / self.scale, 0.0, 0.0]));
        // Those that are lost in the rounding of the others are left out.
        let least = LONG_ERROR * two_to(-8);
        let degree = self.sizes().iter().rposition(|&size| size > least).unwrap_or(0);
        for i in 0..=degree {
            for j in i..(COEFFICIENTS - i).min(degree + 1) {
                let factor = if i == j { a[j] } else { doubled[j] };
                let (re, im) = Long::mul_add(a[i], factor, sums[i + j]);
                sums[i + j] = (re.carried(), im.carried());
            }
        }

        let [value, slope, bend] = [rough(a[0]), rough(a[1]), rough(a[2])];
        let size = Linear::modulus(value, slope);
        let slope_size = Linear::modulus(slope * self.scale, 2.0 * bend * self.scale);
        let [spread, slope_rate] = self.rates;
        next.rates = [
            size.twice_times(spread, Linear { value: 1.0, ..Linear::ZERO }),
            size.twice_times(slope_rate, slope_size.twice_times(spread, Linear::ZERO)),
        ];
        next.variation += self.reach * (modulus(slope / value) + 2.0 * modulus(bend / slope));
        let is_short = next.sizes()[COEFFICIENTS - 1] < next.tolerance(LONG_ERROR);
        let fits = next.coefficients.iter().all(|&a| rough(a).norm_sqr() < LARGEST * LARGEST);
        (is_short && fits && next.variation < MOST_VARIATION).then_some(next)
    }

    /// How much each power adds, at most.
    fn sizes(&self) -> [f64; COEFFICIENTS] {
        let mut power = 1.0 / self.reach;
        self.coefficients.map(|a| {
            power *= self.reach;
            rough(a).l1_norm() * power
        })
    }

    /// An error of the term that counts for no more than this one of c.
    fn tolerance(&self, error: f64) -> f64 {
        error * self.rates[0].value
    }

    /// Whether this term, plus a lower one, keeps well away from 0.
    pub fn has_no_root(&self, low: Option<&Expansion>) -> bool {
        let value = rough(self.coefficients[0])
            + low.map_or(Complex::ZERO, |low| rough(low.coefficients[0]));
        let spread = |term: &Expansion| term.sizes()[1..].iter().sum::<f64>();
        modulus(value) > 2.0 * (spread(self) + low.map_or(0.0, spread))
    }
}

/// How many coefficients count, and how many of them need two limbs or more, and three.
#[derive(Clone, Copy)]
struct Lengths {
    all: usize,
    short: usize,
    long: usize,
}

/// An [`Expansion`], ready to be evaluated.
pub struct Series {
    expansion: Expansion,
    /// For a term in two limbs, and in three.
    lengths: [Lengths; 2],
    /// The coefficients of the term, of its derivative and of half the second, in binary64.
    value: [Complex; COEFFICIENTS],
    slope: Vec<Complex>,
    bend: Vec<Complex>,
}

#[inline(always)]
fn horner<V: Vector>(coefficients: &[Complex], v: &Abreast<Planar<V>>) -> Abreast<Planar<V>> {
    let (&last, earlier) = coefficients.split_last().unwrap_or((&Complex::ZERO, &[]));
    let mut sums = [Planar::splat(last); ABREAST];
    for &coefficient in earlier.iter().rev() {
        for (sum, &v) in sums.iter_mut().zip(v) {
            *sum = sum.mul_add(v, Planar::splat(coefficient));
        }
    }
    sums
}

/// Goes on with Horner's rule, in longer numbers.
#[inline(always)]
fn horner_on<N: Aligned>(sums: &mut [(N, N)], coefficients: &[Coefficient], v: &[(N, N)]) {
    for &(re, im) in coefficients.iter().rev() {
        for (sum, &v) in sums.iter_mut().zip(v) {
            *sum = N::mul_add(*sum, v, (N::splat(re), N::splat(im)));
        }
    }
}

impl Series {
    /// It may err as much as `last` may, from which the orbits go on to their end.
    pub fn new(expansion: &Expansion, last: &Expansion) -> Series {
        let Expansion { scale, reach, coefficients, .. } = *expansion;
        let sizes = expansion.sizes();
        let over = |least: f64| sizes.iter().rposition(|&size| size > least).map_or(0, |j| j + 1);
        let lengths = [SHORT_ERROR, LONG_ERROR].map(|error| {
            let tolerance = last.tolerance(error);
            let roundings = std::iter::successors(Some(SHORT_ROUNDING), |x| Some(x * reach));
            let short = over(tolerance / PLAIN_ROUNDING);
            let long = roundings.take(short).take_while(|&error| error > tolerance).count();
            Lengths { all: over(tolerance).max(short), short, long }
        });
        let value = coefficients.map(rough);
        let slope = (1..over(sizes[1] * PLAIN_ROUNDING)).map(|j| value[j] * (j as f64 * scale));
        let bend = (2..over(sizes[2] * BEND_ERROR))
            .map(|j| value[j] * ((j * (j - 1) / 2) as f64 * scale * scale));
        let (slope, bend) = (slope.collect(), bend.collect());
        Series { expansion: *expansion, lengths, value, slope, bend }
    }

    #[inline(always)]
    fn variables<V: Vector>(&self, offsets: &Abreast<Planar<V>>) -> Abreast<Planar<V>> {
        let mut v = *offsets;
        for v in &mut v {
            *v = v.scaled(V::splat(self.expansion.scale));
        }
        v
    }

    /// Horner's rule down to the coefficient `end`, in binary64 and then in two limbs. The variable is
    /// `v` plus `rest`.
    #[inline(always)]
    fn short_sums<V: Vector>(
        &self,
        Lengths { all, short, .. }: Lengths,
        end: usize,
        (v, rest): (&Abreast<Planar<V>>, &Abreast<Planar<V>>),
    ) -> Abreast<(Short<V>, Short<V>)> {
        let (plain, zero) = (horner(&self.value[short..all], v), V::splat(0.0));
        let (mut sums, mut longer) = ([Term::zero().z; ABREAST], [Term::zero().z; ABREAST]);
        for i in 0..ABREAST {
            let Planar { re, im } = plain[i];
            sums[i] = (Short::from_limbs([re, zero, zero]), Short::from_limbs([im, zero, zero]));
            longer[i].0 = Short::from_limbs([v[i].re, rest[i].re, zero]);
            longer[i].1 = Short::from_limbs([v[i].im, rest[i].im, zero]);
        }
        horner_on(&mut sums, &self.expansion.coefficients[end..short], &longer);
        sums
    }

    /// The term at these offsets, in two limbs.
    #[inline(always)]
    pub fn short_terms<V: Vector>(&self, offsets: &Abreast<Planar<V>>) -> Abreast<Term<Short<V>>> {
        let (v, mut terms) = (self.variables(offsets), [Term::zero(); ABREAST]);
        let sums = self.short_sums(self.lengths[0], 0, (&v, &[Planar::real(0.0); ABREAST]));
        let slopes = horner(&self.slope, &v);
        for i in 0..ABREAST {
            terms[i] = Term { z: sums[i], slope: slopes[i] };
        }
        terms
    }

    /// Half its second derivative there.
    #[inline(always)]
    pub fn bends<V: Vector>(&self, offsets: &Abreast<Planar<V>>) -> Abreast<Planar<V>> {
        horner(&self.bend, &self.variables(offsets))
    }

    /// The term at these offsets plus these steps, in three limbs.
    #[inline(always)]
    pub fn long_terms<V: Vector>(
        &self,
        offsets: &Abreast<Planar<V>>,
        steps: &Abreast<Planar<V>>,
    ) -> Abreast<Term<Long<V>>> {
        let (mut v, mut rest, zero) =
            (self.variables(offsets), self.variables(steps), V::splat(0.0));
        let (mut sums, mut longer) = ([Term::zero().z; ABREAST], [Term::zero().z; ABREAST]);
        for i in 0..ABREAST {
            let (re, im) = (two_sum(v[i].re, rest[i].re), two_sum(v[i].im, rest[i].im));
            (v[i], rest[i]) = (Planar::new(re.0, im.0), Planar::new(re.1, im.1));
            longer[i] =
                (Long::from_limbs([re.0, re.1, zero]), Long::from_limbs([im.0, im.1, zero]));
        }
        let lengths = self.lengths[1];
        let shorter = self.short_sums(lengths, lengths.long, (&v, &rest));
        for (sum, (re, im)) in sums.iter_mut().zip(&shorter) {
            *sum = (Long(re.0, zero, re.1).carried(), Long(im.0, zero, im.1).carried());
        }
        horner_on(&mut sums, &self.expansion.coefficients[..lengths.long], &longer);
        let mut terms = [Term::zero(); ABREAST];
        let slopes = horner(&self.slope, &v);
        for i in 0..ABREAST {
            terms[i] = Term { z: (sums[i].0.carried(), sums[i].1.carried()), slope: slopes[i] };
        }
        terms
    }

    /// The first-order rates of the kernel's radii at these offsets.
    #[inline(always)]
    pub fn rates<V: Vector>(&self, offsets: &Abreast<Planar<V>>) -> Abreast<Radii<V>> {
        let ([spread, slope], mut rates) = (self.expansion.rates, [Radii::first(0.0); ABREAST]);
        for (rates, &v) in rates.iter_mut().zip(&self.variables(offsets)) {
            *rates = Radii { spread: spread.at(v), slope: slope.at(v) };
        }
        rates
    }

    /// By what share those rates, times `basin`, may miss the radii on such a disk at `step` from the
    /// offset. It is infinite where the series does not reach.
    #[inline(always)]
    pub fn error_of_radii<V: Vector>(&self, offset: Planar<V>, step: Planar<V>, basin: V) -> V {
        let Expansion { scale, reach, variation, rates, coefficients, .. } = self.expansion;
        let (per_offset, square) = (variation * scale / reach, (offset + step).norm());
        // The kernel's disks are wider than the images that they hold.
        let widening = rates[0].value / (scale * rough(coefficients[1]).l1_norm() / 2.0);
        let first_order = basin.mul_add(V::splat(widening), step.re.abs().add(step.im.abs()));
        let error = square.mul_add(V::splat(per_offset), first_order.twice()).times(per_offset);
        let is_reached = square.below(V::splat(reach / scale * (reach / scale)));
        V::select(is_reached, error, V::splat(f64::INFINITY))
    }
}
