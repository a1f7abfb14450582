//! Takes each point of a rough list to its root, and keeps account of what became of it.

use crate::facts::{Facts, Sample, ShowArgs};
use crate::lists::{Entry, List, Sorted, Sorter};
use crate::number::{Real, distance};
use anyhow::Result;
use mandelcert_certificates::cert::Record;
use mandelcert_cli::grouped;
use mandelcert_kernel::{Point, Set};
use mandelcert_search::Refined;
use rayon::ThreadPool;
use rayon::prelude::*;
use serde_json::{Value, json};
use std::collections::BTreeMap;

const BATCH: usize = 1 << 16;
const TASK: usize = 1 << 10;
/// A point that is farther than this outside the grid is no approximation of a root.
const MAX_OUTSIDE: f64 = 0.1;

pub fn record_of(entry: &Entry) -> Record {
    Record::decode(&entry.extra)
}

fn extra_of(record: Record) -> [u8; 4] {
    let [low, high] = record.precision.to_le_bytes();
    [record.location, record.basin, low, high]
}

pub struct Survey {
    set: Set,
    tolerance: f64,
    points: u64,
    /// Distinct roots, conjugates included.
    roots: u64,
    /// The largest move to a root of the set, and the place of that point.
    largest: Option<(f64, u64)>,
    /// The number of moves below each power of ten, and not below the one before.
    moves: BTreeMap<Option<i32>, u64>,
    duplicates: Sample,
    lower_type: Sample,
    strays: Sample,
}

impl Survey {
    /// The account, and the root of each point that has one in the set. A point that moves farther
    /// than `tolerance` is a stray.
    pub fn of(
        list: &List,
        set: Set,
        tolerance: f64,
        show: ShowArgs,
        pool: &ThreadPool,
    ) -> Result<(Survey, Sorted)> {
        let [duplicates, lower_type, strays] = [(); 3].map(|()| show.sample());
        let (largest, moves) = (None, BTreeMap::new());
        let mut survey = Survey {
            set,
            tolerance,
            points: 0,
            roots: 0,
            largest,
            moves,
            duplicates,
            lower_type,
            strays,
        };
        let (mut sorter, mut batch) = (Sorter::new(), Vec::new());
        for item in list.items("refining") {
            let item = item?;
            survey.points += 1;
            match Entry::of(&item) {
                (_, outside) if outside > MAX_OUTSIDE => {
                    survey.strays.push(item.place, &item.point)
                }
                guess => batch.push(guess),
            }
            if batch.len() == BATCH {
                survey.refine(&std::mem::take(&mut batch), &mut sorter, pool)?;
            }
        }
        survey.refine(&batch, &mut sorter, pool)?;
        let sorted = sorter.finish()?;
        survey.count(&sorted)?;
        Ok((survey, sorted))
    }

    fn refine(
        &mut self,
        batch: &[(Entry, f64)],
        sorter: &mut Sorter,
        pool: &ThreadPool,
    ) -> Result<()> {
        let (set, guesses) =
            (self.set, batch.iter().map(|(entry, _)| entry.point).collect::<Vec<_>>());
        let task = |guesses: &[Point]| mandelcert_search::refine(set, guesses);
        let results: Result<Vec<_>, _> =
            pool.install(|| guesses.par_chunks(TASK).map(task).collect());
        for (&(guess, outside), result) in batch.iter().zip(results?.into_iter().flatten()) {
            let moved = |root: Point| distance(guess.point, root) + outside;
            match result {
                Refined::Root(point, record) if moved(point) <= self.tolerance => {
                    self.note_move(moved(point), guess.place);
                    let below = guess.below && point.im > 0;
                    sorter.push(Entry { point, below, extra: extra_of(record), ..guess })?;
                }
                Refined::LowerType => self.lower_type.push(guess.place, &guess.unfolded()),
                Refined::Root(..) | Refined::Lost => {
                    self.strays.push(guess.place, &guess.unfolded())
                }
            }
        }
        Ok(())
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

    pub fn is_complete(&self) -> bool {
        self.roots == self.set.count()
    }

    pub fn facts(&self, list: &List) -> Facts {
        let mut facts = Facts::default();
        facts.text("set", self.set);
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
        facts.sample("duplicates", &self.duplicates, list);
        facts.sample("of lower type", &self.lower_type, list);
        facts.sample("strays", &self.strays, list);
        facts.count("roots found", self.roots);
        let missing = self.set.count().saturating_sub(self.roots);
        let text = format!("{} of {}", grouped(missing), grouped(self.set.count()));
        facts.add("roots missing", missing, text);
        facts
    }
}
