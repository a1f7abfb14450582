//! Rectangles, and the path round one.

use crate::{Failure, GRID_BITS, failure::require, mpfr::MAX_BITS};
use rug::Integer;

/// A closed rectangle, in whole steps of 2^-`grid_bits` from 0. Plain data.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rectangle {
    /// At least 126, and at most 2^24.
    pub grid_bits: u32,
    /// The least and the greatest real part. They may be equal.
    pub re: (Integer, Integer),
    /// Likewise for the imaginary part.
    pub im: (Integer, Integer),
}

/// The part of a [`Contour`] between two distances from its start, in steps of its rectangle.
pub type Piece = (Integer, Integer);

/// The boundary of a rectangle, along which the members of one set are counted (rule `contour`).
/// It starts at the lower left corner, and runs anticlockwise.
#[derive(Debug, PartialEq, Eq)]
pub struct Contour {
    /// The preperiod and the period.
    pub(crate) kind: (u32, u32),
    pub(crate) rectangle: Rectangle,
    /// The lower left corner, the width and the height, once the sides are cut.
    start: (Integer, Integer),
    extent: (Integer, Integer),
}

impl Contour {
    /// For Hyp(`period`) if `preperiod` is 0, or else for Mis, of any order.
    pub fn new(preperiod: u32, period: u32, rectangle: Rectangle) -> Result<Contour, Failure> {
        let (bits, re, im) = (rectangle.grid_bits, &rectangle.re, &rectangle.im);
        let is_a_set = preperiod != 1 && period > 0 && preperiod.checked_add(period).is_some();
        require(is_a_set && bits.clamp(GRID_BITS, MAX_BITS) == bits, Failure::Limits)?;
        require(re.0 <= re.1 && im.0 <= im.1, Failure::Rectangle)?;
        // No member is over 2 from 0, and the arithmetic is proved for numbers under 4.
        let three = Integer::from(3) << bits;
        let cut = |side: &Integer| side.clone().clamp(&-three.clone(), &three);
        let start = (cut(&re.0), cut(&im.0));
        let extent = (cut(&re.1) - &start.0, cut(&im.1) - &start.1);
        Ok(Contour { kind: (preperiod, period), rectangle, start, extent })
    }

    /// The distance once round, in steps. Sides beyond 3 or -3 are first moved there.
    pub fn length(&self) -> Integer {
        (self.extent.0.clone() + &self.extent.1) * 2
    }

    /// Rule `contour`: the parts of the centre, and the radius, of a disk that holds the piece.
    pub fn disk(&self, (from, to): &Piece) -> [Integer; 3] {
        let (middle, (width, height)) = (Integer::from(from + to) >> 1u32, &self.extent);
        // How far the path has gone along each side, if it has gone `far` from that side's start.
        let along = |far: Integer, side: &Integer| far.clamp(&0, side);
        let (radius, second) = (Integer::from(to - &middle), Integer::from(&middle - width));
        let third = Integer::from(&second - height);
        let fourth = Integer::from(&third - width);
        let im = along(second, height) - along(fourth, height) + &self.start.1;
        [along(middle, width) - along(third, width) + &self.start.0, im, radius]
    }
}
