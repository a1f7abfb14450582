//! An `.nset` file and its `.cert`, written and checked as one.

use crate::error::{At, Result};
use crate::roots::Entry;
use mandelcert_certificates::cert::{self, Part, Role};
use mandelcert_certificates::compression::{Format, first_form};
use mandelcert_certificates::{Error, nset, open_regular};
use mandelcert_cli::{move_aside, note};
use std::fs::File;
use std::io::Read;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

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
    /// Re of the first and the last point. `None` if there is none, or if the list is compressed and
    /// only its header was read.
    pub span: Option<(u128, u128)>,
    /// Of the `.nset` file, as the certificate states it.
    pub sha256: [u8; 32],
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
    /// The name that its files share.
    pub fn stem(&self) -> Option<&str> {
        self.path.file_stem()?.to_str()
    }

    /// Its list, compressed or not, if that is there.
    pub fn file(&self) -> Option<PathBuf> {
        first_form(&self.path).ok().flatten().filter(|path| path.exists())
    }

    /// Reads the headers, and with `checksums` all the rest. A file that the system will not let us
    /// read is an error: it may be sound, and must not be replaced.
    pub fn inspect(&self, checksums: bool) -> Result<Condition> {
        let Some(path) = first_form(&self.path)? else { return Ok(Condition::Missing) };
        if !path.try_exists().at(&path)? {
            return Ok(Condition::Damaged(format!("{}: a link to nothing", path.display())));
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
        let kept = |plain: PathBuf| first_form(&plain).map(|form| form.unwrap_or(plain));
        let (path, cert_path) = (&kept(self.path.clone())?, &kept(cert::path_beside(&self.path))?);
        let (file, size) = open_regular(path)?;
        let mut points = nset::Reader::unpacking(&file, size, path)?;
        if !cert_path.try_exists().at(cert_path)? {
            return Err(Error::damaged(path, "its .cert file is missing").into());
        }
        let (cert_file, size) = open_regular(cert_path)?;
        let records = cert::Reader::unpacking(&cert_file, size, cert_path)?;
        let (header, claim) = (*points.header(), *records.header());
        if claim.part != self.part {
            let Part { set, index, of, .. } = claim.part;
            return Err(Error::damaged(
                cert_path,
                format!("it is for part {index} of {of} of {set}"),
            )
            .into());
        }
        let is_packed = is_compressed(&file, path)?;
        if self.part.role == Role::Job && (is_packed || is_compressed(&cert_file, cert_path)?) {
            let path = if is_packed { path } else { cert_path }.display();
            let cause = format!("{path}: a merge cannot read a compressed job: unpack it");
            return Err(crate::error::Error::Refused(cause));
        }
        let mut span = if is_packed && checksums { read_span(&mut points)? } else { None };
        if claim.records != header.points
            || (checksums && points.finish()?.sha256 != claim.nset_sha256)
        {
            return Err(Error::damaged(cert_path, "it is for another .nset file").into());
        }
        if checksums {
            records.finish()?;
        }
        // This moves the file's position, so it comes after the reader.
        if !is_packed {
            span = nset::ends(&file, path, header.points)?.map(|(first, last)| (first.re, last.re));
        }
        Ok(Pair {
            path: path.clone(),
            points: header.points,
            real: header.real,
            span,
            sha256: claim.nset_sha256,
        })
    }

    pub(super) fn create(&self) -> Result<PairWriter<'_>> {
        let points = nset::Writer::create(&self.path, nset::separation(self.part.set))?;
        let records = cert::Writer::create(&cert::path_beside(&self.path), self.part)?;
        Ok(PairWriter { slot: self, points, records })
    }
}

fn is_compressed(file: &File, path: &Path) -> Result<bool> {
    let mut start = [0; 6];
    file.read_exact_at(&mut start, 0).at(path)?;
    Ok(Format::of(&start).is_some())
}

/// Re of the first and the last point, by reading them all.
fn read_span(reader: &mut nset::Reader<impl Read>) -> Result<Option<(u128, u128)>> {
    let (mut points, mut span) = (Vec::new(), None);
    while let count @ 1.. = reader.read(&mut points, 4096)? {
        span = Some((span.map_or(points[0].re, |(first, _)| first), points[count - 1].re));
    }
    Ok(span)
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

    /// The `.nset` file appears last, so a new one never lacks its certificate. A sound file that is
    /// in the way is set aside, unless the SHA-256 of its list `is_ours`.
    pub fn commit(self, is_ours: impl Fn([u8; 32]) -> bool) -> Result<Pair> {
        let (path, cert_path) = (&self.slot.path, &cert::path_beside(&self.slot.path));
        let (points, digests) = self.points.seal()?;
        let mut records = self.records.seal(digests.sha256)?;

        let old = if_sound(path, || Ok(nset::Reader::open(path)?.finish()?.sha256))?;
        let is_same = old == Some(digests.sha256);
        if old.map_or(is_of_another_version(path), |old| !is_same && !is_ours(old)) {
            set_aside(path)?;
        }
        let old = if_sound(cert_path, || {
            let reader = cert::Reader::open(cert_path)?;
            let header = *reader.header();
            reader.finish().map(|_| header.nset_sha256)
        })?;
        // A certificate's header ends with a checksum of all the rest.
        let header = |file: &File| {
            let mut bytes = [0; cert::HEADER_BYTES as usize];
            file.read_exact_at(&mut bytes, 0).map(|()| bytes).ok()
        };
        let differs =
            File::open(cert_path).ok().and_then(|old| header(&old)) != header(records.file());
        if old.map_or(is_of_another_version(cert_path), |old| differs && !is_ours(old)) {
            set_aside(cert_path)?;
        }

        records.commit()?;
        if !is_same {
            points.commit()?;
        }
        self.slot.read(false)
    }
}

/// What `read` gives, unless the file is absent or damaged.
fn if_sound<T>(path: &Path, read: impl Fn() -> std::result::Result<T, Error>) -> Result<Option<T>> {
    match path.exists().then(read).transpose() {
        Err(Error::Damaged { .. }) => Ok(None),
        other => Ok(other?),
    }
}

/// Such a file may be sound, for all that we can tell.
fn is_of_another_version(path: &Path) -> bool {
    let mut magic = [0; 8];
    File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok()
        && [b"nset v", b"cert v"].iter().any(|start| magic.starts_with(*start))
        && !magic.ends_with(b"01")
}

fn set_aside(path: &Path) -> Result<()> {
    let free = move_aside(path).at(path)?;
    note(format_args!(
        "{}: not written by this search, and set aside as {}",
        path.display(),
        free.display()
    ));
    Ok(())
}
