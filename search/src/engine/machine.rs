//! The cores and the memory that the engine may use.

use crate::context::{Context, Observer};
use crate::error::{Error, Result};
use crate::numbers::{Instructions, Rung};
use crate::system::uses_linux;
use crate::work::MARGIN;
use mandelcert_cli::bytes;
use std::num::NonZero;
use std::path::Path;

/// What one thread needs besides the points of shards: a fan of rays, buffers, or a checker.
pub const THREAD_BYTES: u64 = 8 << 20;
/// Each thread needs its fixed bytes, and as much again for points.
pub const LEAST_MEMORY: u64 = 2 * THREAD_BYTES;
/// Where the system does not tell its memory.
const FALLBACK_MEMORY: u64 = 2 << 30;

/// None of this changes the bytes of a shard.
#[derive(Clone, Copy, Debug)]
pub struct Machine {
    /// By default, one for each core.
    pub threads: Option<usize>,
    /// By default, three quarters of what the system and the cgroup have free.
    pub memory: Option<u64>,
    /// By default, the best that the processor has.
    pub instructions: Option<Instructions>,
    pub first_rung: Rung,
    /// For tests: rays are lost at every level of care below this.
    pub starved_below: u8,
    /// For tests: how far an arc is taken to reach.
    pub margin: f64,
}

impl Default for Machine {
    fn default() -> Machine {
        let (threads, memory, instructions, starved_below) = Default::default();
        let (first_rung, margin) = (Rung::Binary64, MARGIN);
        Machine { threads, memory, instructions, first_rung, starved_below, margin }
    }
}

pub struct Engine<'a> {
    pub(super) context: Context<'a>,
    pool: rayon::ThreadPool,
}

/// `example` shows two sizes that would do.
pub fn parse_size(text: &str, example: &str) -> std::result::Result<u64, String> {
    let size = parse_size::Config::new().with_binary().parse_size(text);
    size.map_err(|cause| format!("{cause}; write a size such as {example}"))
}

pub fn parse_memory(text: &str) -> std::result::Result<u64, String> {
    match parse_size(text, "512M or 2GiB")? {
        ..LEAST_MEMORY => Err(format!("the search needs at least {}", bytes(LEAST_MEMORY))),
        size => Ok(size),
    }
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZero::get)
}

impl Machine {
    /// It may describe another machine than this one.
    pub(super) fn context<'a>(&self, observer: &'a dyn Observer) -> Context<'a> {
        let free = || uses_linux().then(|| free_memory(Path::new("/"))).flatten();
        let free = || free().map_or(FALLBACK_MEMORY, |free| free / 4 * 3);
        let memory = self.memory.unwrap_or_else(free).max(LEAST_MEMORY);
        let wanted = self.threads.unwrap_or_else(cores).max(1);
        let threads = wanted.min((memory / LEAST_MEMORY) as usize);
        if threads < wanted {
            let memory = bytes(memory);
            observer
                .note(&format!("{memory} of memory is enough for only {threads} of the threads"));
        }
        Context {
            observer,
            threads,
            memory: memory - threads as u64 * THREAD_BYTES,
            first_rung: self.first_rung,
            instructions: self.instructions.unwrap_or_else(Instructions::best),
            starved_below: self.starved_below,
            margin: self.margin,
        }
    }
}

impl<'a> Engine<'a> {
    /// Starts the threads.
    pub fn new(machine: &Machine, observer: &'a dyn Observer) -> Result<Engine<'a>> {
        let context = machine.context(observer);
        let Context { instructions, first_rung, threads, .. } = context;
        if !instructions.is_available() {
            let cause = format!("this processor has no {instructions:?} instructions");
            return Err(Error::Refused(cause));
        } else if !first_rung.is_available() {
            return Err(Error::Refused("FP80 arithmetic needs an x86-64 processor".into()));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let refusal = |cause| Error::Refused(format!("cannot start {threads} threads: {cause}"));
        Ok(Engine { context, pool: pool.map_err(refusal)? })
    }

    /// Does work whose parallel parts run on the engine's threads.
    pub(crate) fn within<T: Send>(&self, work: impl FnOnce(&Context<'a>) -> T + Send) -> T {
        self.pool.install(|| work(&self.context))
    }
}

/// The least of what the system has available, and what each cgroup of this process has left under
/// its limit. Files on a tmpfs count as used, and other cached files as free.
fn free_memory(root: &Path) -> Option<u64> {
    let text = |path: &Path| std::fs::read_to_string(path).ok();
    let field = |text: &str, name: &str| -> Option<u64> {
        let mut lines = text.lines().map(str::split_whitespace);
        lines.find_map(|mut words| (words.next()? == name).then(|| words.next()?.parse().ok())?)
    };
    let mut free = field(&text(&root.join("proc/meminfo"))?, "MemAvailable:")?.saturating_mul(1024);
    for line in text(&root.join("proc/self/cgroup")).unwrap_or_default().lines() {
        let [_, controllers, path] = Vec::from_iter(line.splitn(3, ':'))[..] else { continue };
        // The files of version 2, and of version 1.
        let (mount, limits, used) = match controllers {
            "" => ("", &["memory.max", "memory.high"][..], ["anon", "shmem"]),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("memory", &["memory.limit_in_bytes"][..], ["total_rss", "total_shmem"])
            }
            _ => continue,
        };
        for group in Path::new(path.trim_start_matches('/')).ancestors() {
            let folder = root.join("sys/fs/cgroup").join(mount).join(group);
            let figures = text(&folder.join("memory.stat")).unwrap_or_default();
            let used: u64 = used.iter().filter_map(|name| field(&figures, name)).sum();
            let limit = |name: &&str| text(&folder.join(name))?.trim().parse::<u64>().ok();
            free = limits.iter().filter_map(limit).fold(free, |a, b| a.min(b.saturating_sub(used)));
        }
    }
    Some(free)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_cgroup_above_decides() {
        let root = tempfile::tempdir().unwrap();
        let write = |path: &str, text: &str| {
            std::fs::create_dir_all(root.path().join(path).parent().unwrap()).unwrap();
            std::fs::write(root.path().join(path), text).unwrap();
            free_memory(root.path())
        };
        assert_eq!(free_memory(root.path()), None);
        assert_eq!(write("proc/meminfo", "MemTotal: 90 kB\nMemAvailable:  50 kB\n"), Some(51_200));
        write("proc/self/cgroup", "5:cpu,memory:/old\n0::/job/step\n");
        assert_eq!(write("sys/fs/cgroup/job/step/memory.max", "max\n"), Some(51_200));
        assert_eq!(write("sys/fs/cgroup/job/memory.max", "9000\n"), Some(9000));
        let figures = "anon 1000\nfile 7000\nshmem 500\n";
        assert_eq!(write("sys/fs/cgroup/job/memory.stat", figures), Some(7500));
        assert_eq!(write("sys/fs/cgroup/memory/old/memory.limit_in_bytes", "4096\n"), Some(4096));
    }
}
