//! Lines that speak of the rows below them: a header of columns, or the heading of a section.

use super::record::{self, Cell};
use super::tokens::{self, Token, Value};
use crate::row::{Kind, Row};
use crate::text::names::Name;

/// Words with which a heading speaks of several periods.
const RANGES: [&str; 16] = [
    "to", "through", "most", "least", "dividing", "divides", "below", "above", "under", "than",
    "max", "maximum", "or", "<", ">", "≤",
];

const PAIRS: [(&str, &str); 5] =
    [("cx", "cy"), ("cr", "ci"), ("cre", "cim"), ("creal", "cimag"), ("a", "b")];

/// The label of a heading such as `Period = 5`, `Hyp(5)` or `Centres of period 5 (15 roots)`.
pub fn section(tokens: &[Token]) -> Option<Kind> {
    if let [Token::Value(number), Token::Assign] = tokens {
        return number.count().map(Kind::centre);
    }
    let names = |token: &Token| matches!(token, Token::Word(_) | Token::Kind(_));
    let is_rounded = |token: &Token| token.value().is_some_and(|value| value.whole.is_none());
    if !tokens.iter().any(names) || tokens.iter().any(is_rounded) || tokens::depth(tokens) != 0 {
        return None;
    }
    let cells = record::cells(tokens.to_vec());
    let is_range = |word: &String| RANGES.contains(&&*word.to_lowercase());
    let is_plain = |cell: &Cell| match &cell.token {
        Token::Word(word) => !is_range(word),
        Token::Junk(_) => false,
        _ => true,
    };
    // As in `period 5, 6` and `period 5 and 6`.
    let is_loose = |cell: &Cell| cell.key.is_none() && cell.token.value().is_some();
    let is_list =
        cells.last().is_some_and(is_loose) && !matches!(tokens.last(), Some(Token::Close));
    let is_heading = !is_list && cells.iter().all(is_plain) && record::row(&cells, true).is_err();
    record::label(&cells).filter(|_| is_heading)
}

/// The number of a heading such as `Preperiod 3`.
pub fn lone_preperiod(tokens: &[Token]) -> Option<u32> {
    match tokens {
        [Token::Word(word), between @ .., Token::Value(number)] if between.len() < 2 => {
            number.whole.filter(|_| {
                between.iter().all(|token| matches!(token, Token::Assign))
                    && Name::of(word) == Name::Preperiod
            })
        }
        _ => None,
    }
}

/// The columns that hold a point.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Parts(usize, usize),
    One(usize),
}

/// A row that names the columns.
#[derive(Clone, Copy, PartialEq)]
pub struct Header {
    pub separator: u8,
    pub columns: usize,
    point: Place,
    period: Option<usize>,
    preperiod: Option<usize>,
    kind: Option<usize>,
    /// The column that gives the tolerance, and whether as a radius or a zoom.
    reach: Option<(usize, Name)>,
}

impl Header {
    pub fn find(fields: &[String], separator: u8) -> Option<Header> {
        let names: Vec<_> = fields.iter().map(|field| Name::of_phrase(field)).collect();
        let column = |name| {
            let first = names.iter().position(|&other| other == name)?;
            (names.iter().rposition(|&other| other == name) == Some(first)).then_some(first)
        };
        let parts = |re, im| Some(Place::Parts(column(re)?, column(im)?));
        let one = column(Name::Point).filter(|_| names.len() > 1).map(Place::One);
        // Names that mean the parts only as a pair.
        let pair = |(re, im): (&str, &str)| {
            let at = |name: &str| fields.iter().position(|field| field.eq_ignore_ascii_case(name));
            Some(Place::Parts(at(re)?, at(im)?))
        };
        let paired = || PAIRS.into_iter().find_map(pair).filter(|_| names.len() > 2);
        let point =
            parts(Name::Re, Name::Im).or(parts(Name::X, Name::Y)).or_else(paired).or(one)?;
        let period = column(Name::Period).or(column(Name::PeriodLetter));
        let preperiod = column(Name::Preperiod).or(column(Name::PreperiodLetter));
        let (columns, kind) = (fields.len(), column(Name::Kind));
        // Between spaces, only single words are columns: "real and imaginary parts" is a title.
        let is_title = separator == b' '
            && match point {
                Place::Parts(re, im) => re.abs_diff(im) > 1,
                Place::One(_) => period.or(kind).is_none(),
            };
        let has_number = fields.iter().any(|field| field.parse::<f64>().is_ok());
        let reach = [Name::Radius, Name::Zoom].into_iter().find_map(|n| Some((column(n)?, n)));
        // A column `mag` may hold the point's magnitude.
        let reach =
            reach.filter(|&(at, _)| ["radius", "zoom"].contains(&&*fields[at].to_lowercase()));
        let header = Header { separator, columns, point, period, preperiod, kind, reach };
        (!is_title && !has_number).then_some(header)
    }

    /// Whether it may be a title, and is to be dropped unless the first row fits it.
    pub fn is_doubtful(&self) -> bool {
        matches!(self.point, Place::One(_)) || (self.separator == b' ' && self.columns > 3)
    }

    pub fn gives_tolerance(&self) -> bool {
        self.reach.is_some()
    }

    /// The fields of a line that only spaces are known to divide.
    pub fn columns(&self, line: Vec<Token>) -> Vec<Vec<Token>> {
        let (mut columns, cells) = (Vec::<Vec<Token>>::new(), record::cells(line));
        let mut spare = cells.len() > self.columns;
        for Cell { token, .. } in cells {
            let at = columns.len();
            match (token, self.point, columns.last_mut()) {
                (Token::Value(value), Place::Parts(re, im), _)
                    if at == re && im == re + 1 && value.parts().count() == 2 =>
                {
                    let im = Value { re: None, ..value.clone() };
                    let parts = [Value { im: None, ..value }, im];
                    columns.extend(parts.map(|part| vec![Token::Value(part)]));
                }
                (token @ Token::Value(_), Place::One(point), Some(last))
                    if at == point + 1 && spare && last[0].value().is_some_and(Value::is_real) =>
                {
                    spare = false;
                    last.push(token);
                }
                // A name in the last column runs to the end of the row.
                (_, _, Some(last)) if at >= self.columns && matches!(last[0], Token::Word(_)) => {}
                (token, ..) => columns.push(vec![token]),
            }
        }
        columns
    }

    /// The tokens of each field. Only those of the point and the label are read.
    pub fn fields(&self, fields: &[String], line: u64) -> Vec<Vec<Token>> {
        let read = |(at, field): (usize, &String)| match self.point {
            _ if [self.period, self.preperiod].contains(&Some(at)) => {
                // Spreadsheets may write 1,009 or 5.0.
                let digits = field.trim_end_matches('0').strip_suffix(['.', ',']);
                let digits = digits.filter(|_| !field.ends_with(",000")).unwrap_or(field);
                tokens::of(&digits.replace([',', ' ', '\''], ""), false, line)
            }
            _ if self.reach.is_some_and(|(column, _)| column == at) => {
                tokens::of(field, true, line)
            }
            Place::Parts(re, im) if at != re && at != im && self.kind != Some(at) => Vec::new(),
            _ => tokens::of(field, true, line),
        };
        fields.iter().enumerate().map(read).collect()
    }

    /// `is_judged`: whether a label that cannot be read spoils the row.
    pub fn row(&self, columns: &[Vec<Token>], is_judged: bool) -> Result<Row, String> {
        if columns.len() > self.columns {
            let (count, named) = (columns.len(), self.columns);
            return Err(format!("it has {count} fields, but the header has {named}"));
        }
        let field = |at: usize| columns.get(at).map_or(&[][..], Vec::as_slice);
        let only = |at: usize| match field(at) {
            [_, extra, ..] => Err(record::number(Some(extra))
                .err()
                .unwrap_or_else(|| format!("field {} holds more than one number", at + 1))),
            tokens => record::number(tokens.first()),
        };
        let mut row = match self.point {
            Place::Parts(re, im) => record::pair(only(re)?, only(im)?)?.into_row(),
            Place::One(at) => record::row(&record::cells(field(at).to_vec()), false)?.0,
        };
        let whole = |at: Option<usize>| match at.filter(|&at| !field(at).is_empty()) {
            Some(at) => only(at)?
                .integer()
                .map(Some)
                .ok_or_else(|| format!("the label in field {} is not a whole number", at + 1)),
            None => Ok(None),
        };
        let label = || match (whole(self.preperiod)?, whole(self.period)?) {
            (preperiod, Some(period @ 1..)) => {
                Ok(Some(Kind { preperiod: preperiod.unwrap_or(0), period }))
            }
            _ => Ok(self.kind.and_then(|at| record::label(&record::cells(field(at).to_vec())))),
        };
        row.label =
            label().or_else(|cause: String| if is_judged { Err(cause) } else { Ok(None) })?;
        if let Some((at, name)) = self.reach.filter(|&(at, _)| is_judged && !field(at).is_empty()) {
            row.tolerance = record::tolerance(name, only(at).ok())?;
        }
        Ok(row)
    }
}
