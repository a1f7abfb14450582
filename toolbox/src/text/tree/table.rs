//! Records that are tables.

use super::node::{Content, MAX_KEY_CHARS, Node};
use super::record;
use crate::columns::{MAX_COLUMNS, Place};
use crate::text::cells::names::Name;

/// The rows of a record that is a table, as records: `{"re": [...], "im": [...]}`, which pandas may
/// write with records for the lists, or `{"columns": [...], "data": [[...], ...]}`.
pub fn rows(node: &Node) -> Option<Box<dyn Iterator<Item = Node> + '_>> {
    let members = Some(node.members()).filter(|members| members.len() <= MAX_COLUMNS)?;
    let record = |members: Vec<Node>| Node {
        line: members.first().map_or(0, |first| first.line),
        key: String::new(),
        content: Content::Record(members),
    };
    let named = |key: &str, value: &Node| Node {
        key: key.chars().take(MAX_KEY_CHARS).collect(),
        ..value.clone()
    };
    if let (Some(header), Some(data)) = (node.get("columns"), node.get("data")) {
        let keys = header.members().iter().map(Node::text).collect::<Option<Vec<_>>>()?;
        let has_width = |row: &Node| !row.is_record() && row.members().len() == keys.len();
        data.members().iter().all(has_width).then_some(())?;
        return Some(Box::new(data.members().iter().map(move |row| {
            record(keys.iter().zip(row.members()).map(|(key, value)| named(key, value)).collect())
        })));
    }
    let is_whole = |member: &Node| matches!(member.content, Content::List(_) | Content::Record(_));
    (members.iter().filter(|member| is_whole(member)).count() > 1).then_some(())?;
    let has_periods = |length| {
        let is_period = |member: &&Node| Name::of_column(&member.key) == Name::Period;
        members.iter().find(is_period).is_some_and(|periods| periods.members().len() == length)
    };
    let length = match record::place(members)? {
        Place::Parts(re, im) => Some(members[re].members().len())
            .filter(|&length| length == members[im].members().len()),
        Place::One(at) => Some(members[at].members().len()).filter(|&length| has_periods(length)),
    };
    let length = length.filter(|&length| length > 0)?;
    // A single value, such as one period, holds for all the rows.
    let is_kept = move |member: &&Node| match member.text() {
        Some(text) => text.len() < 256,
        None => member.members().len() == length,
    };
    let kept: Vec<_> = members.iter().filter(is_kept).take(64).collect();
    Some(Box::new((0..length).map(move |at| {
        let cell = |member: &&Node| named(&member.key, member.members().get(at).unwrap_or(member));
        record(kept.iter().map(cell).collect())
    })))
}
