//! NumPy's `.npy` format.

mod float;
mod read;
mod write;

pub use read::Reader;
pub use write::{Writer, write_counts};

pub const MAGIC: &[u8; 6] = b"\x93NUMPY";
