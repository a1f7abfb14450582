//! Merges any number of sorted pairs into one, in bounded memory. A file is open only while its
//! buffer is filled, so no limit on open files applies.

use super::pair::{Pair, Slot};
use crate::error::{At, Result};
use crate::roots::Entry;
use mandelcert_certificates::{cert, nset};
use std::collections::VecDeque;
use std::fs::File;
use std::ops::{Range, RangeInclusive};
use std::os::unix::fs::FileExt;
use std::path::Path;

/// The range of Re that holds every point.
pub const EVERYWHERE: RangeInclusive<u128> = 0..=u128::MAX;

/// The fewest and the most entries in a buffer.
const BUFFER: (u64, u64) = (8, 1 << 14);

pub fn overlaps(pair: &Pair, re: &RangeInclusive<u128>) -> bool {
    pair.span.is_some_and(|(first, last)| first <= *re.end() && *re.start() <= last)
}

struct Source<'a> {
    path: &'a Path,
    unread: Range<u64>,
    buffer: VecDeque<Entry>,
}

impl<'a> Source<'a> {
    fn new(pair: &'a Pair, re: &RangeInclusive<u128>) -> Result<Self> {
        let file = File::open(&pair.path).at(&pair.path)?;
        let first_where = |holds: &dyn Fn(u128) -> bool| -> Result<u64> {
            let (mut low, mut high) = (0, pair.points);
            while low < high {
                let middle = low.midpoint(high);
                match holds(nset::point_at(&file, &pair.path, middle)?.re) {
                    true => high = middle,
                    false => low = middle + 1,
                }
            }
            Ok(low)
        };
        let unread = first_where(&|x| x >= *re.start())?..first_where(&|x| x > *re.end())?;
        Ok(Source { path: &pair.path, unread, buffer: VecDeque::new() })
    }

    fn fill(&mut self, most: u64) -> Result<()> {
        let (start, count) = (self.unread.start, most.min(self.unread.end - self.unread.start));
        let read = |path: &Path, header: u64, each: u64| -> Result<Vec<u8>> {
            let mut bytes = vec![0; (count * each) as usize];
            File::open(path)
                .and_then(|file| file.read_exact_at(&mut bytes, header + start * each))
                .at(path)?;
            Ok(bytes)
        };
        let points = read(self.path, nset::HEADER_BYTES, nset::POINT_BYTES)?;
        let records = read(&cert::path_beside(self.path), cert::HEADER_BYTES, cert::RECORD_BYTES)?;
        let points = points.as_chunks().0.iter().map(nset::decode);
        let records = records.as_chunks().0.iter().map(cert::Record::decode);
        self.buffer.extend(points.zip(records).map(|(point, record)| Entry { point, record }));
        self.unread.start += count;
        Ok(())
    }
}

/// Writes to `slot` the entries of `pairs` whose Re is in range, each once. The pairs' checksums
/// are the caller's to check. `advance` hears how many entries are written.
pub fn blend<'a>(
    pairs: impl IntoIterator<Item = &'a Pair>,
    re: RangeInclusive<u128>,
    slot: &Slot,
    memory: u64,
    advance: impl Fn(u64),
) -> Result<Pair> {
    let sources = pairs.into_iter().filter(|pair| overlaps(pair, &re));
    let mut sources = sources.map(|pair| Source::new(pair, &re)).collect::<Result<Vec<_>>>()?;
    // An entry may be in its buffer, in two slabs and in the sort's scratch, and vectors grow by doubling.
    let each = memory / (7 * size_of::<Entry>() * sources.len().max(1)) as u64;
    let mut writer = slot.create()?;
    let (mut slab, mut next) = (Vec::new(), Vec::new());
    loop {
        let gather = || next_slab(&mut sources, each.clamp(BUFFER.0, BUFFER.1), &mut next);
        let (written, gathered) = rayon::join(|| writer.write(&slab), gather);
        written.and(gathered)?;
        if next.is_empty() {
            return writer.commit();
        }
        advance(next.len() as u64);
        std::mem::swap(&mut slab, &mut next);
    }
}

/// Takes the next entries from the sources, sorted and distinct: none at the end.
fn next_slab(sources: &mut Vec<Source>, buffer: u64, slab: &mut Vec<Entry>) -> Result<()> {
    sources.retain(|source| !source.buffer.is_empty() || !source.unread.is_empty());
    for source in sources.iter_mut().filter(|source| source.buffer.is_empty()) {
        source.fill(buffer)?;
    }
    slab.clear();
    // Up to the least of the buffers' last points, every source has shown all that it has.
    if let Some(limit) = sources.iter().filter_map(|source| Some(source.buffer.back()?.point)).min()
    {
        for Source { buffer, .. } in sources {
            let count = buffer.partition_point(|entry| limit >= { entry.point });
            slab.extend(buffer.drain(..count));
        }
    }
    Entry::sort_distinct(slab);
    Ok(())
}
