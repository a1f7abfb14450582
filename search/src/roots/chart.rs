//! A small disk of parameters, in which binary64 does the work of longer numbers.
//!
//! Across one fan the early terms of the orbit hardly change. A short Taylor series in the
//! offset from the centre stands for all of them, and only the later ones are iterated. By then
//! neighbouring parameters have drawn apart, so that rounding errors count for little.

use super::orbit::{Addend, Sample, Term};
use super::polynomial::Sum;
use crate::numbers::{Complex, Number, Planar, Position, Triple, Vector, modulus, two_to};

const MOST_DEGREE: usize = 7;
/// A series may blur the offset by this share of the radius.
const TOLERANCE: f64 = two_to(-42);
/// The rounding errors of a step in binary64.
const ROUNDING: f64 = two_to(-52);

/// 1/2, 1/4 and so on.
static HALVES: [f64; 64] = {
    let (mut halves, mut i) = ([0.0; 64], 0);
    while i < halves.len() {
        halves[i] = two_to(-1 - i as i32);
        i += 1;
    }
    halves
};

/// Unlike `powi`, this gives the same bits everywhere.
fn power(x: f64, exponent: usize) -> f64 {
    std::iter::repeat_n(x, exponent).product()
}

/// p_k(origin + offset), in powers of the offset. Two spare coefficients tell the error.
#[derive(Clone, Copy)]
struct Series {
    k: u32,
    degree: usize,
    coefficients: [Complex; MOST_DEGREE + 3],
}

impl Series {
    /// p_1.
    fn first(origin: &Position) -> Series {
        let mut coefficients = [Complex::ZERO; MOST_DEGREE + 3];
        coefficients[..2]
            .copy_from_slice(&[Complex::new(origin.re[0], origin.im[0]), Complex::ONE]);
        Series { k: 1, degree: 1, coefficients }
    }

    /// p_(k+1), whose value at the origin is known.
    fn next(&self, value: Complex) -> Series {
        let a = &self.coefficients;
        let mut coefficients = std::array::from_fn(|j| (0..=j).map(|i| a[i] * a[j - i]).sum());
        coefficients[0] = value;
        coefficients[1] += 1.0;
        Series { k: self.k + 1, degree: 1, coefficients }
    }

    /// About the size, at this radius, of all that lies beyond a degree.
    fn beyond(&self, degree: usize, radius: f64) -> f64 {
        let size = |j: usize| modulus(self.coefficients[j] * power(radius, j));
        size(degree + 1) + size(degree + 2)
    }

    /// Of the lowest degree that errs by no more than `error` at this radius.
    fn within(self, error: f64, radius: f64) -> Option<Series> {
        let degree = (1..=MOST_DEGREE).find(|&degree| self.beyond(degree, radius) <= error)?;
        Some(Series { degree, ..self })
    }

    /// The slope takes the terms beyond the square for a part of its coefficient, which is near enough.
    #[inline(always)]
    fn at<V: Vector>(&self, offset: Planar<V>) -> Sample<V> {
        let [constant, linear, higher @ ..] = &self.coefficients;
        let (mut slope, mut secant) = (Planar::splat(*linear), Planar::splat(*linear));
        if let [between @ .., last] = &higher[..self.degree - 1] {
            let mut bend = Planar::splat(*last);
            for &coefficient in between.iter().rev() {
                bend = bend.mul_add(offset, Planar::splat(coefficient));
            }
            secant = bend.mul_add(offset, secant);
            slope = secant + secant - slope;
        }
        Sample { value: secant.mul_add(offset, Planar::splat(*constant)), slope }
    }
}

#[derive(Clone, Copy)]
pub struct Chart {
    pub origin: Position,
    /// The first term that is iterated.
    head: Series,
    /// The lower term of the sum, if it comes before that.
    low: Option<Series>,
    /// The square of how far errors blur an offset within the radius.
    blur: f64,
    /// One over the square of the radius. Beyond it the error of the series grows steeply.
    scale: f64,
}

impl Chart {
    /// Binary64 as it is, for any sum and anywhere.
    pub fn plain(origin: Position) -> Chart {
        Chart {
            origin,
            head: Series::first(&origin),
            low: None,
            blur: ROUNDING * ROUNDING,
            scale: 0.0,
        }
    }

    /// The cheapest way to evaluate this sum within `radius` of `origin`.
    pub fn new(sum: Sum, origin: Position, radius: f64) -> Chart {
        let c = (Triple::from_limbs(origin.re), Triple::from_limbs(origin.im));
        let (mut term, mut all) = (Term::first(c), vec![Series::first(&origin)]);
        let spread = |series: &Series| series.beyond(0, radius);
        for k in 1..sum.high {
            term = term.next(k, Addend::new(c));
            let z = term.leading();
            let series = all[all.len() - 1].next(Complex::new(z.re, z.im));
            if spread(&series) > 1.0 {
                break;
            }
            all.push(series);
        }
        // A degree costs 4 multiplications, and a step 6.
        let cost = |series: &Series| 4 * series.degree as i64 - 6 * i64::from(series.k);
        let usable =
            all.iter().filter_map(|series| series.within(TOLERANCE * spread(series), radius));
        let Some(head) = usable.min_by_key(cost).filter(|head| head.k > 1) else {
            return Chart::plain(origin);
        };
        let low = (1..head.k).contains(&sum.low).then(|| {
            let series = all[sum.low as usize - 1];
            series.within(TOLERANCE, radius).unwrap_or(Series { degree: MOST_DEGREE, ..series })
        });
        let narrowest = all[head.k as usize - 1..].iter().map(spread).fold(1.0, f64::min);
        let truncation = radius * head.beyond(head.degree, radius) / spread(&head);
        let resolution = truncation + radius * ROUNDING / narrowest;
        Chart { origin, head, low, blur: resolution * resolution, scale: 1.0 / (radius * radius) }
    }

    /// The earliest term that it can evaluate.
    pub fn first_term(&self) -> u32 {
        self.head.k
    }

    pub fn radius(&self) -> f64 {
        1.0 / self.scale.sqrt()
    }

    /// The square of how far errors blur this offset.
    #[inline(always)]
    pub fn blur<V: Vector>(&self, offset: Planar<V>) -> V {
        let square = offset.norm().times(self.scale);
        let fourth = square.mul(square);
        let eighth = fourth.mul(fourth);
        eighth.mul_add(eighth, V::splat(1.0)).times(self.blur)
    }

    /// The two terms of the sum.
    #[inline(always)]
    pub fn terms<V: Vector>(&self, sum: Sum, offset: Planar<V>) -> [Sample<V>; 2] {
        let c = Planar::splat(Complex::new(self.origin.re[0], self.origin.im[0])) + offset;
        let (mut term, mut k) = (self.head.at(offset), self.head.k);
        let low = if sum.low == 0 {
            Sample { value: Planar::real(0.0), slope: Planar::real(0.0) }
        } else if let Some(series) = &self.low {
            series.at(offset)
        } else {
            (term, k) = (iterate(term, c, sum.low - k), sum.low);
            term
        };
        [iterate(term, c, sum.high - k), low]
    }
}

/// The inner loop. It halves the slope at each step, which spares the doubling of z.
#[inline(always)]
fn iterate<V: Vector>(from: Sample<V>, c: Planar<V>, steps: u32) -> Sample<V> {
    let Sample { value: mut z, mut slope } = from;
    for &unit in &HALVES[..steps as usize] {
        slope = z.mul_add_real(slope, V::splat(unit));
        let Planar { re: x, im: y } = z;
        z = Planar::new(x.add(y).mul_add(x.sub(y), c.re), x.twice().mul_add(y, c.im));
    }
    Sample { value: z, slope: slope.scaled(V::splat(two_to(steps as i32))) }
}
