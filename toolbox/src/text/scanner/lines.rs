//! Text to lines, whatever their ends.

use std::io::{self, BufRead, BufReader, Read};

/// Room for two numbers of the greatest length.
pub const MAX_LINE_BYTES: usize = 1 << 22;
/// A list in brackets may be one line of any length, and comes in pieces of about this size.
const PIECE_BYTES: usize = 1 << 15;

pub struct Lines<R> {
    source: BufReader<R>,
    bytes: Vec<u8>,
    after_return: bool,
    /// The number of the line that was last handed out, from 1.
    pub number: u64,
    /// Whether more of that line is to come.
    within: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(source: R) -> Lines<R> {
        let source = BufReader::with_capacity(1 << 16, source);
        Lines { source, bytes: Vec::new(), after_return: false, number: 0, within: false }
    }

    /// The next line without its end, or `None` after the last. It stops early in a line that is
    /// longer than [`MAX_LINE_BYTES`]. A long line whose start `is_list` is cut after commas.
    pub fn next(&mut self, is_list: impl Fn(&[u8]) -> bool) -> io::Result<Option<&[u8]>> {
        self.bytes.clear();
        self.number += u64::from(!std::mem::take(&mut self.within));
        while self.bytes.len() <= MAX_LINE_BYTES {
            let chunk = self.source.fill_buf()?;
            if chunk.is_empty() {
                return Ok((!self.bytes.is_empty()).then_some(&self.bytes));
            }
            if std::mem::take(&mut self.after_return) && chunk[0] == b'\n' {
                self.source.consume(1);
                continue;
            }
            let end = chunk.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let length = end.unwrap_or(chunk.len());
            let start = if self.bytes.is_empty() { chunk } else { &self.bytes };
            let skip = PIECE_BYTES.saturating_sub(self.bytes.len());
            let comma = chunk[..length].iter().skip(skip).position(|&byte| byte == b',');
            if let Some(comma) = comma.filter(|_| is_list(start)) {
                self.bytes.extend_from_slice(&chunk[..=skip + comma]);
                self.source.consume(skip + comma + 1);
                self.within = true;
                break;
            }
            self.bytes.extend_from_slice(&chunk[..length]);
            self.after_return = chunk.get(length) == Some(&b'\r');
            self.source.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                break;
            }
        }
        Ok(Some(&self.bytes))
    }
}
