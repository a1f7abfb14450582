//! Calls the kernel's prover with the vector instructions that this processor has.

use crate::roots::Entry;
use mandelcert_kernel::{Arithmetic, Failure, Prover, Root, Set};

/// The kernel's verdict on each entry, with the radii of its record. It uses one thread.
pub fn prove_all(set: Set, entries: &[Entry]) -> Result<Vec<Root>, Failure> {
    let claims: Vec<_> =
        entries.iter().map(|&Entry { point, record }| (point, record.radii())).collect();
    let hint = |index: usize| u32::from(entries[index].record.precision);
    let mut roots = Vec::with_capacity(entries.len());
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        let mut prover = Prover::new(Arithmetic::Fixed);
        if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq") {
            // SAFETY: the processor has these instructions, as was just found.
            unsafe { prover.prove_all_avx512(set, &claims, &hint, &mut roots)? };
        } else {
            // SAFETY: likewise.
            unsafe { prover.prove_all_avx2(set, &claims, &hint, &mut roots)? };
        }
        return Ok(roots);
    }
    // Without a fused multiply-add, the lanes are slower than MPFR.
    let arithmetic =
        if cfg!(target_arch = "aarch64") { Arithmetic::Fixed } else { Arithmetic::Mpfr };
    Prover::new(arithmetic).prove_all(set, &claims, &hint, &mut roots)?;
    Ok(roots)
}
