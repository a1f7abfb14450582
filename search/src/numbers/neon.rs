//! Lanes on NEON, which every 64-bit ARM processor has.

use super::intrinsics::vector_type;
use super::vector::{Mask, Vector};
use std::arch::aarch64::*;

vector_type! {
    pub Neon(float64x2_t; 2), NeonMask(uint64x2_t);
    vdupq_n_f64, vld1q_f64, vst1q_f64;
    arithmetic {
        add(a, b) = vaddq_f64(a, b);
        sub(a, b) = vsubq_f64(a, b);
        mul(a, b) = vmulq_f64(a, b);
        div(a, b) = vdivq_f64(a, b);
        sqrt(a) = vsqrtq_f64(a);
        mul_add(a, b, c) = vfmaq_f64(c, a, b);
        mul_sub(a, b, c) = vfmaq_f64(vnegq_f64(c), a, b);
        neg_mul_add(a, b, c) = vfmsq_f64(c, a, b);
        and(a, b) =
            vreinterpretq_f64_u64(vandq_u64(vreinterpretq_u64_f64(a), vreinterpretq_u64_f64(b)));
    }
    logic {
        and(m, n) = vandq_u64(m, n);
        or(m, n) = vorrq_u64(m, n);
        without(m, n) = vbicq_u64(m, n);
    }
    below(a, b) = vcltq_f64(a, b);
    select(m, yes, no) = vbslq_f64(m, yes, no);
    bits(m) = vgetq_lane_u64::<0>(m) & 1 | vgetq_lane_u64::<1>(m) & 2;
}
