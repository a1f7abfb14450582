//! XaoS's `.xpf`: commands such as `(view re im width height)`, which are carried out in order. A
//! comment starts at `;`.

use super::{TURNED, framed, is_number, measure, number};
use crate::number::Complex;
use crate::row::{Line, Row};
use crate::text::cells::markup::quoted;
use crate::text::formula;
use crate::text::notes::Notes;
use std::collections::BTreeMap;

/// The words of a command that are kept, with its name. A palette has many more.
const MAX_WORDS: usize = 6;
const VIEWS: [&str; 3] = ["view", "animateview", "morphview"];

/// The view at the end of the file.
pub fn read(text: &str, notes: &mut Notes) -> Result<Line, String> {
    let (mut view, mut foreign, mut is_turned) = (None, BTreeMap::new(), false);
    each_command(text, |line, words| {
        let Some((&name, values)) = words.split_first() else { return };
        let are_zero = values.iter().all(|value| is_number(value, 0.0));
        let is_usual = match name {
            "initstate" => return (view, foreign) = (None, BTreeMap::new()),
            "formula" => values == ["'mandel"],
            "julia" => values == ["#f"],
            "plane" | "perturbation" => are_zero,
            "load" | "moveview" => {
                return notes.once(format!("line {line}: the command {name} is passed over"));
            }
            "angle" => return is_turned = !are_zero,
            _ if VIEWS.contains(&name) => {
                if view.replace((line, values.to_vec())).is_some() {
                    notes.once("of several views, the last is read");
                }
                return;
            }
            _ => return,
        };
        foreign.insert(name, (!is_usual).then(|| format!("({})", words.join(" "))));
    })?;
    let (line, values) = view.unzip();
    let row = match foreign.into_values().flatten().next() {
        Some(command) => Err(formula::refusal(&command)),
        None => values.ok_or("the file has no command view".into()).and_then(|values| row(&values)),
    };
    if is_turned && row.is_ok() {
        notes.once(TURNED);
    }
    Ok(Line { line: line.unwrap_or(1), row })
}

fn row(values: &[&str]) -> Result<Row, String> {
    let [re, im, width, height] = values else { return Err("view takes 4 numbers".into()) };
    let half = |name, value| Ok::<_, String>(measure(name, &number(name, value)?)? / 2u32);
    let centre = Complex { re: number("Re", re)?, im: number("Im", im)? };
    framed(centre.into(), [half("the width", width)?, half("the height", height)?])
}

/// Calls `visit` with the first line and the first words of each command.
fn each_command<'a>(text: &'a str, mut visit: impl FnMut(u64, &[&'a str])) -> Result<(), String> {
    let (mut rest, mut line) = (text, 1);
    let mut open: Option<(u64, Vec<&str>)> = None;
    while let Some(first) = rest.chars().next() {
        let length = match first {
            ';' => rest.find('\n'),
            '"' => Some(string_length(rest).ok_or(format!("line {line}: a quote is not closed"))?),
            _ if first.is_whitespace() || "()".contains(first) => Some(first.len_utf8()),
            _ => rest.find(|next: char| next.is_whitespace() || "();\"".contains(next)),
        };
        let word;
        (word, rest) = rest.split_at(length.unwrap_or(rest.len()));
        match (first, &mut open) {
            _ if first == ';' || first.is_whitespace() => {}
            ('(', None) => open = Some((line, Vec::new())),
            ('(', Some(_)) => break,
            (')', Some((start, words))) => {
                visit(*start, words);
                open = None;
            }
            (_, Some((_, words))) => words.extend((words.len() < MAX_WORDS).then_some(word)),
            (_, None) => {
                return Err(format!("line {line}: {} is no command of XaoS", quoted(word)));
            }
        }
        line += word.matches('\n').count() as u64;
    }
    open.map_or(Ok(()), |(line, _)| Err(format!("line {line}: a bracket is not closed")))
}

/// The bytes of the string that the text starts with, in which a backslash escapes a quote.
fn string_length(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    let ends = |byte| {
        let was_escaped = std::mem::take(&mut is_escaped);
        is_escaped = byte == b'\\' && !was_escaped;
        byte == b'"' && !was_escaped
    };
    text.bytes().skip(1).position(ends).map(|at| at + 2)
}
