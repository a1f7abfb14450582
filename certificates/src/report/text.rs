//! Values that a report writes as strings. Each has one spelling, and no other is read.

use super::Sets;
use mandelcert_kernel::Set;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt::{self, Display};
use std::str::FromStr;

/// A whole number as a string of digits, since many JSON readers round those past 2^53.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decimal<T>(pub T);

/// A digest in lower-case hexadecimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hex<const BYTES: usize>(pub [u8; BYTES]);

/// A set, as `Hyp(21)` or `Mis(3,16)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SetName(pub Set);

/// Reads a string with `parse`, and accepts it only if `spell` gives it back.
fn exactly<'de, D: Deserializer<'de>, T>(
    source: D,
    expected: &str,
    parse: impl Fn(&str) -> Option<T>,
    spell: impl Fn(&T) -> String,
) -> Result<T, D::Error> {
    let text = String::deserialize(source)?;
    let value = parse(&text).filter(|value| spell(value) == text);
    value.ok_or_else(|| D::Error::custom(format_args!("expected {expected}")))
}

impl<T: Display> Serialize for Decimal<T> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(&self.0)
    }
}

impl<'de, T: Display + FromStr> Deserialize<'de> for Decimal<T> {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        let expected = "a decimal number within range";
        exactly(source, expected, |text| text.parse().ok(), T::to_string).map(Decimal)
    }
}

impl<const BYTES: usize> Display for Hex<BYTES> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&hex::encode(self.0))
    }
}

impl<const BYTES: usize> Serialize for Hex<BYTES> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(self)
    }
}

impl<'de, const BYTES: usize> Deserialize<'de> for Hex<BYTES> {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        let parse = |text: &str| hex::decode(text).ok()?.try_into().ok().map(Hex);
        exactly(source, "a digest in lower-case hexadecimal", parse, Hex::to_string)
    }
}

impl Serialize for SetName {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for SetName {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        let parse = |text: &str| {
            let (_family, numbers) = text.strip_suffix(')')?.split_once('(')?;
            match numbers.split_once(',') {
                Some((l, n)) => Set::mis(l.parse().ok()?, n.parse().ok()?).ok(),
                None => Set::hyp(numbers.parse().ok()?).ok(),
            }
        };
        exactly(source, "a set such as Hyp(21) or Mis(3,16)", parse, Set::to_string).map(SetName)
    }
}

impl Serialize for Sets {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Sets {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        // No list has a longer spelling, and a range costs more to read than to write.
        let parse = |text: &str| (text.len() < 1 << 15).then(|| text.parse().ok())?;
        exactly(source, "sets in their fewest ranges, such as hyp:1..41", parse, Sets::to_string)
    }
}

/// Reads the fingerprint of a key: `SHA256:` and 43 digits of base 64.
pub fn fingerprint<'de, D: Deserializer<'de>>(source: D) -> Result<String, D::Error> {
    let is_digit = |byte: u8| byte.is_ascii_alphanumeric() || b"+/".contains(&byte);
    let parse = |text: &str| {
        let digits = text.strip_prefix("SHA256:")?;
        (digits.len() == 43 && digits.bytes().all(is_digit)).then(|| text.to_owned())
    };
    exactly(source, "the SHA256 fingerprint of a key", parse, String::clone)
}
