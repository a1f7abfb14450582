//! Decides which step of which shard a free core takes. It has no threads and no clock, so the
//! forecast can run it too.
//!
//! Only the following of rays is parallel. A core that is not needed for a serial step follows the
//! rays of the oldest shard, and a new shard is begun when memory or disk has room for it.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

/// What the shards in hand may take together.
#[derive(Clone, Copy, Debug, Default)]
pub struct Budget {
    pub cores: usize,
    pub memory: u64,
    /// For shards that are to be discarded.
    pub disk: u64,
    /// How many shards may be in hand, as each holds files open.
    pub shards: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    /// Find the rays, and count the strip.
    Begin,
    /// Follow this part of the rays.
    Follow(u32),
    /// Merge, repair and hash.
    Write,
    Prove,
}

/// What one shard takes.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    /// `Prove` if its file is there, else `Begin`.
    pub first: Step,
    pub bytes: u64,
    pub parts: u32,
    /// The most cores that its proof can use. With 0 it is not proved.
    pub proof_cores: usize,
    /// Whether it is written to its folder. It then needs no room once it is written.
    pub is_kept: bool,
    /// Whether it may be made on disk rather than leave cores idle. One that cannot fit in memory
    /// always is.
    pub may_use_disk: bool,
}

/// A step that is to be taken now.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Turn {
    /// The shard's position among the demands.
    pub task: usize,
    pub step: Step,
    pub cores: usize,
    pub on_disk: bool,
}

/// A shard in hand.
#[derive(Default)]
struct Held {
    memory: u64,
    disk: u64,
    on_disk: bool,
    /// Parts that have been started, and steps that are running.
    started: u32,
    running: u32,
    has_failed: bool,
}

#[derive(Default)]
pub struct Scheduler<'a> {
    demands: &'a [Demand],
    budget: Budget,
    /// What is in use.
    cores: usize,
    pub memory: u64,
    pub disk: u64,
    /// The tasks that are not begun.
    waiting: Range<usize>,
    held: BTreeMap<usize, Held>,
    /// Serial steps that are ready, and shards with parts yet to start.
    serial: VecDeque<(usize, Step)>,
    following: VecDeque<usize>,
    /// How many shards are at their step `Begin`.
    beginning: usize,
}

impl<'a> Scheduler<'a> {
    /// Shards are begun in the order given.
    pub fn new(demands: &'a [Demand], budget: Budget) -> Scheduler<'a> {
        Scheduler { demands, budget, waiting: 0..demands.len(), ..Scheduler::default() }
    }

    /// Begins no more shards. Those in hand go on.
    pub fn halt(&mut self) {
        self.waiting = 0..0;
    }

    /// The next step to start, if a core is free and there is one.
    pub fn next(&mut self) -> Option<Turn> {
        let free = Some(self.budget.cores - self.cores).filter(|&free| free > 0)?;
        // Finding a shard's rays is serial, so some shards are begun before they are needed.
        let is_short = self.beginning + self.following.len() < self.budget.cores / 4;
        let (task, step) = (self.serial.pop_front())
            .or_else(|| is_short.then(|| self.admit(false))?)
            .or_else(|| self.part())
            .or_else(|| self.admit(true))?;
        let is_last =
            self.serial.is_empty() && self.following.is_empty() && self.room(true).is_none();
        let cores = match step == Step::Prove && is_last {
            true => self.demands[task].proof_cores.min(free),
            false => 1,
        };
        let held = self.held.get_mut(&task).expect("it is in hand");
        held.running += 1;
        self.cores += cores;
        Some(Turn { task, step, cores, on_disk: held.on_disk })
    }

    fn part(&mut self) -> Option<(usize, Step)> {
        let task = *self.following.front()?;
        let held = self.held.get_mut(&task).expect("it is in hand");
        held.started += 1;
        if held.started == self.demands[task].parts {
            self.following.pop_front();
        }
        Some((task, Step::Follow(held.started - 1)))
    }

    /// Where the next shard fits. With no other in hand, it is begun even if it fits nowhere.
    /// `is_idle` says that a core has nothing else to do.
    fn room(&self, is_idle: bool) -> Option<Held> {
        let task = self.waiting.clone().next().filter(|_| self.held.len() < self.budget.shards)?;
        let Demand { first, bytes, is_kept, may_use_disk, .. } = self.demands[task];
        let disk = if is_kept { 0 } else { bytes };
        let wants_disk = bytes > self.budget.memory || (may_use_disk && is_idle);
        if first == Step::Prove {
            Some(Held::default())
        } else if bytes <= self.budget.memory - self.memory {
            Some(Held { memory: bytes, ..Held::default() })
        } else {
            let fits = wants_disk && disk <= self.budget.disk.saturating_sub(self.disk);
            (fits || self.held.is_empty()).then(|| Held { disk, on_disk: true, ..Held::default() })
        }
    }

    fn admit(&mut self, is_idle: bool) -> Option<(usize, Step)> {
        let (held, task) = (self.room(is_idle)?, self.waiting.next()?);
        self.beginning += usize::from(self.demands[task].first == Step::Begin);
        self.memory += held.memory;
        self.disk += held.disk;
        self.held.insert(task, held);
        Some((task, self.demands[task].first))
    }

    /// Takes back the cores of a step. Returns whether its shard is now finished with.
    pub fn finish(&mut self, Turn { task, step, cores, .. }: Turn, has_failed: bool) -> bool {
        let (demand, held) = (self.demands[task], self.held.get_mut(&task).expect("it is in hand"));
        held.running -= 1;
        held.has_failed |= has_failed;
        self.cores -= cores;
        self.beginning -= usize::from(step == Step::Begin);
        if held.has_failed {
            self.following.retain(|&other| other != task);
        }
        match step {
            _ if held.running > 0 => {}
            Step::Begin if !held.has_failed => self.following.push_back(task),
            Step::Follow(_) if !held.has_failed => {
                self.serial.extend((held.started == demand.parts).then_some((task, Step::Write)));
            }
            Step::Write if !held.has_failed && demand.proof_cores > 0 => {
                if demand.is_kept {
                    self.memory -= std::mem::take(&mut held.memory);
                }
                self.serial.push_front((task, Step::Prove));
            }
            _ => {
                self.memory -= held.memory;
                self.disk -= held.disk;
                self.held.remove(&task);
                return true;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SHARD: Demand = Demand {
        first: Step::Begin,
        bytes: 100,
        parts: 3,
        proof_cores: 3,
        is_kept: false,
        may_use_disk: false,
    };

    /// Ends the running steps in a scrambled order, and checks the budget. Gives all the turns.
    fn play(demands: &[Demand], budget: Budget, fails: impl Fn(Turn) -> bool) -> Vec<Turn> {
        let (mut scheduler, mut running, mut all) =
            (Scheduler::new(demands, budget), vec![], vec![]);
        loop {
            running.extend(std::iter::from_fn(|| scheduler.next()));
            let memory: u64 = scheduler.held.values().map(|held| held.memory).sum();
            let disk: u64 = scheduler.held.values().map(|held| held.disk).sum();
            assert_eq!((memory, disk), (scheduler.memory, scheduler.disk));
            assert!(running.iter().map(|turn| turn.cores).sum::<usize>() <= budget.cores);
            assert!(memory <= budget.memory && scheduler.held.len() <= budget.shards);
            assert!(disk <= budget.disk || scheduler.held.len() == 1);
            if running.is_empty() {
                assert!(scheduler.held.is_empty() && scheduler.waiting.is_empty());
                return all;
            }
            let turn = running.remove(all.len() * 7 % running.len());
            scheduler.finish(turn, fails(turn));
            all.push(turn);
        }
    }

    fn steps(turns: &[Turn], task: usize) -> Vec<Step> {
        turns.iter().filter(|turn| turn.task == task).map(|turn| turn.step).collect()
    }

    #[test]
    fn every_shard_takes_each_step_once_within_any_budget() {
        let demand = |i: u64| Demand {
            bytes: 400 >> (i / 10),
            is_kept: i.is_multiple_of(3),
            may_use_disk: i.is_multiple_of(2),
            ..SHARD
        };
        let demands: Vec<_> = (0..60).map(demand).collect();
        for (cores, memory, disk, shards) in
            [(1, 0, 0, 1), (12, 500, 0, 99), (12, 150, 900, 99), (64, 9000, 9000, 5)]
        {
            let turns = play(&demands, Budget { cores, memory, disk, shards }, |_| false);
            for steps in (0..60).map(|task| steps(&turns, task)) {
                assert!(matches!(steps[..], [Step::Begin, _, _, _, Step::Write, Step::Prove]));
                assert!((0..3).all(|part| steps.contains(&Step::Follow(part))));
            }
        }
    }

    #[test]
    fn the_disk_is_used_only_if_it_is_offered_or_needed() {
        let on_disk = |demand: Demand, memory| {
            let budget = Budget { cores: 8, memory, disk: 1000, shards: 99 };
            play(&[demand; 9], budget, |_| false).iter().any(|turn| turn.on_disk)
        };
        let offered = Demand { may_use_disk: true, ..SHARD };
        assert!(!on_disk(SHARD, 100) && on_disk(SHARD, 99));
        assert!(on_disk(offered, 100) && !on_disk(offered, 900));
    }

    #[test]
    fn a_file_that_is_there_is_only_proved_and_a_failure_holds_up_no_other() {
        let demands = [Demand { first: Step::Prove, ..SHARD }, SHARD, SHARD];
        let fails = |turn: Turn| matches!((turn.task, turn.step), (0, _) | (1, Step::Follow(0)));
        let turns = play(&demands, Budget { cores: 2, memory: 100, disk: 0, shards: 9 }, fails);
        assert_eq!(steps(&turns, 0), [Step::Prove]);
        assert!(!steps(&turns, 1).contains(&Step::Write) && steps(&turns, 2).len() == 6);
    }
}
