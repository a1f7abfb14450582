//! [`Contour::follow`], compiled once for each set of vector instructions.

use mandelcert_kernel::{Contour, Piece, Stretch};

/// Pieces that are followed side by side.
pub(crate) const LANES: usize = 8;

type Follow = for<'a> unsafe fn(&'a Contour, &[Piece; LANES]) -> Vec<Option<Stretch<'a>>>;

/// Vector instructions that this processor is known to have, with a fused multiply-add.
#[derive(Clone, Copy, Debug)]
pub struct Lanes(Follow);

impl Lanes {
    /// The fastest that this processor has.
    pub fn best() -> Option<Lanes> {
        Lanes::avx512().or_else(Lanes::avx2).or_else(Lanes::neon)
    }

    /// AVX-512F and DQ.
    pub fn avx512() -> Option<Lanes> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq") {
            return Lanes::avx2().map(|_| Lanes(follow_avx512));
        }
        None
    }

    /// AVX2 and FMA.
    pub fn avx2() -> Option<Lanes> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            return Some(Lanes(follow_avx2));
        }
        None
    }

    /// Those of every 64-bit ARM processor.
    pub fn neon() -> Option<Lanes> {
        #[cfg(target_arch = "aarch64")]
        return Some(Lanes(|contour, pieces| contour.follow(pieces)));
        #[cfg(not(target_arch = "aarch64"))]
        None
    }

    #[allow(unsafe_code)]
    pub(crate) fn follow<'a>(
        self,
        contour: &'a Contour,
        pieces: &[Piece; LANES],
    ) -> Vec<Option<Stretch<'a>>> {
        // SAFETY: only the functions above build lanes, each after finding its instructions.
        unsafe { self.0(contour, pieces) }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma")]
fn follow_avx2<'a>(contour: &'a Contour, pieces: &[Piece; LANES]) -> Vec<Option<Stretch<'a>>> {
    contour.follow(pieces)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f,avx512dq")]
fn follow_avx512<'a>(contour: &'a Contour, pieces: &[Piece; LANES]) -> Vec<Option<Stretch<'a>>> {
    contour.follow(pieces)
}
