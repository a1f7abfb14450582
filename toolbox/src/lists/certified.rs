//! Writing an `.nset` file together with its certificate.

use super::keep;
use anyhow::Result;
use mandelcert_certificates::cert::{self, Part, Record, Role};
use mandelcert_certificates::nset;
use mandelcert_kernel::{Point, Set};
use std::path::Path;

/// The points must be in order, and distinct. Unless they are the whole set, the certificate claims
/// only a part of it.
pub fn write_certified(
    path: &Path,
    set: Set,
    is_whole: bool,
    entries: impl Iterator<Item = Result<(Point, Record)>>,
) -> Result<()> {
    let role = if is_whole { Role::Shard } else { Role::Job };
    let mut points = nset::Writer::create(path, nset::separation(set))?;
    let mut records =
        cert::Writer::create(&cert::path_beside(path), Part { set, role, index: 0, of: 1 })?;
    for entry in entries {
        let (point, record) = entry?;
        points.write(&[point])?;
        records.write(&[record])?;
    }
    let (file, digests) = points.seal()?;
    let certificate = records.seal(digests.sha256)?;
    keep::before_nset(path, digests.md5, true)?;
    certificate.commit()?;
    Ok(file.commit()?)
}
