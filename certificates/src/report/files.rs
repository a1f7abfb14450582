//! What the programs agree on about the file of a report.

use super::Head;
use crate::{Error, open_regular};
use std::io::Read;
use std::path::{Path, PathBuf};

/// The most bytes of a report that are read: room for over 100,000 shards.
pub const LONGEST_REPORT: u64 = 1 << 28;

/// `FILE.sig`.
pub fn signature_path(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".sig");
    name.into()
}

/// A report and its signature replace nothing but their like. This gives the file that a report at
/// `path` may not replace, if there is one, and what it should have been.
pub fn in_the_way(path: &Path) -> Result<Option<(PathBuf, &'static str)>, Error> {
    let start_of = |path: &Path| {
        let mut start = Vec::new();
        if path.exists() {
            let mut file = open_regular(path)?.0.take(Head::LENGTH as u64);
            file.read_to_end(&mut start).map_err(Error::io(path))?;
        }
        Ok::<_, Error>(start)
    };
    let start = start_of(path)?;
    if !start.is_empty() {
        return Ok((!Head::of(&start).is_report).then(|| (path.to_owned(), "report")));
    }
    let beside = signature_path(path);
    let start = start_of(&beside)?;
    let is_signature = start.starts_with(b"-----BEGIN SSH SIGNATURE-----");
    Ok((!start.is_empty() && !is_signature).then_some((beside, "signature")))
}
