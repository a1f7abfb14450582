//! The calls that only Linux has. Each has a way round it for other Unix systems, which Linux takes
//! too if `MANDELCERT_PORTABLE` is set.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

pub fn uses_linux() -> bool {
    cfg!(target_os = "linux") && std::env::var_os("MANDELCERT_PORTABLE").is_none()
}

/// A file without a name, in memory or else in `TMPDIR`.
pub fn memory_file() -> io::Result<File> {
    #[cfg(target_os = "linux")]
    if uses_linux() {
        return Ok(rustix::fs::memfd_create("mandelcert", rustix::fs::MemfdFlags::CLOEXEC)?.into());
    }
    tempfile::tempfile()
}

/// The path by which another process of this user opens a file that we hold open (proc(5)), if there
/// is one. Elsewhere, `/dev/fd` serves only a process's own files.
pub fn path_to(file: &File) -> Option<PathBuf> {
    // In a container, our number in /proc need not be our process id.
    let own = uses_linux().then(|| Path::new("/proc/self").read_link().ok())??;
    Some(Path::new("/proc").join(own).join(format!("fd/{}", file.as_raw_fd())))
}

/// Gives back the room of these bytes, where that can be done before the file is closed.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn punch_hole(file: &File, offset: u64, length: u64) {
    #[cfg(target_os = "linux")]
    if uses_linux() {
        use rustix::fs::{FallocateFlags as Flags, fallocate};
        let _ = fallocate(file, Flags::PUNCH_HOLE | Flags::KEEP_SIZE, offset, length);
    }
}

/// Whether this folder is known to be on a tmpfs or a ramfs (statfs(2)).
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn is_in_memory(folder: &Path) -> bool {
    #[cfg(target_os = "linux")]
    if uses_linux() {
        let kind = rustix::fs::statfs(folder).map(|system| system.f_type as u32);
        return matches!(kind, Ok(0x0102_1994 | 0x8584_58f6));
    }
    false
}

/// Whether this process ignores a signal, if the system tells.
pub fn ignores(signal: i32) -> Option<bool> {
    let status = uses_linux().then(|| std::fs::read_to_string("/proc/self/status").ok())??;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    Some(u64::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1) & 1 != 0)
}
