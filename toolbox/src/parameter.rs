//! Other names for the parameter c of z^2 + c.
//!
//! With u = r - 1, the logistic map has u^2 = 1 - 4c. So r and 2 - r name the same c, and they meet
//! at r = 1, c = 1/4. Two values of c that are d apart have 4d = d1 d2, where d1 and d2 are the
//! distances from a value of r for the one to the two values for the other. Every bound here
//! follows from that, as d1 + d2 is at least 2|u|.

use crate::number::{Complex, Real, bits_for_digits};
use crate::row::{Row, Tolerance};
use mandelcert_cli::{counted, grouped};
use rug::{Float, Integer, Rational};
use std::f64::consts::LOG10_2;
use std::fmt;

/// The places of a value of r where nothing else limits them: as fine as the grid.
pub const EXACT_PLACES: u32 = 38;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Parameter {
    /// Of z^2 + c
    #[default]
    C,
    /// Of 1 - a x^2: c = -a
    A,
    /// Of the logistic map r x (1 - x): c = r/2 - r^2/4
    R,
}

/// A closed disk.
pub struct Disk {
    pub centre: Complex,
    pub radius: Rational,
}

impl Parameter {
    pub const ALL: [Parameter; 3] = [Parameter::C, Parameter::A, Parameter::R];

    /// For a list of which `fitting` of `rows` rows are roots only as values of this parameter.
    pub fn advice(self, fitting: usize, rows: usize) -> String {
        let meaning = match self {
            Parameter::C => "as in z^2 + c",
            Parameter::A => "as in 1 - a x^2",
            Parameter::R => "as in the logistic map r x (1 - x)",
        };
        format!(
            "a root was found for {} of {} if the numbers are values of {self}, {meaning}: give \
             --parameter {self}",
            grouped(fitting as u64),
            counted(rows, "row"),
        )
    }

    /// The c that `value` names, exactly.
    pub fn to_c(self, value: &Complex) -> Complex {
        match self {
            Parameter::C => value.clone(),
            Parameter::A => Complex { re: value.re.negated(), im: value.im.negated() },
            Parameter::R => {
                let (x, y) = less_one(value);
                let re = (y.clone().square() - x.clone().square() + 1u32) >> 2u32;
                Complex { re: exactly(re), im: exactly(-(x * y) >> 1u32) }
            }
        }
    }

    /// The row in c. Its tolerance holds every c that is named within the row's own.
    pub fn covering(self, row: &Row) -> Row {
        self.row_in_c(row, |t, u| t.clone() * (u * 2u32 + t) * (1.0 + SLACK))
    }

    /// The row in c. Every c within its tolerance is named within the row's own.
    pub fn covered(self, row: &Row) -> Row {
        self.row_in_c(row, |t, u| t.clone() * (u * 2u32 - &t).max(&t) * (1.0 - SLACK))
    }

    /// `product` bounds d1 d2, given the row's tolerance and |u|.
    fn row_in_c(self, row: &Row, product: impl Fn(Float, Float) -> Float) -> Row {
        let tolerance = match self {
            Parameter::C | Parameter::A => row.tolerance.clone(),
            Parameter::R => {
                let (x, y) = less_one(&row.point);
                let (t, u) = (root(&row.tolerance_squared()), root(&(x.square() + y.square())));
                Tolerance::radius(binary(&(product(t, u) >> 2u32)))
            }
        };
        Row { point: self.to_c(&row.point), tolerance, ..row.clone() }
    }

    /// A disk that holds a name of each c in `disk`. Of the two values of r, it is about the one
    /// nearer to `near`, or else the one with Re r >= 1. A value of r has at least `bits` bits.
    pub fn of_c(self, disk: &Disk, near: Option<&Complex>, bits: u32) -> Disk {
        if self != Parameter::R {
            return Disk { centre: self.to_c(&disk.centre), radius: disk.radius.clone() };
        }
        let Complex { re, im } = &disk.centre;
        let square = (1 - (re.to_rational() << 2u32), -(im.to_rational() << 2u32));
        let (mut x, mut y) = square_root(&square, bits + 8);
        if near.map(less_one).is_some_and(|(a, b)| a * &x + b * &y < 0) {
            (x, y) = (-x, -y);
        }
        let across = x.clone().square() - y.clone().square() - &square.0;
        let up = ((x.clone() * &y) << 1u32) - &square.1;
        let product = across.abs() + up.abs() + (disk.radius.clone() << 2u32);
        // The greater of d1 and d2 is at least |u|, and at least the lesser.
        let size = x.clone().abs().max(y.clone().abs());
        let radius = match size.clone().square() > product {
            true => product / size,
            false => binary(&(root(&product) * (1.0 + SLACK))).to_rational(),
        };
        Disk { centre: Complex { re: exactly(x + 1u32), im: exactly(y) }, radius }
    }

    /// `value` as a value of `other`. It is good to `places` after the point, or else rounded to
    /// as many as its own digits settle.
    pub fn convert(self, value: &Complex, other: Parameter, places: Option<u32>) -> Complex {
        if self == other {
            return value.clone();
        } else if self != Parameter::R && other != Parameter::R {
            return other.to_c(&self.to_c(value));
        }
        let written = as_row(value);
        let row = self.covering(&written);
        let radius = binary(&root(&row.tolerance_squared())).to_rational();
        let bits = bits_for_digits(places.unwrap_or(EXACT_PLACES));
        let bits = bits.max(value.re.span()).max(value.im.span()) + 32;
        let disk = other.of_c(&Disk { centre: row.point, radius }, None, bits);
        match places {
            None if written.tolerance_squared() != 0 => {
                // Rounding takes half of the last place.
                let unit = Float::with_val(53, disk.radius << 1u32);
                rounded(&disk.centre, (-unit.log2().to_f64() * LOG10_2).max(1.0) as u32)
            }
            None if other == Parameter::R => rounded(&disk.centre, EXACT_PLACES),
            _ => disk.centre,
        }
    }
}

impl Disk {
    /// Whether none of it is farther from `point` than the square root of `squared`.
    pub fn is_within(&self, point: &Complex, squared: &Rational) -> bool {
        let (d2, r2) = (self.squared_distance(point), self.radius.clone().square());
        // d + r <= t, with no square root: 2 d r <= t^2 - d^2 - r^2.
        let room = squared.clone() - &d2 - &r2;
        room >= 0 && room.square() >= d2 * r2 * 4u32
    }

    /// From its centre.
    pub fn squared_distance(&self, point: &Complex) -> Rational {
        let square = |a: &Real, b: &Real| (a.to_rational() - b.to_rational()).square();
        square(&self.centre.re, &point.re) + square(&self.centre.im, &point.im)
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Parameter::C => "c",
            Parameter::A => "a",
            Parameter::R => "r",
        })
    }
}

/// Far more than the relative error of a few operations on the results of [`root`].
const SLACK: f64 = 4.0 * f64::EPSILON;

fn root(square: &Rational) -> Float {
    Float::with_val(96, square).sqrt()
}

/// With the tolerance of its last place. If it may be a binary64 number printed in full, as by
/// `numpy.savetxt`, with that of its last bit: once it is converted, nothing shows that any more.
fn as_row(value: &Complex) -> Row {
    let (row, bits) = (Row::from(value.clone()), f64::MANTISSA_DIGITS);
    let parts = [&value.re, &value.im];
    let may_be_binary = |part: &Real| match part {
        Real::Decimal(..) => part.sign().is_eq() || part.is_rounded_from(bits),
        _ => false,
    };
    let last_bit = parts.iter().filter_map(|part| part.to_float(bits).get_exp()).max();
    let unit = last_bit.map_or(Real::ZERO, |size| Real::Binary(1.into(), size - bits as i32));
    let squared = row.tolerance_squared();
    if squared != 0 && squared < unit.to_rational().square() && parts.into_iter().all(may_be_binary)
    {
        return Row { tolerance: Tolerance::Radii(Box::new([unit.clone(), unit])), ..row };
    }
    row
}

/// The parts of u.
fn less_one(r: &Complex) -> (Rational, Rational) {
    (r.re.to_rational() - 1u32, r.im.to_rational())
}

/// The square root whose real part is not negative.
fn square_root((re, im): &(Rational, Rational), bits: u32) -> (Rational, Rational) {
    let (re, im) = (Float::with_val(bits, re), Float::with_val(bits, im));
    let greater = ((re.clone().hypot(&im) + &*re.as_abs()) >> 1u32).sqrt();
    let lesser = (im.clone().abs() / &greater) >> 1u32;
    let (x, y) = if re >= 0 { (greater, lesser) } else { (lesser, greater) };
    // At 0 the quotient is no number, and counts as 0.
    let [x, y] = [x, if im < 0 { -y } else { y }].map(|x| x.to_rational().unwrap_or_default());
    (x, y)
}

fn binary(number: &Float) -> Real {
    let parts = number.to_integer_exp().filter(|_| !number.is_zero());
    parts.map_or(Real::ZERO, |(whole, power)| Real::Binary(whole, power))
}

/// A number whose denominator has no prime factors but 2 and 5.
fn exactly(number: Rational) -> Real {
    let twos = number.denom().find_one(0).unwrap_or(0);
    match number.denom().clone().remove_factor(&5.into()).1 {
        0 if twos > 2 => Real::Binary(number.numer().clone(), -(twos as i32)),
        fives => decimal(&number, twos.max(fives)),
    }
}

fn decimal(number: &Rational, places: u32) -> Real {
    let scaled = number.clone() * Integer::from(Integer::u_pow_u(10, places));
    Real::Decimal(scaled.round().into_numer_denom().0, -(places as i32))
}

fn rounded(Complex { re, im }: &Complex, places: u32) -> Complex {
    let part = |part: &Real| decimal(&part.to_rational(), places);
    Complex { re: part(re), im: if im.sign().is_eq() { Real::ZERO } else { part(im) } }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Parameter::{A, C, R};

    fn point(text: &str) -> Complex {
        let (re, im) = text.split_once(' ').unwrap_or((text, "0"));
        Complex { re: Real::parse(re).unwrap(), im: Real::parse(im).unwrap() }
    }

    #[test]
    fn a_conversion_keeps_the_digits_that_are_settled() {
        for (from, value, to, expected) in [
            (R, "3.627557529516", C, "-1.47601464273, 0"),
            (R, "-1.627557529516", A, "1.47601464273, 0"),
            (A, "1.476014642728", R, "3.62755752952, 0"),
            (A, "0.12 -0.70", C, "-0.12, 0.70"),
            (R, "3.831874055283315705e+00", C, "-1.75487766624669, 0"),
            (R, "3.831874055283315568", C, "-1.75487766624669276, 0"),
            (R, "3", C, "-0.75, 0"),
            (R, "1.000000", C, "0.250000000000, 0"),
            (C, "0.250000000000", R, "1.00000, 0"),
            (C, "0.500000", R, "1.00000, 1.00000"),
            (C, "0.000000 1.000000", R, "2.60049, -1.24962"),
        ] {
            assert_eq!(from.convert(&point(value), to, None).to_string(), expected, "{value}");
        }
    }

    /// On a grid of values of r about each centre, r = 1 among them.
    #[test]
    fn the_tolerance_in_c_is_bounded_from_both_sides() {
        let at = |re: i32, im: i32| {
            let [re, im] = [re, im].map(|part| Real::Decimal(part.into(), -2));
            Complex { re, im }
        };
        let holds = |row: &Row, point: &Complex| {
            Disk { centre: point.clone(), radius: 0.into() }
                .is_within(&row.point, &row.tolerance_squared())
        };
        for (re, im) in [(100, 0), (103, 2), (110, 0), (88, 9), (360, 0), (-50, 120)] {
            let tolerance = Tolerance::radius(Real::Decimal(1.into(), -1));
            let row = Row { tolerance, ..at(re, im).into() };
            let (outer, inner, mut counts) = (R.covering(&row), R.covered(&row), [0; 3]);
            for (x, y) in (re - 14..=re + 14).flat_map(|x| (im - 14..=im + 14).map(move |y| (x, y)))
            {
                let c = R.to_c(&at(x, y));
                let is_named = holds(&row, &at(x, y)) || holds(&row, &at(200 - x, -y));
                let nested = [holds(&inner, &c), is_named, holds(&outer, &c)];
                assert!(nested.is_sorted(), "{x} {y} about {re} {im}");
                counts.iter_mut().zip(nested).for_each(|(count, is)| *count += u32::from(is));

                let near = Disk { centre: outer.point.clone(), radius: 0.into() };
                let radius = binary(&(root(&near.squared_distance(&c)) * (1.0 + SLACK)));
                let disk = R.of_c(&Disk { radius: radius.to_rational(), ..near }, None, 64);
                let least = [at(x, y), at(200 - x, -y)].map(|r| disk.squared_distance(&r));
                assert!(least.iter().any(|d2| *d2 <= disk.radius.clone().square()));
            }
            assert!(counts[0] > 50 && counts[2] < 800, "{counts:?}");
        }
    }
}
