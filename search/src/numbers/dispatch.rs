//! The one place where an instruction set is chosen, at run time.

use super::vector::Vectorised;

#[cfg(target_arch = "aarch64")]
type Portable = super::vector::Twin<super::neon::Neon>;
#[cfg(not(target_arch = "aarch64"))]
type Portable = f64;

/// The vector instructions that the search runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Instructions {
    /// x86-64 with AVX-512F
    Avx512,
    /// x86-64 with AVX2 and FMA
    Avx2,
    /// Any processor; on 64-bit ARM, with NEON
    Portable,
}

impl Instructions {
    /// Those that this processor has, the fastest first.
    pub fn available() -> impl Iterator<Item = Instructions> {
        [Self::Avx512, Self::Avx2, Self::Portable].into_iter().filter(|set| set.is_available())
    }

    /// The fastest that this processor has.
    pub fn best() -> Instructions {
        Self::available().next().unwrap_or(Self::Portable)
    }

    /// Whether this processor has them.
    pub fn is_available(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => is_x86_feature_detected!("avx512f"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
            other => other == Self::Portable,
        }
    }

    /// Does work with them.
    pub fn run(self, work: impl Vectorised) {
        assert!(self.is_available(), "this processor lacks {self:?}");
        match self {
            // SAFETY: the processor has these instructions, as was just asserted.
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => unsafe { super::avx::run_avx512(work) },
            // SAFETY: likewise.
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => unsafe { super::avx::run_avx2(work) },
            _ => work.run::<Portable>(),
        }
    }
}
