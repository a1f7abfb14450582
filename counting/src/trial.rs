//! One attempt at each of some pieces: the numbers that it is made in, and what it costs.

use crate::lanes::{LANES, Lanes};
use mandelcert_kernel::{Contour, Piece, Stretch};
use rayon::prelude::*;
use rug::Integer;

/// The lanes read a piece to 2^-126, which blurs one that is shorter than 2^-116.
const DEEPEST_ON_LANES: u32 = 116;
/// A ratio under 2^-120 is too small for the lanes. That is rare, so a piece that may have one gets
/// a second attempt, in MPFR, only at every fourth halving.
const LEAST_RATIO_ON_LANES: u32 = 120;
/// A piece costs about this many steps besides its orbit.
const STEPS_FOR_A_PIECE: u32 = 16;
/// The steps that are worth a task for another thread.
const TASK_STEPS: u64 = 1 << 16;

/// A contour, and the means to follow it.
pub struct Trial<'a> {
    pub contour: &'a Contour,
    pub grid_bits: u32,
    pub order: u32,
    /// A piece of at most this length is not halved.
    pub floor: Integer,
    pub lanes: Option<Lanes>,
}

/// A piece as two, at its middle.
pub fn halves((from, to): Piece) -> [Piece; 2] {
    let middle = Integer::from(&from + &to) >> 1u32;
    [(from, middle.clone()), (middle, to)]
}

impl<'a> Trial<'a> {
    /// The whole contour.
    pub fn whole(&self) -> Piece {
        (Integer::new(), self.contour.length())
    }

    /// The length of a piece is about 2^-depth. Pieces that were halved equally often differ by a
    /// step at most, so one stands for them all.
    pub fn depth(&self, (from, to): &Piece) -> u32 {
        self.grid_bits.saturating_sub((to.clone() - from).significant_bits())
    }

    pub fn is_least(&self, (from, to): &Piece) -> bool {
        to.clone() - from <= self.floor
    }

    /// The most pieces to keep in hand, as each takes memory for every step of its orbit.
    pub fn width(&self) -> usize {
        ((1 << 16) / self.order as usize).clamp(8, 256)
    }

    /// The cost of one piece, in steps of an orbit on a lane. It is the same on any processor.
    pub fn steps(&self, depth: u32) -> u64 {
        let words = f64::from(2 * depth + 64) / 64.0;
        let weight = if depth <= DEEPEST_ON_LANES { 1.0 } else { 64.0 + words.powf(1.5) / 3.0 };
        // The ends of a piece are whole numbers of the grid's length.
        let ends = u64::from(self.grid_bits / 2048 * 8);
        (weight * f64::from(self.order.saturating_add(STEPS_FOR_A_PIECE))) as u64 + ends
    }

    /// The stretch of each piece that can be followed whole. They are all of this depth.
    pub fn follow(&self, pieces: &[Piece], depth: u32) -> Vec<Option<Stretch<'a>>> {
        let Some(lanes) = self.lanes.filter(|_| depth <= DEEPEST_ON_LANES) else {
            return pieces.par_iter().map(|piece| self.in_mpfr(piece, depth)).collect();
        };
        let together = ((1 << 20) / self.order as usize).clamp(1, LANES);
        let batches = TASK_STEPS / (together as u64 * self.steps(depth));
        let tasks = pieces.par_chunks(together).with_min_len(batches.max(1) as usize);
        let mut found: Vec<_> = tasks.flat_map_iter(|batch| self.on_lanes(lanes, batch)).collect();
        if 3 * depth > LEAST_RATIO_ON_LANES && depth.is_multiple_of(4) {
            let failed = found.par_iter_mut().zip(pieces).filter(|(found, piece)| {
                found.is_none() && self.least_ratio(piece, depth) > LEAST_RATIO_ON_LANES
            });
            failed.for_each(|(found, piece)| *found = self.in_mpfr(piece, depth));
        }
        found
    }

    fn on_lanes(&self, lanes: Lanes, batch: &[Piece]) -> Vec<Option<Stretch<'a>>> {
        if let Ok(full) = batch.try_into() {
            return lanes.follow(self.contour, full);
        }
        // A piece that runs backwards fills a spare lane, and takes no memory.
        let spare = (Integer::from(1) << self.grid_bits, Integer::new());
        let full = std::array::from_fn(|lane| batch.get(lane).unwrap_or(&spare).clone());
        let mut found = lanes.follow(self.contour, &full);
        found.truncate(batch.len());
        found
    }

    fn in_mpfr(&self, piece: &Piece, depth: u32) -> Option<Stretch<'a>> {
        self.contour.follow_in_mpfr(piece, self.least_ratio(piece, depth) + 64)
    }

    /// A ratio p_k (p_(k-1)^2)* must exceed the error of the orbit, and is at least about 2^-this.
    /// Near a zero of p_(k-1) it is c times the square of the distance, which is the piece's length.
    fn least_ratio(&self, piece: &Piece, depth: u32) -> u32 {
        let [re, im, _] = self.contour.disk(piece);
        let size = self.grid_bits.saturating_sub(re.significant_bits().max(im.significant_bits()));
        2 * depth + size.min(depth)
    }
}
