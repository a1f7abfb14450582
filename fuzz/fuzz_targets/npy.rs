//! The `.npy` reader never panics, and gives no more rows than the file has room for.

#![no_main]

use mandelcert_certificates::Error;
use mandelcert_toolbox::npy::Reader;
use std::io::Cursor;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut reader = match Reader::new(Cursor::new(bytes), bytes.len() as u64, "input".as_ref()) {
        Ok(reader) => reader,
        Err(error) => return assert!(matches!(error, Error::Damaged { .. })),
    };
    // Once the header has been held against the length, no read fails.
    let lines = std::iter::from_fn(|| reader.read().unwrap());
    assert!(lines.count() <= bytes.len() / 4);
});
