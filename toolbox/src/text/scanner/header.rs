//! Lines that speak of the rows below them: a header of columns, or the heading of a section.

use crate::columns::{Columns, Place};
use crate::row::Kind;
use crate::text::cells::label;
use crate::text::cells::named::{self, Layout};
use crate::text::cells::names::Name;
use crate::text::cells::record::{self, Cell};
use crate::text::cells::tokens::{self, Token, Value};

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
    let is_plain =
        |cell: &Cell| !label::is_range(&cell.token) && !matches!(cell.token, Token::Junk(_));
    // As in `period 5, 6` and `period 5 and 6`.
    let is_loose = |cell: &Cell| cell.key.is_none() && cell.token.value().is_some();
    let is_list =
        cells.last().is_some_and(is_loose) && !matches!(tokens.last(), Some(Token::Close));
    let is_heading = !is_list && cells.iter().all(is_plain) && record::row(&cells, true).is_err();
    record::label(&cells).filter(|_| is_heading && !label::is_of_other(tokens))
}

/// The label that a comment or a title states among other words and numbers, unless it is a row
/// that was put in a comment.
pub fn remark(tokens: &[Token]) -> Option<Kind> {
    let kind = label::stated(tokens)?;
    let is_point =
        |value: Value| value.could_be_root() && value.parts().any(|x| x.to_f64().abs() > 0.1);
    let row = record::row(&record::cells(tokens.to_vec()), true);
    (!row.is_ok_and(|(row, _)| is_point(Value::of(row.point, 0)))).then_some(kind)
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

/// What a row of names, or `--columns`, says of the rows below.
#[derive(Clone)]
pub struct Header {
    /// `None` if each line shows its own.
    pub separator: Option<u8>,
    /// The fields of a row, at most.
    pub width: usize,
    pub layout: Layout,
    /// Whether it may be a title, and is to be dropped unless the first row fits it.
    pub is_doubtful: bool,
}

impl Header {
    /// `is_rotation`: whether columns `p` and `q` hold a bulb's rotation number p/q.
    pub fn find(fields: Vec<String>, separator: u8, is_rotation: bool) -> Option<Header> {
        let place = named::place(&fields).or_else(|| named::real_place(&fields));
        let mut columns = named::around(place.filter(|_| fields.len() > 1)?, &fields);
        if is_rotation && is_p_and_q(&columns, &fields) {
            columns.period = columns.preperiod.take();
        }
        // Between spaces, only single words are columns: "real and imaginary parts" is a title.
        let is_title = separator == b' '
            && match columns.point {
                Place::Parts(re, im) => re.abs_diff(im) > 1,
                Place::One(_) => {
                    let is_kind = |name: &String| Name::of(name) == Name::Kind;
                    columns.period.or(columns.angles[0]).is_none() && !fields.iter().any(is_kind)
                }
            };
        let has_number = fields.iter().any(|field| field.parse::<f64>().is_ok());
        let width = fields.len();
        let is_doubtful =
            matches!(columns.point, Place::One(_)) || (separator == b' ' && width > 3);
        let (separator, layout) = (Some(separator), Layout::new(columns, fields));
        (!is_title && !has_number).then_some(Header { separator, width, layout, is_doubtful })
    }

    pub fn given(columns: Columns) -> Header {
        let layout = Layout::new(columns, Vec::new());
        Header { separator: None, width: usize::MAX, layout, is_doubtful: false }
    }

    /// The fields of a line that only spaces are known to divide.
    pub fn columns(&self, line: Vec<Token>) -> Vec<Vec<Token>> {
        let (mut columns, cells) = (Vec::<Vec<Token>>::new(), record::cells(line));
        let mut spare = cells.len() > self.width;
        for Cell { token, key } in cells {
            // Of `period 5`, the word is no cell.
            let token = match (key, token.value().and_then(Value::count)) {
                (Some(Name::Period), Some(period))
                    if columns.len() + 1 >= self.width
                        && self.layout.columns.period != Some(columns.len()) =>
                {
                    Token::Kind(Kind::centre(period))
                }
                _ => token,
            };
            let at = columns.len();
            match (token, self.layout.columns.point, columns.last_mut()) {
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
                // Several angles may share a column.
                (token @ Token::Angle(_), _, Some(last))
                    if matches!(last[0], Token::Angle(_))
                        && !self.layout.columns.angles.contains(&Some(at))
                        && self.layout.columns.angles.contains(&Some(at - 1))
                        && spare =>
                {
                    last.push(token);
                }
                // A name in the last column runs to the end of the row.
                (token, _, Some(last))
                    if at >= self.width && matches!(last[0], Token::Word(_) | Token::Kind(_)) =>
                {
                    last.push(token);
                }
                (token, ..) => columns.push(vec![token]),
            }
        }
        columns
    }

    /// The tokens of each field. Only the columns that are used are read.
    pub fn fields(&self, fields: &[String], line: u64) -> Vec<Vec<Token>> {
        let columns = &self.layout.columns;
        let mut read = vec![Vec::new(); fields.len()];
        for (at, field) in columns.used().filter_map(|at| Some((at, fields.get(at)?))) {
            read[at] = if [columns.period, columns.preperiod].contains(&Some(at)) {
                // Spreadsheets may write 1,009 or 5.0.
                let digits = field.trim_end_matches('0').strip_suffix(['.', ',']);
                let digits = digits.filter(|_| !field.ends_with(",000")).unwrap_or(field);
                tokens::of(&digits.replace([',', ' ', '\''], ""), false, line)
            } else {
                tokens::of(field, !columns.names.contains(&Some(at)), line)
            };
        }
        read
    }
}

/// Whether the period is in a column `p`, and the preperiod in a column `q`.
pub fn is_p_and_q(columns: &Columns, header: &[String]) -> bool {
    let is = |at: Option<usize>, name| at.and_then(|at| header.get(at)).is_some_and(|n| n == name);
    is(columns.period, "p") && is(columns.preperiod, "q")
}
