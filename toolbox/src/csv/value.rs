//! Fields to numbers.

use super::fields::unbracketed;
use crate::number::{Complex, Real};

/// The start of a user's text, made safe to print.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

pub fn real(text: &str) -> Result<Real, String> {
    Real::parse(text).map_err(|cause| match text {
        "" => "a number is missing".into(),
        _ => format!("{} {cause}", quoted(text)),
    })
}

/// What comes before the imaginary unit, if the text ends with one.
pub fn before_unit(text: &str) -> Option<&str> {
    let rest = text.strip_suffix("im").or_else(|| text.strip_suffix(['i', 'j', 'I', 'J']))?;
    Some(rest.trim_end().trim_end_matches('*').trim_end())
}

/// `a`, `bi`, `a+bi` or `a - b*I`, in brackets or not.
pub fn complex(text: &str) -> Result<Complex, String> {
    let text = unbracketed(text).trim();
    let Some(sum) = before_unit(text) else {
        return Ok(Complex { re: real(text)?, im: Real::ZERO });
    };
    let starts_im = |&(at, _): &(usize, &str)| at > 0 && !sum[..at].ends_with(['e', 'E', 'd', 'D']);
    let (re, im) = match sum.match_indices(['+', '-']).find(starts_im) {
        Some((at, _)) => (real(sum[..at].trim_end())?, &sum[at..]),
        None if sum.contains(',') => return Err(format!("{} is ambiguous", quoted(text))),
        None => (Real::ZERO, sum),
    };
    let size = im.strip_prefix(['+', '-']).unwrap_or(im).trim_start();
    let size = real(if size.is_empty() { "1" } else { size })?;
    Ok(Complex { re, im: if im.starts_with('-') { size.negated() } else { size } })
}
