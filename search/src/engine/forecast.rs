//! What work will take: the scheduler is run on a simulated clock, with measured times for its steps.

use super::schedule::{Budget, Demand, Scheduler, Step};
use crate::numbers::Instructions;
use crate::work::Shards;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

/// Of more shards than this, only every so many are simulated, and the time is scaled.
const MOST_SIMULATED: usize = 1 << 14;
/// The hashes of a file are serial, so more cores than this do not speed its proof on lanes.
const PROOF_CORES: usize = 3;

/// The seconds that one core takes for each step of a shard, by the rates in `docs/results.md`.
#[derive(Clone, Copy, Debug)]
pub struct Costs {
    begin: f64,
    follow: f64,
    write: f64,
    prove: f64,
    /// The most cores that the proof can use.
    pub proof_cores: usize,
}

impl Costs {
    pub fn of(shards: &Shards, instructions: Instructions) -> Costs {
        let (searching, proving, proof_cores) = match instructions {
            Instructions::Avx512 => (0.75, 0.8, PROOF_CORES),
            Instructions::Avx2 => (1.0, 1.0, PROOF_CORES),
            // Without FMA the checker has no lanes, and proves in MPFR.
            Instructions::Portable if cfg!(target_arch = "x86_64") => (4.0, 80.0, usize::MAX),
            Instructions::Portable => (4.0, 4.0, PROOF_CORES),
        };
        let (order, points) = (f64::from(shards.set.order()), shards.points() as f64);
        let seconds = |nanoseconds: f64| points * nanoseconds / 1e9;
        Costs {
            begin: 0.001 + if shards.count > 1 { seconds(searching * 1.2 * order) } else { 0.0 },
            follow: seconds(searching * (265.0 + 2.5 * order)),
            write: 0.001 + seconds(170.0),
            prove: 0.008 + seconds(proving * (170.0 + 5.8 * order)),
            proof_cores: proof_cores.min(1 + (shards.bytes() >> 20) as usize),
        }
    }

    pub fn making(&self) -> Duration {
        Duration::from_secs_f64(self.begin + self.follow + self.write)
    }

    pub fn proving(&self) -> Duration {
        Duration::from_secs_f64(self.prove)
    }

    /// The processor time of a step, and how long it lasts on these cores.
    fn step(&self, step: Step, parts: u32, cores: usize) -> (f64, f64) {
        let work = match step {
            Step::Begin => self.begin,
            Step::Follow(_) => self.follow / f64::from(parts),
            Step::Write => self.write,
            Step::Prove => self.prove,
        };
        (work, work / (1.0 + 0.75 * (cores - 1) as f64))
    }
}

/// The outcome of a simulation.
#[derive(Clone, Copy, Debug, Default)]
pub struct Forecast {
    pub cores: usize,
    pub time: Duration,
    pub processor_time: Duration,
    /// The most that shards in the making take at once.
    pub memory: u64,
    pub disk: u64,
}

impl Forecast {
    pub(super) fn of(tasks: &[(Demand, Costs)], budget: Budget) -> Forecast {
        let sample = tasks.iter().step_by(tasks.len().div_ceil(MOST_SIMULATED).max(1));
        let (demands, costs): (Vec<_>, Vec<Costs>) = sample.copied().unzip();
        let (mut scheduler, mut running) = (Scheduler::new(&demands, budget), BinaryHeap::new());
        let (mut now, mut work) = (Duration::ZERO, 0.0);
        let mut forecast = Forecast { cores: budget.cores, ..Forecast::default() };
        loop {
            while let Some(turn) = scheduler.next() {
                // Real shards differ by a quarter, so their steps do not keep time with each other.
                let size = 0.75 + 0.5 * (turn.task as f64 * 0.618_034 + 0.5).fract();
                let (parts, costs) = (demands[turn.task].parts, costs[turn.task]);
                let (processor, wall) = costs.step(turn.step, parts, turn.cores);
                work += size * processor;
                running.push(Reverse((now + Duration::from_secs_f64(size * wall), turn)));
                forecast.memory = forecast.memory.max(scheduler.memory);
                forecast.disk = forecast.disk.max(scheduler.disk);
            }
            let Some(Reverse((end, turn))) = running.pop() else { break };
            scheduler.finish(turn, false);
            now = end;
        }
        let scale = tasks.len() as f64 / demands.len().max(1) as f64;
        let processor_time = Duration::from_secs_f64(work * scale);
        Forecast { time: now.mul_f64(scale), processor_time, ..forecast }
    }

    /// How many cores are at work, on average.
    pub fn busy_cores(&self) -> f64 {
        self.processor_time.as_secs_f64() / self.time.as_secs_f64().max(f64::MIN_POSITIVE)
    }
}
