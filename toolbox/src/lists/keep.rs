//! Keeps an output from destroying work that the user did not name.

use crate::facts::warn;
use anyhow::{Result, ensure};
use mandelcert_certificates::cert::{self, Role};
use mandelcert_certificates::{Error, nset};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Refuses to write `what` over a file that does not start with one of `starts`. It is for outputs
/// whose name alone does not show a slip.
pub fn only_over(path: &Path, what: &str, starts: &[&str]) -> Result<()> {
    let mut found = Vec::new();
    if path.is_file() {
        let read = File::open(path).and_then(|file| file.take(64).read_to_end(&mut found));
        read.map_err(Error::io(path))?;
    }
    let is_ours =
        found.is_empty() || starts.iter().any(|start| found.starts_with(start.as_bytes()));
    ensure!(
        is_ours,
        "{}: the file exists and is not {what}, so it is not replaced",
        path.display()
    );
    Ok(())
}

/// Before an `.nset` file with the MD5 `new` takes the name `path`, sets aside what could not be
/// made again at once: a search's other points there, with their certificate. `with_certificate`
/// says that the certificate's name will be taken too.
pub fn before_nset(path: &Path, new: [u8; 16], with_certificate: bool) -> Result<()> {
    let certificate = cert::path_beside(path);
    if !certificate.is_file() {
        return Ok(());
    }
    let part = cert::Reader::open(&certificate).ok().map(|reader| reader.header().part);
    let old = nset::Reader::open(path).ok().map(|reader| reader.header().checksum);
    // A job that is the only one is a partial list from `nset refine`.
    let is_searched = part.is_some_and(|part| part.role == Role::Shard || part.of > 1);
    if is_searched && old.is_some_and(|old| old != new) {
        set_aside(path)?;
        set_aside(&certificate)
    } else if with_certificate
        && (part.is_none() || old.is_none() || part.is_some_and(|p| p.of > 1))
    {
        set_aside(&certificate)
    } else {
        if !with_certificate && old != Some(new) {
            warn(&certificate, "it is from before, and holds only if the points are the same");
        }
        Ok(())
    }
}

fn set_aside(path: &Path) -> Result<()> {
    let free = mandelcert_cli::move_aside(path).map_err(Error::io(path))?;
    warn(path, &format!("the file that was here is kept as {}", free.display()));
    Ok(())
}
