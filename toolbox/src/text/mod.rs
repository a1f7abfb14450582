//! Lists of complex numbers as text, in the forms that people save them in (`specs/csv.md`).

mod lines;
mod names;
mod scanner;

pub use scanner::Reader;

use crate::number::Complex;
use crate::row::Purpose;
use mandelcert_certificates::Error;
use std::path::Path;

/// All the points of a file's bytes.
pub fn parse(bytes: &[u8]) -> Result<Vec<Complex>, Error> {
    let path = Path::new("input");
    let reader = Reader::new(bytes, path, Purpose::Points)?;
    reader.map(|line| Ok(line?.into_row(path, "line")?.point)).collect()
}
