//! Numbers on the command line, read as exactly as those in files.

use crate::number::{Complex, MAX_DIGITS, Real};

fn pair(text: &str, form: &str) -> Result<(Real, Real), String> {
    let real = |text: &str| match Real::parse(text.trim()) {
        Ok(real) if real.to_f64().abs() <= 1e6 => Ok(real),
        Ok(_) => Err(format!("{text:?} is beyond 1e6")),
        Err(cause) => Err(format!("{text:?} {cause}")),
    };
    match text.split(',').collect::<Vec<_>>()[..] {
        [first, second] => Ok((real(first)?, real(second)?)),
        _ => Err(format!("expected two numbers, as in {form}")),
    }
}

/// `RE,IM`, rounded to the grid.
pub fn point(text: &str) -> Result<Complex, String> {
    exact_point(text).map(|point| point.snapped())
}

/// `RE,IM`, as it is written.
pub fn exact_point(text: &str) -> Result<Complex, String> {
    pair(text, "-0.75,0.1").map(|(re, im)| Complex { re, im })
}

/// `LOW,HIGH`.
pub fn interval(text: &str) -> Result<(Real, Real), String> {
    match pair(text, "-2,-1.9")? {
        (low, high) if high.minus(&low) < 0.0 => Err("the lower end must come first".into()),
        (low, high) => Ok((low.snapped(), high.snapped())),
    }
}

/// A distance that the grid can show.
pub fn length(text: &str) -> Result<f64, String> {
    let length = text.parse().ok().filter(|length| (1e-37..=1e6).contains(length));
    length.ok_or("expected a number from 1e-37, about the grid's step, to 1e6".into())
}

/// A length, or 0.
pub fn tolerance(text: &str) -> Result<f64, String> {
    match Real::parse(text) {
        Ok(real) if real.sign().is_eq() => Ok(0.0),
        _ => length(text),
    }
}

/// A number of decimal places.
pub fn digits() -> impl clap::builder::TypedValueParser<Value = u32> {
    clap::value_parser!(u32).range(1..=i64::from(MAX_DIGITS))
}

/// The threads that `--threads` asks for.
pub fn thread_pool(threads: mandelcert_cli::ThreadArgs) -> anyhow::Result<rayon::ThreadPool> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build()?)
}
