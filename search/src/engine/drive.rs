//! Takes the steps that the scheduler decides on, on the threads of the current pool.

use super::forecast::{Costs, Forecast};
use super::goal::{Discard, Shard};
use super::judge::{Judge, Proof};
use super::schedule::{Budget, Demand, Scheduler, Step, Turn};
use crate::context::{Context, Phase};
use crate::error::{Error, Result};
use crate::roots::Form;
use crate::work::{Cuts, Jobs, Made, Making, Presence, Recipe, Room};
use crate::work::{free_space, is_in_memory, require_space};
use mandelcert_kernel::Set;
use rustix::process::{Resource, getrlimit};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard};

/// The disk for discarded shards that memory cannot hold, unless the user says.
const LEAST_DISK: u64 = 4 << 30;
const DISK_PER_CORE: u64 = 192 << 20;
/// The files that a shard in hand may have open, and those that are left for all else.
const FILES_PER_SHARD: u64 = 10;
const OTHER_FILES: u64 = 16;
/// The rays of a shard are followed in parts of at least this many points, and at most so many parts.
const LEAST_PART: u64 = 1 << 13;
const MOST_PARTS: u64 = 256;

/// One shard to make, or to have proved.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub shard: Shard<'a>,
    /// Whether its file is only to be proved, as it is.
    pub is_there: bool,
    pub is_kept: bool,
}

#[derive(Default)]
pub struct Done {
    /// Unless the file was there.
    pub made: Option<Made>,
    /// If there was a judge.
    pub proof: Option<Proof>,
}

/// How a task ended, or why it failed.
pub type Outcome = std::result::Result<Done, String>;

/// Some tasks, and the means for them.
pub struct Work<'a> {
    pub context: &'a Context<'a>,
    /// Those of one set are all of one split, or else none is kept.
    pub tasks: &'a [Task<'a>],
    pub form: Option<Form>,
    /// Jobs of that form to take roots from, if all tasks are of their set.
    pub jobs: Option<&'a Jobs>,
    /// The folder on whose disk discarded shards are made, unless `discard` names another.
    pub out: &'a Path,
    pub discard: Option<&'a Discard>,
}

struct State<'a> {
    scheduler: Scheduler<'a>,
    /// By task, the shards whose rays are being followed.
    makings: BTreeMap<usize, Arc<Making<'a>>>,
    outcomes: Vec<Outcome>,
    /// The first error that stops the work.
    failure: Option<Error>,
}

struct Driver<'a> {
    work: &'a Work<'a>,
    demands: &'a [Demand],
    /// By the folder that keeps them, of which each split has its own.
    cuts: BTreeMap<&'a Path, Cuts>,
    judge: Option<&'a Judge<'a>>,
    phase: Phase<'a>,
    state: Mutex<State<'a>>,
    /// For each set, how many tasks are left, and our presence once one has started.
    presences: Mutex<BTreeMap<Set, (usize, Option<Presence>)>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("no thread panics")
}

impl<'a> Work<'a> {
    /// The folder on whose disk discarded shards are made, if not in memory.
    pub fn scratch(&self) -> &'a Path {
        self.discard.and_then(|discard| discard.scratch.as_deref()).unwrap_or(self.out)
    }

    /// The bytes of the new shards that are kept.
    pub fn kept_bytes(&self) -> u64 {
        let new = self.tasks.iter().filter(|task| task.is_kept && !task.is_there);
        new.map(|task| task.shard.shards.bytes()).sum()
    }

    fn budget(&self) -> Result<Budget> {
        let Context { threads: cores, mut memory, .. } = *self.context;
        let given = self.discard.and_then(|discard| discard.disk);
        let wanted = given.unwrap_or(LEAST_DISK.max(cores as u64 * DISK_PER_CORE));
        let mut disk = wanted.min(free_space(self.scratch())? / 10 * 9);
        if is_in_memory(self.scratch()) {
            (memory, disk) = (memory.saturating_sub(self.kept_bytes()), 0);
        }
        let files = getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX);
        let shards = (files.saturating_sub(OTHER_FILES) / FILES_PER_SHARD).max(1) as usize;
        Ok(Budget { cores, memory, disk, shards })
    }

    fn demands(&self, is_proved: bool) -> impl Iterator<Item = (Demand, Costs)> {
        let is_offered = self.discard.is_some_and(|it| it.scratch.is_some() || it.disk.is_some());
        self.tasks.iter().map(move |&Task { shard: Shard { shards, .. }, is_there, is_kept }| {
            let costs = Costs::of(shards, self.context.instructions);
            let demand = Demand {
                first: if is_there { Step::Prove } else { Step::Begin },
                bytes: shards.most_bytes(),
                parts: (shards.points() / LEAST_PART).clamp(1, MOST_PARTS) as u32,
                proof_cores: if is_proved { costs.proof_cores } else { 0 },
                is_kept,
                may_use_disk: is_kept || is_offered,
            };
            (demand, costs)
        })
    }

    /// For a run with a judge.
    pub fn forecast(&self) -> Result<Forecast> {
        Ok(Forecast::of(&Vec::from_iter(self.demands(true)), self.budget()?))
    }

    /// Refuses unless there is room for the discarded shards that memory cannot hold.
    pub fn require_room(&self, forecast: &Forecast) -> Result<()> {
        if forecast.disk > 0 && is_in_memory(self.scratch()) {
            self.context.note(format_args!(
                "{}: its files take memory, so a shard there goes beyond --memory: give \
                 --scratch a folder on a disk",
                self.scratch().display()
            ));
        }
        require_space(self.context, self.scratch(), forecast.disk, "the shards in the making")
    }

    /// Does each task once. One that fails does not hold up the others. After any other error no
    /// shard is begun, and those in hand are finished.
    pub fn run(&self, label: &str, judge: Option<&Judge>) -> Result<Vec<Outcome>> {
        // All threads work out the cuts, so that no shard waits for one.
        let (mut cuts, mut presences) = (BTreeMap::new(), BTreeMap::<_, (usize, _)>::new());
        for &Task { shard: Shard { shards, .. }, is_there, .. } in self.tasks {
            presences.entry(shards.set).or_default().0 += 1;
            if let (Entry::Vacant(entry), false) = (cuts.entry(&*shards.work), is_there) {
                entry.insert(Cuts::of(shards, self.context)?);
            }
        }
        let demands = &Vec::from_iter(self.demands(judge.is_some()).map(|(demand, _)| demand));
        let state = State {
            scheduler: Scheduler::new(demands, self.budget()?),
            makings: BTreeMap::new(),
            outcomes: self.tasks.iter().map(|_| Ok(Done::default())).collect(),
            failure: None,
        };
        let points = self.tasks.iter().map(|task| task.shard.shards.points()).sum();
        let phase = self.context.phase(label, points, "points");
        let (state, presences) = (Mutex::new(state), Mutex::new(presences));
        let driver = Driver { work: self, demands, cuts, judge, phase, state, presences };
        rayon::scope(|scope| driver.start(scope, &mut locked(&driver.state)));
        let State { outcomes, failure, .. } = driver.state.into_inner().expect("no thread panics");
        self.context.go_on()?;
        failure.map_or(Ok(outcomes), Err)
    }
}

impl<'a> Driver<'a> {
    /// Starts all the steps that can start now. Each does the same when it ends.
    fn start<'s>(&'s self, scope: &rayon::Scope<'s>, state: &mut State<'a>) {
        while let Some(turn) = state.scheduler.next() {
            scope.spawn(move |scope| {
                let result = self.work.context.go_on().and_then(|()| self.take(turn));
                let mut state = locked(&self.state);
                self.conclude(turn, result, &mut state);
                self.start(scope, &mut state);
            });
        }
    }

    fn take(&self, turn @ Turn { task: at, .. }: Turn) -> Result<()> {
        let Work { context, form, jobs, .. } = *self.work;
        let Task { shard: shard @ Shard { shards, index }, is_kept, .. } = self.work.tasks[at];
        let folder = if is_kept { &shards.folder } else { self.work.scratch() };
        let room = if turn.on_disk { Room::Disk(folder) } else { Room::Memory };
        if turn.step == self.demands[at].first {
            self.announce(shard)?;
        }
        match turn.step {
            Step::Begin => {
                let recipe = Recipe { shards, form: form.unwrap_or(Form::Simple), jobs };
                let making =
                    Making::begin(context, recipe, (&self.cuts[&*shards.work], index), room)?;
                locked(&self.state).makings.insert(at, making.into());
            }
            Step::Follow(part) => {
                let making = locked(&self.state).makings[&at].clone();
                making.follow(part, self.demands[at].parts)?;
                self.phase.advance(self.progress_of_part(at))?;
            }
            Step::Write => {
                let making = locked(&self.state).makings.remove(&at).and_then(Arc::into_inner);
                let making = making.expect("it was begun, and all its parts have ended");
                let made = Some(making.write((!is_kept).then_some(room))?);
                locked(&self.state).outcomes[at] = Ok(Done { made, proof: None });
            }
            Step::Prove => {
                let judge = self.judge.expect("shards are proved only with a judge");
                let take = |done: &mut Done| done.made.take();
                let mut made = locked(&self.state).outcomes[at].as_mut().ok().and_then(take);
                let proof = Some(judge.prove(shard, made.as_ref(), turn.cores)?);
                // Giving back a discarded shard's memory takes a while, so it is done unlocked.
                made.iter_mut().for_each(|made| made.files = None);
                locked(&self.state).outcomes[at] = Ok(Done { made, proof });
            }
        }
        Ok(())
    }

    /// Tells the scheduler how a step ended, and clears up after a task's last.
    fn conclude(&self, turn @ Turn { task: at, .. }: Turn, result: Result<()>, state: &mut State) {
        let has_failed = result.is_err();
        match result {
            Ok(()) => {}
            Err(Error::Incomplete(cause)) => state.outcomes[at] = Err(cause),
            Err(error) => {
                state.failure.get_or_insert(error);
                state.scheduler.halt();
            }
        }
        if state.scheduler.finish(turn, has_failed) {
            let Task { shard: Shard { shards, .. }, is_there, .. } = self.work.tasks[at];
            let parts = if is_there { 0 } else { u64::from(self.demands[at].parts) };
            self.work.context.observer.advance(shards.points() - parts * self.progress_of_part(at));
            state.makings.remove(&at);
            if let Entry::Occupied(mut set) = locked(&self.presences).entry(shards.set) {
                set.get_mut().0 -= 1;
                (set.get().0 == 0).then(|| set.remove());
            }
        }
    }

    /// Following the rays shows as half of a shard's points, and the rest shows at its end.
    fn progress_of_part(&self, task: usize) -> u64 {
        self.work.tasks[task].shard.shards.points() / 2 / u64::from(self.demands[task].parts)
    }

    /// Shows others that we are at work on a shard's set.
    fn announce(&self, Shard { shards, index }: Shard) -> Result<()> {
        if let Some((left, presence @ None)) = locked(&self.presences).get_mut(&shards.set) {
            *presence = Some(Presence::among(shards, (*left == 1).then_some(index))?);
        }
        Ok(())
    }
}
