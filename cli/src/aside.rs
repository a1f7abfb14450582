//! Moving a file out of the way without losing it, or any that was moved before.

use std::io;
use std::path::{Path, PathBuf};

/// Adds to a file's name the first of `.aside`, `.aside2` and so on that is free. Returns its new path.
pub fn move_aside(path: &Path) -> io::Result<PathBuf> {
    let name = |copy: u64| {
        let mut name = path.as_os_str().to_owned();
        name.push(if copy == 1 { ".aside".into() } else { format!(".aside{copy}") });
        PathBuf::from(name)
    };
    let free = (1..).map(name).find(|name| name.symlink_metadata().is_err()).expect("one is free");
    std::fs::rename(path, &free).map(|()| free)
}
