//! The file formats of mandelcert, which `specs/` defines. Nothing here proves anything: a reader
//! only shows that a file is well formed and matches its own checksum.
//!
//! Write a shard, and read it back:
//!
//! ```
//! use mandelcert_certificates::nset;
//! use mandelcert_kernel::{Point, Set};
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("hyp02.nset");
//! let minus_one = Point { re: 1 << 126, im: 0 };
//! let mut writer = nset::Writer::create(&path, nset::separation(Set::hyp(2)?))?;
//! writer.write(&[minus_one])?;
//! writer.seal()?.0.commit()?;
//!
//! let mut reader = nset::Reader::open(&path)?;
//! let mut points = Vec::new();
//! while reader.read(&mut points, 4096)? > 0 {
//!     assert_eq!(points, [minus_one]);
//! }
//! assert_eq!(reader.finish()?.size, 92); // Only now is the checksum known to hold.
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod atomic;
pub mod cert;
#[doc(hidden)]
pub mod claims;
#[doc(hidden)]
pub mod compression;
mod error;
mod input;
pub mod names;
pub mod nset;
pub mod report;
mod system;

pub use atomic::AtomicFile;
pub use error::Error;

// Shared with the programs, and no part of the stable interface.
#[doc(hidden)]
pub use {atomic::folder_of, input::each_piece, input::open_regular};
