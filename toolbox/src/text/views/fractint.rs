//! Fractint's `.par`: entries `name { key=value ... }`, with numbers divided by `/`. A comment
//! starts at `;`, and a backslash joins a line to the next.

use super::{MAX_VIEWS, TOO_MANY, TURNED, framed, is_number, measure, number};
use crate::number::{Complex, Real};
use crate::row::{Line, Row};
use crate::text::cells::label;
use crate::text::notes::Notes;
use crate::text::{formula, remarks};
use rug::{Float, Rational};

/// A row for each entry of parameters.
pub fn read(text: &str, notes: &mut Notes) -> Result<Vec<Line>, String> {
    // The entry that is open: its first line, its name, and its commands so far.
    let mut open: Option<(u64, &str, String)> = None;
    let (mut lines, mut remark) = (Vec::new(), None);
    for (line, text) in (1..).zip(text.lines()) {
        let (mut rest, comment) = text.split_once(';').unwrap_or((text, ""));
        let stated = label::stated_in(comment).map(|kind| (line, kind));
        remark = remark.or(stated);
        loop {
            rest = rest.trim();
            let Some((first, name, commands)) = &mut open else {
                let Some((name, after)) = rest.split_once('{') else { break };
                (open, rest, remark) = (Some((line, name, String::new())), after, stated);
                continue;
            };
            let Some((inside, after)) = rest.split_once('}') else {
                commands.extend(rest.strip_suffix('\\').map_or([rest, " "], |cut| [cut, ""]));
                rest = "";
                break;
            };
            // Formulas and L-systems may share the file, under names such as `frm:mine`.
            let name = name.trim().to_lowercase();
            let is_other = ["frm:", "ifs:", "lsys:"].iter().any(|kind| name.starts_with(kind));
            if is_other || name == "comment" || name.is_empty() && !commands.contains('=') {
                notes.once("entries that hold formulas or comments are passed over");
            } else if lines.len() == MAX_VIEWS {
                return Err(format!("line {line}: {TOO_MANY}"));
            } else {
                let commands = (std::mem::take(commands) + inside).to_lowercase();
                let mut entry = [Line { line: *first, row: row(&commands, notes) }];
                remarks::label(&mut entry, remark.as_slice());
                lines.extend(entry);
            }
            (open, rest) = (None, after);
        }
        if !rest.is_empty() {
            notes.once("text outside the entries is passed over");
        }
    }
    let cause = "the entry is not closed with }";
    lines.extend(open.map(|(line, ..)| Line { line, row: Err(cause.into()) }));
    Ok(lines)
}

fn row(commands: &str, notes: &mut Notes) -> Result<Row, String> {
    // A later command overrides an earlier one.
    let last = |keys: &[&str]| {
        let mut commands = commands.split_whitespace().filter_map(|word| word.split_once('='));
        commands.rfind(|(key, _)| keys.contains(key))
    };
    let are_zero = |value: &str, count| {
        value.split('/').take(count).all(|part| part.is_empty() || is_number(part, 0.0))
    };
    let is_foreign = |&(key, value): &(&str, &str)| match key {
        "type" => !["mandel", "mandelfp"].contains(&value),
        // The first two parameters displace the start of the orbit.
        "params" => !are_zero(value, 2),
        "initorbit" => value != "pixel" && !are_zero(value, 2),
        _ => !are_zero(value, 1),
    };
    let choices = ["type", "params", "initorbit", "invert"].into_iter();
    if let Some((key, value)) = choices.filter_map(|key| last(&[key])).find(is_foreign) {
        return Err(formula::refusal(&format!("{key}={value}")));
    }
    let (key, value) =
        last(&["center-mag", "corners"]).ok_or("the entry has no center-mag and no corners")?;
    let numbers = value.split('/').take(7).map(|part| number(key, part));
    let numbers = numbers.collect::<Result<Vec<_>, _>>()?;
    let exact = numbers.iter().map(|number| measure(key, number)).collect::<Result<Vec<_>, _>>()?;
    match (key, &exact[..]) {
        ("center-mag", [_, _, magnification, rest @ ..]) if rest.len() < 4 => {
            if *magnification == 0 {
                return Err("the magnification is 0".into());
            } else if rest.iter().skip(1).any(|angle| *angle != 0) {
                notes.once(TURNED);
            }
            let height = magnification.clone().abs().recip();
            let narrowing = rest.first().filter(|factor| **factor != 0).cloned();
            let width = &height * Rational::from((4, 3)) / narrowing.unwrap_or(1.into()).abs();
            let centre = Complex { re: numbers[0].clone(), im: numbers[1].clone() };
            framed(centre.into(), [width, height])
        }
        ("corners", [left, right, bottom, top, third @ ..]) if [0, 2].contains(&third.len()) => {
            let half = |a: &Rational, b: &Rational| (a.clone() - b).abs() / 2u32;
            // The third corner, which is the lower left one, lets the sides slant.
            let side = |x, y| {
                let square = half(x, &third[0]).square() + half(y, &third[1]).square();
                Real::of_float(&Float::with_val(64, square).sqrt()).to_rational()
            };
            let extent = match third {
                [x, y] if (x, y) != (left, bottom) => {
                    notes.once(TURNED);
                    [side(right, bottom), side(left, top)]
                }
                _ => [half(left, right), half(bottom, top)],
            };
            let [re, im] = [0, 2].map(|at| middle(&numbers[at], &numbers[at + 1]));
            framed(Complex { re, im }.into(), extent)
        }
        ("corners", _) => Err("corners takes 4 or 6 numbers".into()),
        _ => Err("center-mag takes 3 to 6 numbers".into()),
    }
}

/// The mean of two decimals, exactly.
fn middle(a: &Real, b: &Real) -> Real {
    let power = [a, b].map(|x| if let Real::Decimal(_, power) = x { *power } else { 0 });
    let power = power[0].min(power[1]) - 1;
    let unit = Real::Decimal(2.into(), power).to_rational();
    Real::Decimal(((a.to_rational() + b.to_rational()) / unit).into_numer_denom().0, power)
}
