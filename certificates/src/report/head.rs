//! What a file says of itself in its first bytes.

use super::{Command, FORMAT, Verdict};
use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};
use std::fmt;

/// A glance at a file that may be huge, cut short, unsigned, or no report at all. It is no ground
/// for believing anything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Head {
    /// Whether it gives the format of a report, of whichever version.
    pub is_report: bool,
    /// The verdict that it states.
    pub verdict: Option<Verdict>,
    /// The command that it states.
    pub command: Option<Command>,
}

impl Head {
    /// The bytes looked at. The checker writes these fields first.
    pub const LENGTH: usize = 4096;

    /// The fields that come before the first fault, within [`Head::LENGTH`] bytes.
    pub fn of(bytes: &[u8]) -> Head {
        let (mut head, start) = (Head::default(), &bytes[..bytes.len().min(Head::LENGTH)]);
        // Most reports are longer, so an error is the usual end.
        _ = serde_json::Deserializer::from_slice(start).deserialize_map(Filling(&mut head));
        if head.is_report { head } else { Head::default() }
    }
}

struct Filling<'a>(&'a mut Head);

impl<'de> Visitor<'de> for Filling<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        while let Some(key) = object.next_key::<String>()? {
            match key.as_str() {
                "format" => self.0.is_report = object.next_value::<String>()? == FORMAT,
                "verdict" => self.0.verdict = object.next_value()?,
                "command" => self.0.command = object.next_value()?,
                _ => _ = object.next_value::<IgnoredAny>()?,
            }
        }
        Ok(())
    }
}
