//! The tokens of one row to its point and label, where no header names them.

use super::label;
use super::markup::quoted;
use super::names::Name;
use super::tokens::{Token, Value};
use crate::row::{Kind, Row, Tolerance};
use rug::Rational;

pub const MISSING: &str = "a number is missing";
pub const UNUSED: &str = "the numbers after the point and its label are passed over";

/// A value, word or type, and the name that `name =` gave it.
#[derive(Clone, Debug)]
pub struct Cell {
    pub key: Option<Name>,
    pub token: Token,
}

/// How a row is laid out. The rows of a table agree in this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shape {
    /// Numbers that have no name. A complex one counts once.
    pub numbers: usize,
    /// Whole numbers before the point, and after it.
    pub labels: (usize, usize),
    /// Numbers after the point and its label, such as a size.
    pub unused: usize,
}

impl Shape {
    /// Where the label stands, and what it is taken as.
    pub fn label_place(self) -> Option<(&'static str, &'static str)> {
        let (period, both) = ("is taken as the period", "are taken as preperiod and period");
        match self.labels {
            (0, 0) => None,
            (1, 0) => Some(("the first column", period)),
            (_, 1) => Some(("the number after the point", period)),
            _ => Some(("the two whole numbers", both)),
        }
    }

    /// What is taken as the point.
    pub fn point_place(self) -> &'static str {
        match self.numbers - self.labels.0 - self.labels.1 - self.unused {
            1 => "one column as the point",
            _ => "two columns as Re and Im",
        }
    }
}

/// The cells of a line. Brackets count for nothing.
pub fn cells(tokens: Vec<Token>) -> Vec<Cell> {
    let (mut cells, mut key) = (Vec::new(), None);
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        match (token, tokens.peek()) {
            (Token::Word(word), Some(Token::Assign)) => key = Some(Name::of_phrase(&word)),
            (Token::Word(word), Some(Token::Value(Value { whole: Some(_), .. })))
                if matches!(Name::of(&word), Name::Period | Name::Preperiod) =>
            {
                key = Some(Name::of(&word));
            }
            (Token::Open | Token::Close | Token::Comma | Token::Assign, _) => {}
            (token, _) => {
                // In `rabbit: -0.12, 0.74` the word is the row's name.
                let is_name = cells.is_empty() && matches!(key, Some(Name::Other | Name::Title));
                let is_name = is_name && token.value().is_some_and(|value| value.count().is_none());
                if is_name {
                    cells.push(Cell { key: key.take(), token: Token::Word(String::new()) });
                }
                cells.push(Cell { key: key.take(), token });
            }
        }
    }
    cells
}

fn named(cells: &[Cell], name: Name) -> Option<&Token> {
    cells.iter().find(|cell| cell.key == Some(name)).map(|cell| &cell.token)
}

/// The label that types and named numbers give.
pub fn label(cells: &[Cell]) -> Option<Kind> {
    let whole = |name| named(cells, name)?.value()?.whole;
    let kind = |cell: &Cell| match (&cell.token, cell.key) {
        (Token::Kind(kind), _) => Some(*kind),
        (Token::Word(text), None | Some(Name::Title | Name::Kind)) => label::stated_in(text),
        _ => None,
    };
    let period = whole(Name::Period).or(whole(Name::PeriodLetter)).filter(|&period| period > 0);
    let preperiod = whole(Name::Preperiod).or(whole(Name::PreperiodLetter)).unwrap_or(0);
    period.map(|period| Kind { preperiod, period }).or_else(|| cells.iter().find_map(kind))
}

/// `may_be_real`: whether `3 -1.75` is a period and a real point, rather than a point.
pub fn row(cells: &[Cell], may_be_real: bool) -> Result<(Row, Shape), String> {
    let given = label(cells);
    let (mut row, shape) = match named_point(cells)? {
        Some(point) => (point.into_row(), Shape::default()),
        None => by_position(cells, may_be_real && given.is_none())?,
    };
    row.angles = angles(cells);
    let [re, im] = [&row.point.re, &row.point.im];
    // `1/4, 0.5` may be a point.
    if !row.angles.is_empty() && shape.numbers == 1 && im.sign().is_eq() && re.span() < 12 {
        let is_root = Value::of(row.point.clone(), 0).could_be_root() && re.sign().is_lt();
        if !(may_be_real && is_root) {
            return Err("a fraction is an external angle: write Re and Im as decimals".into());
        }
    }
    row.label = given.or(row.label);
    let reach = |name| Some((name, named(cells, name)?));
    if let Some((name, token)) = reach(Name::Radius).or(reach(Name::Zoom)) {
        row.tolerance = tolerance(name, token.value())?;
    }
    Ok((row, shape))
}

/// The fractions that have the name of an angle, or none and stand before any name after the point.
fn angles(cells: &[Cell]) -> Vec<Rational> {
    let unnamed = before_name(cells).len();
    let angle = |(at, cell): (usize, &Cell)| match (&cell.token, cell.key) {
        (Token::Angle(angle), Some(Name::Angle)) => Some(angle.clone()),
        (Token::Angle(angle), None) if at < unnamed => Some(angle.clone()),
        _ => None,
    };
    cells.iter().enumerate().filter_map(angle).collect()
}

/// The cells before a name that follows the point. Such a name runs to the end of the row.
pub fn before_name(cells: &[Cell]) -> &[Cell] {
    let is_point = |cell: &Cell| cell.token.value().is_some_and(|value| value.count().is_none());
    let point =
        cells.iter().position(|cell| is_free(cell) && is_point(cell)).unwrap_or(cells.len());
    let is_name = |cell: &Cell| is_free(cell) && matches!(cell.token, Token::Word(_));
    &cells[..cells[point..].iter().position(is_name).map_or(cells.len(), |at| point + at)]
}

/// The tolerance that a radius or a zoom gives.
pub fn tolerance(name: Name, value: Option<&Value>) -> Result<Tolerance, String> {
    match (name, value.and_then(Value::real).cloned()) {
        (Name::Radius, Some(radius)) if radius.sign().is_ge() => Ok(Tolerance::radius(radius)),
        (_, Some(zoom)) if zoom.sign().is_gt() => Ok(Tolerance::Zoom(Box::new(zoom))),
        _ => Err("the zoom or radius is not a positive number".into()),
    }
}

/// The number that a token should be.
pub fn number(token: Option<&Token>) -> Result<&Value, String> {
    match token {
        Some(Token::Value(value)) => Ok(value),
        Some(Token::Junk(cause)) => Err(cause.clone()),
        Some(Token::Word(word)) => Err(format!("{} is not a number", quoted(word))),
        Some(Token::Angle(angle)) => {
            Err(format!("{} is an angle, not a number", quoted(&angle.to_string())))
        }
        _ => Err(MISSING.into()),
    }
}

pub fn pair(re: &Value, im: &Value) -> Result<Value, String> {
    Value::pair(re, im).ok_or_else(|| "Re and Im are not two real numbers".into())
}

/// `re = ..., im = ...`.
fn named_point(cells: &[Cell]) -> Result<Option<Value>, String> {
    let has = |name| named(cells, name).is_some();
    let (re, im) = match (has(Name::Re) || has(Name::Im), has(Name::Y)) {
        (true, _) => (Name::Re, Name::Im),
        (false, true) => (Name::X, Name::Y),
        (false, false) => return Ok(None),
    };
    if cells.iter().filter(|cell| cell.key == Some(re)).count() > 1 {
        return Err("it gives Re twice: put each point on a line, or in brackets".into());
    }
    pair(number(named(cells, re))?, number(named(cells, im))?).map(Some)
}

/// Whether a cell can be the point, or a part of it.
pub fn is_free(cell: &Cell) -> bool {
    let is_complex = || cell.token.value().is_some_and(|value| !value.is_real());
    match cell.key {
        None | Some(Name::Point | Name::X) => true,
        Some(Name::Other | Name::Title) => is_complex(),
        Some(_) => false,
    }
}

fn by_position(cells: &[Cell], may_be_real: bool) -> Result<(Row, Shape), String> {
    let (mut values, mut word) = (Vec::<&Value>::new(), None);
    for cell in cells.iter().filter(|cell| is_free(cell)) {
        match &cell.token {
            Token::Value(value) => values.push(value),
            Token::Junk(cause) => return Err(cause.clone()),
            Token::Word(_) => {
                word = word.or(Some(&cell.token));
                // A name after the point runs to the end of the row.
                if values.iter().any(|value| value.count().is_none()) {
                    break;
                }
            }
            _ => {}
        }
    }
    // Further columns are passed over only after what is plainly a labelled root.
    let shorter = |used: usize| {
        let found = layout(values.get(..used).filter(|_| used < values.len())?, false)?;
        let is_plain = found.1.is_some() && found.0.is_rounded() && found.0.could_be_root();
        (is_plain && values[used].whole.is_none()).then(|| (found, values.len() - used))
    };
    let found = layout(&values, may_be_real).map(|found| (found, 0));
    let (found, unused) = found.or_else(|| [4, 3].into_iter().find_map(shorter)).unzip();
    // Words are a name only beside what is plainly a point.
    let is_plain = |(point, row_label, _): &(Value, Option<Kind>, _)| {
        let has_fraction = point.is_rounded();
        let is_whole_point = point.re.is_some() && point.im.is_some();
        let is_announced = may_be_real || row_label.or(label(cells)).is_some();
        let is_root = point.could_be_root();
        (has_fraction && is_whole_point)
            || (is_root && (is_whole_point || is_announced && has_fraction))
    };
    if word.is_some() && !found.as_ref().is_some_and(is_plain) {
        return Err(number(word).expect_err("a word is no number"));
    }
    let (point, row_label, labels) = found.ok_or_else(|| match values.len() {
        0 if !angles(cells).is_empty() => {
            "it gives an angle, but no point: see nset identify --angle".to_owned()
        }
        0 => MISSING.to_owned(),
        2 => "its two numbers are not Re and Im, nor a period and a point".to_owned(),
        count => format!(
            "it has {count} fields, not 2: with decimal commas, separate the parts by a \
             semicolon; with other columns, add a header that names \"re\" and \"im\", or give \
             --columns"
        ),
    })?;
    if point.count().is_some() && label(cells).is_some() {
        return Err(MISSING.into());
    }
    let shape = Shape { numbers: values.len(), labels, unused: unused.unwrap_or(0) };
    Ok((Row { label: row_label, ..point.into_row() }, shape))
}

/// The points of a line such as `-1.75, -0.12 + 0.74i`, of which one at least is complex.
pub fn several(cells: &[Cell]) -> Option<Vec<Row>> {
    let values: Vec<_> = cells.iter().map(|cell| cell.token.value()).collect::<Option<_>>()?;
    let are_points = cells.iter().all(is_free)
        && values.iter().any(|value| value.parts().count() == 2)
        && values.iter().all(|value| !value.is_real() || value.could_be_root());
    are_points.then(|| values.into_iter().map(|value| value.clone().into_row()).collect())
}

/// Whether a number may stand in a list of points for a root, in any parameter.
pub fn is_listed(value: &Value) -> bool {
    value.could_be_root() || (value.could_be_parameter() && value.is_rounded())
}

/// The row of a number in a list of points.
pub fn listed(value: &Value) -> Result<Row, String> {
    match value.is_real() && !is_listed(value) {
        true => {
            Err("a real number in a list of points is no root: pair Re and Im in brackets".into())
        }
        false => Ok(value.clone().into_row()),
    }
}

/// The point, its label, and the whole numbers before and after it.
fn layout(values: &[&Value], may_be_real: bool) -> Option<(Value, Option<Kind>, (usize, usize))> {
    let point = |values: &[&Value]| match values {
        [only] => Some((*only).clone()),
        [re, im] => Value::pair(re, im),
        _ => None,
    };
    let labelled = |(before, after): (usize, usize)| {
        let inside = values.get(before..values.len().checked_sub(after)?)?;
        let outside = values[..before].iter().chain(&values[values.len() - after..]);
        let point = point(inside)?;
        // `numpy.savetxt` writes a period as `5.000e+00`.
        let is_plain = inside.len() == 2 && point.could_be_root();
        let whole = |value: &&Value| if is_plain { value.integer() } else { value.whole };
        let wholes: Vec<_> = outside.map(whole).collect::<Option<_>>()?;
        let is_exact = !point.is_rounded();
        let label = match wholes[..] {
            // Rows that are numbered from 0.
            [0] if before == 1 && inside.len() == 2 && !is_exact => None,
            [.., 0] => return None,
            [preperiod, period] if before != 1 => Some(Kind { preperiod, period }),
            [.., period] => Some(Kind::centre(period)),
            [] => return None,
        };
        // `-1,25,3` is no point beside a period, and `3, 0.5` is a point.
        let is_doubtful = is_exact || point.is_real() || inside.iter().any(|x| x.count() > Some(1));
        let is_pair = values.len() == 2 && point.is_real();
        let is_taken = is_pair && (!may_be_real || (after == 1 && wholes == [1]));
        let is_parameter = is_pair && before == 1 && point.could_be_parameter();
        (!is_taken && (!is_doubtful || point.could_be_root() || is_parameter)).then_some((
            point,
            label,
            (before, after),
        ))
    };
    // `0, 1` and `-1, 0` are points, whatever else they could be.
    let is_pair = values.len() == 2 && values[0].count().is_none() && values[1].count() < Some(2);
    let layouts = [(1, 0), (0, 1), (2, 0), (0, 2), (1, 1)].into_iter();
    let with_label = || layouts.filter(|_| values.len() > 1).find_map(labelled);
    let plain = || Some((point(values)?, None, (0, 0)));
    if is_pair { plain().or_else(with_label) } else { with_label().or_else(plain) }
}
