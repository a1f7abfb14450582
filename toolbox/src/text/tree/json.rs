//! JSON to trees: one for each value of the file, as in JSON Lines, or several for a large one.
//!
//! The parser hands over each number as it is written, so no digit is lost.

use super::node::{Content, MAX_DEPTH, MAX_KEY_CHARS, Node, TOO_DEEP};
use super::record;
use super::walk::Walk;
use crate::row::Line;
use crate::text::notes::Notes;
use json_event_parser::{JsonEvent, LowLevelJsonParser};
use mandelcert_certificates::Error;
use mandelcert_cli::plain;
use std::io::Read;
use std::path::{Path, PathBuf};

/// Room for two numbers of the greatest length in one string.
const MAX_TOKEN_BYTES: usize = 1 << 22;
const CHUNK_BYTES: usize = 1 << 16;
/// A value weighs 1, and 1 more for each 64 bytes. A heavier tree is handed on in pieces.
const MAX_WEIGHT: usize = 1 << 18;

/// Whether JSON that starts so has a member with a name. An error says why it is no JSON.
pub fn probe(start: &str, is_all: bool) -> Result<bool, String> {
    let all = start.trim_end_matches('\x1a').as_bytes();
    let (mut parser, mut rest) = (LowLevelJsonParser::new(), all.trim_ascii_start());
    let (mut depth, mut has_key) = (0usize, false);
    while depth > 0 || !rest.is_empty() {
        let parsed = parser.parse_next(rest, is_all);
        rest = &rest[parsed.consumed_bytes..];
        match parsed.event {
            Some(Ok(JsonEvent::StartArray | JsonEvent::StartObject)) => depth += 1,
            Some(Ok(JsonEvent::EndArray | JsonEvent::EndObject)) => depth -= 1,
            Some(Ok(event)) if depth > 0 => has_key |= matches!(event, JsonEvent::ObjectKey(_)),
            None => break,
            Some(event) => {
                let mut place = Place::START;
                place.pass(&all[..all.len() - rest.len()]);
                let cause = event.err().map(|error| plain(error.message()));
                let cause = cause.as_deref().unwrap_or("a value is not in brackets");
                return Err(format!("line {} is not JSON ({cause})", place.line));
            }
        }
        if depth == 0 {
            (parser, rest) = (LowLevelJsonParser::new(), rest.trim_ascii_start());
        }
    }
    Ok(has_key)
}

/// A list or a record whose end has not come yet.
struct Open {
    line: u64,
    key: String,
    members: Vec<Node>,
    /// Of the members.
    weight: usize,
    is_record: bool,
    /// Whether earlier members have been handed on.
    is_cut: bool,
}

impl Open {
    fn node(&self, members: Vec<Node>) -> Node {
        let content = match (self.is_record, self.is_cut) {
            (true, _) => Content::Record(members),
            (false, true) => Content::Piece(members),
            (false, false) => Content::List(members),
        };
        Node { line: self.line, key: self.key.clone(), content }
    }
}

/// Builds trees from the parser's events.
struct Builder {
    open: Vec<Open>,
    key: String,
    walk: Walk,
}

impl Builder {
    fn take(&mut self, event: JsonEvent, line: u64) -> Result<(), &'static str> {
        let key = std::mem::take(&mut self.key);
        let single = |key, content| (Node { line, key, content }, 0);
        let (node, inside) = match event {
            JsonEvent::ObjectKey(name) => {
                self.key = name.chars().take(MAX_KEY_CHARS).collect();
                return Ok(());
            }
            JsonEvent::StartArray | JsonEvent::StartObject => {
                let is_record = matches!(event, JsonEvent::StartObject);
                let members = Vec::new();
                self.open.push(Open { line, key, members, weight: 0, is_record, is_cut: false });
                return if self.open.len() > MAX_DEPTH { Err(TOO_DEEP) } else { Ok(()) };
            }
            JsonEvent::EndArray | JsonEvent::EndObject => {
                let mut open = self.open.pop().ok_or("a bracket closes nothing")?;
                let members = std::mem::take(&mut open.members);
                let node = open.node(members);
                if open.is_cut && open.is_record && record::has_late_label(&node) {
                    self.walk
                        .notes
                        .once("a label after so long a list is passed over: put it first");
                }
                (node, open.weight)
            }
            JsonEvent::String(text) | JsonEvent::Number(text) => {
                single(key, Content::Text(text.into_owned()))
            }
            JsonEvent::Boolean(flag) => single(key, Content::Text(flag.to_string())),
            JsonEvent::Null => single(key, Content::Null),
        };
        let Some(parent) = self.open.last_mut() else {
            self.walk.take(&node);
            return Ok(());
        };
        parent.weight += 1 + inside + (node.key.len() + node.text().map_or(0, str::len)) / 64;
        parent.members.push(node);
        if self.open.iter().map(|open| open.weight).sum::<usize>() > MAX_WEIGHT {
            self.hand_on();
        }
        Ok(())
    }

    /// Hands on what the heaviest open value holds so far, within those around it. Each record
    /// keeps the members that speak of its later ones.
    fn hand_on(&mut self) {
        let heaviest = (0..self.open.len()).max_by_key(|&at| self.open[at].weight).unwrap_or(0);
        let mut tree = None;
        for open in self.open[..=heaviest].iter_mut().rev() {
            let kept = if open.is_record { record::lasting(&open.members) } else { Vec::new() };
            (open.weight, open.is_cut) = (kept.len(), true);
            let mut members = std::mem::replace(&mut open.members, kept);
            members.extend(tree.take());
            tree = Some(open.node(members));
        }
        tree.iter().for_each(|tree| self.walk.take(tree));
    }
}

/// How far the bytes at hand have been parsed.
struct Place {
    at: usize,
    line: u64,
    after_return: bool,
}

impl Place {
    const START: Place = Place { at: 0, line: 1, after_return: false };

    fn pass(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.line += u64::from(byte == b'\r' || (byte == b'\n' && !self.after_return));
            self.after_return = byte == b'\r';
        }
        self.at += bytes.len();
    }
}

/// An `Err` ends the file.
pub struct Reader<R> {
    source: R,
    path: PathBuf,
    parser: LowLevelJsonParser,
    builder: Builder,
    bytes: Vec<u8>,
    parsed: Place,
    is_drained: bool,
    has_ended: bool,
}

impl<R: Read> Reader<R> {
    /// `source` is in UTF-8, and `path` is its name in errors.
    pub fn new(source: R, path: &Path, walk: Walk) -> Reader<R> {
        Reader {
            source,
            path: path.to_owned(),
            parser: LowLevelJsonParser::new(),
            builder: Builder { open: Vec::new(), key: String::new(), walk },
            bytes: Vec::new(),
            parsed: Place::START,
            is_drained: false,
            has_ended: false,
        }
    }

    pub fn notes(&mut self) -> &mut Notes {
        &mut self.builder.walk.notes
    }

    fn fault(&self, cause: &str) -> Error {
        Error::damaged(&self.path, format!("line {}: {cause}", self.parsed.line))
    }

    /// Reads as much again as is waiting, so that a long token is not parsed often.
    fn fill(&mut self) -> Result<(), Error> {
        self.bytes.drain(..std::mem::take(&mut self.parsed.at));
        if self.bytes.len() > MAX_TOKEN_BYTES {
            return Err(self.fault("a value is longer than 4 MiB"));
        }
        let wanted = CHUNK_BYTES.max(self.bytes.len());
        let read = self.source.by_ref().take(wanted as u64).read_to_end(&mut self.bytes);
        self.is_drained = read.map_err(Error::io(&self.path))? < wanted;
        // Names may be in another code page. A character that the chunk cuts is left for the next.
        let mut from = 0;
        while let Err(error) = std::str::from_utf8(&self.bytes[from..])
            && error.error_len().is_some()
        {
            from += error.valid_up_to();
            self.bytes[from] = b'?';
        }
        Ok(())
    }

    /// Takes one event, or reads more bytes.
    fn advance(&mut self) -> Result<(), Error> {
        if self.builder.open.is_empty() {
            let is_blank = |byte: &&u8| byte.is_ascii_whitespace() || **byte == 0x1a;
            let rest = &self.bytes[self.parsed.at..];
            self.parsed.pass(&rest[..rest.iter().take_while(is_blank).count()]);
            self.parser = LowLevelJsonParser::new();
            if self.is_drained && self.parsed.at == self.bytes.len() {
                self.builder.walk.finish();
                self.has_ended = true;
                return Ok(());
            }
        }
        let rest = &self.bytes[self.parsed.at..];
        let parsed = self.parser.parse_next(rest, self.is_drained);
        self.parsed.pass(&rest[..parsed.consumed_bytes]);
        let taken = parsed.event.map(|event| match event {
            Ok(event) => self.builder.take(event, self.parsed.line).map_err(str::to_owned),
            Err(error) => Err(format!("this is not JSON: {}", plain(error.message()))),
        });
        match taken {
            Some(taken) => taken.map_err(|cause| self.fault(&cause)),
            None if self.is_drained => Err(self.fault("this is not JSON: it ends too soon")),
            None => self.fill(),
        }
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Line, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.builder.walk.ready.is_empty() && !self.has_ended {
            if let Err(error) = self.advance() {
                self.has_ended = true;
                return Some(Err(error));
            }
        }
        self.builder.walk.ready.pop_front().map(Ok)
    }
}
