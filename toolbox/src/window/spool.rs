//! Proved points of the grid, which wait in a nameless file until they are known to be all.

use mandelcert_certificates::cert::Record;
use mandelcert_certificates::nset;
use mandelcert_kernel::{Point, Set};
use mandelcert_search::window::Entry;
use std::io::{self, BufReader, Read, Seek, Write};
use std::ops::RangeInclusive;
use tempfile::SpooledTempFile;

/// Up to this size, the file is in memory.
const IN_MEMORY: usize = 8 << 20;

/// The heights of the points that lie in a rectangle, and of those whose conjugates do.
#[derive(Clone)]
pub struct Halves {
    pub upper: RangeInclusive<u128>,
    pub lower: RangeInclusive<u128>,
}

impl Halves {
    /// Whether the rectangle holds the point's root, and its conjugate. A real root is the former.
    pub fn hold(&self, Point { im, .. }: Point) -> [bool; 2] {
        [self.upper.contains(&im), im > 0 && self.lower.contains(&im)]
    }

    pub fn roots(&self, point: Point) -> u64 {
        self.hold(point).into_iter().map(u64::from).sum()
    }
}

pub struct Spool {
    pub set: Set,
    /// Those of the window.
    pub halves: Halves,
    /// The roots of the window that the points stand for.
    pub roots: u64,
    pub real: u64,
    points: u64,
    file: SpooledTempFile,
}

impl Spool {
    pub fn new(set: Set, halves: Halves) -> Spool {
        Spool { set, halves, roots: 0, real: 0, points: 0, file: SpooledTempFile::new(IN_MEMORY) }
    }

    pub fn write(&mut self, entries: &[Entry]) -> io::Result<()> {
        let mut bytes = Vec::with_capacity(size_of_val(entries));
        for &Entry { point, record } in entries {
            self.roots += self.halves.roots(point);
            self.real += u64::from(point.im == 0);
            bytes.extend([point.re.to_le_bytes(), point.im.to_le_bytes()].as_flattened());
            bytes.extend([record.location, record.basin]);
            bytes.extend(record.precision.to_le_bytes());
        }
        self.points += entries.len() as u64;
        self.file.write_all(&bytes)
    }

    /// The points from the start, each with its radii.
    pub fn read(&mut self) -> io::Result<impl Iterator<Item = io::Result<Entry>> + use<'_>> {
        self.file.rewind()?;
        let mut reader = BufReader::with_capacity(1 << 16, &mut self.file);
        Ok((0..self.points).map(move |_| {
            let (mut point, mut record) = ([0; _], [0; _]);
            reader.read_exact(&mut point)?;
            reader.read_exact(&mut record)?;
            Ok(Entry { point: nset::decode(&point), record: Record::decode(&record) })
        }))
    }
}
