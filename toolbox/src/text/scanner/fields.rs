//! A line of text to its fields.

use csv_core::{ReadFieldResult, ReaderBuilder};

const SEPARATORS: [u8; 5] = *b";|,\t ";
/// A line is split into no more, which bounds the memory that it takes.
const MAX_FIELDS: usize = 1024;

/// What is inside `(...)`, `[...]` or `{...}`, which a comma may follow; else the text itself.
pub fn unbracketed(text: &str) -> &str {
    let item = text.trim().trim_end_matches([',', ';']);
    let inside = |(open, close)| item.strip_prefix(open)?.strip_suffix(close);
    let inside = [('(', ')'), ('[', ']'), ('{', '}')].into_iter().find_map(inside);
    inside.filter(|inside| !inside.contains(['(', '[', '{'])).unwrap_or(text)
}

/// What is inside the quotes, if they enclose the whole line.
pub fn unquoted(text: &str) -> &str {
    let inside = text.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.filter(|inside| !inside.contains('"')).unwrap_or(text)
}

/// Whether the line is like `-1,75`: one number with a decimal comma, or two?
pub fn is_cut_decimal(text: &str) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    let bare = text.trim().trim_start_matches(['+', '-']).trim_matches(',');
    bare.split_once(',').is_some_and(|(whole, rest)| {
        let digits = rest.trim_end_matches(['i', 'j']);
        is_digits(whole) && is_digits(digits) && rest.len() > 1
    })
}

/// Whether the line is like `1,5+2,5i`.
pub fn is_complex_with_commas(text: &str) -> bool {
    let text = text.trim().trim_end_matches([',', ';']);
    let is_decimal = |part: &str| part.matches(',').count() < 2 && !part.ends_with([',', ' ']);
    text.ends_with(['i', 'j', 'I', 'J', 'm'])
        && !text.contains(['.', '(', '[', '{'])
        && !text.contains(", ")
        && text.split(['+', '-']).all(|part| is_decimal(part.trim()))
}

/// The character that separates the fields of this line.
pub fn separator(line: &str) -> u8 {
    let bytes = line.trim().as_bytes();
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let may_be_decimal = |at: usize| at > 0 && is_digit(at - 1) && is_digit(at + 1);
    let separates = |separator: &u8| match separator {
        b',' => (0..bytes.len()).any(|at| bytes[at] == b',' && !may_be_decimal(at)),
        other => bytes.contains(other),
    };
    SEPARATORS.into_iter().find(separates).unwrap_or(b',')
}

/// Splits lines by the rules of CSV quoting.
pub struct Splitter {
    /// One for each separator, as they are slow to build.
    readers: Vec<(u8, csv_core::Reader)>,
    field: Vec<u8>,
}

impl Splitter {
    pub fn new() -> Splitter {
        Splitter { readers: Vec::new(), field: Vec::new() }
    }

    /// The fields, trimmed and unquoted, without empty ones at the end.
    pub fn split(&mut self, line: &str, separator: u8) -> Vec<String> {
        let known = self.readers.iter().position(|(known, _)| *known == separator);
        let index = known.unwrap_or_else(|| {
            self.readers.push((separator, ReaderBuilder::new().delimiter(separator).build()));
            self.readers.len() - 1
        });
        let reader = &mut self.readers[index].1;
        reader.reset();
        self.field.resize(line.len() + 1, 0);

        let (mut rest, mut fields) = (line.as_bytes(), Vec::new());
        loop {
            // A quote opens a field only as its first character.
            rest = &rest[rest.iter().take_while(|&&byte| byte == b' ').count()..];
            let (result, read, written) = reader.read_field(rest, &mut self.field);
            rest = &rest[read..];
            // Spreadsheets keep long numbers as text in the forms '1.5 and ="1.5".
            let field = String::from_utf8_lossy(&self.field[..written]);
            fields.push(field.trim().trim_start_matches('=').trim_matches(['"', '\'']).to_owned());
            if result != (ReadFieldResult::Field { record_end: false }) {
                break;
            }
            if fields.len() == MAX_FIELDS {
                fields.push(String::from_utf8_lossy(rest).replace(char::from(separator), ""));
                break;
            }
        }
        fields.truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |at| at + 1));
        fields
    }
}
