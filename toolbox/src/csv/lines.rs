//! Bytes to lines of text, whatever the encoding and the line ends.

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};
use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};

/// Room for two numbers of the greatest length.
pub const MAX_LINE_BYTES: usize = 1 << 22;

type Decoder<R> = DecodeReaderBytes<Chain<Cursor<Vec<u8>>, R>, Vec<u8>>;

pub struct Lines<R> {
    source: BufReader<Decoder<R>>,
    bytes: Vec<u8>,
    after_return: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(mut source: R) -> io::Result<Lines<R>> {
        let mut start = Vec::new();
        source.by_ref().take(2).read_to_end(&mut start)?;
        // UTF-16 without a byte-order mark shows in its first character. Give it one.
        let mark: &[u8] = match start[..] {
            [1..=0x7f, 0] => &[0xff, 0xfe],
            [0, 1..=0x7f] => &[0xfe, 0xff],
            _ => &[],
        };
        let source = Cursor::new([mark, &start].concat()).chain(source);
        let decoder = DecodeReaderBytesBuilder::new().utf8_passthru(true).build(source);
        let source = BufReader::with_capacity(1 << 16, decoder);
        Ok(Lines { source, bytes: Vec::new(), after_return: false })
    }

    /// The next line without its end, or `None` after the last. It stops early in a line that is
    /// longer than [`MAX_LINE_BYTES`].
    pub fn next(&mut self) -> io::Result<Option<&[u8]>> {
        self.bytes.clear();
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
