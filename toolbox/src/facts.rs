//! Figures for people and for programs, from one description.

use crate::lists::List;
use crate::number::Complex;
use anyhow::Result;
use mandelcert_certificates::Error;
use mandelcert_cli::grouped;
use serde_json::{Map, Value, json};
use std::fmt::Display;
use std::io::ErrorKind;
use std::path::Path;

/// Tells the user of something in a file that is no error.
pub fn warn(path: &Path, text: &str) {
    mandelcert_cli::note(format_args!("nset: {}: {text}", path.display()));
}

pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    matches!(error.downcast_ref(), Some(Error::Io { cause, .. }) if cause.kind() == ErrorKind::BrokenPipe)
}

/// Prints an error, and returns the exit status that it calls for.
pub fn report(error: &anyhow::Error) -> u8 {
    let status = match error.downcast_ref() {
        _ if is_closed_pipe(error) => return 0,
        Some(Error::Damaged { .. }) => 1,
        _ => 2,
    };
    mandelcert_cli::note(format_args!("nset: {error:#}"));
    status
}

/// A point in JSON. Its parts are strings, as they have more digits than JSON readers keep.
pub fn point_json(point: &Complex) -> Value {
    json!({ "re": point.re.to_string(), "im": point.im.to_string() })
}

/// `1.5-2i`, from the parts in decimal.
pub fn complex(re: &str, im: &str) -> String {
    match im.strip_prefix('-') {
        _ if im == "0" => re.to_owned(),
        Some(size) => format!("{re}-{size}i"),
        None => format!("{re}+{im}i"),
    }
}

/// Named values. A name is its JSON key, with spaces for underscores.
#[derive(Default)]
pub struct Facts {
    lines: Vec<String>,
    object: Map<String, Value>,
}

impl Facts {
    pub fn add(&mut self, name: &str, value: impl Into<Value>, text: impl Display) {
        self.line(format!("{name:<18} {text}"));
        self.object.insert(name.replace(' ', "_").to_lowercase(), value.into());
    }

    /// A line for people only.
    pub fn line(&mut self, text: impl AsRef<str>) {
        self.lines.push(mandelcert_cli::plain(text.as_ref()));
    }

    pub fn text(&mut self, name: &str, text: impl Display) {
        self.add(name, text.to_string(), text);
    }

    pub fn count(&mut self, name: &str, count: u64) {
        self.add(name, count, grouped(count));
    }

    pub fn point(&mut self, name: &str, point: &Complex) {
        self.add(name, point_json(point), point);
    }

    /// The count of some points of `list`, and those that were kept.
    pub fn sample(&mut self, name: &str, sample: &Sample, list: &List) {
        let word = list.place_word();
        let points = sample.kept.iter().map(|(place, point, note)| {
            let mut object = json!({ word: place, "point": point_json(point) });
            note.iter().for_each(|note| object["note"] = note.as_str().into());
            object
        });
        let value = json!({ "count": sample.count, "points": points.collect::<Value>() });
        self.add(name, value, grouped(sample.count));
        for (place, point, note) in &sample.kept {
            let note = note.as_ref().map(|note| format!(" ({note})")).unwrap_or_default();
            self.line(format!("  {word} {place}: {point}{note}"));
        }
        let more = sample.count - sample.kept.len() as u64;
        if more > 0 && !sample.kept.is_empty() {
            self.line(format!("  and {} more (see --show)", grouped(more)));
        }
    }

    pub fn into_json(self) -> Value {
        Value::Object(self.object)
    }

    pub fn to_text(&self) -> String {
        self.lines.join("\n")
    }

    pub fn print(self, json: bool) -> Result<()> {
        match json {
            true => print_json(&self.into_json()),
            false => Ok(mandelcert_cli::print(self.to_text())?),
        }
    }
}

pub fn print_json(value: &Value) -> Result<()> {
    Ok(mandelcert_cli::print(mandelcert_cli::plain_json(format_args!("{value:#}")))?)
}

/// `--show`.
#[derive(Clone, Copy, clap::Args)]
pub struct ShowArgs {
    /// List at most N points of each kind
    #[arg(long, value_name = "N", default_value_t = 10)]
    #[arg(value_parser = clap::value_parser!(u16).range(..=10_000))]
    show: u16,
}

impl ShowArgs {
    pub fn sample(self) -> Sample {
        Sample { count: 0, kept: Vec::new(), most: self.show.into() }
    }
}

/// Counts points, and keeps the first few with their places.
pub struct Sample {
    pub count: u64,
    kept: Vec<(u64, Complex, Option<String>)>,
    most: usize,
}

impl Sample {
    pub fn push(&mut self, place: u64, point: &Complex) {
        self.push_with(place, point, String::new);
    }

    pub fn push_with(&mut self, place: u64, point: &Complex, note: impl FnOnce() -> String) {
        self.count += 1;
        if self.kept.len() < self.most {
            // A point of many digits is cut to the grid's.
            let is_short = point.re.span().max(point.im.span()) < 128;
            let point = if is_short { point.clone() } else { point.snapped() };
            self.kept.push((place, point, Some(note()).filter(|note| !note.is_empty())));
        }
    }
}
