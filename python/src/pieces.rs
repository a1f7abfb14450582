//! An `.nset` file, piece by piece.

use crate::call::{self, error};
use crate::numbers::{Found, Numbers};
use anyhow::Result;
use mandelcert_certificates::nset::Reader;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

/// The points that are read between two looks at whether to stop.
const AT_ONCE: usize = 1 << 16;

/// It holds no reader once the file has ended, or has failed.
#[pyclass(frozen)]
pub struct Pieces(Mutex<Option<Reader>>);

#[pymethods]
impl Pieces {
    #[new]
    fn new(path: PathBuf) -> PyResult<Pieces> {
        Ok(Pieces(Mutex::new(Some(Reader::open(&path).map_err(error)?))))
    }

    /// Up to `most` more points, or `None` after the last. The last piece is given only if the
    /// file's checksum holds.
    fn next(
        &self,
        py: Python,
        most: usize,
        conjugates: bool,
        exact: bool,
    ) -> PyResult<Option<Found>> {
        let piece = call::run(py, None, |call| -> Result<_> {
            let mut held = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            let Some(mut reader) = held.take() else { return Ok(None) };
            let (mut numbers, mut points, mut left) = (Numbers::new(exact, 0)?, Vec::new(), most);
            while left > 0 && reader.read(&mut points, left.min(AT_ONCE))? > 0 {
                call.unwind_if_cancelled();
                left -= points.len();
                for &point in &points {
                    if conjugates && !reader.header().counts_as_real(&point) {
                        numbers.push_point(point, true);
                    }
                    numbers.push_point(point, false);
                }
            }
            match reader.left() {
                0 => drop(reader.finish()?),
                _ => *held = Some(reader),
            }
            Ok(Some(numbers))
        })?;
        piece.map(|numbers| numbers.into_python(py)).transpose()
    }
}
