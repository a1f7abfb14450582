//! Figures for people, and output that survives a closed pipe.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::time::Duration;

/// `1,048,575`.
pub fn grouped(number: impl Into<u128>) -> String {
    in_groups(number.into())
}

/// The same for a whole number of any size that is not negative.
pub fn in_groups<T: Display>(number: T) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `1 file`, `1,024 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}

/// `1.50 GiB`.
pub fn bytes(count: u64) -> String {
    indicatif::HumanBytes(count).to_string()
}

/// `0.42 s`, `3 min 20 s`, `5 h 02 min`.
pub fn duration(time: Duration) -> String {
    match time.as_secs() {
        ..60 => format!("{:.2} s", time.as_secs_f64()),
        s @ ..3600 => format!("{} min {:02} s", s / 60, s % 60),
        s => format!("{} h {:02} min", grouped(s / 3600), s / 60 % 60),
    }
}

/// Whether a character can move the cursor, start a line or turn the text round.
fn steers(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Text that cannot move the cursor or start a line, whatever names it holds.
pub fn plain(text: impl Display) -> String {
    let safe = |c: char| if steers(c) { c.escape_default().collect() } else { String::from(c) };
    text.to_string().chars().map(safe).collect()
}

/// The same for JSON, whose meaning it keeps. Its line feeds stay, as none is within a string.
pub fn plain_json(json: impl Display) -> String {
    let (json, mut safe) = (json.to_string(), String::new());
    for c in json.chars() {
        match steers(c) && c != '\n' {
            true => safe += &format!("\\u{:04x}", u32::from(c)),
            false => safe.push(c),
        }
    }
    safe
}

/// A line on standard output. A reader that has gone away is no error.
pub fn print(line: impl Display) -> io::Result<()> {
    match writeln!(io::stdout().lock(), "{line}") {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// One [`plain`] line on standard error. If that fails there is nowhere left to say so.
pub fn note(line: impl Display) {
    if let Some(line) = crate::quiet::unless_kept(plain(line)) {
        let _ = writeln!(io::stderr().lock(), "{line}");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_read_well() {
        assert_eq!([0u32, 999, 1000, 1048575].map(grouped), ["0", "999", "1,000", "1,048,575"]);
        let times = [420, 200_000, 18_120_000].map(|ms| duration(Duration::from_millis(ms)));
        assert_eq!(times, ["0.42 s", "3 min 20 s", "5 h 02 min"]);
    }
}
