//! A list of single values: one row, or a row for each value.

use super::node::Node;
use crate::row::{Line, Row};
use crate::text::cells::record::{self, Cell};
use crate::text::cells::tokens::Token;
use crate::text::notes::Notes;

/// A list with more values is not one row.
pub const MAX_ROW_ITEMS: usize = 8;

/// The row that the items make together, unless each is a point. `is_judged`: whether `[3, -1.75]`
/// is a period and a real point.
pub fn row(items: &[Node], is_judged: bool, notes: &mut Notes) -> Option<Result<Row, String>> {
    (items.len() <= MAX_ROW_ITEMS).then_some(())?;
    let cells = record::cells(items.iter().flat_map(Node::cell_tokens).collect());
    let values = || cells.iter().filter_map(|cell| cell.token.value());
    let points = values().filter(|value| value.count().is_none()).count();
    if points > 1 && values().any(|value| !value.is_real()) {
        return None;
    }
    let is_listed = |cell: &Cell| cell.token.value().is_some_and(record::is_listed);
    match record::row(&cells, is_judged && values().any(|value| value.is_rounded())) {
        Ok((mut row, shape)) => {
            if let Some((place, role)) = shape.label_place().filter(|_| row.label.is_some()) {
                notes.once(format!("{place} {role}, and {} (see --columns)", shape.point_place()));
                row.label_from = Some(place.into());
            }
            if shape.unused > 0 {
                notes.once(record::UNUSED);
            }
            Some(Ok(row))
        }
        Err(_) if cells.iter().all(is_listed) => None,
        Err(cause) => Some(Err(cause)),
    }
}

/// The row of a value in a list of points.
pub fn item(item: &Node) -> Line {
    let tokens = item.cell_tokens();
    let row = match &tokens[..] {
        [Token::Value(value)] => record::listed(value),
        [_] | [] => record::number(tokens.first()).map(|value| value.clone().into_row()),
        _ => record::row(&record::cells(tokens), false).map(|(row, _)| row),
    };
    Line { line: item.line, row }
}
