//! Whatever the proof of a point accepts holds at 960 bits, and no lane's verdict depends on
//! another's.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    mandelcert_kernel::tests::laws::point(bytes);
    mandelcert_kernel::tests::laws::batch(bytes);
});
