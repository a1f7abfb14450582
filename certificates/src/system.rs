//! The systems that are supported. Every program but `minicheck` is built on this crate.

#[cfg(not(all(unix, target_pointer_width = "64", target_endian = "little")))]
compile_error!("mandelcert supports only 64-bit, little-endian Unix systems");
