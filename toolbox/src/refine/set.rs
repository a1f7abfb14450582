//! Which set a list is of, when the user has not said.

use crate::judge::{Judge, Proved};
use crate::lists::List;
use crate::locate::Watch;
use crate::row::{Kind, Row};
use anyhow::{Result, bail};
use mandelcert_certificates::names;
use mandelcert_kernel::Set;
use std::collections::BTreeSet;
use std::path::Path;

/// The rows that are looked at. The survey then holds all the others against the guess.
const SAMPLE: usize = 256;

pub const FROM_POINTS: &str = "a guess from the first points";

/// The set, and what it was taken from.
pub fn choose(
    input: &List,
    path: &Path,
    out: &Path,
    rows: impl Iterator<Item = Result<Row>>,
) -> Result<(Set, &'static str)> {
    let mut named = input.sources.iter().map(|source| source.named_set());
    let first = named.next().flatten();
    if let Some(first) =
        first.filter(|(set, _)| named.all(|other| other.is_some_and(|(other, _)| other == *set)))
    {
        return Ok(first);
    }
    // A folder of several sets starts with one of them.
    let mut kinds: BTreeSet<_> =
        input.sources.iter().filter_map(|s| Some(Some(Kind::from(s.named_set()?.0)))).collect();
    let is_one = kinds.len() < 2;
    let rows = rows.take(SAMPLE).collect::<Result<Vec<_>>>()?;
    let label = rows.first().and_then(|row| row.label);
    if let Some(set) =
        label.and_then(Kind::set).filter(|_| is_one && rows.iter().all(|row| row.label == label))
    {
        return Ok((set, "the first rows' labels"));
    }
    let judge = Judge { digits: 0, max_order: Set::MAX_ORDER, only: None, watch: Watch::default() };
    let kind = |row: Row| {
        let verdict = judge.judge(&Row { label: None, ..row });
        verdict.root.as_ref().map(Proved::kind).filter(|_| !verdict.could_be_chance)
    };
    kinds.extend(rows.into_iter().map(kind));
    let highest = kinds.iter().flatten().copied().max_by_key(|kind| kind.order());
    let fits =
        |highest: &Kind| kinds.iter().all(|kind| kind.is_some_and(|kind| kind.divides(*highest)));
    if let Some(set) = highest.filter(|highest| is_one && fits(highest)).and_then(Kind::set) {
        return Ok((set, FROM_POINTS));
    }
    if let Some(set) = names::parse(out).and_then(|name| name.set.ok()) {
        return Ok((set, "the output's name"));
    }
    let found: Vec<_> = kinds.iter().flatten().take(4).map(Kind::to_string).collect();
    let seen = match found.len() {
        0 | 1 => String::new(),
        _ => format!("; it has roots of {}", found.join(", ")),
    };
    bail!(
        "{}: say which set it lists, with --hyp N or --mis L,N{seen} (`nset identify` takes any list)",
        path.display()
    )
}
