//! `.mpv`: vectors of multiple-precision reals, in the format of the paper's authors
//! (`specs/mpv.md`).

mod read;
mod write;

pub use read::{Reader, parse};
pub use write::Writer;

use crate::number::MAX_BITS;

pub const MAGIC: &[u8; 8] = b"mpv  v01";
const HEADER_BYTES: u64 = 48;
/// The header's bytes before the MD5, which covers them.
const HASHED_BYTES: usize = 32;
const MIN_PRECISION: u32 = 32;
const ZERO_EXPONENT: i32 = -1_000_000_001;
const EXPONENT_BYTES: u64 = 4;

/// What one part of a file says of itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Header {
    /// Bits of each significand.
    pub precision: u32,
    /// Reals in the part.
    pub reals: u64,
    /// The MD5 of the header's other fields, followed by the body.
    pub checksum: [u8; 16],
}

impl Header {
    fn significand_bytes(&self) -> u64 {
        8 * u64::from(self.precision.div_ceil(64))
    }

    /// The part's length. Saturation gives one that no file has.
    pub fn size(&self) -> u64 {
        let body = self.reals.saturating_mul(self.significand_bytes() + EXPONENT_BYTES);
        body.saturating_add(HEADER_BYTES)
    }

    /// The bytes before the checksum.
    fn encode(&self) -> Vec<u8> {
        let (size, length) = (self.size().to_le_bytes(), (HEADER_BYTES as u32).to_le_bytes());
        [&MAGIC[..], &size, &length, &self.precision.to_le_bytes(), &self.reals.to_le_bytes()]
            .concat()
    }

    /// `room` is what the file has left from the start of the part. An error gives the offset of
    /// the bad field in the header.
    fn decode(bytes: &[u8; HEADER_BYTES as usize], room: u64) -> Result<Header, (u64, String)> {
        let number = |offset: usize, length: usize| {
            bytes[offset..][..length].iter().rfold(0, |high, &byte| high << 8 | u64::from(byte))
        };
        let (size, length, precision) = (number(8, 8), number(16, 4), number(20, 4) as u32);
        let checksum = std::array::from_fn(|index| bytes[HASHED_BYTES + index]);
        let header = Header { precision, reals: number(24, 8), checksum };
        if !bytes.starts_with(MAGIC) {
            Err((0, "a part does not start with \"mpv  v01\"".into()))
        } else if length != HEADER_BYTES {
            Err((16, format!("the header's length is given as {length}, not 48")))
        } else if !(MIN_PRECISION..=MAX_BITS).contains(&precision) {
            Err((20, format!("the precision, {precision}, is not from 32 to {MAX_BITS} bits")))
        } else if size > room {
            Err((8, format!("the part is given {size} bytes, but only {room} are left")))
        } else if size != header.size() {
            Err((
                24,
                format!("{} reals of {precision} bits do not take {size} bytes", header.reals),
            ))
        } else {
            Ok(header)
        }
    }
}
