//! Roots on their way to Python.

use anyhow::{Context, Result};
use mandelcert_kernel::{GRID_BITS, Point};
use mandelcert_toolbox::window::Member;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyString};
use rug::{Float, Integer};
use std::fmt::Write;

const STEP: f64 = 1.0 / (1u128 << GRID_BITS) as f64;

/// A `bytearray` or a `str`, for the two kinds of [`Numbers`].
pub type Found = Py<PyAny>;

pub enum Numbers {
    /// The bytes of an array of complex128, each part rounded to nearest.
    Rounded(Vec<u8>),
    /// A line for each: the bits of its grid, and in steps of that Re, Im and how far the root may
    /// be. All are hexadecimal.
    Exact(String),
}

impl Numbers {
    pub fn new(is_exact: bool, expected: u64) -> Result<Numbers> {
        if is_exact {
            return Ok(Numbers::Exact(String::new()));
        }
        let mut bytes = Vec::new();
        let room = bytes.try_reserve_exact((expected as usize).saturating_mul(16));
        room.context("the roots do not fit in memory").map(|()| Numbers::Rounded(bytes))
    }

    /// A point of a file says nothing of how far its root is.
    pub fn push_point(&mut self, point: Point, is_conjugate: bool) {
        match self {
            Numbers::Rounded(bytes) => {
                let im = point.im as f64 * if is_conjugate { -STEP } else { STEP };
                bytes.extend(
                    [point.signed_re() as f64 * STEP, im].map(f64::to_ne_bytes).as_flattened(),
                );
            }
            Numbers::Exact(text) => {
                let (re, sign) =
                    (Integer::from(point.signed_re()), if is_conjugate { "-" } else { "" });
                let _ = writeln!(text, "{GRID_BITS:x} {re:x} {sign}{:x} 0", point.im);
            }
        }
    }

    pub fn push_member(&mut self, Member { claim, is_real, .. }: &Member) {
        let (re, bits) = (&claim.re, claim.grid_bits);
        let im = if *is_real { &Integer::ZERO } else { &claim.im };
        match self {
            Numbers::Rounded(bytes) => {
                let rounded = |steps| (Float::with_val(53, steps) >> bits).to_f64().to_ne_bytes();
                bytes.extend([re, im].map(rounded).as_flattened());
            }
            Numbers::Exact(text) => {
                let _ = writeln!(text, "{bits:x} {re:x} {im:x} {:x}", claim.location);
            }
        }
    }

    pub fn into_python(self, py: Python) -> PyResult<Found> {
        Ok(match self {
            Numbers::Rounded(bytes) => {
                let fill = |room: &mut [u8]| {
                    room.copy_from_slice(&bytes);
                    Ok(())
                };
                PyByteArray::new_with(py, bytes.len(), fill)?.into_any().unbind()
            }
            Numbers::Exact(text) => PyString::new(py, &text).into_any().unbind(),
        })
    }
}
