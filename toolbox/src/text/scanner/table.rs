//! Decides what each line is, from what the lines before it were.

use super::fields::{self, Splitter, unbracketed};
use super::guess::{Guess, Survey};
use super::header::{self, Header};
use super::location::{Setting, View};
use super::nested::{self, Nest};
use crate::columns::Columns;
use crate::number::Real;
use crate::row::{Kind, Line, Purpose, Row};
use crate::text::cells::label;
use crate::text::cells::markup::{self, quoted};
use crate::text::cells::names::Name;
use crate::text::cells::record::{self, MISSING, Shape};
use crate::text::cells::tokens::{self, Token, Value};
use crate::text::notes::Notes;
use std::collections::VecDeque;
use std::sync::Arc;

const MAX_TITLES: usize = 20;
const MAX_HEADING_WORDS: usize = 8;

pub struct Table {
    purpose: Purpose,
    splitter: Splitter,
    nest: Nest,
    view: View,
    header: Option<Header>,
    /// What the first lines showed, when they were read in advance.
    guess: Guess,
    /// The first rows, if they are being read in advance.
    pub survey: Option<Survey>,
    /// The label of the section, and the heading that gave it.
    section: Option<(Kind, Arc<str>)>,
    /// Where the whole numbers that label rows without a header stand.
    label_from: Option<Arc<str>>,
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
    pub ready: VecDeque<Line>,
    pub notes: Notes,
}

impl Table {
    pub fn new(purpose: Purpose, columns: Option<Columns>, guess: Guess) -> Table {
        Table {
            purpose,
            splitter: Splitter::new(),
            nest: Nest::default(),
            view: View::default(),
            header: columns.map(Header::given),
            guess,
            survey: None,
            label_from: None,
            section: None,
            preperiod: 0,
            shape: None,
            is_numbered: false,
            titles: 0,
            lone_title: None,
            has_rows: false,
            in_section: false,
            ready: VecDeque::new(),
            notes: Notes::default(),
        }
    }

    pub fn is_in_brackets(&self) -> bool {
        self.nest.open_since().is_some()
    }

    pub fn take(&mut self, text: &str, line: u64) {
        let (before, section) = (self.ready.len(), self.section.clone());
        if let Err(cause) = self.classify(text, line) {
            self.ready.push_back(Line { line, row: Err(cause) });
        }
        let in_section = self.in_section;
        self.label_since(before, &section);
        // A heading also ends the location above it.
        self.in_section &= in_section || section == self.section;
    }

    pub fn finish(&mut self) {
        let (before, had_view) = (self.ready.len(), self.view.has_begun());
        self.ready.extend(self.view.finish());
        let was_open = self.is_in_brackets();
        self.nest.abandon(&mut self.ready);
        let section = self.section.take();
        self.label_since(before, &section);
        if let Some((kind, heading)) = section.filter(|_| self.has_rows && !self.in_section) {
            self.notes.once(format!("{heading} names {kind}, but labels no row: none follows it"));
        }
        let is_list = was_open
            || had_view
            || self.has_rows
            || self.header.as_ref().is_some_and(|h| h.separator.is_some());
        let title = self.lone_title.take().filter(|_| !is_list);
        let title = title.map(|(line, text)| (line, text + " is not a point, and none follows"));
        self.ready.extend(title.map(|(line, cause)| Line { line, row: Err(cause) }));
    }

    fn label_since(&mut self, before: usize, section: &Option<(Kind, Arc<str>)>) {
        for row in self.ready.range_mut(before..).filter_map(|line| line.row.as_mut().ok()) {
            if row.label.is_none() {
                (row.label, row.label_from) = section.clone().unzip();
            }
            (self.has_rows, self.in_section, self.titles) = (true, true, 0);
        }
    }

    fn classify(&mut self, whole: &str, line: u64) -> Result<(), String> {
        let (text, comment) = match markup::content(whole) {
            (text, comment) if !comment.is_empty() && self.is_cut_short(text, whole) => (whole, ""),
            parts => parts,
        };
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
            self.notes.once("a first number that ends in . or ) is taken to number the rows");
        }
        if markup::is_command(text.trim_start()) {
            self.in_section = false;
            return self.title(text, line);
        }
        let setting = Setting::of(text, line);
        let is_unknown = setting.as_ref().is_some_and(|setting| setting.name == Name::Other);
        if setting.as_ref().is_some_and(|setting| self.view.take(setting, line, &mut self.ready)) {
            if !self.view.has_begun() {
                self.lone_title.get_or_insert((line, quoted(text.trim())));
            }
            if let Some(survey) = &mut self.survey {
                survey.has_location |=
                    self.view.has_begun() && setting.is_some_and(|s| s.name != Name::X);
            }
            if let Some(kind) = header::remark(&tokens::of(comment, false, line)) {
                self.view.label(kind);
            }
            return Ok(());
        }
        let is_group = text.starts_with('[') && !text.contains(|c: char| c.is_ascii_digit());
        let has_location = self.view.has_begun() || self.guess.has_location;
        let is_setting =
            |setting: Setting| setting.is_no_point(&tokens::of(text, true, line), has_location);
        if setting.is_some_and(is_setting) || (self.view.has_begun() && (is_group || is_unknown)) {
            self.lone_title.get_or_insert((line, quoted(text.trim())));
            self.notes.once(match has_location {
                true => {
                    "of a location, only Re, Im, the zoom or radius, and the label are read".into()
                }
                false => format!("line {line} is a setting, not a point: {}", quoted(text.trim())),
            });
            return Ok(());
        }

        let text = fields::unquoted(text);
        let inside = unbracketed(text);
        let named = self.header.as_ref().and_then(|header| header.separator);
        let named = named.filter(|&named| named != b' ' && inside.as_bytes().contains(&named));
        let separator = named.unwrap_or_else(|| fields::separator(inside));
        let decimal_comma = separator != b',' || fields::is_complex_with_commas(inside);
        let tokens = tokens::of(text, decimal_comma, line);
        if self.take_section(&tokens, header::section(&tokens), text, line) {
            return Ok(());
        }
        let has_number = tokens.iter().filter_map(Token::value).any(|value| value.re.is_some());
        // A column's name may be a formula, such as `c_j (period 3*2^j)`.
        let has_formulas = || {
            let is_name =
                |field: &str| !field.trim().starts_with(|c: char| "+-.0123456789".contains(c));
            separator != b' '
                && inside.split(char::from(separator)).all(is_name)
                && !tokens.iter().filter_map(Token::value).any(Value::is_rounded)
                && record::row(&record::cells(tokens.clone()), true).is_err()
        };
        let may_be_header = match has_number {
            true => !self.has_rows && has_formulas(),
            false => !self.in_section || self.header.is_some(),
        };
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
            if self.header.as_ref().is_some_and(|header| header.separator.is_none()) {
                return Err("--columns is for a table, and this is a list in brackets".into());
            }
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
                let said = tokens::of(comment, false, line);
                let said = header::section(&said).or_else(|| header::remark(&said));
                for mut row in rows {
                    match (row.label, said) {
                        (None, Some(_)) => (row.label, row.label_from) = (said, Some("the comment".into())),
                        (Some(own), Some(said)) if own != said => self.notes.once(format!(
                            "line {line}: the row's label is {own}, and its comment's {said} is passed over"
                        )),
                        _ => {}
                    }
                    if !row.angles.is_empty() && self.header.is_none() {
                        self.notes.once("fractions are taken as external angles (see --columns)");
                    }
                    self.ready.push_back(Line { line, row: Ok(row) });
                }
                Ok(())
            }
            Err(cause) if self.in_section => Err(cause),
            Err(_) if is_unknown || is_title(&self.fields(inside, separator), separator) => {
                if self.take_remark(text, line) { Ok(()) } else { self.title(text, line) }
            }
            Err(cause) => Err(cause),
        }
    }

    /// Whether the `#` that ends `text` is part of a name: only the `whole` line fills the columns.
    fn is_cut_short(&mut self, text: &str, whole: &str) -> bool {
        let Some(Header { separator: Some(separator), width, .. }) = self.header else {
            return false;
        };
        let mut count = |text| self.fields(text, separator).len();
        separator != b' ' && !text.trim().is_empty() && count(text) < width && count(whole) == width
    }

    /// A comment may be a section's heading, or a header.
    fn take_comment(&mut self, comment: &str, line: u64) {
        let is_short = comment.split_whitespace().count() <= MAX_HEADING_WORDS;
        let tokens = if is_short { tokens::of(comment, false, line) } else { Vec::new() };
        let is_section = self.take_section(&tokens, header::section(&tokens), comment, line)
            || self.take_remark(comment, line);
        let is_open =
            !self.has_rows && self.header.as_ref().is_none_or(|header| header.is_doubtful);
        if is_short && !is_section && is_open {
            self.take_header(comment, fields::separator(comment), true);
        }
    }

    /// A comment or a title that states a type among other things heads a section. In a long one,
    /// the type must come first.
    fn take_remark(&mut self, text: &str, line: u64) -> bool {
        let Some(kind) = header::remark(&tokens::of(text, false, line)) else { return false };
        let start = text.split_whitespace().take(MAX_HEADING_WORDS).collect::<Vec<_>>().join(" ");
        if label::stated_in(&start) == Some(kind) {
            return self.take_section(&[], Some(kind), text, line);
        }
        self.notes
            .once(format!("line {line} names {kind} in passing, which is not taken as a label"));
        false
    }

    /// `kind` is the label that the line states, if any.
    fn take_section(
        &mut self,
        tokens: &[Token],
        kind: Option<Kind>,
        text: &str,
        line: u64,
    ) -> bool {
        let is_word = |token: &Token| matches!(token, Token::Word(_));
        let (alone, last) = (header::lone_preperiod(tokens), self.section.as_ref());
        let kind = match (kind, alone) {
            (Some(kind), _) if kind.is_centre() && tokens.iter().any(is_word) => {
                Some(Kind { preperiod: self.preperiod, ..kind })
            }
            (Some(kind), _) => Some(kind),
            (None, Some(preperiod)) => last.map(|(kind, _)| Kind { preperiod, ..*kind }),
            (None, None) => return false,
        };
        self.section = kind.map(|kind| (kind, format!("line {line}").into()));
        self.preperiod = alone.unwrap_or(self.preperiod);
        self.ready.extend(self.view.finish());
        self.view.follow_heading();
        (self.shape, self.titles, self.in_section) = (None, 0, false);
        // A list of sections that hold no row is still no list.
        let _ = self.title(text, line);
        true
    }

    /// `--columns` comes before any header.
    fn take_header(&mut self, text: &str, separator: u8, is_comment: bool) -> bool {
        let found = Header::find(self.fields(text, separator), separator, self.guess.is_rotation);
        let Some(found) = found else { return false };
        if self.header.as_ref().is_none_or(|header| header.separator.is_some()) {
            self.header = Some(Header { is_doubtful: is_comment || found.is_doubtful, ..found });
        }
        true
    }

    fn title(&mut self, text: &str, line: u64) -> Result<(), String> {
        let text = quoted(text.trim());
        self.titles += 1;
        if self.titles > MAX_TITLES {
            return Err(format!("{text} is not a point, nor is any line before it"));
        }
        let repeats = self.has_rows && (self.titles == 1 || self.header.is_some());
        if !repeats {
            self.notes.once(format!("line {line} is a heading: {text}"));
        }
        self.lone_title.get_or_insert((line, text));
        Ok(())
    }

    fn fields(&mut self, text: &str, separator: u8) -> Vec<String> {
        let mut fields = self.splitter.split(text, separator);
        // The bar that starts a row of Markdown ends no column.
        if separator == b'|' && text.trim_start().starts_with('|') && !fields.is_empty() {
            fields.remove(0);
        }
        if separator == b'\t' && self.header.as_ref().is_none_or(|header| header.width == 2) {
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
        if self.header.is_none() {
            return self.by_position(text, tokens, line);
        }
        let fields = self.fields(text, separator);
        let Some(header) = &mut self.header else { return Ok(Vec::new()) };
        let needed = match header.separator {
            Some(_) => header.width,
            None => header.layout.columns.used().max().map_or(0, |last| last + 1),
        };
        let is_divided =
            fields.len() >= needed || fields.iter().any(String::is_empty) || separator == b'|';
        let mut columns = match separator != b' ' && is_divided {
            true => header.fields(&fields, line),
            false => header.columns(tokens.clone()),
        };
        // pandas and R print a first column that the header does not name.
        let is_index =
            |first: &[Token]| matches!(first, [Token::Value(Value { whole: Some(_), .. })]);
        if b" \t".contains(&separator)
            && header.width > 2
            && !header.is_doubtful
            && columns.len().checked_sub(1) == Some(header.width)
            && is_index(&columns[0])
        {
            self.notes.once("the first column is taken to number the rows");
            columns.remove(0);
        }
        let (count, width) = (columns.len(), header.width);
        let row = match count > width {
            true => Err(format!("it has {count} fields, but the header has {width}")),
            false => header
                .layout
                .row(&columns, self.purpose == Purpose::Roots, |note| self.notes.once(note)),
        };
        // Empty fields at the end are not counted.
        let is_full = header.separator == Some(separator)
            && separator != b' '
            && text.split(char::from(separator)).count() == width;
        if header.is_doubtful && (row.is_err() || (count != width && !is_full)) {
            if let Ok(rows) = self.by_position(text, tokens, line) {
                self.header = None;
                return Ok(rows);
            }
            return Ok(vec![row?]);
        }
        header.is_doubtful = false;
        let row = row?;
        if !self.in_section {
            header.layout.note().into_iter().for_each(|note| self.notes.once(note));
        }
        if let Some(survey) = &mut self.survey {
            survey.take_named(&header.layout, &row);
        }
        Ok(vec![row])
    }

    fn by_position(
        &mut self,
        text: &str,
        tokens: Vec<Token>,
        line: u64,
    ) -> Result<Vec<Row>, String> {
        check_punctuation(text, &tokens)?;
        let (cells, is_judged) = (record::cells(tokens), self.purpose == Purpose::Roots);
        if let Some(survey) = &mut self.survey {
            survey.take(&cells);
        }
        if let Some(row) = self.guess.row(&cells, is_judged, &mut self.notes) {
            return Ok(vec![row?]);
        }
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
            if self.is_numbered {
                self.notes.once("the first column is taken to number the rows");
            } else if shape.labels == (0, 0) && row.label.is_none() && may_have_period {
                self.notes.once("two columns are read as Re and Im: if one is a period, add a header or give --columns");
            }
        }
        if let Some((place, role)) = shape.label_place().filter(|_| !self.is_numbered) {
            if line == first_line || shape != first {
                let point = shape.point_place();
                self.notes.once(format!("{place} {role}, and {point} (see --columns)"));
            }
            let known = self.label_from.take().filter(|known| **known == *place);
            self.label_from = Some(known.unwrap_or_else(|| place.into()));
            row.label_from = self.label_from.clone();
        }
        if shape.unused > 0 {
            self.notes.once(record::UNUSED);
        }
        // Each row of roots is judged alone. Elsewhere, a row that differs may have lost a number.
        let is_root = || Value::of(row.point.clone(), line).could_be_root();
        let is_lone =
            shape.numbers == 1 && row.point.im.sign().is_eq() && row.point.re.sign().is_gt();
        if shape != first
            && shape.numbers > 0
            && first.numbers > 0
            && !(is_judged && !is_lone && is_root())
        {
            let (text, count, expected) = (quoted(text.trim()), shape.numbers, first.numbers);
            return Err(match count == expected {
                true => format!(
                    "{text} has other columns than line {first_line}: add a header or give --columns"
                ),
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
