//! What surrounds the numbers of a line: comments, typography, tables' rules and programs' prompts.

use std::borrow::Cow;

const TEX: [(&str, &str); 30] = [
    ("\\\\", ""),
    ("\\pm", "±"),
    ("\\mp", "±"),
    ("\\times", "×"),
    ("\\cdot", "×"),
    ("\\mathrm{i}", "i"),
    ("\\imath", "i"),
    ("\\approx", "="),
    ("\\ldots", "..."),
    ("\\dots", "..."),
    ("\\hline", ""),
    ("\\,", ""),
    ("\\;", " "),
    ("\\:", " "),
    ("\\!", ""),
    ("\\quad", " "),
    ("\\qquad", " "),
    ("\\phantom{-}", ""),
    ("\\(", ""),
    ("\\)", ""),
    ("{,}", ","),
    ("~", " "),
    ("$", ""),
    ("&plusmn;", "±"),
    ("&minus;", "-"),
    ("&times;", "×"),
    ("&nbsp;", " "),
    ("&", "|"),
    ("<math>", ""),
    ("</math>", ""),
];
const RULES: [&str; 7] =
    ["```", "{|", "\\begin{", "\\end{", "\\toprule", "\\midrule", "\\bottomrule"];
const PROMPTS: [&str; 8] = ["(%i", "In[", "In [", ">>>", "? ", "gp >", "sage:", "julia>"];

/// The start of a user's text, made safe to print.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The line with typographic characters and TeX made plain.
pub fn plain(bytes: &[u8]) -> Cow<'_, str> {
    let mut text = String::from_utf8_lossy(bytes);
    if text.contains('\x1b') {
        text = without_colours(&text).into();
    }
    if !text.is_ascii() || text.contains('\x1a') {
        let plain = |letter| match letter {
            '\u{feff}' | '\u{200b}' | '\x1a' => None,
            '\u{2212}' | '\u{2013}' => Some('-'),
            '\u{201c}' | '\u{201d}' => Some('"'),
            '\u{a0}' | '\u{2009}' | '\u{202f}' => Some(' '),
            '\u{2148}' | '\u{1d456}' => Some('i'),
            '\u{2248}' | '\u{2192}' => Some('='),
            '\u{2044}' => Some('/'),
            '\u{2213}' => Some('±'),
            '\u{b7}' | '\u{22c5}' => Some('×'),
            '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(letter) - 0xfee0), // Full width.
            other => Some(other),
        };
        text = text.chars().filter_map(plain).collect::<String>().replace('…', "...").into();
    }
    if text.bytes().any(|byte| matches!(byte, b'\\' | b'$' | b'&' | b'<' | b'~')) {
        if text.contains('$') {
            text = text.replace("\\\\", "").replace("\\ ", " ").into();
        }
        if text.contains("frac{") {
            text = with_slashes(&text).into();
        }
        text = TEX.iter().fold(text.into_owned(), |text, (from, to)| text.replace(from, to)).into();
    }
    if text.trim_start().starts_with('<') {
        text = without_tags(&text).into();
    }
    // MediaWiki's tables.
    if text.starts_with('!') && text.contains("!!") {
        text = text.replace("!!", "|").replacen('!', "|", 1).into();
    } else if text.starts_with('|') {
        text = text.replace(" || ", " | ").into();
    }
    text
}

/// The text with `9/56` for TeX's `\frac{9}{56}`.
fn with_slashes(text: &str) -> String {
    let text = text.replace("\\tfrac", "\\frac").replace("\\dfrac", "\\frac");
    let mut pieces = text.split("\\frac{");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |plain, piece| plain + &piece.replacen("}{", "/", 1).replacen('}', "", 1))
}

/// A line of HTML, with the cells of a table's row divided by `|`.
fn without_tags(text: &str) -> String {
    let mut pieces = text.split('<');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |plain, piece| {
        let is_tag = piece.trim_start_matches('/').starts_with(|c: char| c.is_ascii_alphabetic());
        match piece.split_once('>').filter(|_| is_tag) {
            Some(("/td" | "/th", rest)) if text.contains("<tr") => plain + "|" + rest,
            Some(("sup", rest)) => plain + "^" + rest,
            // A cell on a line of its own is no row.
            Some((tag, rest)) if !tag.starts_with("td") || text.contains("<tr") => plain + rest,
            _ => plain + "<" + piece,
        }
    })
}

/// The text after a list's bullet or number: `- `, `+ `, `• `, `3. ` or `3) `. A sign that a
/// digit follows stays, as it may belong to the number, and so does the `1.` of `1. 0.5`.
pub fn after_bullet(text: &str) -> &str {
    let start = text.trim_start();
    let is_number =
        |rest: &&str| rest.trim_start().starts_with(|c: char| "0123456789.iI%".contains(c));
    let signed = start.strip_prefix("- ").or(start.strip_prefix("+ ")).filter(|r| !is_number(r));
    let digits = start.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let numbered = digits.strip_prefix(") ").or(digits.strip_prefix(". ").filter(|rest| {
        let rest = rest.trim();
        !rest.starts_with([',', ';', '|']) && (rest.matches('.').count() > 1 || rest.contains('='))
    }));
    let numbered = numbered.filter(|_| start.starts_with(|letter| ('1'..='9').contains(&letter)));
    signed.or(start.strip_prefix("• ")).or(numbered).unwrap_or(text)
}

/// The text without a terminal's codes for colour.
fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |plain, piece| {
        match piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix('m') {
            Some(rest) => plain + rest,
            None => plain + "\x1b[" + piece,
        }
    })
}

/// What a line says, and its comment.
pub fn content(text: &str) -> (&str, &str) {
    let text = after_output_label(text);
    let start = text.trim_start();
    if let Some(comment) = ["%", "//", "!"].iter().find_map(|mark| start.strip_prefix(mark))
        && !start.starts_with("%i")
    {
        return ("", comment);
    }
    let is_rule = start.len() > 1 && start.bytes().all(|byte| b"-=+|:_ \t".contains(&byte));
    if is_rule || start.trim_end() == "|}" || RULES.iter().any(|rule| start.starts_with(rule)) {
        return ("", "");
    }
    // `#N/A` in a spreadsheet's cell is a bad value, not a comment.
    let errors = ["N/A", "NUM!", "VALUE!", "REF!", "DIV/0", "NAME?"];
    let parts = comment_mark(text).map(|at| (&text[..at], &text[at + 1..]));
    parts.filter(|(_, rest)| !errors.iter().any(|e| rest.starts_with(e))).unwrap_or((text, ""))
}

/// The place of the first `#` that is not in quotes.
fn comment_mark(text: &str) -> Option<usize> {
    let mut from = 0;
    text.contains('#').then_some(())?;
    loop {
        let at = from + text[from..].find(['#', '"', '\''])?;
        let mark = char::from(text.as_bytes()[at]);
        // An apostrophe opens a string only in a list, as in Python's.
        let opens = mark == '"' || text[..at].trim_end().ends_with(['[', '(', '{', ',', ':']);
        match mark {
            '#' => return Some(at),
            _ if opens => from = at + 1 + text[at + 1..].find(mark).map_or(0, |end| end + 1),
            _ => from = at + 1,
        }
    }
}

/// The text after Maxima's `(%o3)`, PARI's `%1 =`, Mathematica's `Out[2]=` or R's `[1]`.
fn after_output_label(text: &str) -> &str {
    let labels = [("(%o", ")"), ("%", " ="), ("Out[", "]="), ("Out[", "]:"), ("[", "] ")];
    let after = |(open, close)| {
        let number = text.trim_start().strip_prefix(open)?;
        let rest = number.trim_start_matches(|letter: char| letter.is_ascii_digit());
        rest.strip_prefix(close).filter(|after| rest.len() < number.len() && !after.is_empty())
    };
    labels.into_iter().find_map(after).unwrap_or(text)
}

/// Whether a line that starts so is a list in brackets.
pub fn opens_list(start: &[u8]) -> bool {
    let start = plain(&start[..start.len().min(64)]);
    let start = after_output_label(&start).trim_start();
    start.starts_with(['[', '{']) || start.starts_with("array(")
}

/// Whether the line is a command that was typed at a program, or Julia's title of a vector.
pub fn is_command(text: &str) -> bool {
    let after_count = text.trim_start_matches(|letter: char| letter.is_ascii_digit());
    after_count.starts_with("-element ") || PROMPTS.iter().any(|prompt| text.starts_with(prompt))
}

/// Whether the line goes on in the next: it ends in a backslash, which is removed, or in an
/// operator within brackets.
pub fn continues(text: &mut String, in_brackets: bool) -> bool {
    // Only the ends are looked at, as the text may have grown from many lines.
    let start: String = text.chars().take(64).collect();
    let end = text.trim_end();
    if content(&start).0.len() < after_output_label(&start).len() {
        return false;
    }
    if let Some(length) = end.strip_suffix('\\').map(str::len) {
        text.truncate(length);
        return true;
    }
    (in_brackets || opens_list(start.as_bytes())) && end.ends_with(['+', '-', '*', '=', '>'])
}
