//! Takes each point of a rough list to its root, and keeps account of what became of it.

use super::fate::{self, Fate, Found};
use crate::facts::{Facts, Sample, ShowArgs};
use crate::lists::{Entry, List, Sorted, Sorter};
use crate::number::Real;
use crate::row::Row;
use anyhow::Result;
use mandelcert_certificates::cert::Record;
use mandelcert_cli::grouped;
use mandelcert_kernel::Set;
use rayon::ThreadPool;
use rayon::prelude::*;
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// The bits of the rows that are held in memory at once.
const BATCH_BITS: u64 = 1 << 24;
const TASK: usize = 1 << 9;

pub fn record_of(entry: &Entry) -> Record {
    Record::decode(&entry.extra)
}

fn extra_of(record: Record) -> [u8; 4] {
    let [low, high] = record.precision.to_le_bytes();
    [record.location, record.basin, low, high]
}

pub struct Survey {
    set: Set,
    points: u64,
    /// Distinct roots, conjugates included.
    roots: u64,
    /// The largest move to a root of the set, and the place of that point.
    largest: Option<(f64, u64)>,
    /// The number of moves below each power of ten, and not below the one before.
    moves: BTreeMap<Option<i32>, u64>,
    inexact: Sample,
    coarse: Sample,
    duplicates: Sample,
    lower_type: Sample,
    pub other_type: Sample,
    strays: Sample,
}

impl Survey {
    /// The account of `rows` and their places, and the root of each that has one in the set. See
    /// [`fate::of_rows`] for `is_strict`.
    pub fn of(
        rows: impl Iterator<Item = Result<(u64, Row)>>,
        set: Set,
        is_strict: bool,
        show: ShowArgs,
        pool: &ThreadPool,
    ) -> Result<(Survey, Sorted)> {
        let mut survey = Survey {
            set,
            points: 0,
            roots: 0,
            largest: None,
            moves: BTreeMap::new(),
            inexact: show.sample(),
            coarse: show.sample(),
            duplicates: show.sample(),
            lower_type: show.sample(),
            other_type: show.sample(),
            strays: show.sample(),
        };
        let (mut sorter, mut rows) = (Sorter::new(), rows.peekable());
        while rows.peek().is_some() {
            let (mut places, mut batch, mut bits) = (Vec::new(), Vec::new(), 0);
            while let Some((place, row)) = rows.next_if(|_| bits < BATCH_BITS).transpose()? {
                bits += 256 + u64::from(row.point.re.span() + row.point.im.span());
                places.push(place);
                batch.push(row);
            }
            let task = |rows: &[Row]| fate::of_rows(set, rows, is_strict);
            let fates: Result<Vec<_>> = pool.install(|| batch.par_chunks(TASK).map(task).collect());
            for ((place, row), fate) in
                places.into_iter().zip(&batch).zip(fates?.into_iter().flatten())
            {
                survey.note(place, row, fate).map_or(Ok(()), |entry| sorter.push(entry))?;
            }
        }
        let sorted = sorter.finish()?;
        survey.count(&sorted)?;
        Ok((survey, sorted))
    }

    fn note(&mut self, place: u64, row: &Row, fate: Fate) -> Option<Entry> {
        self.points += 1;
        match fate {
            Fate::Root(Found { point, record, moved, is_inexact, is_coarse }) => {
                self.note_move(moved, place);
                if is_inexact {
                    self.inexact.push_with(place, &row.point, || format!("moved by {moved:.1e}"));
                } else if is_coarse {
                    self.coarse.push(place, &row.point);
                }
                let below = row.point.im.sign().is_lt() && point.im > 0;
                return Some(Entry { point, below, place, extra: extra_of(record) });
            }
            Fate::Lower(kind) => self.lower_type.push_with(place, &row.point, || kind.to_string()),
            Fate::Other(text) => self.other_type.push_with(place, &row.point, || text),
            Fate::Stray => self.strays.push(place, &row.point),
        }
        None
    }

    fn note_move(&mut self, moved: f64, place: u64) {
        let power = (moved > 0.0).then(|| moved.log10().floor() as i32 + 1);
        *self.moves.entry(power).or_default() += 1;
        if self.largest.is_none_or(|(largest, _)| moved > largest) {
            self.largest = Some((moved, place));
        }
    }

    /// A root may be listed once on each side of the axis. Any more is a duplicate.
    fn count(&mut self, sorted: &Sorted) -> Result<()> {
        let mut last = None::<Entry>;
        for entry in sorted.entries(Some("counting"))? {
            let entry = entry?;
            match last.replace(entry).filter(|last| last.point == entry.point) {
                None => self.roots += if entry.point.im == 0 { 1 } else { 2 },
                Some(last) if last.below != entry.below => {}
                Some(_) => self.duplicates.push(entry.place, &entry.unfolded()),
            }
        }
        Ok(())
    }

    pub fn is_mostly_strays(&self) -> bool {
        2 * self.strays.count > self.points
    }

    pub fn is_complete(&self) -> bool {
        self.roots == self.set.count()
    }

    pub fn facts(&self, list: &List, set_from: &str) -> Facts {
        let mut facts = Facts::default();
        facts.text("set", self.set);
        facts.text("set from", set_from);
        facts.count("points read", self.points);
        if let Some((moved, place)) = self.largest {
            let word = list.place_word();
            let value = json!({ "distance": moved, word: place });
            facts.add("largest move", value, format!("{moved:.3e} ({word} {place})"));
        }
        let bound = |power: &Option<i32>| {
            power.map_or(0.0, |power| Real::Decimal(1.into(), power).to_f64())
        };
        let moves = self
            .moves
            .iter()
            .map(|(power, count)| json!({ "up_to": bound(power), "points": count }));
        facts.add("moves", moves.collect::<Value>(), grouped(self.moves.values().sum::<u64>()));
        for (power, &count) in &self.moves {
            let size = power.map_or("none".into(), |power| format!("below 1e{power}"));
            facts.line(format!("  {size:<16} {}", grouped(count)));
        }
        facts.sample("inexact", &self.inexact, list);
        facts.sample("could be chance", &self.coarse, list);
        facts.sample("duplicates", &self.duplicates, list);
        facts.sample("of lower type", &self.lower_type, list);
        facts.sample("of another type", &self.other_type, list);
        facts.sample("strays", &self.strays, list);
        facts.count("roots found", self.roots);
        let missing = self.set.count().saturating_sub(self.roots);
        let text = format!("{} of {}", grouped(missing), grouped(self.set.count()));
        facts.add("roots missing", missing, text);
        facts
    }
}
