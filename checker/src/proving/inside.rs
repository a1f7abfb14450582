//! The roots of a file that lie in a rectangle, tallied on their own.
//!
//! The choice is not trusted: the kernel checks that each root that is chosen lies there, and one
//! that is passed over shows as missing.

use mandelcert_kernel::{Failure, GRID_BITS, Point, Rectangle, Root, Set, Shard, Tally};
use rug::Integer;
use std::ops::RangeInclusive;

/// The points whose roots may lie in a rectangle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sieve {
    re: RangeInclusive<u128>,
    /// Of the points whose roots are not real, and of those whose conjugates may lie there.
    im: [RangeInclusive<u128>; 2],
    has_axis: bool,
}

impl Sieve {
    pub fn new(set: Set, Rectangle { grid_bits, re, im }: &Rectangle) -> Sieve {
        let (extra, r) = (grid_bits - GRID_BITS, set.default_radii().location);
        // A root is less than r from its point.
        let range = |low: Integer, high: Integer, origin: u128| {
            let (low, high) =
                ((low >> extra) + origin - r + 1u8, -(-high >> extra) + origin + r - 1u8);
            match low.max(Integer::ZERO).to_u128().filter(|_| high >= 0) {
                Some(low) => low..=high.to_u128().unwrap_or(u128::MAX),
                None => RangeInclusive::new(1, 0),
            }
        };
        let (low, high) = im.clone();
        Sieve {
            re: range(re.0.clone(), re.1.clone(), 2 << GRID_BITS),
            im: [range(low.clone(), high.clone(), 0), range(-high, -low, 0)],
            has_axis: im.0 <= 0 && im.1 >= 0,
        }
    }

    /// Whether the point's root may lie there, and whether its conjugate is another that may.
    #[inline]
    pub fn takes(&self, point: Point, is_real: bool) -> [bool; 2] {
        match (self.re.contains(&point.re), is_real) {
            (false, _) => [false, false],
            (true, true) => [self.has_axis, false],
            (true, false) => self.im.each_ref().map(|range| range.contains(&point.im)),
        }
    }
}

/// The rectangle that is proved in place of one that has a point too near a side to tell.
pub fn widened(set: Set, rectangle: &Rectangle) -> Rectangle {
    let margin = Integer::from(2 * set.default_radii().location);
    let margin = margin << (rectangle.grid_bits - GRID_BITS);
    let wider = |(low, high): &(Integer, Integer)| (low.clone() - &margin, high.clone() + &margin);
    Rectangle { re: wider(&rectangle.re), im: wider(&rectangle.im), ..*rectangle }
}

/// For a rectangle, and for the same [`widened`]: the roots in it, and those whose conjugates are.
pub type Parts<T> = [[T; 2]; 2];

/// Tallies the parts of a file.
pub struct Inside {
    sieves: [Sieve; 2],
    tallies: Parts<Tally>,
}

impl Inside {
    pub fn new(set: Set, rectangle: &Rectangle) -> Inside {
        let sieves = [Sieve::new(set, rectangle), Sieve::new(set, &widened(set, rectangle))];
        Inside { sieves, tallies: [[(); 2]; 2].map(|both| both.map(|()| Tally::new(set, 0))) }
    }

    pub fn push(&mut self, root: &Root) -> Result<(), Failure> {
        let taken = self.sieves.each_ref().map(|sieve| sieve.takes(root.point(), root.is_real()));
        let tallies = self.tallies.as_flattened_mut().iter_mut().zip(taken.as_flattened());
        tallies.filter(|(_, taken)| **taken).try_for_each(|(tally, _)| tally.push(root))
    }

    pub fn finish(self) -> Parts<Shard> {
        self.tallies.map(|both| both.map(Tally::finish))
    }
}
