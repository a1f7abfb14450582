//! How far the ratios and the sums of `label` turn along a part of a contour.

use crate::label::{Labels, labels};
use crate::mpfr::{self, MAX_BITS};
use crate::{Contour, Failure, GRID_BITS, Piece, Point, Radii, binary64_is_standard, limbs};
use crate::{failure::require, lanes::Lanes, limbs::Pair, numbers::Short};
use rug::Integer;

/// The argument of one function, followed without a jump, in quarter turns: it starts less than 1
/// from the first number, and ends less than 1 from the second.
pub type Turn = (i64, i64);

/// The verdict on a part of a contour: no ratio or sum is 0 there, and each turns as is recorded.
#[derive(Clone, Debug)]
pub struct Stretch<'a> {
    pub(crate) contour: &'a Contour,
    pub(crate) ends: Piece,
    /// Of G_1, G_2 and so on. Any that are left off at the end are (0, 0).
    pub(crate) ratios: Vec<Turn>,
    /// Likewise for S_1, S_2 and so on.
    pub(crate) sums: Vec<Turn>,
}

/// Rule `turns`: the whole turns from one label of a value to another. The rest is under 2.
pub fn winding((first, last): Turn) -> i64 {
    last.strict_sub(first).strict_add(2) >> 2u32
}

/// The turn at an index, which may have been left off.
pub fn turn(turns: &[Turn], index: usize) -> Turn {
    if index < turns.len() { turns[index] } else { (0, 0) }
}

impl Contour {
    /// Follows each piece in a lane of its own (rule `pieces`). `None` says that a piece is too
    /// long, or too near a root. The lanes follow no more than the first 32 pieces.
    ///
    /// It uses the vector instructions of its caller, and is slow without a fused multiply-add. On a
    /// thread where [`binary64_is_standard`] is false, it follows each piece in MPFR.
    #[inline(always)]
    pub fn follow<const N: usize>(&self, pieces: &[Piece; N]) -> Vec<Option<Stretch<'_>>> {
        // Rule `environment`. With these bits, MPFR follows whatever the lanes would.
        if !binary64_is_standard() {
            return pieces.iter().map(|piece| self.follow_in_mpfr(piece, 191)).collect();
        }
        let extra = self.rectangle.grid_bits.strict_sub(GRID_BITS);
        let disks = pieces.each_ref().map(|piece| self.disk(piece).map(|x| x >> extra));
        // The shifts take under 1 step from the radius, and move the centre by under 2.
        let claims = disks.each_ref().map(|disk| {
            let point = Point { re: disk[0].to_u128_wrapping(), im: disk[1].to_u128_wrapping() };
            (point, Radii { location: 0, basin: disk[2].to_u128_wrapping().saturating_add(3) })
        });
        // A negative part has wrapped round by 2^128 steps, which is 4.
        let origin = |i: usize, part: usize| if disks[i][part] < 0 { -4.0 } else { 0.0 };
        // The limbs count Re from -2. Both sums are exact, as they are multiples of 2^-47 under 4.
        let mut claim = limbs::prospect(&claims);
        let Pair(mut re, mut im) = claim.z;
        re.high = re.high.plus(&Lanes::each(|i| origin(i, 0) + 2.0));
        im.high = im.high.plus(&Lanes::each(|i| origin(i, 1)));
        claim.z = Pair(re, im);
        let found = labels(self.kind, &claim, &limbs::rounding());
        (0..N).map(|lane| self.stretch(&pieces[lane], &found, lane)).collect()
    }

    /// As [`Contour::follow`], in MPFR with `bits` for the orbit (at least 127 are used, and at most
    /// 2^24).
    pub fn follow_in_mpfr(&self, piece: &Piece, bits: u32) -> Option<Stretch<'_>> {
        let ([re, im, radius], bits) = (self.disk(piece), (bits.clamp(127, MAX_BITS), 63));
        let claim = mpfr::prospect(bits, self.rectangle.grid_bits, &re, [&im, &radius, &radius]);
        self.stretch(piece, &labels(self.kind, &claim, &mpfr::rounding(bits.0, bits.1)), 0)
    }

    fn stretch(&self, (from, to): &Piece, found: &Labels, lane: usize) -> Option<Stretch<'_>> {
        let bit = |mask: u32| i64::from(mask.strict_shr(lane as u32) & 1);
        // The radius of a longer piece may not fit the lanes.
        let is_short = Integer::from(to - from) >> self.rectangle.grid_bits < 4;
        if !(from <= to && is_short && lane < 32 && bit(found.passed) == 1) {
            return None;
        }
        let label = |masks: &(u32, u32)| bit(masks.0).strict_add(2i64.strict_mul(bit(masks.1)));
        let turns = |all: &[(u32, u32)]| all.iter().map(label).map(|j| (j, j)).collect();
        let (ratios, sums) = (turns(&found.ratios), turns(&found.sums));
        Some(Stretch { contour: self, ends: (from.clone(), to.clone()), ratios, sums })
    }
}

impl Stretch<'_> {
    /// This stretch and then `next`, which must start where it ends (rule `turns`).
    pub fn join(self, next: Self) -> Result<Self, Failure> {
        require(self.contour == next.contour && self.ends.1 == next.ends.0, Failure::Gap)?;
        let one = |a: Turn, b: Turn| (a.0, b.1.strict_add(4i64.strict_mul(winding((b.0, a.1)))));
        let all = |a: &[Turn], b: &[Turn]| {
            (0..a.len().max(b.len())).map(|i| one(turn(a, i), turn(b, i))).collect()
        };
        let (ratios, sums) = (all(&self.ratios, &next.ratios), all(&self.sums, &next.sums));
        Ok(Stretch { contour: self.contour, ends: (self.ends.0, next.ends.1), ratios, sums })
    }
}
