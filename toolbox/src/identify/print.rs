//! The verdicts as a table or as JSON, row by row, and their summary.

use crate::judge::{Proved, Status, Verdict, scientific};
use crate::lists::Source;
use crate::number::Real;
use crate::row::Line;
use anyhow::Result;
use mandelcert_cli::{counted, grouped, plain, plain_json, print};
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;
use std::f64::consts::LOG10_2;

/// The places of a root, unless the row or the user asks for more.
pub const LEAST_DIGITS: u32 = 16;

fn name(status: Status) -> &'static str {
    match status {
        Status::Proved => "proved",
        Status::Mislabelled => "mislabelled",
        Status::Inexact => "inexact",
        Status::Unknown => "unknown",
        Status::Unread => "unread",
    }
}

/// The root that a row is found to be.
pub fn root_of(verdict: &Verdict) -> Option<&Proved> {
    verdict.root.as_ref().filter(|_| verdict.status != Status::Unknown)
}

/// A root in decimal, with radii that hold about the point as it is printed.
struct Printed {
    re: String,
    im: String,
    location: String,
    basin: String,
    /// A size, or the parts of a multiplier.
    feature: [String; 2],
}

impl Printed {
    fn of(root: &Proved, digits: u32, tolerance: f64) -> Printed {
        let claim = root.located.claim();
        let places = |bits: f64| (bits * LOG10_2).ceil().max(0.0) as u32;
        let grid = f64::from(claim.grid_bits);
        let basin = grid - f64::from(claim.basin.significant_bits() - 1);
        let written = if tolerance.is_finite() { places(-tolerance) } else { 0 };
        // The proved radius is under a tenth of the last place, and rounding adds under 0.71.
        let places = digits.max(written).max(places(basin) + 3).min(places(grid - 1.0) - 2);
        let text = |part: &Real, places| {
            let mut text = String::new();
            part.write(Some(places), &mut text);
            text
        };
        let point = root.point();
        // Rounding to two digits adds at most 5%, and the point has moved by less than 1%.
        let basin = root.length(&claim.basin).to_float(53) * 0.94;
        Printed {
            re: text(&point.re, places),
            im: text(&point.im, if root.located.is_real() { 0 } else { places }),
            location: format!("1e-{places}"),
            basin: scientific(basin, 2),
            feature: <[_; 2]>::from(root.feature.parts()).map(|part| scientific(part, 6)),
        }
    }
}

fn complex(re: &str, im: &str) -> String {
    match im.strip_prefix('-') {
        _ if im == "0" => re.to_owned(),
        Some(size) => format!("{re}-{size}i"),
        None => format!("{re}+{im}i"),
    }
}

pub struct Printer {
    json: bool,
    digits: u32,
    names_files: bool,
    /// In a table, the file whose rows are being printed.
    file: Option<String>,
    counts: BTreeMap<Status, usize>,
    chances: usize,
}

impl Printer {
    pub fn new(json: bool, digits: u32, names_files: bool) -> Printer {
        Printer { json, digits, names_files, file: None, counts: BTreeMap::new(), chances: 0 }
    }

    pub fn rows(
        &mut self,
        source: &Source,
        lines: &[Line],
        verdicts: &[Result<Verdict, String>],
    ) -> Result<()> {
        let (mut text, file) = (Vec::new(), source.path.display().to_string());
        if !self.json && self.file.replace(file.clone()).as_ref() != Some(&file) {
            text.extend(self.names_files.then(|| plain(&file)));
            let feature = "size or multiplier (not proved)";
            text.push(columns([
                source.place_word(),
                "status",
                "type",
                "within",
                "basin",
                feature,
                "root",
            ]));
        }
        for (Line { line, row }, verdict) in lines.iter().zip(verdicts) {
            let label = row.as_ref().ok().and_then(|row| row.label);
            let (status, note) = match verdict {
                Ok(verdict) => (verdict.status, verdict.explain(label)),
                Err(cause) => (Status::Unread, Some(cause.clone())),
            };
            let verdict = verdict.as_ref().ok();
            let is_first = self.counts.is_empty();
            *self.counts.entry(status).or_default() += 1;
            self.chances += usize::from(verdict.is_some_and(|verdict| verdict.could_be_chance));
            let found = verdict.and_then(|verdict| Some((verdict, root_of(verdict)?)));
            let found =
                found.map(|(v, root)| (v, root, Printed::of(root, self.digits, v.tolerance)));
            if self.json {
                let mut object = json!({ "line": line, "status": name(status) });
                let named = [
                    ("file", self.names_files.then(|| file.clone())),
                    ("label", label.map(|label| label.to_string())),
                    ("note", note),
                ];
                let named = named
                    .into_iter()
                    .filter_map(|(key, text)| Some((key.to_owned(), text?.into())));
                let members = object.as_object_mut().expect("it is an object");
                members.extend(named.chain(found.into_iter().flat_map(members_of)));
                let object = plain_json(object);
                text.push(format!("{}{object}", if is_first { "{\"rows\": [\n " } else { "," }));
                continue;
            }
            let (line, status) = (line.to_string(), name(status));
            match found {
                Some((_, root, Printed { re, im, location, basin, feature: [a, b] })) => {
                    let (kind, feature, root) =
                        (root.kind().to_string(), complex(&a, &b), complex(&re, &im));
                    text.push(columns([&line, status, &kind, &location, &basin, &feature, &root]));
                    text.extend(note.map(|note| format!("{:21}{note}", "")));
                }
                None => text
                    .push(format!("{line:>6}  {status:<11}  {}", plain(note.unwrap_or_default()))),
            }
        }
        Ok(print(text.join("\n"))?)
    }

    /// Prints the summary, and returns the exit status.
    pub fn finish(self, max_order: u32) -> Result<u8> {
        let rows: usize = self.counts.values().sum();
        if self.json {
            let counts =
                self.counts.iter().map(|(&status, &count)| (name(status).to_owned(), count.into()));
            print(format_args!("], \"summary\": {}}}", Value::Object(counts.collect())))?;
        } else {
            let counts = self
                .counts
                .iter()
                .map(|(&status, &count)| format!("{} {}", grouped(count as u64), name(status)));
            print(format_args!(
                "\n{}: {}",
                counted(rows, "row"),
                counts.collect::<Vec<_>>().join(", ")
            ))?;
            if self.chances > 0 {
                print(format_args!(
                    "warning: the match could be chance in {}",
                    counted(self.chances, "row")
                ))?;
            }
            if self.counts.contains_key(&Status::Unknown) {
                print(format_args!(
                    "Types were sought up to order {} (--max-order), with a limit on work.",
                    grouped(max_order)
                ))?;
            }
            if rows > 1 {
                print(
                    "Each row is judged alone: the list is not shown to be complete, or free of repeats.",
                )?;
            }
        }
        Ok(u8::from(self.counts.get(&Status::Proved) != Some(&rows)))
    }
}

fn columns([line, status, kind, within, basin, feature, root]: [&str; 7]) -> String {
    format!("{line:>6}  {status:<11}  {kind:<11}  {within:<7}  {basin:<8}  {feature:<31}  {root}")
}

fn members_of((verdict, root, printed): (&Verdict, &Proved, Printed)) -> Map<String, Value> {
    let (kind, Printed { re, im, location, basin, feature: [a, b] }) = (root.kind(), printed);
    let not_proved = match kind.is_centre() {
        true => json!({ "size": a }),
        false => json!({ "multiplier": { "re": a, "im": b } }),
    };
    let members = json!({
        "preperiod": kind.preperiod,
        "period": kind.period,
        "re": re,
        "im": im,
        "is_real": root.located.is_real(),
        "location_radius": location,
        "basin_radius": basin,
        "not_proved": not_proved,
    });
    let Value::Object(mut members) = members else { unreachable!("it is an object") };
    members.extend(verdict.right_digits().map(|digits| ("right_digits".to_owned(), digits.into())));
    members
}
