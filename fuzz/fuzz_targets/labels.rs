//! The labels of an orbit hold all over their disk, and no lane's labels depend on another's.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    mandelcert_kernel::tests::laws::labels(bytes);
    mandelcert_kernel::tests::laws::neighbours(bytes);
});
