//! Decides what each line is, from what the lines before it were.

use super::fields::{self, Splitter, unbracketed};
use super::header::{self, Header};
use super::location::{Setting, View};
use super::markup::{self, quoted};
use super::nested::{self, Nest};
use super::record::{self, MISSING, Shape};
use super::tokens::{self, Token, Value};
use crate::number::Real;
use crate::row::{Kind, Line, Purpose, Row};
use crate::text::names::Name;
use std::collections::VecDeque;

const MAX_TITLES: usize = 20;

pub struct Table {
    purpose: Purpose,
    splitter: Splitter,
    nest: Nest,
    view: View,
    /// With whether it is still to be dropped if the first row does not fit it.
    header: Option<(Header, bool)>,
    section: Option<Kind>,
    /// From a heading of its own, for the periods below it.
    preperiod: u32,
    /// The line and the shape of the section's first row.
    shape: Option<(u64, Shape)>,
    /// Whether the whole number before the point counts the rows.
    is_numbered: bool,
    /// Lines that are no rows, since the start of the list or of the section.
    titles: usize,
    /// The first title, until a row or a header shows that this is a list.
    lone_title: Option<(u64, String)>,
    has_rows: bool,
    /// Whether there has been a row since the last heading.
    in_section: bool,
    said: Vec<&'static str>,
    pub ready: VecDeque<Line>,
    /// What was passed over or assumed.
    pub notes: Vec<String>,
}

impl Table {
    pub fn new(purpose: Purpose) -> Table {
        Table {
            purpose,
            splitter: Splitter::new(),
            nest: Nest::default(),
            view: View::default(),
            header: None,
            section: None,
            preperiod: 0,
            shape: None,
            is_numbered: false,
            titles: 0,
            lone_title: None,
            has_rows: false,
            in_section: false,
            said: Vec::new(),
            ready: VecDeque::new(),
            notes: Vec::new(),
        }
    }

    pub fn is_in_brackets(&self) -> bool {
        self.nest.open_since().is_some()
    }

    pub fn take(&mut self, text: &str, line: u64) {
        let (before, section) = (self.ready.len(), self.section);
        if let Err(cause) = self.classify(text, line) {
            self.ready.push_back(Line { line, row: Err(cause) });
        }
        let in_section = self.in_section;
        self.label_since(before, section);
        // A heading also ends the location above it.
        self.in_section &= in_section || section == self.section;
    }

    pub fn finish(&mut self) {
        let (before, had_view) = (self.ready.len(), self.view.has_begun());
        self.ready.extend(self.view.finish());
        let was_open = self.is_in_brackets();
        self.nest.abandon(&mut self.ready);
        self.label_since(before, self.section);
        let is_list = was_open || had_view || self.has_rows || self.header.is_some();
        let title = self.lone_title.take().filter(|_| !is_list);
        let title = title.map(|(line, text)| (line, text + " is not a point, and none follows"));
        self.ready.extend(title.map(|(line, cause)| Line { line, row: Err(cause) }));
    }

    fn label_since(&mut self, before: usize, section: Option<Kind>) {
        for row in self.ready.range_mut(before..).filter_map(|line| line.row.as_mut().ok()) {
            row.label = row.label.or(section);
            (self.has_rows, self.in_section, self.titles) = (true, true, 0);
        }
    }

    fn classify(&mut self, whole: &str, line: u64) -> Result<(), String> {
        let (text, comment) = markup::content(whole);
        if self.is_in_brackets() {
            self.nest.resume(text, line, &mut self.ready);
            return Ok(());
        }
        if text.trim_matches(|c: char| c.is_whitespace() || ",;|\"".contains(c)).is_empty() {
            self.take_comment(comment.trim_start_matches(['#', '%', '/', '!']), line);
            return Ok(());
        }
        let (whole, text) = (text, markup::after_bullet(text));
        if text.len() < whole.len() && whole.trim_start().starts_with(char::is_numeric) {
            self.note_once("a first number that ends in . or ) is taken to number the rows");
        }
        if markup::is_command(text.trim_start()) {
            self.in_section = false;
            return self.title(text, line);
        }
        let setting = Setting::of(text, line);
        let is_unknown = setting.as_ref().is_some_and(|setting| setting.name == Name::Other);
        if setting.is_some_and(|setting| self.view.take(setting, line, &mut self.ready)) {
            if !self.view.has_begun() {
                self.lone_title.get_or_insert((line, quoted(text.trim())));
            }
            return Ok(());
        }
        let is_group = text.starts_with('[') && !text.contains(|c: char| c.is_ascii_digit());
        if self.view.has_begun() && (is_group || is_unknown) {
            self.note_once(
                "of a location, only Re, Im, the zoom or radius, and the period are read",
            );
            return Ok(());
        }

        let text = fields::unquoted(text);
        let inside = unbracketed(text);
        let named = self.header.map(|(header, _)| header.separator);
        let named = named.filter(|&named| named != b' ' && inside.as_bytes().contains(&named));
        let separator = named.unwrap_or_else(|| fields::separator(inside));
        let decimal_comma = separator != b',' || fields::is_complex_with_commas(inside);
        let tokens = tokens::of(text, decimal_comma, line);
        if self.take_section(&tokens, text, line) {
            return Ok(());
        }
        let has_number = tokens.iter().filter_map(Token::value).any(|value| value.re.is_some());
        let may_be_header = !has_number && (!self.in_section || self.header.is_some());
        if may_be_header && self.take_header(inside, separator, false) {
            self.in_section = false;
            return self.title(text, line);
        }
        // A lone `(` is a pair that was cut short, and no list.
        let is_cut = text.trim_start().starts_with('(') && !text.contains(')');
        if nested::starts(&tokens)
            && !is_cut
            && (inside.len() == text.len() || self.header.is_none())
        {
            self.ready.extend(self.view.finish());
            self.nest.take(tokens, line, &mut self.ready);
            return Ok(());
        }
        match self.rows(inside, separator, tokens, line) {
            Ok(_) if text.matches('"').count() % 2 == 1 => {
                Err("a quote is not closed: a field may not span lines".into())
            }
            Ok(rows) => {
                self.ready.extend(self.view.finish());
                let label = header::section(&tokens::of(comment, false, line));
                let row =
                    |row: Row| Line { line, row: Ok(Row { label: row.label.or(label), ..row }) };
                self.ready.extend(rows.into_iter().map(row));
                Ok(())
            }
            Err(cause) if self.in_section => Err(cause),
            Err(_) if is_unknown || is_title(&self.fields(inside, separator), separator) => {
                self.title(text, line)
            }
            Err(cause) => Err(cause),
        }
    }

    /// A comment may be a section's heading, or a header.
    fn take_comment(&mut self, comment: &str, line: u64) {
        const MOST_WORDS: usize = 8;
        if comment.split_whitespace().count() > MOST_WORDS {
            return;
        }
        let is_section = self.take_section(&tokens::of(comment, false, line), comment, line);
        if !is_section && !self.has_rows && self.header.is_none_or(|(_, doubtful)| doubtful) {
            self.take_header(comment, fields::separator(comment), true);
        }
    }

    fn take_section(&mut self, tokens: &[Token], text: &str, line: u64) -> bool {
        let is_word = |token: &Token| matches!(token, Token::Word(_));
        let alone = header::lone_preperiod(tokens);
        self.section = match (header::section(tokens), alone) {
            (Some(kind), _) if kind.is_centre() && tokens.iter().any(is_word) => {
                Some(Kind { preperiod: self.preperiod, ..kind })
            }
            (Some(kind), _) => Some(kind),
            (None, Some(preperiod)) => self.section.map(|kind| Kind { preperiod, ..kind }),
            (None, None) => return false,
        };
        self.preperiod = alone.unwrap_or(self.preperiod);
        self.ready.extend(self.view.finish());
        self.view.follow_heading();
        (self.shape, self.titles, self.in_section) = (None, 0, false);
        // A list of sections that hold no row is still no list.
        let _ = self.title(text, line);
        true
    }

    fn take_header(&mut self, text: &str, separator: u8, is_comment: bool) -> bool {
        let header = Header::find(&self.fields(text, separator), separator);
        let header = header.map(|header| (header, is_comment || header.is_doubtful()));
        self.header = header.or(self.header);
        header.is_some()
    }

    fn title(&mut self, text: &str, line: u64) -> Result<(), String> {
        let text = quoted(text.trim());
        self.titles += 1;
        if self.titles > MAX_TITLES {
            return Err(format!("{text} is not a point, nor is any line before it"));
        }
        let repeats = self.has_rows && (self.titles == 1 || self.header.is_some());
        if !repeats {
            self.notes.push(format!("line {line} is a heading: {text}"));
        }
        self.lone_title.get_or_insert((line, text));
        Ok(())
    }

    fn note_once(&mut self, text: &'static str) {
        if !self.said.contains(&text) {
            self.said.push(text);
            self.notes.push(text.into());
        }
    }

    fn fields(&mut self, text: &str, separator: u8) -> Vec<String> {
        let mut fields = self.splitter.split(text, separator);
        if separator == b'\t' && self.header.is_none_or(|(header, _)| header.columns == 2) {
            // Tabs also indent and align.
            fields.retain(|field| !field.is_empty());
        }
        fields
    }

    fn rows(
        &mut self,
        text: &str,
        separator: u8,
        tokens: Vec<Token>,
        line: u64,
    ) -> Result<Vec<Row>, String> {
        if tokens.iter().any(|token| matches!(token, Token::Word(word) if is_summary(word))) {
            return Err("this is a spreadsheet's summary row, not a point: remove it".into());
        }
        let Some((header, is_doubtful)) = self.header else {
            return self.by_position(text, tokens, line);
        };
        let fields = self.fields(text, separator);
        let is_divided = fields.len() >= header.columns || fields.iter().any(String::is_empty);
        let mut columns = match separator != b' ' && is_divided {
            true => header.fields(&fields, line),
            false => header.columns(tokens.clone()),
        };
        // pandas and R print a first column that the header does not name.
        let is_index =
            |first: &[Token]| matches!(first, [Token::Value(Value { whole: Some(_), .. })]);
        if b" \t".contains(&separator)
            && header.columns > 2
            && !is_doubtful
            && columns.len() == header.columns + 1
            && is_index(&columns[0])
        {
            self.note_once("the first column is taken to number the rows");
            columns.remove(0);
        }
        let is_judged = self.purpose == Purpose::Roots;
        if is_judged && header.gives_tolerance() {
            self.note_once("the column of radii or zooms gives the tolerance");
        }
        let row = header.row(&columns, is_judged);
        if is_doubtful && (row.is_err() || columns.len() != header.columns) {
            if let Ok(rows) = self.by_position(text, tokens, line) {
                self.header = None;
                return Ok(rows);
            }
        } else {
            self.header = Some((header, false));
        }
        Ok(vec![row?])
    }

    fn by_position(
        &mut self,
        text: &str,
        tokens: Vec<Token>,
        line: u64,
    ) -> Result<Vec<Row>, String> {
        check_punctuation(text, &tokens)?;
        let (cells, is_judged) = (record::cells(tokens), self.purpose == Purpose::Roots);
        let has_labels = self.shape.is_some_and(|(_, shape)| shape.labels != (0, 0));
        let (mut row, shape) =
            match record::row(&cells, is_judged || has_labels || self.section.is_some()) {
                Ok(found) => found,
                Err(cause) => return record::several(&cells).ok_or(cause),
            };
        let (first_line, first) = *self.shape.get_or_insert((line, shape));
        if line == first_line {
            self.is_numbered = shape.labels != (0, 0) && row.label.is_none();
            let as_root = record::row(&cells, true).ok().and_then(|(row, _)| row.label);
            let may_have_period = as_root.is_some_and(|label| label.period > 2);
            match shape.labels {
                _ if self.is_numbered => {
                    self.note_once("the first column is taken to number the rows")
                }
                (0, 0) if row.label.is_none() && may_have_period => self.note_once(
                    "two columns are read as Re and Im: if one is a period, add a header",
                ),
                (0, 0) => {}
                (1, 0) => self.note_once("the first column is taken as the period"),
                (_, 1) => self.note_once("the number after the point is taken as the period"),
                _ => self.note_once("the two whole numbers are taken as preperiod and period"),
            }
        }
        if shape.unused > 0 {
            self.note_once("the numbers after the point and its label are passed over");
        }
        // Each row of roots is judged alone. Elsewhere, a row that differs may have lost a number.
        let is_root = || record::could_be_root(&Value::of(row.point.clone(), line));
        let is_lone =
            shape.numbers == 1 && row.point.im.sign().is_eq() && row.point.re.sign().is_gt();
        if shape != first
            && shape.numbers > 0
            && first.numbers > 0
            && !(is_judged && !is_lone && is_root())
        {
            let (text, count, expected) = (quoted(text.trim()), shape.numbers, first.numbers);
            return Err(match count == expected {
                true => format!("{text} has other columns than line {first_line}: add a header"),
                false => {
                    format!("{text} has {count} field(s), but line {first_line} has {expected}")
                }
            });
        }
        row.label = row.label.filter(|_| !self.is_numbered);
        Ok(vec![row])
    }
}

/// Refuses what can be read in two ways, or hides a loss.
fn check_punctuation(text: &str, tokens: &[Token]) -> Result<(), String> {
    if fields::is_cut_decimal(text) {
        let text = quoted(text.trim());
        return Err(format!("{text} is ambiguous: write a decimal point, or give both parts one"));
    }
    let is_comma = |token: &Token| matches!(token, Token::Comma);
    let start = tokens.iter().take_while(|token| is_comma(token)).count();
    let end = tokens.iter().rposition(|token| !is_comma(token)).map_or(start, |last| last + 1);
    let is_half = matches!(&tokens[start..end], [Token::Value(value)] if value.is_real());
    let is_cut = is_half && tokens.len() > 1 && !text.trim_start().starts_with('|');
    let has_gap = tokens[start..end].windows(3).any(|three| match three {
        [Token::Comma, Token::Comma, after] => after.value().is_some(),
        _ => false,
    });
    if is_cut || has_gap {
        return Err(MISSING.into());
    }
    let is_text = |token: &Token| matches!(token, Token::Word(_) | Token::Junk(_));
    // A spreadsheet may write -0.5 as `(0.5)`.
    let numbers = &tokens[..tokens.iter().position(is_text).unwrap_or(tokens.len())];
    let is_enclosed = |rest: &[Token]| match rest {
        [Token::Open, Token::Value(value), Token::Close, ..] => {
            value.real().is_some_and(|real| real.sign().is_gt())
                && (value.whole.is_none() || rest.get(3).is_some_and(is_comma))
        }
        _ => false,
    };
    if (0..numbers.len()).any(|at| is_enclosed(&numbers[at..])) {
        return Err("a number alone in brackets may be negative: write its sign".into());
    }
    let is_open = tokens::depth(tokens) > 0 && !tokens.iter().any(is_text);
    if is_open { Err("a bracket is not closed".into()) } else { Ok(()) }
}

fn is_summary(word: &str) -> bool {
    let names = ["total", "totals", "subtotal", "sum", "mean", "average"];
    names.iter().any(|name| word.eq_ignore_ascii_case(name))
}

/// Whether a line that is no point is text, and not a point with a mistake in it.
fn is_title(fields: &[String], separator: u8) -> bool {
    let first = fields.iter().find(|field| !field.is_empty()).map_or("", String::as_str);
    let start = first.trim_start_matches(['(', '[', '{', '+', '-', '.']).to_lowercase();
    let is_value = start.starts_with(|letter: char| letter.is_ascii_digit() || letter == '#')
        || ["nan", "inf", "infinity", "na", "n/a"].contains(&&*start);
    // A title may hold a whole number among its words, as in "Table 10".
    let is_number = |field: &String| {
        Real::parse(field).is_ok() && (separator != b' ' || field.contains(['.', ',']))
    };
    !is_value && !fields.iter().any(is_number)
}
