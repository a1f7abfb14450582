//! Labels in the comments of a file that is read whole, which its own program would pass over.

use super::cells::label;
use crate::row::{Kind, Line};

/// The lines whose comment, which starts at `mark`, states a type.
pub fn find(text: &str, mark: char) -> Vec<(u64, Kind)> {
    let stated = |(line, text): (u64, &str)| {
        let (before, comment) = text.split_once(mark)?;
        let is_in_quotes = before.matches('"').count() % 2 == 1;
        Some((line, label::stated_in(comment).filter(|_| !is_in_quotes)?))
    };
    (1..).zip(text.lines()).filter_map(stated).collect()
}

/// Gives each row that has no label that of the last remark up to its line. A lone row takes a
/// remark from below, too.
pub fn label(lines: &mut [Line], remarks: &[(u64, Kind)]) {
    let is_lone = lines.len() == 1;
    for Line { line, row } in lines {
        let above = remarks[..remarks.partition_point(|(at, _)| at <= line)].last();
        if let Some((at, kind)) = above.or(remarks.first().filter(|_| is_lone))
            && let Some(row) = row.as_mut().ok().filter(|row| row.label.is_none())
        {
            row.label = Some(*kind);
            row.label_from = Some(format!("the comment in line {at}").into());
        }
    }
}
