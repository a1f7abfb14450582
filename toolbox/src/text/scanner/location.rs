//! Locations from fractal programs, with one setting on each line: `Re: ...`, `Im: ...`, `Zoom: ...`.

use super::record::{self, Cell};
use super::tokens::{self, Token};
use crate::row::Line;
use crate::text::names::Name;

/// One line `name: value` or `name = value`.
pub struct Setting {
    pub name: Name,
    /// `None` if the line holds more than one number, as rows do.
    value: Option<Token>,
    /// Whether it chooses a formula other than z^2 + c.
    is_foreign: bool,
}

impl Setting {
    pub fn of(text: &str, line: u64) -> Option<Setting> {
        let (key, rest) = text.split_once([':', '='])?;
        let is_key = |letter: char| letter.is_alphanumeric() || " ._-()\t".contains(letter);
        if !key.trim_start().starts_with(char::is_alphabetic) || !key.chars().all(is_key) {
            return None;
        }
        // `bailout.escape_radius` and `reference.period` are not the location's.
        let is_known = |word: &str| {
            let fillers = ["", "part", "of", "axis", "coordinate", "level", "factor"];
            Name::of(word) != Name::Other || fillers.contains(&&*word.to_lowercase())
        };
        let is_known = key.split(|letter: char| !letter.is_alphanumeric()).all(is_known);
        let name = if is_known { Name::of_phrase(key) } else { Name::Other };
        let tokens = tokens::of(rest, true, line);
        let mut values = tokens.iter().filter(|token| !matches!(token, Token::Comma));
        let value = values.next().cloned().unwrap_or(Token::Comma);
        // `x = 1 + 2i` and `re = 1, im = 2` are rows.
        let is_single = values.next().is_none()
            && value.value().is_none_or(|value| value.is_real() || name == Name::Im);
        let is_not = |whole| value.value().is_some_and(|value| value.whole != Some(whole));
        let is_foreign = match &*key.trim().to_lowercase() {
            "power" | "formula.power" => is_not(2),
            "fractaltype" => is_not(0),
            _ => false,
        };
        Some(Setting { name, value: is_single.then_some(value), is_foreign })
    }
}

/// The settings of one location.
#[derive(Default)]
pub struct View {
    /// The line of its first coordinate, or 0 before that.
    line: u64,
    cells: Vec<Cell>,
    is_foreign: bool,
}

impl View {
    pub fn has_begun(&self) -> bool {
        self.line > 0
    }

    /// Takes a setting, or says that it is none of a location's. One that repeats ends the
    /// location, and begins the next.
    pub fn take(&mut self, setting: Setting, line: u64, out: &mut impl Extend<Line>) -> bool {
        let Setting { name, value, is_foreign } = setting;
        self.is_foreign |= is_foreign;
        let Some(value) = value else { return false };
        let is_part = matches!(name, Name::Re | Name::Im | Name::X | Name::Y);
        let is_label = matches!(name, Name::Period | Name::Preperiod) && self.has_begun();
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
        let View { line, cells, is_foreign } = std::mem::take(self);
        let row = match is_foreign {
            true => Err("the view is not of the Mandelbrot set, z^2 + c".into()),
            false => record::row(&cells, false).map(|(row, _)| row),
        };
        Some(Line { line, row })
    }
}
