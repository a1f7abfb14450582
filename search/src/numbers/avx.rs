//! Lanes on AVX2 with FMA, and on AVX-512. The types are private, and only the two functions here,
//! which run with those instructions, hand them out.

use super::intrinsics::vector_type;
use super::vector::{Mask, Vector, Vectorised};
use std::arch::x86_64::*;

#[target_feature(enable = "avx2,fma")]
pub fn run_avx2(work: impl Vectorised) {
    work.run::<Avx2>();
}

#[target_feature(enable = "avx512f")]
pub fn run_avx512(work: impl Vectorised) {
    work.run::<Avx512>();
}

vector_type! {
    Avx2(__m256d; 4), Avx2Mask(__m256d);
    _mm256_set1_pd, _mm256_loadu_pd, _mm256_storeu_pd;
    arithmetic {
        add(a, b) = _mm256_add_pd(a, b);
        sub(a, b) = _mm256_sub_pd(a, b);
        mul(a, b) = _mm256_mul_pd(a, b);
        div(a, b) = _mm256_div_pd(a, b);
        sqrt(a) = _mm256_sqrt_pd(a);
        mul_add(a, b, c) = _mm256_fmadd_pd(a, b, c);
        mul_sub(a, b, c) = _mm256_fmsub_pd(a, b, c);
        neg_mul_add(a, b, c) = _mm256_fnmadd_pd(a, b, c);
        and(a, b) = _mm256_and_pd(a, b);
        least(a, b) = _mm256_min_pd(a, b);
        greatest(a, b) = _mm256_max_pd(a, b);
    }
    logic {
        and(m, n) = _mm256_and_pd(m, n);
        or(m, n) = _mm256_or_pd(m, n);
        without(m, n) = _mm256_andnot_pd(n, m);
    }
    below(a, b) = _mm256_cmp_pd::<_CMP_LT_OQ>(a, b);
    select(m, yes, no) = _mm256_blendv_pd(no, yes, m);
    bits(m) = _mm256_movemask_pd(m) as u64;
}

vector_type! {
    Avx512(__m512d; 8), Avx512Mask(__mmask8);
    _mm512_set1_pd, _mm512_loadu_pd, _mm512_storeu_pd;
    arithmetic {
        add(a, b) = _mm512_add_pd(a, b);
        sub(a, b) = _mm512_sub_pd(a, b);
        mul(a, b) = _mm512_mul_pd(a, b);
        div(a, b) = _mm512_div_pd(a, b);
        sqrt(a) = _mm512_sqrt_pd(a);
        mul_add(a, b, c) = _mm512_fmadd_pd(a, b, c);
        mul_sub(a, b, c) = _mm512_fmsub_pd(a, b, c);
        neg_mul_add(a, b, c) = _mm512_fnmadd_pd(a, b, c);
        and(a, b) =
            _mm512_castsi512_pd(_mm512_and_epi64(_mm512_castpd_si512(a), _mm512_castpd_si512(b)));
        least(a, b) = _mm512_min_pd(a, b);
        greatest(a, b) = _mm512_max_pd(a, b);
    }
    logic {
        and(m, n) = m & n;
        or(m, n) = m | n;
        without(m, n) = m & !n;
    }
    below(a, b) = _mm512_cmp_pd_mask::<_CMP_LT_OQ>(a, b);
    select(m, yes, no) = _mm512_mask_blend_pd(m, no, yes);
    bits(m) = m.into();
}
