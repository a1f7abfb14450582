//! Files without a name. They go when they are closed, so a killed process leaves none behind.

use super::disk::within;
use crate::error::{At, Result};
use crate::system::memory_file;
use std::fs::File;
use std::path::Path;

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
            Room::Memory => memory_file().at(self.name()),
            Room::Disk(folder) => within(folder, || tempfile::tempfile_in(folder).at(folder)),
        }
    }
}
