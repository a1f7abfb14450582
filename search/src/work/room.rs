//! Files without a name. They go when they are closed, so a killed process leaves none behind.

use super::disk::within;
use crate::error::{At, Result};
use rustix::fs::{MemfdFlags, memfd_create};
use std::fs::File;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

/// Where such a file has its bytes.
#[derive(Clone, Copy, Debug)]
pub enum Room<'a> {
    Memory,
    /// On the disk of this folder.
    Disk(&'a Path),
}

impl<'a> Room<'a> {
    /// Memory if `bytes` fit in `memory`.
    pub fn for_bytes(bytes: u64, memory: u64, folder: &'a Path) -> Room<'a> {
        if bytes <= memory { Room::Memory } else { Room::Disk(folder) }
    }

    /// For errors.
    pub fn name(self) -> &'a Path {
        match self {
            Room::Memory => Path::new("a file in memory"),
            Room::Disk(folder) => folder,
        }
    }

    pub fn file(self) -> Result<File> {
        match self {
            Room::Memory => {
                let file = memfd_create("mandelcert", MemfdFlags::CLOEXEC);
                file.map(File::from).map_err(Into::into).at(self.name())
            }
            Room::Disk(folder) => within(folder, || tempfile::tempfile_in(folder).at(folder)),
        }
    }
}

/// The path by which another process of this user opens a file that we hold open (proc(5)).
pub fn path_to(file: &File) -> Result<PathBuf> {
    // In a container, our number in /proc need not be our process id.
    let own = Path::new("/proc/self");
    Ok(Path::new("/proc").join(own.read_link().at(own)?).join(format!("fd/{}", file.as_raw_fd())))
}
