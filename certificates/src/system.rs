//! The systems that are supported. Every program but `minicheck` is built on this crate.

#[cfg(not(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64"),
    target_pointer_width = "64",
    target_endian = "little"
)))]
compile_error!("mandelcert supports only 64-bit, little-endian Linux on x86-64 or ARM (aarch64)");
