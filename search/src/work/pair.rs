//! An `.nset` file and its `.cert`, written and checked as one.

use crate::error::{At, Result};
use crate::roots::Entry;
use mandelcert_certificates::cert::{self, Part};
use mandelcert_certificates::{Error, nset};
use std::fs::File;
use std::path::PathBuf;

/// The bytes that one root takes in the two files.
pub const ENTRY_BYTES: u64 = nset::POINT_BYTES + cert::RECORD_BYTES;

/// Where a pair belongs, and what it should be.
#[derive(Clone, Debug)]
pub struct Slot {
    pub path: PathBuf,
    pub part: Part,
}

/// A pair that is there.
#[derive(Clone, Debug)]
pub struct Pair {
    pub path: PathBuf,
    pub points: u64,
    pub real: u64,
    /// Re of the first and the last point, unless there is none.
    pub span: Option<(u128, u128)>,
}

#[derive(Debug)]
pub enum Condition {
    Missing,
    /// With the name of the file and the cause.
    Damaged(String),
    Sound(Pair),
}

impl Condition {
    pub fn sound(self) -> Option<Pair> {
        match self {
            Condition::Sound(pair) => Some(pair),
            _ => None,
        }
    }
}

impl Pair {
    /// The roots in the whole plane.
    pub fn roots(&self) -> u64 {
        2 * self.points - self.real
    }
}

impl Slot {
    /// Reads the headers, and with `checksums` all the rest. A file that the system will not let us
    /// read is an error: it may be sound, and must not be replaced.
    pub fn inspect(&self, checksums: bool) -> Result<Condition> {
        if !self.path.try_exists().at(&self.path)? {
            return Ok(Condition::Missing);
        }
        match self.read(checksums) {
            Ok(pair) => Ok(Condition::Sound(pair)),
            Err(crate::error::Error::File(damage @ Error::Damaged { .. })) => {
                Ok(Condition::Damaged(damage.to_string()))
            }
            Err(other) => Err(other),
        }
    }

    /// As [`Slot::inspect`], for a pair that has to be sound.
    pub fn read(&self, checksums: bool) -> Result<Pair> {
        let (path, cert_path) = (&self.path, &cert::path_beside(&self.path));
        let points = nset::Reader::open(path)?;
        if !cert_path.try_exists().at(cert_path)? {
            return Err(Error::damaged(path, "its .cert file is missing").into());
        }
        let records = cert::Reader::open(cert_path)?;
        let (header, claim) = (*points.header(), *records.header());
        if claim.part != self.part {
            let Part { set, index, of, .. } = claim.part;
            return Err(Error::damaged(
                cert_path,
                format!("it is for part {index} of {of} of {set}"),
            )
            .into());
        }
        if claim.records != header.points
            || (checksums && points.finish()?.sha256 != claim.nset_sha256)
        {
            return Err(Error::damaged(cert_path, "it is for another .nset file").into());
        }
        if checksums {
            records.finish()?;
        }
        let file = File::open(path).at(path)?;
        let span = nset::ends(&file, path, header.points)?.map(|(first, last)| (first.re, last.re));
        Ok(Pair { path: path.clone(), points: header.points, real: header.real, span })
    }

    pub fn create(&self) -> Result<PairWriter<'_>> {
        let points = nset::Writer::create(&self.path, nset::separation(self.part.set))?;
        let records = cert::Writer::create(&cert::path_beside(&self.path), self.part)?;
        Ok(PairWriter { slot: self, points, records })
    }
}

pub struct PairWriter<'a> {
    slot: &'a Slot,
    points: nset::Writer,
    records: cert::Writer,
}

impl PairWriter<'_> {
    pub fn write(&mut self, entries: &[Entry]) -> Result<()> {
        for entries in entries.chunks(4096) {
            self.points.write(&entries.iter().map(|entry| entry.point).collect::<Vec<_>>())?;
            self.records.write(&entries.iter().map(|entry| entry.record).collect::<Vec<_>>())?;
        }
        Ok(())
    }

    /// The `.nset` file appears last, so a new one never lacks its certificate.
    pub fn commit(self) -> Result<Pair> {
        let (points, digests) = self.points.seal()?;
        self.records.seal(digests.sha256)?.commit()?;
        points.commit()?;
        self.slot.read(false)
    }
}
