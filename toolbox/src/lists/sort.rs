//! Sorting more points than memory holds.
//!
//! All the runs go to one unnamed temporary file, so their number is not limited by open files,
//! and a killed process leaves nothing behind.

use super::Item;
use crate::number::Complex;
use anyhow::{Context, Result};
use mandelcert_certificates::nset;
use mandelcert_kernel::Point;
use std::cmp::Reverse;
use std::collections::binary_heap::{BinaryHeap, PeekMut};
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;

/// 48 MiB of entries.
const RUN_ENTRIES: usize = 1 << 20;
/// The entries that a merge reads ahead, over all its runs.
const MERGE_ENTRIES: usize = 1 << 18;
const ENTRY_BYTES: usize = 45;
const TEMPORARY: &str = "cannot sort in a temporary file (TMPDIR sets its folder)";

/// A point of a list, folded into the upper half plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub point: Point,
    /// Whether the list gave the conjugate of `point`.
    pub below: bool,
    /// See [`Item`].
    pub place: u64,
    /// For the command's own use.
    pub extra: [u8; 4],
}

impl Entry {
    /// The entry, and how far outside the grid the item lies.
    pub fn of(item: &Item) -> (Entry, f64) {
        let (point, outside) = item.point.folded();
        let below = item.point.im.sign().is_lt() && point.im > 0;
        (Entry { point, below, place: item.place, extra: [0; 4] }, outside)
    }

    /// The point on the side where the list had it.
    pub fn unfolded(&self) -> Complex {
        let point = Complex::from(self.point);
        if self.below { point.conjugate() } else { point }
    }

    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        out.write_all([self.point.re.to_le_bytes(), self.point.im.to_le_bytes()].as_flattened())?;
        out.write_all(&self.place.to_le_bytes())?;
        out.write_all(&self.extra)?;
        out.write_all(&[self.below.into()])
    }

    fn decode(bytes: &[u8; ENTRY_BYTES]) -> Entry {
        let [point @ .., p0, p1, p2, p3, p4, p5, p6, p7, e0, e1, e2, e3, below] = *bytes;
        let place = u64::from_le_bytes([p0, p1, p2, p3, p4, p5, p6, p7]);
        Entry { point: nset::decode(&point), below: below == 1, place, extra: [e0, e1, e2, e3] }
    }
}

/// Takes entries in any order.
pub struct Sorter {
    run_entries: usize,
    sorted: Sorted,
}

impl Sorter {
    pub fn new() -> Sorter {
        let sorted = Sorted { memory: Vec::new(), file: None, runs: Vec::new() };
        Sorter { run_entries: RUN_ENTRIES, sorted }
    }

    pub fn push(&mut self, entry: Entry) -> Result<()> {
        if self.sorted.memory.len() == self.run_entries {
            self.spill().context(TEMPORARY)?;
        }
        self.sorted.memory.push(entry);
        Ok(())
    }

    pub fn finish(mut self) -> Result<Sorted> {
        match self.sorted.file {
            Some(_) => self.spill().context(TEMPORARY)?,
            None => self.sorted.memory.sort_unstable(),
        }
        self.sorted.memory.shrink_to_fit();
        Ok(self.sorted)
    }

    fn spill(&mut self) -> io::Result<()> {
        let Sorted { memory, file, runs } = &mut self.sorted;
        let file = match file {
            Some(file) => file,
            None => file.insert(tempfile::tempfile()?),
        };
        let start = runs.last().map_or(0, |run| run.end);
        runs.push(start..start + memory.len() as u64);
        memory.sort_unstable();
        let mut out = BufWriter::with_capacity(1 << 18, file);
        memory.drain(..).try_for_each(|entry| entry.write(&mut out))?;
        out.flush()
    }
}

/// Entries in order: all in memory, or all in the runs of a file.
pub struct Sorted {
    memory: Vec<Entry>,
    file: Option<File>,
    runs: Vec<Range<u64>>,
}

impl Sorted {
    pub fn len(&self) -> u64 {
        self.runs.last().map_or(self.memory.len() as u64, |run| run.end)
    }

    /// One pass over the entries, which advances a progress bar of this label, if there is one.
    pub fn entries(&self, label: Option<&str>) -> Result<impl Iterator<Item = Result<Entry>>> {
        const STRIDE: u64 = 1 << 10;
        let merge = self.file.as_ref().map(|file| Merge::new(file, &self.runs));
        let mut merge = merge.transpose().context(TEMPORARY)?;
        let merged =
            std::iter::from_fn(move || merge.as_mut()?.next().context(TEMPORARY).transpose());
        let progress =
            label.map(|label| mandelcert_cli::Progress::new(label, self.len(), "points"));
        Ok(self.memory.iter().copied().map(Ok).chain(merged).zip(1..).map(move |(entry, count)| {
            if let Some(progress) = progress.as_ref().filter(|_| count % STRIDE == 0) {
                progress.advance(STRIDE);
            }
            entry
        }))
    }

    /// The same, with the first entry only for each point.
    pub fn distinct(&self, label: Option<&str>) -> Result<impl Iterator<Item = Result<Entry>>> {
        let mut last = None;
        let mut is_new = move |entry: &Entry| last.replace(entry.point) != Some(entry.point);
        Ok(self.entries(label)?.filter(move |entry| entry.as_ref().map_or(true, &mut is_new)))
    }
}

struct Run {
    unread: Range<u64>,
    /// The next entries, the first of them last.
    ahead: Vec<Entry>,
}

impl Run {
    fn next(&mut self, mut file: &File, most: usize) -> io::Result<Option<Entry>> {
        if self.ahead.is_empty() {
            let count = (self.unread.end - self.unread.start).min(most as u64);
            let mut bytes = vec![0; count as usize * ENTRY_BYTES];
            file.seek(SeekFrom::Start(self.unread.start * ENTRY_BYTES as u64))?;
            file.read_exact(&mut bytes)?;
            self.ahead.extend(bytes.as_chunks().0.iter().rev().map(Entry::decode));
            self.unread.start += count;
        }
        Ok(self.ahead.pop())
    }
}

struct Merge<'a> {
    file: &'a File,
    runs: Vec<Run>,
    /// The least entry of each run that has one, and the run's index.
    heads: BinaryHeap<Reverse<(Entry, usize)>>,
    read_ahead: usize,
}

impl<'a> Merge<'a> {
    fn new(file: &'a File, runs: &[Range<u64>]) -> io::Result<Merge<'a>> {
        let read_ahead = MERGE_ENTRIES.div_ceil(runs.len());
        let mut merge = Merge { file, runs: Vec::new(), heads: BinaryHeap::new(), read_ahead };
        for (index, range) in runs.iter().enumerate() {
            let mut run = Run { unread: range.clone(), ahead: Vec::new() };
            merge.heads.extend(run.next(file, read_ahead)?.map(|entry| Reverse((entry, index))));
            merge.runs.push(run);
        }
        Ok(merge)
    }

    fn next(&mut self) -> io::Result<Option<Entry>> {
        let Some(mut head) = self.heads.peek_mut() else { return Ok(None) };
        let Reverse((least, index)) = *head;
        match self.runs[index].next(self.file, self.read_ahead)? {
            Some(entry) => *head = Reverse((entry, index)),
            None => drop(PeekMut::pop(head)),
        }
        Ok(Some(least))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sorts(mut entries: Vec<Entry>, run_entries: usize) -> bool {
        let mut sorter = Sorter { run_entries, ..Sorter::new() };
        entries.iter().for_each(|&entry| sorter.push(entry).unwrap());
        let sorted = sorter.finish().unwrap();
        entries.sort();
        let pass = || sorted.entries(None).unwrap().map(Result::unwrap).collect::<Vec<_>>();
        sorted.len() == entries.len() as u64 && pass() == entries && pass() == entries
    }

    quickcheck::quickcheck! {
        fn any_run_length_gives_the_same_order(raw: Vec<(u128, u128, bool, u64, u32)>, run: u8) -> bool {
            let entry = |(re, im, below, place, extra): (_, _, _, _, u32)| {
                Entry { point: Point { re, im }, below, place, extra: extra.to_le_bytes() }
            };
            sorts(raw.into_iter().map(entry).collect(), usize::from(run % 40) + 1)
        }
    }

    #[test]
    fn runs_longer_than_their_buffers_are_merged() {
        let entry = |place: u64| {
            let point = Point { re: u128::from(place * 7919 % 100_003), im: 0 };
            Entry { point, below: false, place, extra: [0; 4] }
        };
        assert!(sorts((0..2 * MERGE_ENTRIES as u64).map(entry).collect(), 50_000));
    }
}
