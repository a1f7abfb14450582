//! A list and its certificate while they are written. Their headers come last.

use super::area::weight;
use super::room::Room;
use super::runs::encode;
use super::stored::{Slot, Stored};
use crate::context::Context;
use crate::error::{At, Result};
use crate::roots::Entry;
use mandelcert_certificates::{AtomicFile, cert, nset};
use mandelcert_kernel::Point;
use std::fs::File;
use std::io;
use std::ops::RangeInclusive;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

/// The entries that are read or written at once.
const AT_ONCE: u64 = 1 << 13;

/// One of the two files.
struct Half {
    file: File,
    name: PathBuf,
    header: u64,
    /// The bytes of one entry.
    each: u64,
    /// Those that are yet to be written.
    pending: Vec<u8>,
}

pub struct Draft {
    slot: Slot,
    list: Half,
    cert: Half,
    /// If the files are to take the slot's names.
    named: Option<[AtomicFile; 2]>,
    points: u64,
    /// In the whole plane.
    pub roots: u64,
}

impl Half {
    fn read(&self, from: u64, count: u64, bytes: &mut Vec<u8>) -> io::Result<()> {
        bytes.resize((count * self.each) as usize, 0);
        self.file.read_exact_at(bytes, self.header + from * self.each)
    }

    fn write(&self, from: u64, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all_at(bytes, self.header + from * self.each)
    }

    /// Writes the pending entries, which are the last of `points`.
    fn flush(&mut self, points: u64) -> Result<()> {
        self.write(points - self.pending.len() as u64 / self.each, &self.pending).at(&self.name)?;
        self.pending.clear();
        Ok(())
    }

    /// Puts each entry before the one that is now at its place. The places increase.
    fn insert(&self, mut end: u64, new: &[(u64, &[u8])]) -> io::Result<()> {
        let mut bytes = Vec::new();
        for (earlier, &(place, entry)) in new.iter().enumerate().rev() {
            while end > place {
                let count = AT_ONCE.min(end - place);
                end -= count;
                self.read(end, count, &mut bytes)?;
                self.write(end + earlier as u64 + 1, &bytes)?;
            }
            self.write(place + earlier as u64, entry)?;
        }
        Ok(())
    }
}

impl Draft {
    /// With a room, the files never get a name.
    pub fn new(slot: Slot, room: Option<Room>) -> Result<Draft> {
        let names = [slot.path.clone(), cert::path_beside(&slot.path)];
        let (files, named) = match room {
            Some(room) => ([room.file()?, room.file()?], None),
            None => {
                let mut named = [AtomicFile::create(&names[0])?, AtomicFile::create(&names[1])?];
                let [list, cert] = named.each_mut().map(|file| file.file().try_clone());
                ([list.at(&names[0])?, cert.at(&names[1])?], Some(named))
            }
        };
        let half = |file, name: &Path, header, each| {
            let name = room.map_or(name, Room::name).to_owned();
            Half { file, name, header, each, pending: Vec::new() }
        };
        let [list, cert] = files;
        let list = half(list, &names[0], nset::HEADER_BYTES, nset::POINT_BYTES);
        let cert = half(cert, &names[1], cert::HEADER_BYTES, cert::RECORD_BYTES);
        Ok(Draft { slot, list, cert, named, points: 0, roots: 0 })
    }

    /// Takes entries that follow all earlier ones. [`Draft::flush`] comes after the last.
    pub fn append(&mut self, entries: &[Entry]) -> Result<()> {
        for entry in entries {
            let bytes = encode(entry);
            let (point, record) = bytes.split_at(nset::POINT_BYTES as usize);
            self.list.pending.extend_from_slice(point);
            self.cert.pending.extend_from_slice(record);
            self.roots += weight(entry.point);
        }
        self.points += entries.len() as u64;
        let is_due = self.list.pending.len() as u64 >= AT_ONCE * nset::POINT_BYTES;
        if is_due { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<()> {
        self.list.flush(self.points).and_then(|()| self.cert.flush(self.points))
    }

    /// How many points come before this one.
    fn place(&self, point: Point) -> Result<u64> {
        super::runs::first_where(&self.list.file, &self.list.name, self.points, |z| z >= point)
    }

    /// Gives each point whose Re is in range.
    pub fn scan(&self, re: &RangeInclusive<u128>, give: &mut dyn FnMut(Point)) -> Result<()> {
        let start = self.place(Point { re: *re.start(), im: 0 })?;
        let (end, mut bytes) = (self.place(Point { re: *re.end(), im: u128::MAX })?, Vec::new());
        for from in (start..end).step_by(AT_ONCE as usize) {
            self.list.read(from, AT_ONCE.min(end - from), &mut bytes).at(&self.list.name)?;
            bytes.as_chunks().0.iter().map(nset::decode).for_each(&mut *give);
        }
        Ok(())
    }

    /// Takes entries that are sorted and new, wherever they belong.
    pub fn insert(&mut self, entries: &[Entry]) -> Result<()> {
        let placed = |entry: &Entry| Ok((self.place(entry.point)?, encode(entry)));
        let placed = entries.iter().map(placed).collect::<Result<Vec<_>>>()?;
        for (half, start) in [(&self.list, 0), (&self.cert, nset::POINT_BYTES as usize)] {
            let part = start..start + half.each as usize;
            let new: Vec<_> = placed.iter().map(|(at, all)| (*at, &all[part.clone()])).collect();
            half.insert(self.points, &new).at(&half.name)?;
        }
        self.points += entries.len() as u64;
        self.roots += entries.iter().map(|entry| weight(entry.point)).sum::<u64>();
        Ok(())
    }

    /// Completes the files, and gives them their names, or else hands them over. A sound file of
    /// other content that has such a name is set aside, unless it `is_ours`.
    pub fn seal(self, context: &Context, is_ours: bool) -> Result<(Stored, Option<[File; 2]>)> {
        let Draft { slot, list, cert, named, points, roots } = self;
        let (real, separation) = (2 * points - roots, nset::separation(slot.part.set));
        let header = nset::Header { points, real, separation, checksum: [0; 16] };
        let sha256 = nset::seal(&list.file, header, named.is_some()).at(&list.name)?.sha256;
        let header = cert::Header { part: slot.part, records: points, nset_sha256: sha256 };
        cert::seal(&cert.file, header).at(&cert.name)?;
        let span = nset::ends(&list.file, &list.name, points)?.map(|(a, b)| (a.re, b.re));
        let stored = Stored { path: slot.path.clone(), points, real, span, sha256 };
        let Some(named) = named else { return Ok((stored, Some([list.file, cert.file]))) };
        slot.put(context, named, sha256, is_ours).map(|()| (stored, None))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use mandelcert_certificates::cert::{Part, Record, Role};
    use mandelcert_kernel::Set;

    #[test]
    fn entries_are_inserted_at_the_ends_and_between() {
        let part = Part { set: Set::hyp(3).unwrap(), role: Role::Shard, index: 0, of: 1 };
        let entry = |k: u64| Entry {
            point: Point { re: u128::from(k / 2), im: u128::from(k % 2) },
            record: Record { precision: k as u16, ..Record::default() },
        };
        let bytes = |is_late: &dyn Fn(&u64) -> bool| {
            let slot = Slot { path: "hyp03.nset".into(), part };
            let mut draft = Draft::new(slot, Some(Room::Memory)).unwrap();
            let (late, early): (Vec<_>, Vec<_>) = (0..30_000).partition(is_late);
            let [late, early] = [late, early].map(|all| Vec::from_iter(all.into_iter().map(entry)));
            early.chunks(999).for_each(|entries| draft.append(entries).unwrap());
            draft.flush().and_then(|()| draft.insert(&late)).unwrap();
            let mut bytes = [Vec::new(), Vec::new()];
            draft.list.read(0, draft.points, &mut bytes[0]).unwrap();
            draft.cert.read(0, draft.points, &mut bytes[1]).unwrap();
            (bytes, draft.roots)
        };
        assert!(bytes(&|k| [0, 1, 7, 20_000, 29_999].contains(k)) == bytes(&|_| false));
    }
}
