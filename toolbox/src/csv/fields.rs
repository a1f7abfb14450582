//! A line of text to its fields.

use csv_core::{ReadFieldResult, ReaderBuilder};
use std::borrow::Cow;

const SEPARATORS: [u8; 5] = *b";|,\t ";
/// A line is split into no more, which bounds the memory that it takes.
const MAX_FIELDS: usize = 1024;

/// The line without its comment, and with typographic characters made plain.
pub fn content(bytes: &[u8]) -> Cow<'_, str> {
    let comment = bytes.iter().position(|&byte| byte == b'#').filter(|&at| {
        // `#N/A` in a spreadsheet's cell is a bad value, not a comment.
        let is_error = |name: &[u8]| bytes[at + 1..].starts_with(name);
        ![&b"N/A"[..], b"NUM!", b"VALUE!", b"REF!", b"DIV/0", b"NAME?"].into_iter().any(is_error)
    });
    let text = String::from_utf8_lossy(&bytes[..comment.unwrap_or(bytes.len())]);
    if ["%", "//", "!", "```"].iter().any(|start| text.trim_start().starts_with(start)) {
        return Cow::Borrowed("");
    }
    if text.is_ascii() && !text.contains('\x1a') {
        return text;
    }
    let plain = |letter| match letter {
        '\u{feff}' | '\u{200b}' | '\x1a' => None,
        '\u{2212}' | '\u{2013}' => Some('-'),
        '\u{201c}' | '\u{201d}' => Some('"'),
        '\u{a0}' | '\u{2009}' | '\u{202f}' => Some(' '),
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(letter) - 0xfee0), // Full width.
        other => Some(other),
    };
    text.chars().filter_map(plain).collect()
}

/// What is inside `(...)`, `[...]` or `{...}`, which a comma may follow; else the text itself.
pub fn unbracketed(text: &str) -> &str {
    let item = text.trim().trim_end_matches([',', ';']);
    let inside = |(open, close)| item.strip_prefix(open)?.strip_suffix(close);
    let inside = [('(', ')'), ('[', ']'), ('{', '}')].into_iter().find_map(inside);
    inside.filter(|inside| !inside.contains(['(', '[', '{'])).unwrap_or(text)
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
