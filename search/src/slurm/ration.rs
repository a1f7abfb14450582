//! The time and the memory that tasks ask for, unless the user says.

use super::client::{Cause, Partition};
use super::request::Request;
use super::stage::Stage;
use crate::engine::LEAST_MEMORY;
use mandelcert_cli::{bytes, counted, duration};
use std::time::Duration;

/// Nodes may be slower than the machine of the estimate, and a shard may need a repair.
const TIME_FACTOR: u32 = 3;
/// For a start from a shared disk that is busy.
const SPARE_TIME: Duration = Duration::from_secs(600);
/// A quarter of this holds a checker.
const LEAST_TASK_MEMORY: u64 = 256 << 20;

pub struct Rations<'a> {
    request: &'a Request,
    /// If `sinfo` tells of it.
    partition: Option<Partition>,
    /// Whether each is left to us.
    sets_time: bool,
    sets_memory: bool,
}

/// For each task of a stage.
pub struct Ration {
    /// Of `sbatch`.
    pub options: Vec<String>,
    /// The estimate, and where the task gets less than it should.
    pub notes: Vec<String>,
}

impl<'a> Rations<'a> {
    pub fn new(request: &'a Request, partition: Option<Partition>) -> Self {
        let (sets_time, sets_memory) = (!request.has_time(), !request.has_memory());
        Rations { request, partition, sets_time, sets_memory }
    }

    /// If an option of ours may be why Slurm refuses a job, leaves it to the site, and says so.
    pub fn give_way(&mut self, cause: Cause) -> Option<&'static str> {
        if matches!(cause, Cause::Time | Cause::Size) && std::mem::take(&mut self.sets_time) {
            Some("trying with the site's own time limit, which may be too short: see --time")
        } else if matches!(cause, Cause::Memory | Cause::Size) && self.sets_memory {
            self.sets_memory = false;
            Some("trying with the site's own memory, which may not hold a shard: see --memory")
        } else {
            None
        }
    }

    pub fn of(&self, stage: &Stage, tasks: u64) -> Ration {
        let is_whole = self.request.whole_node && stage.flag.is_some();
        let (work, items) = stage.longest_task(tasks);
        let node = self.partition.filter(|_| is_whole).map_or(1, |partition| partition.cores);
        // Each core is only sure to be busy if it has a shard of its own.
        let cores = node.min(items).max(1);
        let expected = work.div_f64(cores as f64);
        let mut warnings = Vec::new();
        let time = self.time(expected, &mut warnings);
        let memory = self.memory(stage.bytes, is_whole, &mut warnings);
        let options = Vec::from_iter(time.into_iter().chain(memory));
        let estimate = format!(
            "expect about {} a task, on {}, and {:.2} core-hours in all{}{}",
            duration(expected),
            counted(cores as usize, "core"),
            stage.work.iter().sum::<Duration>().as_secs_f64() / 3600.0,
            if options.is_empty() { "" } else { "; asking for " },
            options.join(" "),
        );
        let notes = [estimate].into_iter().chain(warnings);
        Ration { options, notes: notes.map(|note| format!("{}: {note}", stage.name)).collect() }
    }

    fn time(&self, expected: Duration, warnings: &mut Vec<String>) -> Option<String> {
        if let Some(given) = self.request.time().filter(|&given| given < expected) {
            warnings.push(format!(
                "the time limit of {} is less than that: tasks will stop early, and a rerun goes on",
                duration(given)
            ));
        }
        let wanted = self.sets_time.then(|| expected * TIME_FACTOR + SPARE_TIME)?;
        let most = self.partition.and_then(|partition| partition.time).unwrap_or(Duration::MAX);
        if most < wanted {
            let risk = if most < expected {
                ", so tasks will stop early, and a rerun goes on"
            } else {
                ""
            };
            warnings.push(format!("the partition allows only {}{risk}", duration(most)));
        }
        let minutes = wanted.min(most).as_secs().div_ceil(60);
        Some(format!("--time={}:{:02}:00", minutes / 60, minutes % 60))
    }

    fn memory(&self, shard: u64, is_whole: bool, warnings: &mut Vec<String>) -> Option<String> {
        // The search takes three quarters.
        let needed = (shard + LEAST_MEMORY).div_ceil(3) * 4;
        let wanted = needed.max(LEAST_TASK_MEMORY).next_multiple_of(64 << 20);
        let node = self.partition.map(|partition| partition.memory).filter(|_| self.sets_memory);
        let given = self.request.memory.filter(|&given| given < needed);
        let short = given.or(node.filter(|&node| node < wanted));
        warnings.extend(short.map(|most| {
            let (most, wanted) = (bytes(most), bytes(wanted));
            format!("a task can have {most}, not {wanted}, so shards may go through the disk")
        }));
        match is_whole {
            _ if !self.sets_memory => None,
            true => Some("--mem=0".into()),
            false => short.is_none().then(|| format!("--mem={}M", wanted >> 20)),
        }
    }
}
