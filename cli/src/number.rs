//! Decimal numbers, read exactly.

use rug::Integer;

/// The most digits of a number, and the largest power of ten.
pub const MAX_DIGITS: u32 = 1_000_000;

/// Reads `-1.25`, `-1,25`, `.5e-3` or `1D+00`, as a whole number and the power of ten that it is
/// multiplied by. An error completes "the text ...".
#[inline]
pub fn decimal(text: &str) -> Result<(Integer, i32), &'static str> {
    const NO_NUMBER: &str = "is not a number";
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (digits, power) = unsigned.split_once(['e', 'E', 'd', 'D']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = digits.split_once(['.', ',']).unwrap_or((digits, ""));
    let digits = [whole, fraction].concat();
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    if !is_digits(&digits) || !is_digits(power.strip_prefix(['+', '-']).unwrap_or(power)) {
        return Err(NO_NUMBER);
    }
    if whole.len().max(fraction.len()) > MAX_DIGITS as usize {
        return Err("has over 1,000,000 digits");
    }
    let power = power.parse::<i32>().ok().filter(|power| power.unsigned_abs() <= MAX_DIGITS);
    let power = power.ok_or("has an exponent beyond 1,000,000")? - fraction.len() as i32;
    let size = match digits.parse::<u128>() {
        Ok(size) => Integer::from(size),
        Err(_) => digits.parse().map_err(|_| NO_NUMBER)?,
    };
    Ok((if text.starts_with('-') { -size } else { size }, power))
}
