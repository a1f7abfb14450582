//! An `.nset` file and its `.cert`, put in place and checked as one.

use crate::context::Context;
use crate::error::{At, Result};
use mandelcert_certificates::cert::{self, Part, Role};
use mandelcert_certificates::compression::{Format, first_form, forms};
use mandelcert_certificates::{AtomicFile, Error, nset, open_regular};
use mandelcert_cli::move_aside;
use std::fs::File;
use std::io::{Read, Seek};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

/// The bytes that one root takes in the two files.
pub const ENTRY_BYTES: u64 = nset::POINT_BYTES + cert::RECORD_BYTES;

/// Where the two files belong, and what they should be.
#[derive(Clone, Debug)]
pub struct Slot {
    pub path: PathBuf,
    pub part: Part,
}

/// The two files, as they are.
#[derive(Clone, Debug)]
pub struct Stored {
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
    Sound(Stored),
}

impl Condition {
    pub fn sound(self) -> Option<Stored> {
        match self {
            Condition::Sound(stored) => Some(stored),
            _ => None,
        }
    }

    pub fn damage(&self) -> Option<&str> {
        match self {
            Condition::Damaged(cause) => Some(cause),
            _ => None,
        }
    }
}

impl Stored {
    /// The roots in the whole plane.
    pub fn roots(&self) -> u64 {
        2 * self.points - self.real
    }
}

impl Slot {
    /// The name that its files share, such as `hyp34_005`.
    pub fn name(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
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
            Ok(stored) => Ok(Condition::Sound(stored)),
            Err(crate::error::Error::File(damage @ Error::Damaged { .. })) => {
                Ok(Condition::Damaged(damage.to_string()))
            }
            Err(other) => Err(other),
        }
    }

    fn read(&self, checksums: bool) -> Result<Stored> {
        let kept = |plain: PathBuf| first_form(&plain).map(|form| form.unwrap_or(plain));
        let (path, cert_path) = (&kept(self.path.clone())?, &kept(cert::path_beside(&self.path))?);
        let (file, size) = open_regular(path)?;
        let mut points = nset::Reader::unpacking(&file, size, path)?;
        if !cert_path.try_exists().at(cert_path)? {
            return Err(Error::damaged(path, "its .cert file is missing").into());
        }
        let (cert_file, size) = open_regular(cert_path)?;
        let records = cert::Reader::unpacking(&cert_file, size, cert_path)?;
        let (header, stated) = (*points.header(), *records.header());
        if stated.part != self.part {
            let Part { set, index, of, .. } = stated.part;
            let cause = format!("it is for part {index} of {of} of {set}");
            return Err(Error::damaged(cert_path, cause).into());
        }
        let is_packed = is_compressed(&file, path)?;
        if self.part.role == Role::Job && (is_packed || is_compressed(&cert_file, cert_path)?) {
            let path = if is_packed { path } else { cert_path }.display();
            let cause = format!("{path}: a merge cannot read a compressed job: unpack it");
            return Err(crate::error::Error::Refused(cause));
        }
        let mut span = if is_packed && checksums { read_span(&mut points)? } else { None };
        if stated.records != header.points
            || (checksums && points.finish()?.sha256 != stated.nset_sha256)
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
        Ok(Stored {
            path: path.clone(),
            points: header.points,
            real: header.real,
            span,
            sha256: stated.nset_sha256,
        })
    }

    /// Gives a new list, of this SHA-256, and its certificate their names. The list appears last, so
    /// it never lacks its certificate. A file of other content in their place, compressed or not,
    /// is set aside. Only a plain one that is damaged, or that `is_ours`, is overwritten.
    pub(super) fn put(
        &self,
        context: &Context,
        [list, mut cert]: [AtomicFile; 2],
        sha256: [u8; 32],
        is_ours: bool,
    ) -> Result<()> {
        // Returns whether the plain form has the new content already.
        let make_way = |plain: &Path, is_same: &mut dyn FnMut(&Path) -> Reading<bool>| {
            let mut is_there = false;
            for form in forms(plain).iter().filter(|form| form.exists()) {
                match (is_same(form), form == plain) {
                    (Ok(true), is_plain) => is_there |= is_plain,
                    (Ok(false), true) if is_ours => {}
                    (Err(Error::Damaged { .. }), true) if !is_of_another_version(form) => {}
                    (Ok(false) | Err(Error::Damaged { .. }), _) => {
                        let aside = move_aside(form).map_err(Error::io(form))?;
                        let (form, aside) = (form.display(), aside.display());
                        context.note(format_args!("{form}: differs, and is set aside as {aside}"));
                    }
                    (Err(other), _) => return Err(other),
                }
            }
            Reading::Ok(is_there)
        };
        let is_same = &mut |old: &Path| Ok(nset::Reader::open(old)?.finish()?.sha256 == sha256);
        let is_there = make_way(&self.path, is_same)?;
        let path = cert.path().to_owned();
        make_way(&path, &mut |old| {
            let file = cert.file();
            let size = file.rewind().and_then(|()| file.metadata()).map_err(Error::io(&path))?;
            let new = cert::Reader::new(&*file, size.len(), &path)?.finish()?;
            Ok(cert::Reader::open(old)?.finish()? == new)
        })?;
        cert.commit()?;
        Ok(if is_there { Ok(()) } else { list.commit() }?)
    }
}

type Reading<T> = std::result::Result<T, Error>;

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

/// A file of a later format may be sound, though it reads as damaged.
fn is_of_another_version(path: &Path) -> bool {
    let mut magic = [0; 8];
    File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok()
        && [b"nset v", b"cert v"].iter().any(|start| magic.starts_with(*start))
        && !magic.ends_with(b"01")
}
