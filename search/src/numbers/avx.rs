//! Lanes on AVX2 with FMA, and on AVX-512. One macro writes both, so they differ only in the names
//! of their instructions.

use super::dispatch::Vectorised;
use super::vector::{Pair, Vector, operations};
use std::arch::x86_64::*;

macro_rules! instruction_set {
    ($run:ident, $features:literal, $name:ident($register:ty; $lanes:literal),
     $splat:ident, $load:ident, $store:ident, $add:ident, $sub:ident, $mul:ident, $div:ident,
     $sqrt:ident, $mul_add:ident, $mul_sub:ident, $neg_mul_add:ident) => {
        #[target_feature(enable = $features)]
        pub fn $run(work: impl Vectorised) {
            work.run::<Pair<$name>>();
        }

        #[derive(Clone, Copy)]
        struct $name($register);

        // SAFETY, for every block below: the type is private, and only the function above, which
        // runs with these instructions, hands it out. Loads and stores slice their lanes first.
        impl Vector for $name {
            const LANES: usize = $lanes;
            #[inline(always)]
            fn splat(x: f64) -> Self {
                Self(unsafe { $splat(x) })
            }
            #[inline(always)]
            fn load(from: &[f64]) -> Self {
                Self(unsafe { $load(from[..$lanes].as_ptr()) })
            }
            #[inline(always)]
            fn store(self, to: &mut [f64]) {
                unsafe { $store(to[..$lanes].as_mut_ptr(), self.0) }
            }
            operations! {
                add(self, b) = Self(unsafe { $add(self.0, b.0) });
                sub(self, b) = Self(unsafe { $sub(self.0, b.0) });
                mul(self, b) = Self(unsafe { $mul(self.0, b.0) });
                div(self, b) = Self(unsafe { $div(self.0, b.0) });
                sqrt(self) = Self(unsafe { $sqrt(self.0) });
                mul_add(self, b, c) = Self(unsafe { $mul_add(self.0, b.0, c.0) });
                mul_sub(self, b, c) = Self(unsafe { $mul_sub(self.0, b.0, c.0) });
                neg_mul_add(self, b, c) = Self(unsafe { $neg_mul_add(self.0, b.0, c.0) });
            }
        }
    };
}

instruction_set! {
    run_avx2, "avx2,fma", Avx2(__m256d; 4),
    _mm256_set1_pd, _mm256_loadu_pd, _mm256_storeu_pd, _mm256_add_pd, _mm256_sub_pd, _mm256_mul_pd,
    _mm256_div_pd, _mm256_sqrt_pd, _mm256_fmadd_pd, _mm256_fmsub_pd, _mm256_fnmadd_pd
}

instruction_set! {
    run_avx512, "avx512f", Avx512(__m512d; 8),
    _mm512_set1_pd, _mm512_loadu_pd, _mm512_storeu_pd, _mm512_add_pd, _mm512_sub_pd, _mm512_mul_pd,
    _mm512_div_pd, _mm512_sqrt_pd, _mm512_fmadd_pd, _mm512_fmsub_pd, _mm512_fnmadd_pd
}
