//! Kalles Fraktaler's `.kfr`: lines `Name: value`, in which case matters. So `real` and `imag`,
//! which weigh the test for escape, are not `Re` and `Im`.

use super::{MAX_VIEWS, TOO_MANY, TURNED, is_number, label, number, zoom};
use crate::number::Complex;
use crate::row::{Line, Row};
use crate::text::cells::markup::quoted;
use crate::text::formula;
use crate::text::notes::Notes;
use std::collections::BTreeMap;

/// The settings that choose the formula, with their values for z^2 + c, which are their defaults.
const FORMULA: [(&str, f64); 4] =
    [("Power", 2.0), ("FractalType", 0.0), ("SeedR", 0.0), ("SeedI", 0.0)];
const TRANSFORM: [&str; 3] = ["Rotate", "RotateAngle", "StretchAmount"];

/// The first value of each name, and its line.
type Settings<'a> = BTreeMap<&'a str, (u64, &'a str)>;

/// Files that have been joined give a row each: a second `Re` starts the next.
pub fn read(text: &str, notes: &mut Notes) -> Result<Vec<Line>, String> {
    let (mut lines, mut settings) = (Vec::new(), Settings::new());
    for (line, text) in (1..).zip(text.lines().map(str::trim)) {
        if text.is_empty() || text.starts_with('#') {
            continue;
        }
        let is_name = |(name, _): &(&str, &str)| name.chars().all(char::is_alphanumeric);
        let Some((name, value)) = text.split_once(':').filter(is_name) else {
            notes.once(format!("line {line} is no setting, and is passed over: {}", quoted(text)));
            continue;
        };
        if name == "Re" && settings.contains_key(name) {
            lines.push(view(&std::mem::take(&mut settings), notes));
        }
        if lines.len() == MAX_VIEWS {
            return Err(format!("line {line}: {TOO_MANY}"));
        }
        let (first, _) = *settings.entry(name).or_insert((line, value.trim()));
        if first != line {
            notes.once(format!("line {line} repeats the setting of line {first}, which counts"));
        }
    }
    lines.push(view(&settings, notes));
    Ok(lines)
}

fn view(settings: &Settings, notes: &mut Notes) -> Line {
    let line = settings.get("Re").or(settings.values().min()).map_or(1, |(line, _)| *line);
    Line { line, row: row(|name| settings.get(name).map(|(_, value)| *value), notes) }
}

fn row<'a>(get: impl Fn(&str) -> Option<&'a str>, notes: &mut Notes) -> Result<Row, String> {
    let differs = |name, usual| get(name).filter(|value| !is_number(value, usual));
    for (name, usual) in FORMULA {
        if let Some(value) = differs(name, usual) {
            return Err(formula::refusal(&format!("{name}: {value}")));
        }
    }
    let hybrid = differs("UseHybridFormula", 0.0).map(|_| get("HybridFormula").unwrap_or(""));
    if let Some(hybrid) = hybrid.filter(|hybrid| !is_quadratic(hybrid)) {
        return Err(formula::refusal(&format!("HybridFormula: {hybrid}")));
    }
    let part = |name| number(name, get(name).ok_or(format!("the view has no {name}"))?);
    let mut row = Row::from(Complex { re: part("Re")?, im: part("Im")? });
    match get("Zoom") {
        Some(value) => row.tolerance = zoom("Zoom", value)?,
        None => notes.once("the view has no Zoom, so its digits give the tolerance"),
    }
    get("Period").map_or(Ok(()), |value| label(&mut row, "Period", value))?;
    if TRANSFORM.iter().any(|name| differs(name, 0.0).is_some()) {
        notes.once(TURNED);
    }
    Ok(row)
}

/// Whether each stanza of a hybrid is the one line z^2 ± 0.
///
/// A hybrid is `start/stanza/...`, a stanza is `repeats|line|...`, and a line is `term;term;sign`.
/// A term is four flags for absolute values and negations, a power, and a complex factor.
fn is_quadratic(hybrid: &str) -> bool {
    let ends_in = |term: &str, usual: &[f64]| {
        let found: Vec<_> = term.split(',').collect();
        found.len() == 7
            && found.iter().rev().zip(usual.iter().rev()).all(|(x, &y)| is_number(x, y))
    };
    let is_square = |stanza: &str| match stanza.split(['|', ';']).collect::<Vec<_>>()[..] {
        [_, one, two, "0" | "1"] => {
            ends_in(one, &[0.0, 0.0, 0.0, 0.0, 2.0, 1.0, 0.0]) && ends_in(two, &[0.0, 0.0])
        }
        _ => false,
    };
    hybrid.contains('/') && hybrid.split('/').skip(1).all(is_square)
}
