//! One module for each command. They order the work, and leave every decision to the others.

pub mod archive;
pub mod audit;
pub mod claims;
pub mod combine;
pub mod count;
mod rectangles;
pub mod signer;
pub mod verify;
