//! OpenSSH keys: the one that signs, and those whose signatures count.
//!
//! Belief rests on `signers`, `restrictions`, `signature` and `wire`. The others only make
//! signatures, and each of those is checked like anyone's.

mod agent;
pub mod key;
mod key_file;
mod restrictions;
mod signature;
pub mod signers;
#[cfg(test)]
mod tests;
mod wire;

/// The SSHSIG namespace. A signature made for any other purpose does not count.
const NAMESPACE: &str = "mandelcert";
