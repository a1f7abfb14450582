//! What the programs agree on about the file of a report.

use std::path::{Path, PathBuf};

/// The most bytes of a report that are read: room for over 100,000 shards.
pub const LONGEST_REPORT: u64 = 1 << 28;

/// `FILE.sig`.
pub fn signature_path(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".sig");
    name.into()
}
