//! A copy of the kernel in which each reading is marked, since MIR does not say where code came from.
//!
//! An expression `e` becomes `(match e { v => { MARK::<17, _>(&v); v } },).0`. That puts no condition
//! on its type, so each name and method in it resolves as before, and the tuple keeps a coercion
//! outside. MIR then calls the mark, with the number and the type, straight after the last operation
//! of `e`.

use crate::reading::Reading;
use crate::source::Source;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// No item of the kernel may have a name in this mixture of cases.
pub const MARK: &str = "Mark_";

/// The readings on each expression. Its index is the number of its mark.
pub fn sites(readings: &[Reading]) -> Vec<Vec<&Reading>> {
    let mut sites = BTreeMap::<_, Vec<_>>::new();
    for reading in readings {
        let bytes = reading.span.byte_range();
        sites.entry((reading.file, bytes.start, Reverse(bytes.end))).or_default().push(reading);
    }
    sites.into_values().collect()
}

/// It keeps the numbers of the lines.
pub fn marked(source: &Source, sites: &[Vec<&Reading>]) -> String {
    let mut insertions = BTreeMap::<usize, (String, String)>::new();
    // An expression comes before those inside it.
    for (number, site) in sites.iter().enumerate().filter(|(_, it)| it[0].file == source.file) {
        let bytes = site[0].span.byte_range();
        insertions.entry(bytes.start).or_default().1 += "(match (";
        let end = format!(") {{ v => {{ crate::{MARK}::<{number}, _>(&v); v }} }},).0");
        insertions.entry(bytes.end).or_default().0.insert_str(0, &end);
    }
    let mut text = source.text.clone();
    for (at, (ends, starts)) in insertions.into_iter().rev() {
        text.insert_str(at, &(ends + &starts));
    }
    if source.file == "lib.rs" {
        text += &format!("\nconst fn {MARK}<const NUMBER: usize, T>(_: &T) {{}}\n");
    }
    text
}
