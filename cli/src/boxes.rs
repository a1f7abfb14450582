//! The flags of a count: its box, and its limit.

use crate::decimal;
use mandelcert_counting::Region;
use rug::{Integer, Rational};

type TwoNumbers = (Rational, Rational);

// BOX: `--re A,B --im C,D`, or `--centre X,Y --width W`. Its flags are the group "box".
#[derive(Clone, Debug, clap::Args)]
#[group(id = "box", multiple = true)]
pub struct BoxArgs {
    /// The box's range of real parts, ends included [default: all]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = interval)]
    re: Option<TwoNumbers>,
    /// Its range of imaginary parts, ends included. Conjugates that lie in it count [default: all]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = interval)]
    im: Option<TwoNumbers>,
    /// The middle of a square box
    #[arg(long, alias = "center", value_name = "RE,IM", allow_hyphen_values = true)]
    #[arg(value_parser = pair, requires = "width", conflicts_with_all = ["re", "im"])]
    centre: Option<TwoNumbers>,
    /// The length of the square's sides
    #[arg(long, value_name = "W", allow_hyphen_values = true, value_parser = width)]
    #[arg(requires = "centre", conflicts_with_all = ["re", "im"])]
    width: Option<Rational>,
}

impl BoxArgs {
    pub fn get(&self) -> Option<Region> {
        let Some(((re, im), width)) = self.centre.as_ref().zip(self.width.clone()) else {
            let is_given = self.re.is_some() || self.im.is_some();
            return is_given.then(|| Region::new(self.re.clone(), self.im.clone()));
        };
        let half = width / 2;
        let around = |middle: &Rational| Some((middle.clone() - &half, middle.clone() + &half));
        Some(Region::new(around(re), around(im)))
    }
}

#[derive(Clone, Copy, Debug, clap::Args)]
pub struct LimitArgs {
    /// Refuse a count that takes more steps of an orbit than this; a step in MPFR counts as 64 or
    /// more [default: 1e10, a few minutes of one core]
    #[arg(long, value_name = "STEPS", value_parser = steps)]
    limit: Option<u64>,
}

impl LimitArgs {
    pub fn get(self) -> u64 {
        self.limit.unwrap_or(10_000_000_000)
    }

    pub fn given(self) -> Option<u64> {
        self.limit
    }
}

fn number(text: &str) -> Result<Rational, String> {
    let (digits, power) = decimal(text.trim()).map_err(|cause| format!("{text:?} {cause}"))?;
    let scale = Integer::from(Integer::u_pow_u(10, power.unsigned_abs()));
    Ok(if power < 0 { Rational::from((digits, scale)) } else { Rational::from(digits * scale) })
}

fn side(text: &str) -> Result<Rational, String> {
    let side = number(text)?;
    if *side.as_abs() <= 1_000_000 { Ok(side) } else { Err(format!("{text:?} is beyond 1e6")) }
}

fn pair(text: &str) -> Result<TwoNumbers, String> {
    match text.split(',').collect::<Vec<_>>()[..] {
        [first, second] => Ok((side(first)?, side(second)?)),
        _ => Err("expected two numbers, as in -0.75,0.1".into()),
    }
}

fn interval(text: &str) -> Result<TwoNumbers, String> {
    let (low, high) = pair(text)?;
    if low <= high { Ok((low, high)) } else { Err("the lower end must come first".into()) }
}

fn width(text: &str) -> Result<Rational, String> {
    let width = if text.contains(',') { Err("expected one number".into()) } else { side(text) }?;
    if width >= 0 { Ok(width) } else { Err("it may not be negative".into()) }
}

fn steps(text: &str) -> Result<u64, String> {
    let whole = number(text).ok().filter(|steps| steps.is_integer() && !text.contains(','));
    let steps = whole.and_then(|steps| steps.numer().to_u64()).filter(|&steps| steps > 0);
    steps.ok_or("expected a whole number from 1 to 1e19, such as 5e11".into())
}
