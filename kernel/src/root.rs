//! Steps 1 to 4 for points of the grid: which numbers are tried, and the verdict.

use crate::mpfr::{self, Real};
use crate::{Failure, GRID_BITS, Point, Radii, Set, binary64_is_standard, limbs};
use crate::{bound::Rounding, failure::require, proof::attempt};

/// The verdict on a point z with radii r and e: P has exactly one root in D(z, e); it is simple,
/// belongs to the set, and lies less than r from z; and Newton's method converges to it from all
/// of D(z, e).
#[derive(Clone, Copy, Debug)]
pub struct Root {
    set: Set,
    point: Point,
    radii: Radii,
}

impl Root {
    /// The set that the root belongs to.
    pub fn set(&self) -> Set {
        self.set
    }

    /// z.
    pub fn point(&self) -> Point {
        self.point
    }

    /// r and e.
    pub fn radii(&self) -> Radii {
        self.radii
    }

    /// Step 4 (rule `real`). If Im z <= r, the root's conjugate, also a root, is within 3r < e of
    /// z, so the two are one. Otherwise D(z, r) misses the real axis.
    pub fn is_real(&self) -> bool {
        self.point.im <= self.radii.location
    }
}

/// The numbers that a proof is first tried in. Whatever fails is tried again in MPFR with 575 bits
/// for the orbit and 255 for the rest, which also names the failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    /// Lanes of binary64: the orbit in fixed point, in three limbs, and the rest in one. They prove
    /// nothing on a thread where [`binary64_is_standard`] is false.
    Fixed,
    /// Every number in MPFR: 127 or 191 bits for the orbit, and 63 for the rest.
    Mpfr,
}

/// Points that are proved side by side.
const LANES: usize = 16;

/// Rule `radii`: steps 2 and 4 need e > 3r, and it puts D(z, r) inside D(z, e).
fn nested(radii: Radii) -> bool {
    radii.basin > radii.location.saturating_mul(3)
}

/// Rule `lanes`: whether every one of these claims is proved, each in a lane of its own.
#[inline(always)]
fn on_lanes<const N: usize>(set: Set, claims: &[(Point, Radii); N]) -> bool {
    let kind = (set.preperiod(), set.period());
    // Rule `environment`, for each batch: a prover can move to another thread, or call other code.
    binary64_is_standard()
        && claims.iter().all(|claim| nested(claim.1))
        && attempt(kind, &limbs::prospect(claims), &limbs::rounding(), |_| ()).is_ok()
}

/// Proves points. Make one for each thread.
pub struct Prover {
    arithmetic: Arithmetic,
    /// The long bits of each attempt in MPFR, and its constants.
    ladder: [(u32, Rounding<Real>); 3],
    fallbacks: u64,
}

impl Prover {
    /// A prover for any set.
    pub fn new(arithmetic: Arithmetic) -> Prover {
        let ladder = [(127, 63), (191, 63), (575, 255)];
        let ladder = ladder.map(|(long, short)| (long, mpfr::rounding(long, short)));
        Prover { arithmetic, ladder, fallbacks: 0 }
    }

    /// How many points have needed the last attempt, whether it proved them or not.
    pub fn fallbacks(&self) -> u64 {
        self.fallbacks
    }

    /// Steps 1 to 3. `hint` is how many bits after the point the orbit is thought to need, or 0.
    /// It only lets the prover skip attempts in MPFR that would be too short.
    pub fn prove(&mut self, set: Set, z: Point, radii: Radii, hint: u32) -> Result<Root, Failure> {
        require(nested(radii), Failure::Radii)?;
        let in_mpfr = |(long, with): &(u32, Rounding<Real>)| {
            let rest = [z.im, radii.location, radii.basin];
            let claim = mpfr::prospect((*long, with.bits), GRID_BITS, z.signed_re(), rest);
            attempt((set.preperiod(), set.period()), &claim, with, |_| ())
        };
        let ([quick @ .., last], needed) = (&self.ladder, hint.saturating_add(4));
        let proved = match self.arithmetic {
            Arithmetic::Fixed => on_lanes(set, &[(z, radii)]),
            Arithmetic::Mpfr => quick.iter().any(|at| at.0 >= needed && in_mpfr(at).is_ok()),
        };
        if !proved {
            self.fallbacks = self.fallbacks.strict_add(1);
            in_mpfr(last)?;
        }
        Ok(Root { set, point: z, radii })
    }

    /// As [`Prover::prove`] on each claim in turn, but on lanes. It appends the verdicts to `roots`
    /// and stops at the first failure. `hint` gives the hint for the claim at an index.
    ///
    /// It uses the vector instructions of its caller. On x86-64, call one of the two that follow.
    #[inline(always)]
    pub fn prove_all(
        &mut self,
        set: Set,
        claims: &[(Point, Radii)],
        hint: &dyn Fn(usize) -> u32,
        roots: &mut Vec<Root>,
    ) -> Result<(), Failure> {
        for (index, batch) in claims.chunks(LANES).enumerate() {
            // A short batch repeats its first claim in the spare lanes.
            let mut full = [batch[0]; LANES];
            full[..batch.len()].copy_from_slice(batch);
            if self.arithmetic == Arithmetic::Fixed && on_lanes(set, &full) {
                roots.extend(batch.iter().map(|&(point, radii)| Root { set, point, radii }));
                continue;
            }
            for (lane, &(point, radii)) in batch.iter().enumerate() {
                let bits = hint(index.strict_mul(LANES).strict_add(lane));
                roots.push(self.prove(set, point, radii, bits)?);
            }
        }
        Ok(())
    }
}

/// Compiles [`Prover::prove_all`] once more, for more instructions.
macro_rules! prove_all_with {
    ($name:ident, $features:literal) => {
        #[cfg(target_arch = "x86_64")]
        impl Prover {
            /// [`Prover::prove_all`], compiled for these instructions.
            ///
            /// # Safety
            ///
            #[doc = concat!("The processor must have `", $features, "`.")]
            #[target_feature(enable = $features)]
            pub fn $name(
                &mut self,
                set: Set,
                claims: &[(Point, Radii)],
                hint: &dyn Fn(usize) -> u32,
                roots: &mut Vec<Root>,
            ) -> Result<(), Failure> {
                self.prove_all(set, claims, hint, roots)
            }
        }
    };
}
prove_all_with!(prove_all_avx2, "avx2,fma");
prove_all_with!(prove_all_avx512, "avx512f,avx512dq");

#[cfg(test)]
#[path = "tests/prover.rs"]
pub mod tests;
