//! Boxes as users give them, the rectangles that hold them, and those rectangles in decimals.

use mandelcert_kernel::{GRID_BITS, Point, Rectangle};
use rug::{Integer, Rational};
use std::fmt;

/// The coarsest resolution: a side is never moved by more than 2^-96.
const LEAST_RESOLUTION: u32 = 96;
/// The grid has this many bits more than the resolution.
pub(crate) const GUARD_BITS: u32 = GRID_BITS - LEAST_RESOLUTION;

type Interval = (Rational, Rational);

/// A closed box, exactly.
#[derive(Clone, Debug)]
pub struct Region {
    re: Interval,
    im: Interval,
    /// A side that passes through a root may be moved by 2^-`resolution`, or less.
    pub(crate) resolution: u32,
}

impl Region {
    /// Each lower end must come first. A range that is left out holds the whole set.
    pub fn new(re: Option<Interval>, im: Option<Interval>) -> Region {
        let [re, im] = [re, im].map(|range| range.unwrap_or(((-3).into(), 3.into())));
        // A move stays far below the last digit that was given.
        let given = [&re.0, &re.1, &im.0, &im.1].map(|side| side.denom().significant_bits() + 32);
        Region { resolution: given.into_iter().fold(LEAST_RESOLUTION, u32::max), re, im }
    }

    /// All that lies between the real parts of two points, and `margin` steps beyond.
    pub fn strip(first: Point, last: Point, margin: u128) -> Region {
        let side = |steps: Integer| Rational::from(steps) >> GRID_BITS;
        let [first, last] = [first, last].map(|point| Integer::from(point.signed_re()));
        let re = (side(first - margin), side(last + margin));
        Region { resolution: GRID_BITS, ..Region::new(Some(re), None) }
    }

    /// The same box as a rectangle, on the same grid.
    pub fn of(rectangle: &Rectangle) -> Region {
        let bits = rectangle.grid_bits;
        let exact = |(low, high): &(Integer, Integer)| {
            (Rational::from(low) >> bits, Rational::from(high) >> bits)
        };
        Region { re: exact(&rectangle.re), im: exact(&rectangle.im), resolution: bits - GUARD_BITS }
    }

    /// A rectangle that holds it, and is larger by far less than a side may be moved.
    pub fn rectangle(&self) -> Rectangle {
        self.on_grid(self.resolution + GUARD_BITS)
    }

    /// Whether its upper or lower side lies on the real axis, where every real root is in its way.
    pub fn borders_the_axis(&self) -> bool {
        self.im.0 == 0 || self.im.1 == 0
    }

    /// If it meets the real axis, and is wider than `height` but reaches less far from the axis: the
    /// region that reaches so far, on either side that it has.
    pub fn thickened(&self, height: &Rational) -> Option<Region> {
        let (low, high) = &self.im;
        let is_thin = *low <= 0 && *high >= 0 && *low.as_abs() < *height && high < height;
        let side = |is_bare: bool| if is_bare { Rational::new() } else { height.clone() };
        let im = (-side(*low == 0 && *high > 0), side(*high == 0 && *low < 0));
        (is_thin && self.re.1.clone() - &self.re.0 > *height)
            .then(|| Region::new(Some(self.re.clone()), Some(im)))
    }

    /// If just one side lies on the real axis: the region together with its mirror image, and
    /// whether the region is the upper half of that.
    pub(crate) fn doubled(&self) -> Option<(Region, bool)> {
        let (low, high) = self.im.clone();
        let (is_upper, is_half) = (high > 0, (low == 0) != (high == 0));
        let height = high - low;
        is_half.then(|| (Region { im: (-height.clone(), height), ..self.clone() }, is_upper))
    }

    /// The least rectangle of a grid that holds it.
    pub(crate) fn on_grid(&self, grid_bits: u32) -> Rectangle {
        let steps = |side: &Rational| side.clone() << grid_bits;
        let whole = |side: Rational| side.into_numer_denom().0;
        let outward =
            |(low, high): &Interval| (whole(steps(low).floor()), whole(steps(high).ceil()));
        Rectangle { grid_bits, re: outward(&self.re), im: outward(&self.im) }
    }
}

/// The same rectangle, on a grid of `finer` bits more.
pub(crate) fn refined(Rectangle { grid_bits, re, im }: &Rectangle, finer: u32) -> Rectangle {
    let shifted = |(low, high): &(Integer, Integer)| (low.clone() << finer, high.clone() << finer);
    Rectangle { grid_bits: grid_bits + finer, re: shifted(re), im: shifted(im) }
}

/// The sides of a rectangle in decimals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sides {
    /// The left and the right one.
    pub re: [String; 2],
    /// The lower and the upper one.
    pub im: [String; 2],
    /// Rounded outward to multiples of 2^-`grid_bits`, they are exactly those of the rectangle.
    pub grid_bits: u32,
}

impl Sides {
    /// The shortest decimals, so a side that was only rounded reads as it was typed.
    pub fn of(rectangle: &Rectangle) -> Sides {
        let Rectangle { grid_bits, re, im } = rectangle;
        let zeros = [&re.0, &re.1, &im.0, &im.1].map(|side| side.find_one(0).unwrap_or(u32::MAX));
        let spare = zeros.into_iter().fold(grid_bits.saturating_sub(GRID_BITS), u32::min);
        let grid_bits = grid_bits - spare;
        let ends = |(low, high): &(Integer, Integer)| {
            let (low, high) = (low.clone() >> spare, -(high.clone() >> spare));
            let ((low, places), (high, high_places)) =
                (shortest(&low, grid_bits), shortest(&high, grid_bits));
            [decimal(low, places), decimal(-high, high_places)]
        };
        Sides { re: ends(re), im: ends(im), grid_bits }
    }

    /// As the flags that ask for this box.
    pub fn flags(&self) -> String {
        format!("--re {} --im {}", self.re.join(","), self.im.join(","))
    }
}

impl fmt::Display for Sides {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Re {}, Im {}", self.re.join(" to "), self.im.join(" to "))
    }
}

/// The number with the fewest places that is at least `steps`, and less than one step more: its
/// digits, and its places.
fn shortest(steps: &Integer, grid_bits: u32) -> (Integer, u32) {
    let with = |places: u32| {
        let scale = Integer::from(Integer::u_pow_u(10, places));
        let digits = -(-(steps.clone() * &scale) >> grid_bits);
        ((digits.clone() << grid_bits) < (steps.clone() + 1) * scale).then_some(digits)
    };
    // As 10 > 2^3, a third as many places as bits always do. If some do, so do more.
    let (mut few, mut enough) = (0, grid_bits / 3 + 1);
    while few < enough {
        let middle = few.midpoint(enough);
        (few, enough) = if with(middle).is_some() { (few, middle) } else { (middle + 1, enough) };
    }
    (with(enough).expect("these places are enough"), enough)
}

fn decimal(digits: Integer, places: u32) -> String {
    let (sign, digits) = (if digits < 0 { "-" } else { "" }, digits.abs().to_string());
    let padded = "0".repeat((places as usize + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = padded.split_at(padded.len() - places as usize);
    format!("{sign}{whole}{}{fraction}", if places > 0 { "." } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn thousandths(low: i32, high: i32) -> Option<Interval> {
        Some(((low, 1000).into(), (high, 1000).into()))
    }

    #[test]
    fn rounded_sides_read_as_they_were_typed() {
        let region = Region::new(thousandths(-1234, -1), thousandths(0, 1500));
        for bits in [126, 127, 1000] {
            let sides = Sides::of(&region.on_grid(bits));
            assert_eq!(sides.flags(), "--re -1.234,-0.001 --im 0,1.5");
            assert_eq!(sides.to_string(), "Re -1.234 to -0.001, Im 0 to 1.5");
        }
    }

    #[test]
    fn a_side_that_is_one_step_off_reads_otherwise() {
        let mut rectangle = Region::new(thousandths(-1000, 0), None).on_grid(126);
        rectangle.re.0 -= 1;
        rectangle.re.1 += 1;
        let zeros = "0".repeat(37);
        assert_eq!(Sides::of(&rectangle).re, [format!("-1.{zeros}1"), format!("0.{zeros}1")]);
    }

    #[test]
    fn the_rectangle_is_the_least_that_holds_the_region() {
        let third = Rational::from((1, 3));
        let rectangle = Region::new(Some((-third.clone(), third)), None).on_grid(4);
        assert_eq!(rectangle.re, ((-6).into(), 6.into()));
    }
}
