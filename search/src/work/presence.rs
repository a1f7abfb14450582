//! Who is at work in a folder, and the litter of those who died.
//!
//! A process shows itself by a file, `.busy.STEM.TAG.PID.HOST.RANDOM`, before it writes anything
//! there, and touches it every minute. That holds across nodes, where locks may not.

use super::disk::{list, remove, within};
use crate::context::{Context, GLANCE};
use crate::error::{At, Result};
use rustix::io::Errno;
use rustix::process::{Pid, test_kill_process};
use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;
use tempfile::TempPath;

const HEARTBEAT: Duration = Duration::from_secs(60);
/// A process that has been silent for this long is taken for dead. Should it wake, it finds its
/// unfinished files gone, and fails.
const SILENCE: Duration = Duration::from_secs(15 * 60);
/// How long a fresh file that no sign covers is watched, to see whether it grows.
const WATCH: Duration = Duration::from_millis(500);
/// In place of a stem: any file in the folder.
const ALL: &str = "all";

/// While it lives, [`sweep`] spares the unfinished files that it covers.
pub struct Presence {
    _path: TempPath,
    _heart: Sender<()>,
}

/// The `.busy` file of some process.
pub(super) struct Sign {
    pub path: PathBuf,
    stem: String,
    pub tag: String,
    pub is_ours: bool,
    pub is_alive: bool,
}

fn host() -> String {
    let name = rustix::system::uname().nodename().to_string_lossy().into_owned();
    name.replace(|c: char| !c.is_ascii_alphanumeric(), "-")
}

fn age(path: &Path) -> Option<Duration> {
    Some(path.symlink_metadata().ok()?.modified().ok()?.elapsed().unwrap_or_default())
}

fn is_locked(path: &Path) -> bool {
    let is_held = |file: File| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock));
    path.is_file() && File::open(path).is_ok_and(is_held)
}

impl Presence {
    /// Covers the files of `folder` that have this stem, or all. Others can read the `tag`.
    pub fn announce(folder: &Path, stem: Option<&str>, tag: &str) -> Result<Presence> {
        let prefix =
            format!(".busy.{}.{tag}.{}.{}.", stem.unwrap_or(ALL), std::process::id(), host());
        let mut names = tempfile::Builder::new();
        names.prefix(&prefix);
        let create = || names.make_in(folder, |path| File::create_new(path)).at(folder);
        let (file, path) = within(folder, create)?.into_parts();
        // Containers may share a host's name, but not its process ids. They do share its locks.
        let _ = file.try_lock();
        let (heart, stopped) = mpsc::channel();
        let beat = move || {
            while stopped.recv_timeout(HEARTBEAT) == Err(RecvTimeoutError::Timeout) {
                let _ = file.write_at(b"\n", 0).and_then(|_| file.sync_data());
            }
        };
        std::thread::Builder::new().spawn(beat).at(folder)?;
        Ok(Presence { _path: path, _heart: heart })
    }
}

/// Everyone who has shown themselves in a folder.
pub(super) fn signs(folder: &Path) -> Result<Vec<Sign>> {
    let here = host();
    let sign = |name: OsString| {
        let words: Vec<_> = name.to_str()?.strip_prefix(".busy.")?.split('.').collect();
        let &[stem, tag, pid, host, _] = &words[..] else { return None };
        let (path, pid) = (folder.join(&name), pid.parse::<u32>().ok()?);
        let has_ended = host == here
            && test_kill_process(Pid::from_raw(pid.try_into().ok()?)?) == Err(Errno::SRCH);
        let is_alive = !has_ended && age(&path)? < SILENCE || is_locked(&path);
        let is_ours = host == here && pid == std::process::id();
        Some(Sign { path, stem: stem.into(), tag: tag.into(), is_ours, is_alive })
    };
    Ok(list(folder)?.into_iter().filter_map(sign).collect())
}

/// Removes from a folder the unfinished files that nobody is writing.
pub fn sweep(folder: &Path) -> Result<()> {
    let stem_of = |name: &OsString| {
        let stem = name.to_str()?.strip_suffix(".tmp")?.strip_prefix('.')?.split('.').next()?;
        let is_litter = ["hyp", "mis", "spill"].iter().any(|start| stem.starts_with(start));
        is_litter.then(|| (stem.to_owned(), folder.join(name)))
    };
    // A sign is older than its writer's files, so listing the signs second misses none of theirs.
    let unfinished: Vec<_> = list(folder)?.iter().filter_map(stem_of).collect();
    let (alive, dead): (Vec<_>, Vec<_>) =
        signs(folder)?.into_iter().partition(|sign| sign.is_alive);
    let covers =
        |signs: &[Sign], stem| signs.iter().any(|sign| sign.stem == ALL || sign.stem == stem);
    let state = |path: &Path| path.metadata().and_then(|now| Ok((now.len(), now.modified()?))).ok();
    let mut watched = Vec::new();
    for (stem, path) in &unfinished {
        if covers(&alive, stem.as_str()) || is_locked(path) {
            continue;
        }
        // Early builds of release 0.1 write no `.busy` file, so only growth shows theirs to be alive.
        if !covers(&dead, stem.as_str()) && age(path).is_some_and(|age| age < HEARTBEAT) {
            watched.push((path, state(path)));
        } else {
            remove(path)?;
        }
    }
    if !watched.is_empty() {
        std::thread::sleep(WATCH);
    }
    let still = watched.into_iter().filter(|(path, before)| state(path) == *before);
    still
        .map(|(path, _)| path)
        .chain(dead.iter().map(|sign| &sign.path))
        .try_for_each(|path| remove(path))
}

/// Waits for the lock of `folder`, and holds it until the file is dropped. It only saves doing work
/// twice: where folders have no locks, work goes on.
pub fn lock(context: &Context, folder: &Path) -> Result<File> {
    let file = fs::create_dir_all(folder).and_then(|()| File::open(folder)).at(folder)?;
    let is_taken = || matches!(file.try_lock(), Err(TryLockError::WouldBlock));
    if is_taken() {
        context.note(format_args!("{}: waiting for another search", folder.display()));
        context.poll([GLANCE; 2], || Ok((!is_taken()).then_some(())))?;
    }
    Ok(file)
}
