//! Bytes to UTF-8, with the start of the text at hand.

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};
use std::io::{self, Chain, Cursor, Read};

/// Room for three numbers of the greatest length.
const MAX_WHOLE_BYTES: u64 = 1 << 22;

type Replayed<R> = Chain<Cursor<Vec<u8>>, R>;

/// The whole text, from its first character.
pub type Decoded<R> = Replayed<DecodeReaderBytes<Replayed<R>, Vec<u8>>>;

/// UTF-16 is decoded, and other bytes are passed on. The first `length` are read at once.
pub fn decoded<R: Read>(mut source: R, length: usize) -> io::Result<Decoded<R>> {
    let mut first = Vec::new();
    source.by_ref().take(2).read_to_end(&mut first)?;
    // UTF-16 without a byte-order mark shows in its first character. Give it one.
    let mark: &[u8] = match first[..] {
        [1..=0x7f, 0] => &[0xff, 0xfe],
        [0, 1..=0x7f] => &[0xfe, 0xff],
        _ => &[],
    };
    let source = Cursor::new([mark, &first].concat()).chain(source);
    let mut decoder =
        DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(source);
    let mut start = Vec::new();
    decoder.by_ref().take(length as u64).read_to_end(&mut start)?;
    Ok(Cursor::new(start).chain(decoder))
}

/// The bytes that were read at once.
pub fn start<R>(text: &Decoded<R>) -> &[u8] {
    text.get_ref().0.get_ref()
}

/// All of a small text, [`normalised`]. The inner error says why it is refused.
pub fn whole(text: impl Read) -> io::Result<Result<String, String>> {
    let mut bytes = Vec::new();
    text.take(MAX_WHOLE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_WHOLE_BYTES {
        return Ok(Err("a view's file, or TOML, may have at most 4 MiB".into()));
    }
    let text = normalised(&bytes);
    let line = text.split_once('\0').map(|(before, _)| before.split('\n').count());
    let fault = line.map(|line| format!("line {line}: this is not text in UTF-8 or UTF-16"));
    Ok(fault.map_or(Ok(text), Err))
}

/// The text with line feeds for its line ends, and without what pasting adds: Markdown's fences,
/// and characters that do not show.
pub fn normalised(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n").replace('\r', "\n");
    let text = text.replace(['\x1a', '\u{feff}', '\u{200b}'], "").replace('\u{a0}', " ");
    text.split_inclusive('\n')
        .map(|line| if line.starts_with("```") { "\n" } else { line })
        .collect()
}
