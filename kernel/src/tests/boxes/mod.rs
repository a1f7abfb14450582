//! Counts in rectangles, and what a list lacks there. These are the tools that their tests share.

mod edges;
mod labels;
mod missing;
mod off_grid;
mod pieces;
mod totals;

use crate::{Contour, Count, GRID_BITS, Piece, Rectangle, Set, Stretch};
use rug::{Integer, Rational};

/// The arithmetic in which a contour is followed.
#[derive(Clone, Copy, Debug)]
enum Way {
    Lanes,
    Mpfr(u32),
}

const WAYS: [Way; 2] = [Way::Lanes, Way::Mpfr(160)];

/// Compiled once, as each inlined copy takes the compiler seconds.
#[inline(never)]
fn follow<'a>(contour: &'a Contour, piece: &Piece, way: Way) -> Option<Stretch<'a>> {
    match way {
        Way::Lanes => contour.follow(std::array::from_ref(piece)).remove(0),
        Way::Mpfr(bits) => contour.follow_in_mpfr(piece, bits),
    }
}

/// Halves a piece until each part is followed. `None` says that a single step is not.
fn halving<'a>(contour: &'a Contour, piece: Piece, way: Way) -> Option<Stretch<'a>> {
    // A kernel that needs far too many pieces is to fail the tests, and not to hang them.
    let (mut to_do, mut done) = (vec![piece], None::<Stretch>);
    for _ in 0..20_000 {
        let Some(piece) = to_do.pop() else { return done };
        if let Some(next) = follow(contour, &piece, way) {
            done = Some(done.map_or(Ok(next.clone()), |done| done.join(next)).unwrap());
            continue;
        }
        let middle: Integer = (piece.0.clone() + &piece.1) >> 1;
        if middle == piece.0 {
            return None;
        }
        to_do.extend([(middle.clone(), piece.1), (piece.0, middle)]);
    }
    panic!("the halving takes too many pieces");
}

fn once_round(contour: &Contour, way: Way) -> Option<Stretch<'_>> {
    halving(contour, (0.into(), contour.length()), way)
}

fn count((l, n): (u32, u32), rectangle: &Rectangle, way: Way) -> Option<Count> {
    let contour = Contour::new(l, n, rectangle.clone()).unwrap();
    Some(once_round(&contour, way)?.count(n).unwrap())
}

/// How many members a rectangle is proved to hold.
fn total(kind: (u32, u32), rectangle: &Rectangle, way: Way) -> Option<Integer> {
    count(kind, rectangle, way).map(|count| count.census().members.clone())
}

fn kind(set: Set) -> (u32, u32) {
    (set.preperiod(), set.period())
}

/// From its left, right, lower and upper side, in steps of 2^-`grid_bits`.
fn rectangle(grid_bits: u32, sides: [impl Into<Integer>; 4]) -> Rectangle {
    let [left, right, low, high] = sides.map(Into::into);
    Rectangle { grid_bits, re: (left, right), im: (low, high) }
}

/// A number in steps of the grid.
fn steps(x: f64) -> Integer {
    (Rational::from_f64(x).unwrap() << GRID_BITS).floor().into_numer_denom().0
}

/// As [`rectangle`], from numbers.
fn spanning(sides: [f64; 4]) -> Rectangle {
    rectangle(GRID_BITS, sides.map(steps))
}

fn sides(rectangle: &Rectangle) -> [Integer; 4] {
    let Rectangle { re, im, .. } = rectangle.clone();
    [re.0, re.1, im.0, im.1]
}

/// The same rectangle on a finer grid.
fn refined(coarse: &Rectangle, bits: u32) -> Rectangle {
    rectangle(coarse.grid_bits + bits, sides(coarse).map(|side| side << bits))
}

/// The rectangle with one side moved inward by one step, for each side.
fn shrunk(whole: &Rectangle) -> [Rectangle; 4] {
    [0, 1, 2, 3].map(|side| {
        let mut sides = sides(whole);
        sides[side] += [1, -1][side % 2];
        rectangle(whole.grid_bits, sides)
    })
}
