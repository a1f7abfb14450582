//! The tasks, the time and the memory that a chain asks for, and what it gives up if it is refused.

use super::client::{Cause, Client, Partition};
use super::request::Request;
use super::stage::Stage;
use crate::context::Context;
use crate::engine::LEAST_MEMORY;
use crate::error::Result;
use mandelcert_cli::{bytes, counted, duration};
use std::mem::take;
use std::time::Duration;

/// Slurm's own default for `MaxArraySize`, for a dry run away from the cluster.
const DEFAULT_ARRAY_SIZE: usize = 1001;
/// A task that has a whole node gets at least this many shards, to keep its cores busy.
const SHARDS_PER_NODE: usize = 32;
/// How often a chain is sent again to a controller that does not answer `sbatch`.
const RESENDS: u32 = 2;
/// Nodes may be slower than the machine of the estimate, and a shard may need a repair.
const TIME_FACTOR: u32 = 3;
/// For a start from a shared disk that is busy.
const SPARE_TIME: Duration = Duration::from_secs(600);
/// A quarter of this holds a checker.
const LEAST_TASK_MEMORY: u64 = 256 << 20;

pub struct Offer<'a> {
    pub stages: &'a [Stage],
    request: &'a Request,
    /// If `sinfo` tells of it.
    partition: Option<Partition>,
    /// The most tasks in one array, and in the whole chain.
    array_size: usize,
    most_tasks: usize,
    resent: u32,
    /// Whether each is left to us.
    sets_time: bool,
    sets_memory: bool,
}

impl<'a> Offer<'a> {
    pub fn new(stages: &'a [Stage], request: &'a Request, client: Client) -> Result<Self> {
        let array_size = match client.max_array_size() {
            Err(_) if request.dry_run => DEFAULT_ARRAY_SIZE,
            size => size? as usize,
        };
        Ok(Offer {
            stages,
            request,
            partition: client.partition(request.partition().as_deref()),
            array_size,
            most_tasks: stages.len().max(request.max_queued as usize),
            resent: 0,
            sets_time: !request.has_time(),
            sets_memory: !request.has_memory(),
        })
    }

    /// Changes the offer so that Slurm might take it, and says how. `None` if nothing is left to try.
    pub fn give_way(&mut self, cause: Cause) -> Option<String> {
        let (total, fewest) = (self.tasks().iter().sum::<usize>(), self.stages.len());
        Some(match cause {
            Cause::Tasks if total > fewest => {
                self.most_tasks = (total / 2).max(fewest);
                let tasks = counted(self.most_tasks, "task");
                let time =
                    if self.request.has_time() { ", in the time that was given" } else { "" };
                format!("trying with {tasks} in all, which each do more{time}")
            }
            Cause::Silence if self.resent < RESENDS => {
                self.resent += 1;
                "trying again".into()
            }
            Cause::Time | Cause::Size if take(&mut self.sets_time) => {
                "trying with the site's own time limit, which may be too short: see --time".into()
            }
            Cause::Memory | Cause::Size if take(&mut self.sets_memory) => {
                "trying with the site's own memory, which may not hold a shard: see --memory".into()
            }
            _ => return None,
        })
    }

    /// How many tasks each stage gets. The stages with least to do take theirs first, and the others
    /// share what is left.
    pub fn tasks(&self) -> Vec<usize> {
        let mut order: Vec<_> =
            self.stages.iter().map(|stage| stage.items.len()).zip(0..).collect();
        order.sort_unstable();
        let (mut tasks, mut left) = (vec![0; order.len()], self.most_tasks);
        let each = if self.request.whole_node { SHARDS_PER_NODE } else { 1 };
        for (served, &(items, stage)) in order.iter().enumerate() {
            let fair = left / (order.len() - served);
            tasks[stage] = items.div_ceil(each).min(self.array_size).min(fair);
            left -= tasks[stage];
        }
        tasks
    }

    /// Those of `sbatch` for the time and the memory of a stage's tasks. It says the estimate, and
    /// where a task gets less than it should.
    pub fn options(&self, context: &Context, stage: &Stage, tasks: usize) -> Vec<String> {
        let is_whole = self.request.whole_node && stage.name.flag().is_some();
        let node = self.partition.filter(|_| is_whole).map_or(1, |partition| partition.cores);
        // Each core is only sure to be busy if it has a shard of its own.
        let cores = stage.share(0, tasks).count().min(node).max(1);
        let time = |tasks| stage.share(0, tasks).map(|(_, time)| time).sum::<Duration>();
        let (expected, mut warnings) = (time(tasks).div_f64(cores as f64), Vec::new());
        let options = self.time(expected, &mut warnings).into_iter();
        let options =
            Vec::from_iter(options.chain(self.memory(stage.bytes, is_whole, &mut warnings)));
        let estimate = format!(
            "expect about {} a task, on {}, and {:.2} core-hours in all{}{}",
            duration(expected),
            counted(cores, "core"),
            time(1).as_secs_f64() / 3600.0,
            if options.is_empty() { "" } else { "; asking for " },
            options.join(" "),
        );
        for note in [estimate].iter().chain(&warnings) {
            context.note(format_args!("{}: {note}", stage.name));
        }
        options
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
            let risk = ", so tasks will stop early, and a rerun goes on";
            let risk = if most < expected { risk } else { "" };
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
