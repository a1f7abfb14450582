//! The search's arithmetic. It rounds to nearest, proves nothing, and on purpose shares no code
//! with the kernel: a mistake made in both would go unseen.

mod aligned;
#[cfg(target_arch = "x86_64")]
mod avx;
mod dispatch;
mod expansion;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod intrinsics;
#[cfg(target_arch = "aarch64")]
mod neon;
mod planar;
mod position;
mod vector;
#[cfg(target_arch = "x86_64")]
mod x87;

pub use aligned::{Aligned, COARSE, FINE, Long, Short};
pub use dispatch::Instructions;
pub use expansion::{Double, Number, Triple, two_sum};
pub use planar::Planar;
pub use position::{GRID_STEP, Position, shift};
pub use vector::{MAX_LANES, Mask, Twin, Vector, Vectorised, rounder};
#[cfg(target_arch = "x86_64")]
pub use x87::Extended;

pub type Complex = num_complex::Complex64;

/// 2^exponent, for a normal result.
pub const fn two_to(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// |z|, without the cost of `hypot`: nothing here comes near overflow.
#[inline(always)]
pub fn modulus(z: Complex) -> f64 {
    z.norm_sqr().sqrt()
}

/// A rung of the precision ladder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Rung {
    /// 53 bits, in vector lanes
    Binary64,
    /// 64 bits on the x87 unit, the paper's arithmetic (x86-64 only)
    Fp80,
    /// 106 bits, in vector lanes
    DoubleDouble,
    /// 159 bits, in vector lanes
    TripleDouble,
}

impl Rung {
    /// From the shortest numbers to the longest.
    pub const ALL: [Rung; 4] = [Rung::Binary64, Rung::Fp80, Rung::DoubleDouble, Rung::TripleDouble];

    /// FP80 is only ever a first rung: double-double in lanes is both faster and longer.
    pub fn next(self) -> Option<Rung> {
        match self {
            Rung::Binary64 | Rung::Fp80 => Some(Rung::DoubleDouble),
            Rung::DoubleDouble => Some(Rung::TripleDouble),
            Rung::TripleDouble => None,
        }
    }

    /// About how far rounding errors blur the parameter c.
    pub fn resolution(self) -> f64 {
        two_to([-52, -63, -103, -154][self as usize])
    }

    /// Whether this processor has such numbers.
    pub fn is_available(self) -> bool {
        self != Rung::Fp80 || cfg!(target_arch = "x86_64")
    }
}
