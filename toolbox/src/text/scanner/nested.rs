//! Lists in brackets, on one line or many, as programming languages and algebra systems print them.

use crate::row::{Kind, Line, Row, Tolerance};
use crate::text::cells::names::Name;
use crate::text::cells::record::{self, Cell};
use crate::text::cells::tokens::{self, Token, Value};
use std::collections::VecDeque;

const MAX_DEPTH: usize = 32;
/// A group with more is a list of points, and not one row.
const MAX_FREE_CELLS: usize = 6;
const MAX_CELLS: usize = 64;

/// Whether the line is one or more groups in brackets, or the start of one.
pub fn starts(tokens: &[Token]) -> bool {
    let rest = match tokens {
        [Token::Word(_), Token::Assign, rest @ ..] => rest,
        _ => tokens,
    };
    let (mut depth, mut last) = (0usize, &Token::Comma);
    for (at, token) in rest.iter().enumerate() {
        match (token, last, rest.get(at + 1)) {
            (Token::Open, ..) => depth += 1,
            (Token::Close, ..) if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            (Token::Comma, Token::Close, _) => {}
            (Token::Word(_), Token::Comma, Some(Token::Open)) => {}
            _ => return false,
        }
        last = token;
    }
    depth > 0 || rest.iter().any(|token| token.value().is_some())
}

/// What stands between a bracket and its partner.
#[derive(Default)]
struct Group {
    line: u64,
    /// The cells that have not yet become rows.
    cells: Vec<Cell>,
    key: Option<Name>,
    /// Whether a word stands before the bracket, as in `complex(`.
    is_call: bool,
    /// Whether it is known to be a list, and not one row.
    is_list: bool,
    /// The label of the points that follow, as in `{5: [...]}`.
    heading: Option<Kind>,
    /// Whether it is a further member of a record that has its point, and so holds none.
    is_aside: bool,
}

/// Holds a few cells for each open bracket, and no more, however long the list is.
#[derive(Default)]
pub struct Nest {
    groups: Vec<Group>,
    /// The last token so far, which the next line may complete.
    held: Option<Token>,
    has_multiplicities: bool,
}

impl Nest {
    /// The line of the outermost bracket that is open.
    pub fn open_since(&self) -> Option<u64> {
        self.groups.first().map(|group| group.line)
    }

    /// Ends a list that was never closed. A real number in it may be half of a pair, so only
    /// complex ones become rows.
    pub fn abandon(&mut self, out: &mut VecDeque<Line>) {
        let is_point = |cell: &Cell| cell.token.value().is_some_and(|value| !value.is_real());
        if let Some(group) = self.groups.first_mut().filter(|g| g.cells.iter().all(is_point)) {
            group.flush(out);
        }
        let open = std::mem::take(self).open_since();
        out.extend(open.map(|line| Line { line, row: Err("a bracket is not closed".into()) }));
    }

    /// Takes a further line of an open list.
    pub fn resume(&mut self, text: &str, line: u64, out: &mut VecDeque<Line>) {
        // The comma keeps a sign at the start of the line from being taken for a bullet.
        let mut tokens = vec![Token::Comma];
        tokens.extend(self.held.take());
        tokens::scan(text, false, line, &mut tokens);
        tokens.remove(0);
        self.take(tokens, line, out);
    }

    pub fn take(&mut self, tokens: Vec<Token>, line: u64, out: &mut VecDeque<Line>) {
        let mut tokens = tokens.into_iter().peekable();
        let mut after_word = false;
        while let Some(token) = tokens.next() {
            let is_call = std::mem::replace(&mut after_word, matches!(token, Token::Word(_)));
            let is_full = self.groups.len() == MAX_DEPTH;
            match (token, tokens.peek(), self.groups.last_mut()) {
                (Token::Open, ..) if is_full => {
                    out.push_back(Line { line, row: Err("the brackets are too deep".into()) });
                    return self.groups.clear();
                }
                (Token::Open, _, parent) => {
                    let is_aside = parent.as_ref().is_some_and(|parent| parent.is_aside());
                    let heading = parent.and_then(|parent| parent.heading);
                    self.groups.push(Group {
                        line,
                        heading,
                        is_call,
                        is_aside,
                        ..Group::default()
                    });
                }
                (token @ (Token::Value(_) | Token::Junk(_)), _, None) => {
                    let cause = "a number follows the end of the list".to_owned();
                    out.push_back(Line { line, row: record::number(Some(&token)).and(Err(cause)) });
                }
                (_, _, None) | (Token::Assign, ..) | (Token::Word(_), Some(Token::Open), _) => {}
                (Token::Close, ..) => self.close(out),
                (Token::Comma, _, Some(group)) => group.key = None,
                (Token::Word(word), Some(Token::Assign), Some(group)) => {
                    group.key = Some(Name::of_phrase(&word));
                }
                (Token::Value(number), Some(Token::Assign), Some(group)) => {
                    group.flush(out);
                    group.heading = number.count().map(Kind::centre);
                }
                (token @ Token::Value(_), None, _) => self.held = Some(token),
                (token, _, Some(_)) => self.push(token, line, out),
            }
        }
    }

    fn push(&mut self, token: Token, line: u64, out: &mut VecDeque<Line>) {
        let Some(group) = self.groups.last_mut().filter(|group| !group.is_aside) else { return };
        let token = match token {
            // A word or a mistake keeps its line in a list of many lines.
            Token::Junk(cause) if group.is_list && group.key.is_none() => {
                return out.push_back(Line { line, row: Err(cause) });
            }
            token => token,
        };
        if group.cells.len() < MAX_CELLS || group.key.is_none() {
            group.cells.push(Cell { key: group.key, token });
        }
        let free = group.cells.iter().filter(|cell| record::is_free(cell)).count();
        if (group.is_list && free > 0) || free > MAX_FREE_CELLS {
            self.flush(out);
        }
    }

    /// Makes lists of all the open groups, from the outside in, which keeps the rows in order.
    fn flush(&mut self, out: &mut VecDeque<Line>) {
        let (mut inherited, depth) = (None, self.groups.len());
        for (at, group) in self.groups.iter_mut().enumerate() {
            group.heading = group.heading.or(inherited);
            // As in `(5, [...])`.
            if let [Cell { key: None, token: Token::Value(number) }] = &group.cells[..]
                && let Some(period) = number.count().filter(|_| at + 1 < depth)
            {
                (group.heading, group.cells) = (Some(Kind::centre(period)), Vec::new());
            }
            group.flush(out);
            inherited = group.heading;
        }
    }

    /// Sage lists `(root, 1)`, where a program that lists parts would write `1.0`.
    fn drop_multiplicity(&mut self) {
        let [_, .., group] = &mut self.groups[..] else { return };
        let [
            Cell { key: None, token: Token::Value(root) },
            Cell { key: None, token: Token::Value(one) },
        ] = &group.cells[..]
        else {
            return;
        };
        let is_rounded = root.parts().any(|part| part.sign().is_ne() && part.unit().sign().is_ne());
        if one.whole == Some(1) && (self.has_multiplicities || is_rounded) && root.could_be_root() {
            self.has_multiplicities = true;
            group.cells.pop();
        }
    }

    fn close(&mut self, out: &mut VecDeque<Line>) {
        self.drop_multiplicity();
        self.groups.last_mut().into_iter().for_each(Group::drop_asides);
        let parent_key = self.groups.iter().rev().nth(1).and_then(|parent| parent.key);
        let Some(group) = self.groups.last_mut() else { return };
        // As in `'address': [1, 7]`, `'size': [800, 600]` and `'angles': ['1/7', '2/7']`.
        let is_plain = |cell: &Cell| match &cell.token {
            Token::Value(value) => value.count().is_some(),
            token => matches!(token, Token::Angle(_)),
        };
        let is_named = matches!(parent_key, Some(Name::Other | Name::Angle));
        if group.is_aside || (is_named && group.cells.iter().all(is_plain) && !group.is_list) {
            let Group { cells, line, .. } = self.groups.pop().unwrap_or_default();
            let angles = cells.into_iter().filter(|_| parent_key == Some(Name::Angle));
            return angles.for_each(|cell| self.push(cell.token, line, out));
        }
        let group = &*group;
        let values = || group.cells.iter().filter(|cell| record::is_free(cell));
        let values = || values().filter_map(|cell| Some((cell.key, cell.token.value()?)));
        // `[-2, I]` and `{c = -1, c = 0}` are two points each.
        let is_list = group.is_list
            || values().filter(|(key, _)| key.is_some()).count() > 1
            || values().filter(|(_, value)| value.count().is_none()).count() > 1
                && values().any(|(_, value)| !value.is_real());
        let found = record::row(&group.cells, false).map(|(row, _)| row);
        let is_point = |cell: &Cell| cell.token.value().is_some_and(record::is_listed);
        if is_list || group.cells.is_empty() || found.is_err() && group.cells.iter().all(is_point) {
            self.flush(out);
            self.groups.pop();
            return;
        }
        let line = values().next().map_or(group.line, |(_, value)| value.line);
        let only =
            values().map(|(_, value)| value.clone()).next().filter(|_| values().count() == 1);
        let (heading, is_part) = (
            group.heading,
            group.is_call && self.groups.iter().rev().nth(1).is_some_and(|g| g.is_call),
        );
        self.groups.pop();
        let key = self.groups.last().map(|parent| parent.key);
        match (found, key) {
            // A bare point may be a cell of the group around it.
            (
                Ok(Row { point, label: None, tolerance: Tolerance::Digits, angles, .. }),
                Some(key),
            ) if angles.is_empty() => {
                // As in `mpc(mpf('0.5'), mpf('0.1'))`.
                let part = only.filter(|_| is_part || matches!(key, Some(Name::Re | Name::Im)));
                self.push(Token::Value(part.unwrap_or_else(|| Value::of(point, line))), line, out);
            }
            (Err(_), Some(Some(Name::Other))) => {}
            (row, _) => {
                self.flush(out);
                let row = row.map(|row| Row { label: row.label.or(heading), ..row });
                out.push_back(Line { line, row });
            }
        }
    }
}

impl Group {
    fn has_point(&self) -> bool {
        self.cells.iter().any(|cell| matches!(cell.key, Some(Name::Re | Name::Y | Name::Point)))
    }

    /// Whether what opens now is no point.
    fn is_aside(&self) -> bool {
        self.is_aside || (self.key == Some(Name::Other) && self.has_point())
    }

    /// In a record that names its point, values under other names are no points.
    fn drop_asides(&mut self) {
        if self.has_point() {
            self.cells.retain(|cell| cell.key != Some(Name::Other));
        }
    }

    /// Makes a row of each cell.
    fn flush(&mut self, out: &mut VecDeque<Line>) {
        self.is_list = true;
        self.heading = record::label(&self.cells).or(self.heading);
        for cell in self.cells.drain(..).filter(record::is_free) {
            let line = cell.token.value().map_or(self.line, |value| value.line);
            let row = match cell.token {
                Token::Kind(_) => continue,
                token => record::number(Some(&token)).and_then(record::listed),
            };
            let row = row.map(|row| Row { label: self.heading, ..row });
            out.push_back(Line { line, row });
        }
    }
}
