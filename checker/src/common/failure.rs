//! The reasons for a rejection, as a report records them.

use crate::common::words;
use anyhow::Result;
use mandelcert_certificates::Error;
pub use mandelcert_certificates::report::Failure;
use mandelcert_certificates::report::{Decimal, Step};
use mandelcert_kernel::{self as kernel, Point};
use std::path::Path;

/// What a check gives when it could run: its result, or why the input is rejected.
pub type Judged<T> = Result<T, Box<Failure>>;

/// A failure that is no one file's.
pub fn general(step: Step, message: impl Into<String>) -> Box<Failure> {
    Box::new(Failure { step, file: None, index: None, point: None, message: message.into() })
}

/// A failure of a file.
pub fn of_file(step: Step, path: &Path, message: impl Into<String>) -> Box<Failure> {
    Box::new(Failure { file: Some(path.display().to_string()), ..*general(step, message) })
}

/// A failure at one point of a file.
pub fn of_point(
    step: Step,
    path: &Path,
    (index, z): (u64, Point),
    message: String,
) -> Box<Failure> {
    let (index, point) = (Some(Decimal(index)), Some(z.into()));
    Box::new(Failure { index, point, ..*of_file(step, path, message) })
}

/// The step and the words for what the kernel refused.
pub fn explain(failure: kernel::Failure) -> (Step, String) {
    use kernel::Failure::*;
    let step = match failure {
        Escapes | Location => Step::Location,
        Radii | Basin => Step::Basin,
        ExactType(..) => Step::ExactType,
        Count(..) => Step::Complete,
        _ => Step::Distinct,
    };
    match failure {
        Order(other) | Separation(other) => {
            (step, format!("{failure}; the other point is {}", words::point(other)))
        }
        _ => (step, failure.to_string()),
    }
}

/// Tells a damaged file, which is a rejection, from one that cannot be read, which is an error.
pub fn unless_damaged<T>(result: Result<T, Error>) -> Result<Judged<T>> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(Error::Damaged { path, cause }) => Ok(Err(of_file(Step::Format, &path, cause))),
        Err(error) => Err(error.into()),
    }
}
