//! Locations in free text, with one setting on each line: `re = ...`, `im = ...`, `zoom = ...`.

use crate::row::{Kind, Line};
use crate::text::cells::label;
use crate::text::cells::names::{self, Name};
use crate::text::cells::record::{self, Cell};
use crate::text::cells::tokens::{self, Token, Value};
use crate::text::formula;

/// One line `name: value` or `name = value`.
pub struct Setting {
    pub name: Name,
    /// `None` if the line holds more than one number, as rows do.
    value: Option<Token>,
    /// Why the location is not of z^2 + c, if this shows it.
    foreign: Option<String>,
    /// Whether its name is that of no point, whatever the value is.
    is_aside: bool,
    /// Whether its name is a point's or a label, as in `c_2 = -1` and `Hyp(2): -1`.
    is_row: bool,
}

impl Setting {
    pub fn of(text: &str, line: u64) -> Option<Setting> {
        let (key, rest) = text.split_once([':', '='])?;
        let is_key = |letter: char| letter.is_alphanumeric() || " ._-()\t".contains(letter);
        if !key.trim_start().starts_with(char::is_alphabetic) || !key.chars().all(is_key) {
            return None;
        }
        let is_known = |word: &str| {
            let fillers = ["part", "of", "axis", "coordinate", "level", "factor"];
            Name::of(word) != Name::Other || fillers.contains(&&*word.to_lowercase())
        };
        let name = if names::words(key).all(is_known) { Name::of_phrase(key) } else { Name::Other };
        let tokens = tokens::of(rest, true, line);
        let mut values = tokens.iter().filter(|token| !matches!(token, Token::Comma));
        let value = values.next().cloned().unwrap_or(Token::Comma);
        // `x = 1 + 2i` and `re = 1, im = 2` are rows.
        let is_single = values.next().is_none()
            && value.value().is_none_or(|value| value.is_real() || name == Name::Im);
        let stem = Name::of_phrase(key.trim_end_matches(|c: char| c.is_numeric() || c == ' '));
        Some(Setting {
            name: if name == Name::Title { Name::Other } else { name },
            value: is_single.then_some(value),
            foreign: formula::foreign(key.trim(), rest.trim()),
            is_aside: names::is_aside(key),
            is_row: matches!(stem, Name::Point | Name::X) || label::stated_in(text).is_some(),
        })
    }

    /// Whether the line is a setting that only looks like a point with a name, as `mirror = 0`
    /// does. `has_location`: whether the list gives its points as settings `re` and `im`.
    pub fn is_no_point(&self, tokens: &[Token], has_location: bool) -> bool {
        if self.is_row
            || !matches!(self.name, Name::Other | Name::Angle)
            || tokens::depth(tokens) != 0
        {
            return false;
        }
        let cells = record::cells(tokens.to_vec());
        let Ok((row, shape)) = record::row(&cells, true) else { return has_location };
        let is_real = shape.numbers == 1 && row.point.im.sign().is_eq();
        let point = Value::of(row.point, 0);
        let is_point = match is_real {
            true => Value { im: None, ..point }.is_like_root(),
            false => point.is_rounded() || point.could_be_root(),
        };
        let is_keyed = shape.numbers == 0 || cells.iter().any(|cell| cell.key == Some(Name::Point));
        !is_keyed && (has_location || self.is_aside || !is_point)
    }
}

/// The settings of one location.
#[derive(Default)]
pub struct View {
    /// The line of its first coordinate, or 0 before that.
    line: u64,
    cells: Vec<Cell>,
    foreign: Option<String>,
}

impl View {
    pub fn has_begun(&self) -> bool {
        self.line > 0
    }

    /// Takes a setting, or says that it is none of a location's. One that repeats ends the
    /// location, and begins the next.
    pub fn take(&mut self, setting: &Setting, line: u64, out: &mut impl Extend<Line>) -> bool {
        let (name, is_foreign) = (setting.name, setting.foreign.is_some());
        self.foreign = self.foreign.take().or(setting.foreign.clone());
        let Some(value) = setting.value.clone() else { return is_foreign };
        let is_part = matches!(name, Name::Re | Name::Im | Name::X | Name::Y);
        let is_label = matches!(name, Name::Period | Name::Preperiod) && self.has_begun();
        match value {
            Token::Kind(kind) if self.has_begun() => return self.label(kind),
            Token::Angle(_) if name == Name::Angle => {
                self.cells.push(Cell { key: Some(name), token: value });
                return true;
            }
            _ => {}
        }
        if !is_part && !is_label && !matches!(name, Name::Zoom | Name::Radius) {
            return is_foreign;
        }
        if self.cells.iter().any(|cell| cell.key == Some(name)) {
            out.extend(self.finish());
            if is_label {
                return false;
            }
        }
        if is_part && !self.has_begun() {
            self.line = line;
        }
        self.cells.push(Cell { key: Some(name), token: value });
        true
    }

    /// Gives the location a type, unless it has one.
    pub fn label(&mut self, kind: Kind) -> bool {
        self.cells.push(Cell { key: None, token: Token::Kind(kind) });
        true
    }

    /// Notes that the line before the location gave its period, so that another is the next one's.
    pub fn follow_heading(&mut self) {
        let cell = |name| Cell { key: Some(name), token: Token::Comma };
        self.cells = [Name::Period, Name::Preperiod].map(cell).into();
    }

    pub fn finish(&mut self) -> Option<Line> {
        if !self.has_begun() {
            self.cells.clear();
            return None;
        }
        let View { line, cells, foreign } = std::mem::take(self);
        let row = match foreign {
            Some(cause) => Err(cause),
            None => record::row(&cells, false).map(|(row, _)| row),
        };
        Some(Line { line, row })
    }
}
