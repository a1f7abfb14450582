//! What is reviewed and not translated. `translate/exceptions.txt` pins each by its SHA-256.

use sha2::{Digest, Sha256};
use std::collections::BTreeMap;

pub struct Exceptions {
    /// Comments, and lines of a digest, two spaces and a key.
    list: String,
    /// The bytes that have been found for each key.
    found: BTreeMap<String, String>,
}

fn entry(line: &str) -> Option<(&str, &str)> {
    line.split_once("  ").filter(|_| !line.starts_with('#'))
}

impl Exceptions {
    pub fn new(list: String) -> Exceptions {
        Exceptions { list, found: BTreeMap::new() }
    }

    /// Whether the key is listed. If so, its digest will cover `text`.
    pub fn covers(&mut self, key: &str, text: &str) -> bool {
        let is_listed = self.list.lines().filter_map(entry).any(|(_, listed)| listed == key);
        if is_listed {
            *self.found.entry(key.into()).or_default() += &format!("{text}\n");
        }
        is_listed
    }

    /// The list, with the digests of what has been found.
    pub fn current(&self) -> Result<String, String> {
        let renewed = |line| match entry(line) {
            None => Ok(format!("{line}\n")),
            Some((_, key)) => match self.found.get(key) {
                Some(text) => Ok(format!("{:x}  {key}\n", Sha256::digest(text))),
                None => Err(format!("an exception is listed that does not exist: {key}")),
            },
        };
        self.list.lines().map(renewed).collect()
    }
}
