//! Merges any number of sorted runs of entries, in bounded memory.
//!
//! A run is in a nameless file, or in a job's files. Each covers a short range of Re, so the merge
//! has few in hand at a time. It takes a slab from their fronts, and sorts that by short keys.

use super::room::Room;
use super::stored::{ENTRY_BYTES, Stored};
use crate::error::{At, Result};
use crate::roots::{Entry, Sorted};
use crate::system::punch_hole;
use mandelcert_certificates::{cert, nset};
use mandelcert_kernel::Point;
use std::cmp::Reverse;
use std::fs::File;
use std::io;
use std::ops::{Range, RangeInclusive};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The most entries in a slab, which is sorted in the processor's cache.
const SLAB: usize = 1 << 14;
/// The fewest and the most entries that are read from a file at once.
const BUFFER: (u64, u64) = (16, 1 << 13);
/// Runs in the nameless file start at blocks, so that each gives all its room back.
const BLOCK: u64 = 4096;

pub struct Runs<'a> {
    file: File,
    room: Room<'a>,
    /// The merge's buffers take an eighth of this.
    memory: u64,
    /// How far the file is spoken for.
    end: AtomicU64,
    runs: Mutex<Vec<Run<'a>>>,
}

struct Run<'a> {
    first: Point,
    buffer: Vec<Entry>,
    /// How much of the buffer is merged.
    taken: usize,
    /// The entries that follow the buffer's, by their index in the source.
    unread: Range<u64>,
    source: Source<'a>,
}

enum Source<'a> {
    /// The nameless file, from this byte on.
    Own(u64),
    /// Its files are open only while the buffer is filled, so no limit on open files applies.
    Job(&'a Path),
}

/// The bytes of the point, and then those of the record.
#[inline]
pub fn encode(&Entry { point, record }: &Entry) -> [u8; ENTRY_BYTES as usize] {
    let mut bytes = [0; ENTRY_BYTES as usize];
    bytes[..16].copy_from_slice(&point.re.to_le_bytes());
    bytes[16..32].copy_from_slice(&point.im.to_le_bytes());
    let [low, high] = record.precision.to_le_bytes();
    bytes[32..].copy_from_slice(&[record.location, record.basin, low, high]);
    bytes
}

fn decode(&[ref point @ .., a, b, c, d]: &[u8; ENTRY_BYTES as usize]) -> Entry {
    Entry { point: nset::decode(point), record: cert::Record::decode(&[a, b, c, d]) }
}

/// Reads into the start of `spare`, which only ever grows, so that it is cleared once.
fn read_at<'a>(
    file: &File,
    offset: u64,
    length: u64,
    spare: &'a mut Vec<u8>,
) -> io::Result<&'a [u8]> {
    spare.resize(spare.len().max(length as usize), 0);
    let bytes = &mut spare[..length as usize];
    file.read_exact_at(bytes, offset).map(|()| &*bytes)
}

/// The first of the `points` of a list for which something holds, as it does for all later ones.
pub fn first_where(
    file: &File,
    path: &Path,
    points: u64,
    holds: impl Fn(Point) -> bool,
) -> Result<u64> {
    let (mut low, mut high) = (0, points);
    while low < high {
        let middle = low.midpoint(high);
        match holds(nset::point_at(file, path, middle)?) {
            true => high = middle,
            false => low = middle + 1,
        }
    }
    Ok(low)
}

impl<'a> Runs<'a> {
    pub fn new(room: Room<'a>, memory: u64) -> Result<Self> {
        Ok(Runs { file: room.file()?, room, memory, end: 0.into(), runs: Mutex::default() })
    }

    /// Takes entries that are sorted and distinct.
    pub fn add(&self, entries: &[Entry]) -> Result<()> {
        let Some(first) = entries.first().map(|entry| entry.point) else { return Ok(()) };
        let bytes: Vec<_> = entries.iter().map(encode).collect();
        let bytes = bytes.as_flattened();
        let start = self.end.fetch_add((bytes.len() as u64).next_multiple_of(BLOCK), Relaxed);
        self.file.write_all_at(bytes, start).at(self.room.name())?;
        self.push(first, 0..entries.len() as u64, Source::Own(start));
        Ok(())
    }

    /// Takes the entries of a job whose Re is in range. Its checksums are the caller's to check.
    pub fn add_stored(&self, job: &'a Stored, re: &RangeInclusive<u128>) -> Result<()> {
        let (file, path) = (&File::open(&job.path).at(&job.path)?, &job.path);
        let start = first_where(file, path, job.points, |point| point.re >= *re.start())?;
        let end = first_where(file, path, job.points, |point| point.re > *re.end())?;
        if start < end {
            self.push(nset::point_at(file, path, start)?, start..end, Source::Job(path));
        }
        Ok(())
    }

    fn push(&self, first: Point, unread: Range<u64>, source: Source<'a>) {
        let run = Run { first, buffer: Vec::new(), taken: 0, unread, source };
        self.runs.lock().expect("no thread panics").push(run);
    }

    /// Hands out every entry once, in order. The room of a run is free once it has been read.
    pub fn merge(self, mut take: impl FnMut(&[Entry]) -> Result<()>) -> Result<()> {
        let mut waiting = self.runs.into_inner().expect("no thread panics");
        waiting.sort_unstable_by_key(|run| Reverse(run.first));
        let (mut active, mut slab, mut spares) =
            (Vec::<Run>::new(), Slab::default(), <_>::default());
        loop {
            // Up to the limit, every run has shown all that it has.
            let mut limit = Point { re: u128::MAX, im: u128::MAX };
            for index in 0.. {
                if index == active.len() {
                    match waiting.pop_if(|run| run.first <= limit) {
                        Some(run) => active.push(run),
                        None => break,
                    }
                }
                let count = active.len();
                let run = &mut active[index];
                if run.taken == run.buffer.len() {
                    let most = self.memory / (8 * ENTRY_BYTES * count as u64);
                    let most = most.clamp(BUFFER.0, BUFFER.1);
                    run.fill(most, &self.file, self.room.name(), &mut spares)?;
                }
                let end = run.buffer.len().min(run.taken + (SLAB / count).max(16));
                limit = limit.min(run.buffer[end - 1].point);
            }
            if active.is_empty() {
                return Ok(());
            }
            slab.gathered.clear();
            active.retain_mut(|run| {
                let front = &run.buffer[run.taken..];
                let count = front.iter().take_while(|entry| limit >= { entry.point }).count();
                slab.gathered.extend_from_slice(&front[..count]);
                run.taken += count;
                run.taken < run.buffer.len() || !run.unread.is_empty()
            });
            take(slab.sort())?;
        }
    }
}

impl Run<'_> {
    fn fill(
        &mut self,
        most: u64,
        file: &File,
        name: &Path,
        [spare, other]: &mut [Vec<u8>; 2],
    ) -> Result<()> {
        let Range { start, end } = self.unread;
        let count = most.min(end - start);
        (self.taken, self.unread.start) = (0, start + count);
        self.buffer = match self.source {
            Source::Own(offset) => {
                let bytes = read_at(file, offset + start * ENTRY_BYTES, count * ENTRY_BYTES, spare);
                if self.unread.is_empty() {
                    // Where the file system has no holes, the disk comes back when the merge ends.
                    punch_hole(file, offset, (end * ENTRY_BYTES).next_multiple_of(BLOCK));
                }
                bytes.at(name)?.as_chunks().0.iter().map(decode).collect()
            }
            Source::Job(path) => {
                let read = |path: &Path, header: u64, each: u64, spare| {
                    let read = |file| read_at(&file, header + start * each, count * each, spare);
                    File::open(path).and_then(read).at(path)
                };
                let points = read(path, nset::HEADER_BYTES, nset::POINT_BYTES, spare)?;
                let records =
                    read(&cert::path_beside(path), cert::HEADER_BYTES, cert::RECORD_BYTES, other)?;
                let points = points.as_chunks().0.iter().map(nset::decode);
                let records = records.as_chunks().0.iter().map(cert::Record::decode);
                points.zip(records).map(|(point, record)| Entry { point, record }).collect()
            }
        };
        Ok(())
    }
}

#[derive(Default)]
struct Slab {
    gathered: Vec<Entry>,
    order: Sorted,
    sorted: Vec<Entry>,
}

impl Slab {
    /// The entries in order, each once.
    fn sort(&mut self) -> &[Entry] {
        let Slab { gathered, order, sorted } = self;
        let are_distinct = order.sort(gathered.len(), |place| Some(gathered[place].point));
        sorted.clear();
        sorted.extend(order.places().map(|place| gathered[place]));
        if !are_distinct {
            sorted.dedup_by_key(|entry| entry.point);
        }
        sorted
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn runs_merge_to_their_union_in_any_memory() {
        let folder = tempfile::tempdir().unwrap();
        let disk = Room::Disk(folder.path());
        for (room, memory) in [(disk, 0), (Room::Memory, 100_000), (disk, 1 << 30)] {
            let (runs, mut all, mut state) =
                (Runs::new(room, memory).unwrap(), BTreeSet::new(), 1u64);
            let mut random = || {
                state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
                u128::from(state >> 33)
            };
            for _ in 0..200 {
                // Clusters at every scale, with repeats and with points of equal Re.
                let (start, scale, length) =
                    ((random() % 4) << 120, random() % 12 * 10, random() % 900);
                let point = |_| Point { re: start + ((random() % 600) << scale), im: random() % 2 };
                let points: BTreeSet<_> = (0..length).map(point).collect();
                let entry = |&point| Entry { point, record: cert::Record::decode(&[1, 2, 3, 4]) };
                runs.add(&points.iter().map(entry).collect::<Vec<_>>()).unwrap();
                all.extend(points);
            }
            let mut merged = Vec::new();
            let take = |entries: &[Entry]| {
                merged.extend_from_slice(entries);
                Ok(())
            };
            runs.merge(take).unwrap();
            assert!(merged.iter().map(|entry| entry.point).eq(all));
            assert!(merged.iter().all(|entry| { entry.record.precision } == 0x403));
        }
    }
}
