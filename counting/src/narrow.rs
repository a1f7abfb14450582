//! From a rectangle that holds more members than a list has there, down to a small box that holds
//! one which the list lacks.

use crate::{Counter, Refusal, Region};
use mandelcert_kernel::{GRID_BITS, Rectangle};
use rug::Integer;

/// A box is small once no side is longer than 2^-32.
const SMALL: u32 = 32;

/// A vertical line that is clear of the listed roots.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    /// In steps of 2^-126 from 0.
    pub re: i128,
    /// The listed roots of the rectangle that lie to its left.
    pub roots: u64,
}

fn members(counter: &Counter, kind: (u32, u32), part: &Rectangle) -> Result<Integer, Refusal> {
    Ok(counter.count_one(kind, &Region::of(part))?.census().members.clone())
}

/// The part between two neighbouring cuts, which go from left to right, that lacks a root.
pub fn narrow_by_cuts(
    counter: &Counter,
    kind: (u32, u32),
    mut part: Rectangle,
    mut cuts: &[Cut],
) -> Result<Rectangle, Refusal> {
    // The listed roots to the left of the part.
    let mut passed = 0;
    while let Some(cut) = cuts.get(cuts.len() / 2) {
        let (mut left, middle) = (part.clone(), cuts.len() / 2);
        left.re.1 = Integer::from(cut.re) << (part.grid_bits - GRID_BITS);
        if members(counter, kind, &left)? > cut.roots - passed {
            (part, cuts) = (left, &cuts[..middle]);
        } else {
            (part.re.0, passed, cuts) = (left.re.1, cut.roots, &cuts[middle + 1..]);
        }
    }
    Ok(part)
}

/// A small part that holds a member and none of the `listed` roots, which are given in steps of
/// 2^-126 from 0, conjugates too. It prefers the upper half plane.
pub fn narrow_by_points(
    counter: &Counter,
    kind: (u32, u32),
    mut part: Rectangle,
    listed: impl IntoIterator<Item = [Integer; 2]>,
) -> Result<Rectangle, Refusal> {
    let (bits, extra) = (part.grid_bits, part.grid_bits - GRID_BITS);
    let mut listed: Vec<_> = listed.into_iter().map(|z| z.map(|x| x << extra)).collect();
    let holds = |part: &Rectangle, [re, im]: &[Integer; 2]| {
        (&part.re.0..=&part.re.1).contains(&re) && (&part.im.0..=&part.im.1).contains(&im)
    };
    loop {
        listed.retain(|z| holds(&part, z));
        let [width, height] = [&part.re, &part.im].map(|(low, high)| high.clone() - low);
        let size = width.significant_bits().max(height.significant_bits());
        // Points on the grid tell nothing of a box under one step.
        if (listed.is_empty() && size <= bits - SMALL) || size <= extra + 1 {
            return Ok(part);
        }
        // A little off the middle, which may be the real axis or pass through a root.
        let cut = |low: &Integer, length: Integer| length * 1_000_003u32 / 2_097_169u32 + low;
        let (mut first, mut second) = (part.clone(), part);
        if width > height {
            first.re.0 = cut(&first.re.0, width);
            second.re.1 = first.re.0.clone();
        } else {
            first.im.0 = cut(&first.im.0, height);
            second.im.1 = first.im.0.clone();
        }
        let there = listed.iter().filter(|z| holds(&first, z)).count();
        part = if members(counter, kind, &first)? > there { first } else { second };
    }
}
