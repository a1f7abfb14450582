//! The verdicts as a table or as JSON, row by row, and their summary.

use super::entry::Entry;
use crate::angles::Rays;
use crate::answer::{Answer, InView};
use crate::facts::complex;
use crate::judge::{Proved, Status, scientific};
use crate::lists::Source;
use crate::number::{Complex, Real};
use crate::parameter::Parameter;
use anyhow::Result;
use mandelcert_cli::{counted, grouped, note, plain, plain_json, print};
use serde_json::{Value, json};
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

/// A root as a value of one parameter, in decimal.
struct Decimal {
    re: String,
    im: String,
    /// The root is less than this from the point as it is printed.
    location: String,
}

impl Decimal {
    /// To `places` after the point, or to as many as the proof settles.
    fn of(root: &Proved, parameter: Parameter, near: Option<&Complex>, places: u32) -> Decimal {
        let disk = root.disk_in(parameter, near);
        // The radius is under a tenth of the last place, and rounding adds under 0.71.
        let (above, below) = (disk.radius.numer(), disk.radius.denom());
        let bits = f64::from(below.significant_bits()) - f64::from(above.significant_bits()) - 1.0;
        let places = places.min((bits * LOG10_2 - 1.01) as u32);
        let text = |part: &Real, places| {
            let mut text = String::new();
            part.write(Some(places), &mut text);
            text
        };
        Decimal {
            re: text(&disk.centre.re, places),
            im: text(&disk.centre.im, if disk.centre.im.sign().is_eq() { 0 } else { places }),
            location: format!("1e-{places}"),
        }
    }

    fn add_to(self, object: &mut Value) {
        for (key, text) in [("re", self.re), ("im", self.im), ("location_radius", self.location)] {
            object[key] = text.into();
        }
    }
}

/// A root in decimal, with radii that hold about the point as it is printed.
struct Printed<'a> {
    root: &'a Proved,
    answer: &'a Answer,
    c: Decimal,
    /// The root as a value of the parameter that was asked for, unless that is c.
    other: Option<Decimal>,
    basin: String,
    /// A size, or the parts of a multiplier.
    feature: [String; 2],
}

impl Printed<'_> {
    fn of(entry: &Entry, digits: u32, parameter: Parameter) -> Option<Printed<'_>> {
        let (root, answer) = (entry.root()?, entry.answer.as_ref().ok()?);
        Some(Printed::of_root(root, answer, entry.near.as_ref(), digits, parameter))
    }

    fn of_root<'a>(
        root: &'a Proved,
        answer: &'a Answer,
        near: Option<&Complex>,
        digits: u32,
        parameter: Parameter,
    ) -> Printed<'a> {
        let (claim, tolerance) = (root.located.claim(), answer.verdict.tolerance);
        let places = |bits: f64| (bits * LOG10_2).ceil().max(0.0) as u32;
        let basin = f64::from(claim.grid_bits) - f64::from(claim.basin.significant_bits() - 1);
        let written = if tolerance.is_finite() { places(-tolerance) } else { 0 };
        let places = digits.max(written).max(places(basin) + 3);
        let decimal = |parameter| Decimal::of(root, parameter, near, places);
        // Rounding to two digits adds at most 5%, and the point has moved by less than 1%.
        let basin = root.length(&claim.basin).to_float(53) * 0.94;
        Printed {
            root,
            answer,
            c: decimal(Parameter::C),
            other: (parameter != Parameter::C).then(|| decimal(parameter)),
            basin: scientific(basin, 2),
            feature: <[_; 2]>::from(root.estimate.feature.parts()).map(|part| scientific(part, 6)),
        }
    }
}

pub struct Printer {
    json: bool,
    digits: u32,
    parameter: Parameter,
    names_files: bool,
    /// In a table, the file whose rows are being printed.
    file: Option<String>,
    counts: BTreeMap<Status, usize>,
    chances: usize,
    /// The unknown rows that are roots as values of each other parameter.
    fits: BTreeMap<Parameter, usize>,
}

impl Printer {
    pub fn new(json: bool, digits: u32, parameter: Parameter, names_files: bool) -> Printer {
        let (counts, fits) = (BTreeMap::new(), BTreeMap::new());
        Printer { json, digits, parameter, names_files, file: None, counts, chances: 0, fits }
    }

    /// Rays have no `source`.
    pub fn rows(&mut self, source: Option<&Source>, entries: &[Entry]) -> Result<()> {
        let file = source.map(|source| source.path.display().to_string()).unwrap_or_default();
        let mut text = Vec::new();
        if !self.json && self.file.replace(file.clone()).as_ref() != Some(&file) {
            text.extend(self.names_files.then(|| plain(&file)));
            let (place, feature) =
                (source.map_or("ray", Source::place_word), "size or multiplier (not proved)");
            text.push(columns([place, "status", "type", "within", "basin", feature, "root"]));
        }
        for entry in entries {
            let is_first = self.counts.is_empty();
            *self.counts.entry(entry.status()).or_default() += 1;
            if let Ok(answer) = &entry.answer {
                self.chances += usize::from(answer.verdict.could_be_chance);
                answer.fits.iter().for_each(|&other| *self.fits.entry(other).or_default() += 1);
            }
            if self.json {
                let object = plain_json(self.record(source, entry));
                text.push(format!("{}{object}", if is_first { "{\"rows\": [\n " } else { "," }));
            } else {
                text.extend(self.lines(entry, Printed::of(entry, self.digits, self.parameter)));
                let below =
                    entry.view().map(|view| self.view_lines(entry, view)).unwrap_or_default();
                text.extend(below.iter().map(|text| format!("{:21}{text}", "")));
            }
        }
        Ok(print(text.join("\n"))?)
    }

    fn lines(&self, entry: &Entry, printed: Option<Printed>) -> Vec<String> {
        let (line, status) = (entry.line.to_string(), name(entry.status()));
        let Some(Printed { root, answer, c, other, basin, feature: [a, b] }) = printed else {
            let note = plain(entry.note().unwrap_or_default());
            return vec![format!("{line:>6}  {status:<11}  {note}")];
        };
        let (mut value, mut within, mut below) = (complex(&c.re, &c.im), c.location, Vec::new());
        if let Some(Decimal { re, im, location }) = other {
            below.push(format!("c = {value}, within {within}; the basin and a size are of c"));
            (value, within) = (format!("{} = {}", self.parameter, complex(&re, &im)), location);
        }
        let kind = root.kind();
        let end = if kind.is_centre() { "at the root of this centre's component" } else { "here" };
        let lands = |angle| format!("the ray of {angle} lands {end} (not proved)");
        below.extend(answer.landed.iter().map(lands));
        if let Some(Rays { angles, internal_address }) = &answer.rays {
            below.push(format!("angles (not proved): {}", joined(angles, ", ")));
            let address = internal_address.iter().map(|address| joined(address, " -> "));
            below.extend(address.map(|text| format!("internal address (not proved): {text}")));
        }
        below.extend(entry.note().map(plain));
        let first =
            columns([&line, status, &kind.to_string(), &within, &basin, &complex(&a, &b), &value]);
        [first].into_iter().chain(below.iter().map(|text| format!("{:21}{text}", ""))).collect()
    }

    /// A row in JSON.
    pub fn record(&self, source: Option<&Source>, entry: &Entry) -> Value {
        let file = source.map(|source| source.path.display().to_string()).unwrap_or_default();
        let mut object = self.object(&file, entry, Printed::of(entry, self.digits, self.parameter));
        entry.view().into_iter().for_each(|view| object["view"] = self.view_object(view));
        object
    }

    fn object(&self, file: &str, entry: &Entry, printed: Option<Printed>) -> Value {
        let mut object = json!({ "line": entry.line, "status": name(entry.status()) });
        let named = [
            ("file", self.names_files.then(|| file.to_owned())),
            ("angle", entry.angle.clone()),
            ("label", entry.label.map(|label| label.to_string())),
            ("note", entry.note()),
        ];
        for (key, text) in named {
            text.into_iter().for_each(|text| object[key] = text.into());
        }
        let Some(Printed { root, answer, c, other, basin, feature: [a, b] }) = printed else {
            return object;
        };
        let mut not_proved = match root.kind().is_centre() {
            true => json!({ "size": a }),
            false => json!({ "multiplier": { "re": a, "im": b } }),
        };
        if !answer.landed.is_empty() {
            not_proved["checked_angles"] = answer.landed.iter().map(ToString::to_string).collect();
        }
        if let Some(Rays { angles, internal_address }) = &answer.rays {
            not_proved["angles"] = angles.iter().map(ToString::to_string).collect();
            if let Some(address) = internal_address {
                not_proved["internal_address"] = json!(address);
            }
        }
        for (key, value) in [
            ("preperiod", json!(root.kind().preperiod)),
            ("period", json!(root.kind().period)),
            ("is_real", json!(root.located.is_real())),
            ("not_proved", not_proved),
        ] {
            object[key] = value;
        }
        let of_c = match other {
            Some(other) => {
                object["parameter"] = self.parameter.to_string().into();
                other.add_to(&mut object);
                &mut object["c"]
            }
            None => &mut object,
        };
        c.add_to(of_c);
        of_c["basin_radius"] = basin.into();
        if let Some(digits) = answer.verdict.right_digits() {
            object["right_digits"] = digits.into();
        }
        object
    }

    fn centre_in<'a>(&self, (answer, view): (&'a Answer, &'a InView)) -> Option<Printed<'a>> {
        Some(Printed::of_root(view.centre.as_ref()?, answer, None, self.digits, Parameter::C))
    }

    fn view_lines(&self, entry: &Entry, (answer, view): (&Answer, &InView)) -> Vec<String> {
        let mut lines = Vec::new();
        if let Some(label) = entry.label.filter(|_| view.lacks_label) {
            lines.push(format!("proved: the view has no root of {label}"));
        }
        if let Some(last) = view.no_centre_up_to.filter(|&last| last > 0 && !view.is_lowest()) {
            lines.push(format!(
                "proved: the view has no centre of period {} or less",
                grouped(last)
            ));
        }
        if let Some(Printed { root, c, feature: [size, _], .. }) = self.centre_in((answer, view)) {
            let which = match entry.root().is_some_and(|own| own.is(&root.estimate)) {
                true => "this one".to_owned(),
                false => format!("{}, of size {size}, at {}", root.kind(), complex(&c.re, &c.im)),
            };
            lines.push(match view.is_lowest() {
                true => format!("the view's lowest centre (proved) is {which}"),
                false => format!(
                    "the lowest centre seen in the view is {which}; `nset window --lowest` can \
                     prove the lowest"
                ),
            });
        }
        lines
    }

    fn view_object(&self, (answer, view): (&Answer, &InView)) -> Value {
        let centre = self.centre_in((answer, view)).map(|printed| {
            let Printed { root, c, basin, feature: [size, _], .. } = printed;
            let mut object = json!({
                "period": root.kind().period,
                "is_real": root.located.is_real(),
                "basin_radius": basin,
                "not_proved": { "size": size },
            });
            c.add_to(&mut object);
            object
        });
        json!({
            "lowest_centre": centre,
            "no_centre_up_to": view.no_centre_up_to,
            "lacks_label": view.lacks_label,
        })
    }

    /// Prints the summary, and returns the exit status. `max_order`: how far types were sought.
    pub fn finish(self, max_order: Option<u32>) -> Result<u8> {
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
            if let Some(max_order) =
                max_order.filter(|_| self.counts.contains_key(&Status::Unknown))
            {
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
        // Said only of a list that makes more sense so than as it was read.
        let proved = self.counts.get(&Status::Proved).copied().unwrap_or(0);
        for (other, &count) in self.fits.iter().filter(|&(_, &count)| count > proved) {
            note(format_args!("nset: {}", other.advice(count, rows)));
        }
        Ok(u8::from(self.counts.get(&Status::Proved) != Some(&rows)))
    }
}

fn columns([line, status, kind, within, basin, feature, root]: [&str; 7]) -> String {
    format!("{line:>6}  {status:<11}  {kind:<11}  {within:<7}  {basin:<8}  {feature:<31}  {root}")
}

fn joined(items: &[impl ToString], separator: &str) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator)
}
