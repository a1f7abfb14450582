//! TOML to a tree.

use super::node::{Content, MAX_DEPTH, MAX_KEY_CHARS, Node, TOO_DEEP};
use ::toml::Spanned;
use ::toml::de::{DeTable, DeValue};
use mandelcert_cli::plain;

/// Each of `,=[.` may start a table, which takes the parser a kilobyte.
const MAX_MARKS: usize = 150_000;

/// The members of each table are in the file's order.
pub fn parse(text: &str) -> Result<Node, String> {
    if text.matches([',', '=', '[', '.']).count() > MAX_MARKS {
        return Err("it has too many values for TOML: give a long list as CSV or JSON".into());
    }
    let ends: Vec<_> = text.match_indices('\n').map(|(at, _)| at).collect();
    let line = |at: usize| ends.partition_point(|&end| end < at) as u64 + 1;
    let table = DeTable::parse(text).map_err(|error| {
        let line = line(error.span().map_or(0, |span| span.start));
        format!("line {line}: this is not TOML: {}", plain(error.message()))
    })?;
    node("", &Spanned::new(0..0, DeValue::Table(table.into_inner())), 0, &line)
}

fn node(
    key: &str,
    value: &Spanned<DeValue>,
    depth: usize,
    line_at: &impl Fn(usize) -> u64,
) -> Result<Node, String> {
    let line = line_at(value.span().start);
    if depth > MAX_DEPTH {
        return Err(format!("line {line}: {TOO_DEEP}"));
    }
    let inner = |key: &str, value| node(key, value, depth + 1, line_at);
    let content = match value.get_ref() {
        DeValue::String(text) => Content::Text(text.trim().to_owned()),
        DeValue::Integer(number) => Content::Text(number.to_string()),
        DeValue::Float(number) => Content::Text(number.to_string()),
        DeValue::Boolean(flag) => Content::Text(flag.to_string()),
        DeValue::Datetime(_) => Content::Null,
        DeValue::Array(items) => {
            Content::List(items.iter().map(|item| inner("", item)).collect::<Result<_, _>>()?)
        }
        DeValue::Table(table) => {
            let mut members: Vec<_> = table.iter().collect();
            members.sort_by_key(|(key, _)| key.span().start);
            let members = members.into_iter().map(|(key, value)| inner(key.get_ref(), value));
            Content::Record(members.collect::<Result<_, _>>()?)
        }
    };
    Ok(Node { line, key: key.chars().take(MAX_KEY_CHARS).collect(), content })
}
