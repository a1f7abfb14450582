//! The format of a text: by the file's extension, or else by marks that only one format has.

use super::decode;
use super::notes::Notes;
use super::tree::{json, toml};
use mandelcert_certificates::compression;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    /// Free text and tables.
    Free,
    Json,
    Whole(Document),
}

/// The formats that are read whole.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Document {
    Kalles,
    Toml,
    Fractint,
    Xaos,
}

impl Syntax {
    /// `is_all`: whether the text ends with `start`.
    pub fn of(path: &Path, start: &[u8], is_all: bool, notes: &mut Notes) -> Syntax {
        let text = String::from_utf8_lossy(start);
        let extension = compression::plain(path).extension().map(|end| end.to_ascii_lowercase());
        let lines = || text.split(['\r', '\n']).map(str::trim);
        let has_line = |starts: &[&str]| {
            lines().any(|line| starts.iter().any(|start| line.starts_with(start)))
        };
        let is_kalles = has_line(&["FractalType:", "IterDiv:", "SeedR:", "UseHybridFormula:"])
            || ["Im:", "real:", "imag:"].iter().all(|start| has_line(&[start]));
        let is_fraktaler = |line: &str| line.starts_with("program") && line.contains("fraktaler-3");
        let is_toml = || {
            has_line(&["[[", "[location]", "location.real", "location.imag"])
                && toml::parse(&decode::normalised(start)).is_ok()
        };
        let has_entry = || {
            let text = text.to_ascii_lowercase();
            text.contains('{') && ["center-mag=", "corners="].iter().any(|key| text.contains(key))
        };
        Syntax::Whole(match extension.as_ref().and_then(|end| end.to_str()) {
            // People give this name to what Python prints, and to JSON with comments.
            Some("json" | "jsonl" | "ndjson") => {
                let found = json::probe(&text, is_all).map(|_| Syntax::Json);
                let note = |cause| notes.once(format!("{cause}, so the file is read as free text"));
                return found.map_err(note).unwrap_or(Syntax::Free);
            }
            Some("toml") => Document::Toml,
            Some("xpf") => Document::Xaos,
            // Lists that are typed by hand get these two extensions too.
            Some("kfr") if has_line(&["Re:"]) || is_kalles => Document::Kalles,
            Some("par") if text.contains('{') => Document::Fractint,
            // Lists of numbers alone are written alike in many languages.
            _ if json::probe(&text, is_all) == Ok(true) => return Syntax::Json,
            _ if is_kalles && has_line(&["Re:"]) => Document::Kalles,
            _ if lines().any(is_fraktaler) || (is_all && is_toml()) => Document::Toml,
            _ if has_line(&["(initstate)", "(view "]) => Document::Xaos,
            _ if has_entry() => Document::Fractint,
            _ => return Syntax::Free,
        })
    }
}
