//! Fraktaler 3's TOML, which leaves out each key that has its default.

use super::{TURNED, is_number, label, number, zoom};
use crate::number::Complex;
use crate::row::{Line, Row};
use crate::text::formula;
use crate::text::notes::Notes;
use crate::text::tree::Node;

const TABLES: [&str; 11] = [
    "version",
    "location",
    "reference",
    "bailout",
    "algorithm",
    "image",
    "transform",
    "render",
    "newton",
    "opencl",
    "formula",
];

/// The view, if the file names the program, or has its `location` and only its tables.
pub fn read(file: &Node, notes: &mut Notes) -> Option<Line> {
    let is_named = file.get("program").and_then(Node::text) == Some("fraktaler-3");
    let location = file.get("location");
    let has_only = |node: &Node, keys: &[&str]| {
        node.members().iter().all(|member| keys.contains(&&*member.key))
    };
    let is_location =
        |node: &Node| node.get("zoom").is_some() && has_only(node, &["real", "imag", "zoom"]);
    (is_named || (location.is_some_and(is_location) && has_only(file, &TABLES))).then_some(())?;
    let line = location.and_then(|node| node.members().first()).map_or(1, |first| first.line);
    Some(Line { line, row: row(file, notes) })
}

fn row(file: &Node, notes: &mut Notes) -> Result<Row, String> {
    if let Some(formula) = file.get("formula") {
        if formula.members().is_empty() || formula.members().iter().any(|s| s.text().is_some()) {
            return Err("formula is not a list of tables, each under [[formula]]".into());
        }
        formula.members().iter().try_for_each(check_step)?;
    }
    let get = |table, key| Some(file.get(table)?.get(key)?.text().unwrap_or_default());
    let mut location = |key, default| {
        get("location", key).unwrap_or_else(|| {
            notes.once(format!("location.{key} is left out, so it is {default}"));
            default
        })
    };
    let (re, im, scale) = (location("real", "0"), location("imag", "0"), location("zoom", "1"));
    let point = Complex { re: number("location.real", re)?, im: number("location.imag", im)? };
    let mut row = Row { tolerance: zoom("location.zoom", scale)?, ..point.into() };

    let is_centred = [("real", re), ("imag", im)]
        .into_iter()
        .all(|(key, part)| get("reference", key).is_none_or(|reference| reference == part));
    match get("reference", "period") {
        Some(period) if is_centred => label(&mut row, "reference.period", period)?,
        Some(_) => notes.once("reference.period is of another point, and is passed over"),
        None => {}
    }
    let is_set = |key| get("transform", key).is_some_and(|value| !is_number(value, 0.0));
    if is_set("rotate") || is_set("stretch_amount") {
        notes.once(TURNED);
    }
    Ok(row)
}

/// One step of a hybrid. Its `opcodes`, if it has any, replace its other keys.
fn check_step(step: &Node) -> Result<(), String> {
    let get = |key: &str| step.get(key).map(|node| node.text().unwrap_or_default());
    let refuse =
        |key: &str| Err(formula::refusal(&format!("{key} = {}", get(key).unwrap_or_default())));
    let codes: Vec<_> = get("opcodes").unwrap_or_default().split_whitespace().collect();
    match codes.strip_prefix(&["store"]).unwrap_or(&codes) {
        ["sqr" | "mul", "add"] => return Ok(()),
        _ if !codes.is_empty() => return refuse("opcodes"),
        _ => {}
    }
    let is_on = |key: &&str| get(key).is_some_and(|value| value != "false");
    // The square of -z is that of z.
    let flags = ["abs_x", "abs_y", "neg_x", "neg_y"];
    let flags = if flags[2..].iter().all(is_on) { &flags[..2] } else { &flags[..] };
    let power = get("power").filter(|power| !is_number(power, 2.0)).map(|_| "power");
    flags.iter().copied().find(is_on).or(power).map_or(Ok(()), refuse)
}
