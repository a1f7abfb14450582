//! Writing `.npy` files, in version 1.0.

use crate::number::Complex;
use mandelcert_certificates::AtomicFile;
use std::io::{self, BufWriter, Seek, Write};

/// Always 128 bytes, so that it can be written again once the shape is known.
fn header(kind: &str, shape: &str) -> Vec<u8> {
    let fields = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({shape}), }}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{fields:<117}\n").as_bytes()].concat()
}

/// A matrix of `uint64`, row by row.
pub fn write_counts(out: &mut impl Write, counts: &[u64], columns: usize) -> io::Result<()> {
    out.write_all(&header("<u8", &format!("{}, {columns}", counts.len() / columns)))?;
    counts.iter().try_for_each(|count| out.write_all(&count.to_le_bytes()))
}

/// A vector of `complex128`.
pub struct Writer {
    out: BufWriter<AtomicFile>,
    points: u64,
}

impl Writer {
    pub fn new(file: AtomicFile) -> io::Result<Writer> {
        let mut out = BufWriter::with_capacity(1 << 18, file);
        out.write_all(&header("", ""))?;
        Ok(Writer { out, points: 0 })
    }

    pub fn write(&mut self, point: &Complex) -> io::Result<()> {
        self.points += 1;
        self.out.write_all([&point.re, &point.im].map(|x| x.to_f64().to_le_bytes()).as_flattened())
    }

    pub fn finish(self) -> io::Result<AtomicFile> {
        let mut file = self.out.into_inner()?;
        file.file().rewind()?;
        file.write_all(&header("<c16", &format!("{},", self.points)))?;
        Ok(file)
    }
}
