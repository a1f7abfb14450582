//! Writing `.mpv` files, one part at a time.

use super::{Header, MIN_PRECISION, ZERO_EXPONENT};
use crate::number::{Complex, MAX_BITS, Real};
use md5::{Digest, Md5};
use rug::integer::Order;
use std::io::{self, Write};

/// A part holds the largest power of two of reals whose significands fit in this.
const PART_BYTES: u64 = 1 << 24;

/// Holds one part in memory, as its header and checksum come first.
pub struct Writer<W> {
    out: W,
    part: Header,
    significands: Vec<u8>,
    exponents: Vec<u8>,
}

impl<W: Write> Writer<W> {
    /// Numbers will be rounded to `precision` bits, brought within what the format allows.
    pub fn new(out: W, precision: u32) -> Writer<W> {
        let precision = precision.clamp(MIN_PRECISION, MAX_BITS);
        let part = Header { precision, ..Header::default() };
        Writer { out, part, significands: Vec::new(), exponents: Vec::new() }
    }

    pub fn write(&mut self, point: &Complex) -> io::Result<()> {
        if self.part.reals == 1 << (PART_BYTES / self.part.significand_bytes()).ilog2() {
            self.write_part()?;
        }
        self.push(&point.re)?;
        self.push(&point.im)
    }

    /// Writes the last part, which is empty only if the whole file is.
    pub fn finish(mut self) -> io::Result<W> {
        self.write_part()?;
        Ok(self.out)
    }

    fn push(&mut self, real: &Real) -> io::Result<()> {
        let (start, width) = (self.significands.len(), self.part.significand_bytes() as usize);
        self.significands.resize(start + width, 0);
        let float = real.to_float(self.part.precision);
        let word = match float.get_exp().zip(float.to_integer_exp()) {
            Some((exponent, _)) if exponent.unsigned_abs() > MAX_BITS => {
                return Err(io::Error::other("a number's exponent is beyond 4,000,000"));
            }
            Some((exponent, (whole, _))) => {
                let unused = 8 * width as u32 - whole.significant_bits();
                (whole << unused).write_digits(&mut self.significands[start..], Order::Lsf);
                exponent << 1 | i32::from(float.is_sign_negative())
            }
            None => ZERO_EXPONENT << 1,
        };
        self.exponents.extend(word.to_le_bytes());
        self.part.reals += 1;
        Ok(())
    }

    fn write_part(&mut self) -> io::Result<()> {
        let header = self.part.encode();
        let md5 = Md5::new_with_prefix(&header).chain_update(&self.significands);
        let checksum = md5.chain_update(&self.exponents).finalize();
        for piece in [&header[..], &checksum, &self.significands, &self.exponents] {
            self.out.write_all(piece)?;
        }
        self.significands.clear();
        self.exponents.clear();
        self.part.reals = 0;
        Ok(())
    }
}
