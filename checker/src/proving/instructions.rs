//! The vector instructions that the kernel's lanes run on, chosen at run time.

use anyhow::{Result, ensure};
use mandelcert_counting::Lanes;
use mandelcert_kernel::{
    Arithmetic, Failure, Point, Prover, Radii, Root, Set, binary64_is_standard,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Instructions {
    /// x86-64 with AVX-512F and DQ
    Avx512,
    /// x86-64 with AVX2 and FMA
    Avx2,
    /// 64-bit ARM
    Neon,
    /// Any processor. On x86-64 that leaves no FMA, so MPFR does the work
    Portable,
}

impl Instructions {
    fn is_available(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => {
                Self::Avx2.is_available()
                    && is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512dq")
            }
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
            Self::Neon => cfg!(target_arch = "aarch64"),
            other => other == Self::Portable,
        }
    }

    /// The name of the lanes, unless they would be slower than MPFR for want of FMA.
    fn lanes(self) -> Option<&'static str> {
        match self {
            Self::Avx512 => Some("AVX-512"),
            Self::Avx2 => Some("AVX2"),
            _ => cfg!(target_arch = "aarch64").then_some("NEON"),
        }
    }
}

/// An arithmetic, and instructions that this processor is known to have.
#[derive(Clone, Copy, Debug)]
pub struct Engine {
    asked: Arithmetic,
    instructions: Instructions,
}

impl Engine {
    /// With the instructions asked for, or else the best.
    pub fn new(asked: Arithmetic, instructions: Option<Instructions>) -> Result<Engine> {
        use Instructions::{Avx2, Avx512, Neon, Portable};
        let best = || [Avx512, Avx2, Neon].into_iter().find(|set| set.is_available());
        let instructions = instructions.or_else(best).unwrap_or(Portable);
        ensure!(instructions.is_available(), "this processor has no {instructions:?} instructions");
        Ok(Engine { asked, instructions })
    }

    pub fn prover(self) -> Prover {
        Prover::new(self.instructions.lanes().map_or(Arithmetic::Mpfr, |_| self.asked))
    }

    /// What to tell the user before the work.
    pub fn warning(self) -> Option<&'static str> {
        match (self.asked, self.instructions.lanes()) {
            (Arithmetic::Fixed, None) => {
                Some("without AVX2 and FMA, MPFR does all the work: 100 times slower")
            }
            // The threads that prove inherit this one's modes, and the kernel tests each of them.
            (Arithmetic::Fixed, _) if !binary64_is_standard() => Some(
                "floating point in this process does not round to nearest, or flushes subnormal \
                 numbers to zero, so MPFR does all the work: over 100 times slower",
            ),
            _ => None,
        }
    }

    /// What to tell the user after it, unless MPFR did it all.
    pub fn account(self, fallbacks: u64) -> Option<String> {
        let lanes = self.instructions.lanes().filter(|_| self.asked == Arithmetic::Fixed)?;
        let points = mandelcert_cli::counted(fallbacks as usize, "point");
        Some(format!("on {lanes} lanes, {points} fell back to MPFR"))
    }

    /// [`Prover::prove_all`] with these instructions.
    #[allow(unsafe_code)]
    pub fn prove(
        self,
        prover: &mut Prover,
        set: Set,
        claims: &[(Point, Radii)],
        hint: &dyn Fn(usize) -> u32,
        roots: &mut Vec<Root>,
    ) -> Result<(), Failure> {
        match self.instructions {
            // SAFETY: only `new` builds an engine, and it found these instructions.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { prover.prove_all_avx512(set, claims, hint, roots) },
            // SAFETY: likewise.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { prover.prove_all_avx2(set, claims, hint, roots) },
            _ => prover.prove_all(set, claims, hint, roots),
        }
    }

    /// Those that counts run on, unless MPFR is to do it all.
    pub fn counting_lanes(self) -> Option<Lanes> {
        match self.instructions {
            _ if self.asked == Arithmetic::Mpfr => None,
            Instructions::Avx512 => Lanes::avx512(),
            Instructions::Avx2 => Lanes::avx2(),
            Instructions::Neon | Instructions::Portable => Lanes::neon(),
        }
    }
}

#[cfg(test)]
#[allow(unsafe_code)]
mod tests {
    use super::*;

    const FE_UPWARD: i32 = if cfg!(target_arch = "aarch64") { 0x40_0000 } else { 0x800 };

    unsafe extern "C" {
        safe fn fesetround(mode: i32) -> i32;
    }

    #[test]
    fn another_mode_of_rounding_gets_a_warning_and_mpfr() {
        let engine = Engine::new(Arithmetic::Fixed, None).unwrap();
        let (has_lanes, set) = (engine.instructions.lanes().is_some(), Set::hyp(2).unwrap());
        assert_eq!(engine.warning().is_none(), has_lanes);
        let upward = move || {
            assert_eq!(fesetround(FE_UPWARD), 0);
            let claim = (Point { re: 1 << 126, im: 0 }, set.default_radii());
            let mut prover = engine.prover();
            engine.prove(&mut prover, set, &[claim], &|_| 0, &mut Vec::new()).unwrap();
            (engine.warning().unwrap().contains("does not round to nearest"), prover.fallbacks())
        };
        assert_eq!(std::thread::spawn(upward).join().unwrap(), (has_lanes, has_lanes.into()));
    }
}
