//! Where shards are made, several at a time: the threads, the memory and the scratch space.

use super::schedule::{Budget, Share};
use crate::error::{At, Error, Result};
use crate::numbers::Instructions;
use crate::roots::Form;
use crate::work::{Maker, Presence, Settings, Shards, THREAD_BYTES, free_space, sweep};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;
use tempfile::TempDir;

/// The disk for shards in the making, unless the user says: enough to keep the cores busy.
const LEAST_DISK: u64 = 4 << 30;
const DISK_PER_CORE: u64 = 192 << 20;

/// The most disk that a shard takes. Shards are within about a quarter of their mean.
pub fn disk_for(shards: &Shards) -> u64 {
    shards.bytes() / 10 * 13 + (16 << 10)
}

pub struct Workshop {
    pub settings: Settings,
    pub form: Form,
    pub budget: Budget,
}

impl Workshop {
    /// Takes the threads of the current pool. Shards will be made on the disk of `folder`.
    pub fn new(settings: Settings, form: Form, folder: &Path, disk: Option<u64>) -> Result<Self> {
        let cores = rayon::current_num_threads();
        let whole_machine = cores >= std::thread::available_parallelism().map_or(1, NonZero::get);
        let wanted = disk.unwrap_or(LEAST_DISK.max(cores as u64 * DISK_PER_CORE));
        let disk = wanted.min(free_space(folder)? / 10 * 9);
        Ok(Workshop { settings, form, budget: Budget { cores, whole_machine, disk } })
    }

    pub fn maker(&self, shards: &Shards) -> Result<Maker> {
        Maker::new(shards, self.form, &self.settings)
    }

    /// Runs `make` on the threads of a share, and tells it how much memory its points may take.
    pub fn within<T: Send>(
        &self,
        share: Share,
        make: impl FnOnce(u64) -> Result<T> + Send,
    ) -> Result<T> {
        let memory = self.settings.memory / self.budget.cores as u64 * share.cores as u64;
        let threads = share.threads.min((memory / (2 * THREAD_BYTES)) as usize).max(1);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool =
            pool.map_err(|cause| Error::Refused(format!("cannot start a thread: {cause}")))?;
        pool.install(|| make(memory.saturating_sub(threads as u64 * THREAD_BYTES)))
    }

    /// The time of one core to make and to check a shard, as measured in `docs/results.md`.
    pub fn cost(&self, shards: &Shards) -> [Duration; 2] {
        let [making, checking] = match self.settings.instructions {
            Instructions::Avx512 => [1.0, 1.0],
            Instructions::Avx2 => [1.3, 1.3],
            // Without FMA the checker has no lanes, and proves in MPFR.
            Instructions::Portable if cfg!(target_arch = "x86_64") => [5.0, 100.0],
            Instructions::Portable => [5.0, 5.0],
        };
        let order = f64::from(shards.set.order());
        let nanoseconds = [making * (600.0 + 3.0 * order), checking * (150.0 + 3.0 * order)];
        let seconds = |each: f64| 0.005 + shards.points() as f64 * each / 1e9;
        nanoseconds.map(|each| Duration::from_secs_f64(seconds(each)))
    }
}

/// A folder of this process for shards that are not kept. It goes when it is dropped, or after a
/// kill when the next one is made beside it.
pub struct Scratch {
    // In the order in which they go.
    folder: TempDir,
    _presence: Presence,
    _parent: RemovedIfEmpty,
}

struct RemovedIfEmpty(PathBuf);

impl Drop for RemovedIfEmpty {
    fn drop(&mut self) {
        let _ = std::fs::remove_dir(&self.0);
    }
}

impl Scratch {
    /// Users may share `place`, so each has a folder there.
    pub fn new(place: &Path) -> Result<Scratch> {
        let name = format!("mandelcert-scratch-{}", rustix::process::getuid().as_raw());
        let parent = std::path::absolute(place).at(place)?.join(name);
        sweep(&parent)?;
        // `sweep` knows it by this name, and spares it while the presence lives.
        let unique = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ());
        let stem = format!("spill{unique:016x}");
        let _presence = Presence::announce(&parent, Some(&stem), "scratch")?;
        let name = format!(".{stem}.tmp");
        let folder = tempfile::Builder::new().prefix(&name).rand_bytes(0).tempdir_in(&parent);
        Ok(Scratch { folder: folder.at(&parent)?, _presence, _parent: RemovedIfEmpty(parent) })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// The same shards, with their files here.
    pub fn take(&self, shards: &Shards) -> Shards {
        let mut moved = shards.clone();
        moved.folder = self.path().to_owned();
        moved
    }
}

/// Deletes a shard that was made in scratch space.
pub fn discard(shards: &Shards, index: u64) -> Result<()> {
    let list = shards.slot(index).path;
    let files = [mandelcert_certificates::cert::path_beside(&list), list];
    files.iter().try_for_each(|path| std::fs::remove_file(path).at(path))
}
