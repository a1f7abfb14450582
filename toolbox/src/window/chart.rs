//! The orbits of disks near one point, as 53-bit differences from the orbit of that point.
//!
//! Only the origin's orbit Z is followed in MPFR. That of origin + h is Z_k + d_k, where
//! d_(k+1) = (2 Z_k + d_k) d_k + h. Once a term is nearer to 0 than to Z_k, it is taken as a
//! difference from Z_0 = 0, so that no bits cancel.

use super::short::Short;
use crate::locate::{Orbit, Precise, Watch, Wide, difference, with_bits};
use num_complex::Complex64;

/// Logarithms. In a chart of a smaller radius than this, squares would underflow binary64.
const DEEPEST_IN_BINARY64: f64 = -400.0;
/// An orbit is linear in h while no term moves by more than this share of itself.
const LINEAR: f64 = -50.0;
/// The relative error of a sum of two terms.
const ROUNDING: f64 = -48.0;
/// An orbit is taken to be attracted once its derivative by p_1 is under this.
const ATTRACTED: f64 = -64.0;
/// A little more than 2, which no root's orbit exceeds.
const ESCAPE: f64 = 1.01;
/// A disk costs about this many steps besides its orbit.
const STEPS_FOR_A_DISK: u64 = 16;
/// The share of a disk's radius within which it can rule out zeros. Zeros are found in all of it,
/// so a small disk does one or the other, wherever a zero lies.
pub const INNER: f64 = 0.8;

/// The polynomials whose zeros are sought.
#[derive(Clone, Copy)]
pub enum Sought {
    /// p_high + p_low.
    Sum { high: u32, low: u32 },
    /// Every p_k up to this order.
    Terms(u32),
}

/// A function on a disk: at centre + t radius it is within `rest` of `value` + t `slope`.
#[derive(Clone, Copy)]
pub struct Image {
    pub value: Wide,
    pub slope: Wide,
    pub rest: Wide,
    /// The part of `rest` that is due to rounding.
    pub noise: Wide,
}

/// What the orbit of a disk shows.
pub enum Sight {
    /// No polynomial that is sought has a zero in the inner disk.
    Empty,
    /// Nothing is known from this order on: the disk is too large, or the order is not sought.
    Lost(u32),
    /// The first order at which there may be a zero, and the polynomial there.
    Image(u32, Image),
}

enum Terms {
    Binary64(Vec<Complex64>),
    Wide(Vec<Wide>),
}

/// The origin's orbit where the linear steps end, which no disk needs to take.
#[derive(Clone, Copy)]
struct Skip {
    order: u32,
    slope: Wide,
    /// The derivative of p_low, if that is among those steps.
    low_slope: Wide,
    /// The modulus of the derivative by p_1.
    expansion: Wide,
}

pub struct Chart {
    pub origin: Precise,
    /// The logarithm of the unit of offsets, a whole number. No disk reaches much farther than 1.
    pub scale: f64,
    pub sought: Sought,
    /// From Z_0, until the order that is sought or the escape.
    terms: Terms,
    skip: Skip,
    /// Z_high + Z_low, which may cancel to many bits.
    sum: Wide,
}

impl Sought {
    /// The highest order, and that of the term which is added to it.
    pub fn orders(self) -> (u32, u32) {
        match self {
            Sought::Sum { high, low } => (high, low),
            Sought::Terms(high) => (high, 0),
        }
    }
}

impl Chart {
    /// The bits of a point in a chart of this scale.
    fn bits(scale: f64) -> u32 {
        (128.0 - scale.min(0.0)) as u32
    }

    pub fn new(origin: &Precise, scale: f64, sought: Sought) -> Chart {
        let (origin, (high, low)) = (with_bits(origin, Chart::bits(scale)), sought.orders());
        let mut terms = match scale < DEEPEST_IN_BINARY64 {
            true => Terms::Wide(vec![Wide::ZERO]),
            false => Terms::Binary64(vec![Complex64::ZERO]),
        };
        let (reach, far) = (Wide::exp2(scale + 1.0 - LINEAR), Wide::exp2(2.0));
        let mut skip =
            Skip { order: 0, slope: Wide::ZERO, low_slope: Wide::ZERO, expansion: Wide::ONE };
        let mut orbit = Orbit::new(&origin, Watch::default());
        let (mut opposite, mut before) = (orbit.z.clone(), Wide::exp2(-1.0));
        while orbit.k < high && !orbit.value.exceeds(far) {
            orbit.step();
            let Orbit { k, value, slope, .. } = orbit;
            match &mut terms {
                Terms::Binary64(terms) => terms.push(value.to_complex()),
                Terms::Wide(terms) => terms.push(value),
            }
            if k == low {
                opposite = (-orbit.z.0.clone(), -orbit.z.1.clone());
            }
            let goes_on = skip.order + 1 == k && k < high && !value.exceeds(far);
            if goes_on && value.exceeds(slope * reach) {
                let low_slope = if k == low { slope } else { skip.low_slope };
                let expansion = (skip.expansion * before).twice();
                skip = Skip { order: k, slope, low_slope, expansion };
            }
            before = value;
        }
        let sum = difference(&orbit.z, &opposite);
        skip.expansion = skip.expansion.abs();
        Chart { origin, scale, sought, terms, skip, sum }
    }

    /// The point at an offset.
    pub fn point(&self, offset: Complex64) -> Precise {
        let (re, im) = (Wide::from(offset) * Wide::exp2(self.scale)).parts();
        (self.origin.0.clone() + re, self.origin.1.clone() + im)
    }

    /// The steps of one orbit, at most.
    pub fn steps(&self) -> u64 {
        let weight = if matches!(self.terms, Terms::Wide(_)) { 4 } else { 1 };
        weight * u64::from(self.sought.orders().0 - self.skip.order) + STEPS_FOR_A_DISK
    }

    /// The steps that it took to make.
    pub fn own_steps(&self) -> u64 {
        let length = match &self.terms {
            Terms::Binary64(terms) => terms.len(),
            Terms::Wide(terms) => terms.len(),
        };
        let words = f64::from(Chart::bits(self.scale)) / 64.0;
        (16.0 + words.powf(1.5) / 3.0) as u64 * length as u64
    }

    /// Follows the disk of this centre and radius.
    pub fn look(&self, offset: Complex64, radius: f64) -> Sight {
        let unit = Wide::exp2(self.scale);
        let [offset, radius] = [offset, radius.into()].map(|length| Wide::from(length) * unit);
        match &self.terms {
            Terms::Binary64(terms) => self.follow(terms, offset, radius),
            Terms::Wide(terms) => self.follow(terms, offset, radius),
        }
    }

    fn follow<S: Short>(&self, terms: &[S], offset: Wide, radius: Wide) -> Sight {
        let (skip, (high, low)) = (self.skip, self.sought.orders());
        let seeks_terms = matches!(self.sought, Sought::Terms(_));
        let [escape, attracted, inner] =
            [ESCAPE, ATTRACTED, INNER.log2()].map(|log| S::size_of(Wide::exp2(log)));
        // The disk at an order up to the end of the linear steps.
        let linear = |order: u32, slope: Wide| {
            let (place, difference) = (order as usize, S::of(slope * offset));
            let (slope, rest) = (S::of(slope * radius), S::size_of(Wide::ZERO));
            Ball { place, difference, value: terms[place] + difference, slope, rest }
        };
        let (mut ball, h, r) = (linear(skip.order, skip.slope), S::of(offset), S::of(radius));
        let mut at_low = linear(low.min(skip.order), skip.low_slope);
        let (mut size, mut spread) = (ball.value.size(), ball.slope.size());
        let mut expansion = S::size_of(skip.expansion);
        for k in skip.order + 1..=high {
            if ball.place + 1 == terms.len() || ball.value.is_under(ball.difference) {
                (ball.place, ball.difference) = (0, ball.value);
            }
            let Ball { place, difference, value, slope, rest } = ball;
            if seeks_terms && k > 1 {
                expansion = (expansion + expansion) * (size + spread);
            }
            let difference = (terms[place] + value) * difference + h;
            ball = Ball {
                place: place + 1,
                difference,
                value: terms[place + 1] + difference,
                slope: (value + value) * slope + r,
                rest: (size + size) * rest + spread * spread,
            };
            (size, spread) = (ball.value.size(), ball.slope.size() + ball.rest);
            if S::exceeds(size, escape + inner * spread) {
                return Sight::Empty;
            } else if seeks_terms && !S::exceeds(size, inner * spread) {
                return Sight::Image(k, ball.image());
            } else if S::exceeds(ball.rest, escape) {
                return Sight::Lost(k);
            } else if seeks_terms && S::exceeds(attracted, expansion) {
                return Sight::Empty;
            } else if k == low {
                at_low = ball;
            }
        }
        if seeks_terms {
            return Sight::Lost(high + 1);
        }
        let image = if low == 0 { ball.image() } else { self.sum_of(ball, at_low) };
        if image.has_no_zero() { Sight::Empty } else { Sight::Image(high, image) }
    }

    fn sum_of<S: Short>(&self, high: Ball<S>, low: Ball<S>) -> Image {
        let [a, b, origin] = match high.place == self.sought.orders().0 as usize {
            true => [high.difference.wide(), low.difference.wide(), self.sum],
            false => [high.value.wide(), low.value.wide(), Wide::ZERO],
        };
        let noise = (a.abs() + b.abs()) * Wide::exp2(ROUNDING);
        let rest = S::wide_size(high.rest + low.rest) + noise;
        Image { value: a + b + origin, slope: (high.slope + low.slope).wide(), rest, noise }
    }
}

/// One term on a disk, as in [`Image`]. Its `value` is the origin's term at `place`, plus `difference`.
#[derive(Clone, Copy)]
struct Ball<S: Short> {
    place: usize,
    difference: S,
    value: S,
    slope: S,
    rest: S::Size,
}

impl<S: Short> Ball<S> {
    fn image(self) -> Image {
        let (value, slope) = (self.value.wide(), self.slope.wide());
        Image { value, slope, rest: S::wide_size(self.rest), noise: Wide::ZERO }
    }
}

impl Image {
    /// In the inner disk.
    fn has_no_zero(&self) -> bool {
        let inner = Wide::from(Complex64::from(INNER));
        self.value.exceeds(inner * (self.slope.abs() + inner * self.rest) + self.noise)
    }

    /// In the whole disk, by Rouché's theorem.
    pub fn has_one_zero(&self) -> bool {
        self.slope.exceeds(self.value.abs() + self.rest)
    }
}
