//! Numbers, disks, their labels and orbits hold what exact rationals say that they must.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| mandelcert_kernel::tests::laws::arithmetic(bytes));
