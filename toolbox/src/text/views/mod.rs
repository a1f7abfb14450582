//! The files in which fractal programs save a view, each read as its program reads it.
//!
//! A view is a row: its centre, with its radius for a tolerance. One of another formula than
//! z^2 + c is a row that holds no point.

pub mod fractint;
pub mod fraktaler;
pub mod kalles;
pub mod xaos;

use super::cells::markup::{self, quoted};
use super::cells::{record, tokens};
use crate::number::Real;
use crate::row::{Kind, Row, Tolerance};
use rug::Rational;

/// The views of one file, at most.
const MAX_VIEWS: usize = 10_000;
const TOO_MANY: &str = "a file may hold at most 10,000 views";
/// The bits of a number that gives a side or a corner. No program that saves those has more.
const MAX_SIDE_BITS: u32 = 20_000;
const TURNED: &str = "the view is turned or stretched, which is passed over";

/// The real number that the setting `name` has as its value.
fn number(name: &str, value: &str) -> Result<Real, String> {
    let tokens = tokens::of(&markup::plain(value.as_bytes()), true, 0);
    let value_of = |token| record::number(token).ok()?.real().cloned();
    let found = value_of(tokens.first()).filter(|_| tokens.len() == 1);
    found.ok_or_else(|| format!("{name} is not a number: {}", quoted(value.trim())))
}

fn is_number(value: &str, usual: f64) -> bool {
    number("", value).is_ok_and(|number| number.span() < MAX_SIDE_BITS && number.to_f64() == usual)
}

/// A side or a corner, to calculate with.
fn measure(name: &str, real: &Real) -> Result<Rational, String> {
    match real.span() < MAX_SIDE_BITS {
        true => Ok(real.to_rational()),
        false => Err(format!("{name} has more than 6,000 digits")),
    }
}

/// The tolerance of a view whose radius is 2 over this zoom.
fn zoom(name: &str, value: &str) -> Result<Tolerance, String> {
    let zoom = Some(number(name, value)?).filter(|zoom| zoom.sign().is_gt());
    zoom.map(|zoom| Tolerance::Zoom(Box::new(zoom))).ok_or(format!("{name} is not positive"))
}

/// Labels the row by the setting `name`, unless that is 0, which stands for no period.
fn label(row: &mut Row, name: &str, value: &str) -> Result<(), String> {
    let cause = || format!("{name} is not a whole number below 2^32: {}", quoted(value.trim()));
    if let period @ 1.. = value.trim().parse().map_err(|_| cause())? {
        row.label = Some(Kind::centre(period));
        row.label_from = Some(format!("the setting {name}").into());
    }
    Ok(())
}

/// The row with these halves of its width and height, the lesser of which is its radius.
fn framed(row: Row, extent: [Rational; 2]) -> Result<Row, String> {
    let radius = (&extent[0]).min(&extent[1]);
    if *radius <= 0 {
        return Err("the view has no area".into());
    }
    let tolerance = Tolerance::radius(Real::of_float(&rug::Float::with_val(64, radius)));
    Ok(Row { tolerance, extent: Some(Box::new(extent)), ..row })
}
