//! Lists of floating-point numbers that are written with more digits than they have.
//!
//! `numpy.savetxt` prints 19 digits of a binary64 number, of which the last three say nothing of the
//! root. Such a list shows itself: each number is a binary64 number, rounded to the last digit. A
//! number with 19 good digits is that only by chance, one time in some hundreds.

use crate::number::Real;
use crate::row::{Line, Row, Tolerance};
use mandelcert_certificates::Error;
use std::collections::VecDeque;
use std::f64::consts::LOG2_10;
use std::iter::from_fn;

/// The rows that decide for a list.
const SAMPLE: usize = 64;
/// No program prints a machine's number to more places.
const MAX_SPAN: u32 = 4_000;

/// Name, bits, and the evidence that is asked for: the bits that agree beyond chance. Binary64 is
/// so common that one point may show it.
type Format = (&'static str, u32, f64);
const FORMATS: [Format; 4] =
    [("binary32", 24, 20.0), ("binary64", 53, 0.0), ("80-bit", 64, 20.0), ("binary128", 113, 20.0)];

/// The logarithms of a number's last place, and of its last bit in a format, unless it is 0 or
/// exact.
fn units(part: &Real, bits: u32) -> Option<(f64, i32)> {
    let place = match *part {
        Real::Decimal(_, power @ ..0) => f64::from(power) * LOG2_10,
        Real::Binary(_, power @ ..0) => f64::from(power),
        _ => return None,
    };
    let size = part.to_float(bits).get_exp()?;
    Some((place, size - bits as i32))
}

/// What a row shows of a format.
enum Sign {
    /// Its tolerance is no finer than the format's last bit.
    Silent,
    /// It has digits that no number of the format has.
    Against,
    /// It has the logarithm of this last bit, and gives this much evidence.
    For(i32, f64),
}

fn sign(row: &Row, bits: u32) -> Sign {
    let parts = [&row.point.re, &row.point.im];
    // The span is at least the places' bits, and the roots are under 4 in size.
    if !matches!(row.tolerance, Tolerance::Digits) || parts.iter().all(|x| x.span() + 2 < bits) {
        return Sign::Silent;
    } else if parts.iter().any(|part| part.span() > MAX_SPAN) {
        return Sign::Against;
    }
    let found = parts.into_iter().filter_map(|part| Some((part, units(part, bits)?)));
    let found: Vec<_> = found.collect();
    let place = found.iter().map(|(_, (place, _))| *place).fold(f64::NEG_INFINITY, f64::max);
    let last_bit = found.iter().map(|(_, (_, last_bit))| *last_bit).max();
    let Some(last_bit) = last_bit.filter(|&last_bit| f64::from(last_bit) > place) else {
        return Sign::Silent;
    };
    if !found.iter().all(|(part, _)| part.is_rounded_from(bits)) {
        return Sign::Against;
    }
    // A short number such as -1.75 is one of every format, however many zeros follow it.
    let is_long = |part: &Real| part.to_float(bits) != part.to_float(bits / 2);
    let long = found.iter().filter(|(part, _)| is_long(part));
    // Nearly any 16 digits are those of some binary64 number.
    let excess = long.map(|(_, (place, bit))| f64::from(*bit) - place).filter(|&bits| bits > 0.5);
    Sign::For(last_bit, excess.sum())
}

/// The shortest format of which nine in ten of the rows that tell are, or `Some(None)` if there is
/// none. It is `None` if no row tells.
fn format_of<'a>(rows: impl Iterator<Item = &'a Row> + Clone) -> Option<Option<Format>> {
    for format @ (_, bits, asked) in FORMATS {
        let (mut agreeing, mut against, mut evidence) = (0, 0, 0.0);
        for row in rows.clone() {
            match sign(row, bits) {
                Sign::For(_, more) if more > 0.0 => {
                    (agreeing, evidence) = (agreeing + 1, evidence + more)
                }
                Sign::Against => against += 1,
                _ => {}
            }
        }
        if agreeing >= 9 * against && evidence > asked {
            return Some(Some(format));
        } else if agreeing + against == 0 && bits == f64::MANTISSA_DIGITS {
            return None;
        }
    }
    Some(None)
}

/// The rows, each with a tolerance of at least the last bit that its numbers had. `note` is told
/// if that widens any.
pub fn widened(
    mut lines: impl Iterator<Item = Result<Line, Error>>,
    note: impl Fn(&str),
) -> impl Iterator<Item = Result<Line, Error>> {
    let (mut ahead, mut format) = (VecDeque::new(), None);
    from_fn(move || {
        if ahead.is_empty() && format.is_none() {
            ahead.extend(lines.by_ref().take(SAMPLE));
            format = format_of(ahead.iter().flatten().flat_map(|line: &Line| &line.row));
            if let Some((name, ..)) = format.flatten() {
                note(&format!(
                    "its numbers look like {name} written in full, so their last bit gives the \
                     tolerance (see --tolerance)"
                ));
            }
        }
        let mut line = ahead.pop_front().or_else(|| lines.next())?;
        if let (Ok(Line { row: Ok(row), .. }), Some((_, bits, _))) = (&mut line, format.flatten())
            && let Sign::For(last_bit, _) = sign(row, bits)
        {
            let unit = Real::Binary(1.into(), last_bit);
            row.tolerance = Tolerance::Radii(Box::new([unit.clone(), unit]));
        }
        Some(line)
    })
}
