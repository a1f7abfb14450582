//! OpenSSH keys: the one that signs, and those whose signatures count.

pub mod key;
pub mod signers;
