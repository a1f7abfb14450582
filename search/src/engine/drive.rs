//! Takes the steps that the scheduler decides on, on the threads of the current pool.

use super::forecast::{Costs, Forecast};
use super::schedule::{Budget, Demand, Scheduler, Step, Then, Turn};
use super::scratch::Scratch;
use crate::context::{Context, Phase};
use crate::error::{Error, Result};
use crate::work::{Cuts, Made, Making, Presence, Recipe, Room, Stored};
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
    pub recipe: Recipe<'a>,
    pub index: u64,
    /// Whether its file is to be proved as it is, and made again only if that fails.
    pub is_there: bool,
    pub is_kept: bool,
}

/// A shard for the checker.
pub struct Exhibit<'a> {
    pub task: usize,
    pub path: &'a Path,
    /// Unless the file was there before.
    pub made: Option<&'a Stored>,
    pub threads: usize,
}

/// Has a shard proved. [`Error::Incomplete`] says that it is not.
pub type Judge<'a> = &'a (dyn Fn(Exhibit) -> Result<()> + Sync);

/// How each task ended: with what was made, if anything was, or with why it failed.
pub type Outcome = std::result::Result<Option<Made>, String>;

/// Some tasks, and the means for them.
pub struct Work<'a> {
    pub context: &'a Context<'a>,
    /// Those of one set are all of one split, or else none is kept.
    pub tasks: &'a [Task<'a>],
    pub is_proved: bool,
    /// The folder on whose disk discarded shards are made, if not in memory.
    pub place: &'a Path,
    /// Whether the user has offered that disk, and how much of it.
    pub is_disk_offered: bool,
    pub disk: Option<u64>,
}

enum Stage<'a> {
    Making(Arc<Making<'a>>),
    Made(Box<Made>),
}

struct State<'a> {
    scheduler: Scheduler<'a>,
    stages: BTreeMap<usize, Stage<'a>>,
    outcomes: Vec<Outcome>,
    /// The first error that stops the work.
    failure: Option<Error>,
}

struct Driver<'a> {
    work: &'a Work<'a>,
    demands: &'a [Demand],
    cuts: BTreeMap<&'a Path, Cuts>,
    judge: Option<(Judge<'a>, Option<&'a Scratch>)>,
    phase: Phase<'a>,
    state: Mutex<State<'a>>,
    /// For each set, how many tasks are left, and our presence once one has started.
    presences: Mutex<BTreeMap<Set, (usize, Option<Presence>)>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("no thread panics")
}

impl<'a> Work<'a> {
    /// The bytes of the new shards that are kept.
    pub fn kept_bytes(&self) -> u64 {
        let new = self.tasks.iter().filter(|task| task.is_kept && !task.is_there);
        new.map(|task| task.recipe.shards.bytes()).sum()
    }

    fn budget(&self) -> Result<Budget> {
        let Context { threads: cores, mut memory, .. } = *self.context;
        let wanted = self.disk.unwrap_or(LEAST_DISK.max(cores as u64 * DISK_PER_CORE));
        let mut disk = wanted.min(free_space(self.place)? / 10 * 9);
        if is_in_memory(self.place) {
            (memory, disk) = (memory.saturating_sub(self.kept_bytes()), 0);
        }
        let files = getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX);
        let shards = (files.saturating_sub(OTHER_FILES) / FILES_PER_SHARD).max(1) as usize;
        Ok(Budget { cores, memory, disk, shards })
    }

    fn demands(&self) -> Vec<(Demand, Costs)> {
        let demand = |&Task { recipe: Recipe { shards, .. }, is_there, is_kept, .. }: &Task| {
            let costs = Costs::of(shards, self.context.instructions);
            let demand = Demand {
                first: if is_there { Step::Prove } else { Step::Begin },
                bytes: shards.most_bytes(),
                parts: (shards.points() / LEAST_PART).clamp(1, MOST_PARTS) as u32,
                proof_cores: if self.is_proved { costs.proof_cores } else { 0 },
                is_kept,
                may_use_disk: is_kept || self.is_disk_offered,
            };
            (demand, costs)
        };
        self.tasks.iter().map(demand).collect()
    }

    pub fn forecast(&self) -> Result<Forecast> {
        Ok(Forecast::of(&self.demands(), self.budget()?))
    }

    /// Refuses unless there is room for the discarded shards that memory cannot hold.
    pub fn require_room(&self, forecast: &Forecast) -> Result<()> {
        if forecast.disk > 0 && is_in_memory(self.place) {
            self.context.note(format_args!(
                "{}: its files take memory, so a shard there goes beyond --memory: give \
                 --scratch a folder on a disk",
                self.place.display()
            ));
        }
        require_space(self.context, self.place, forecast.disk, "the shards in the making")
    }

    /// Does the tasks. One that fails does not hold up the others. After any other error no shard
    /// is begun, and those in hand are finished. `scratch` is needed if some are not kept.
    pub fn run(
        &self,
        label: &str,
        judge: Option<(Judge, Option<&Scratch>)>,
    ) -> Result<Vec<Outcome>> {
        // All threads work out the cuts, so that no shard waits for one.
        let (mut cuts, mut presences) = (BTreeMap::new(), BTreeMap::<_, (usize, _)>::new());
        for &Task { recipe: Recipe { shards, .. }, is_there, .. } in self.tasks {
            presences.entry(shards.set).or_default().0 += 1;
            if let (Entry::Vacant(entry), false) = (cuts.entry(&*shards.work), is_there) {
                entry.insert(Cuts::of(shards, self.context)?);
            }
        }
        let demands: Vec<_> = self.demands().into_iter().map(|(demand, _)| demand).collect();
        let points = self.tasks.iter().map(|task| task.recipe.shards.points()).sum();
        let state = State {
            scheduler: Scheduler::new(&demands, self.budget()?),
            stages: BTreeMap::new(),
            outcomes: self.tasks.iter().map(|_| Ok(None)).collect(),
            failure: None,
        };
        let (phase, demands) = (self.context.phase(label, points, "points"), &demands[..]);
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
                let left = self.conclude(turn, result, &mut state);
                self.start(scope, &mut state);
                // Giving back a shard's memory takes a while, so others get the lock first.
                drop(state);
                drop(left);
            });
        }
    }

    /// Tells the scheduler how a step ended. Gives what is left of a shard that has failed.
    fn conclude(&self, turn: Turn, result: Result<()>, state: &mut State<'a>) -> Option<Stage<'a>> {
        let (context, task) = (self.work.context, &self.work.tasks[turn.task]);
        let was_there = turn.step == Step::Prove && !state.stages.contains_key(&turn.task);
        let then = match result {
            Ok(()) => Then::GoOn,
            Err(Error::Incomplete(cause)) if was_there && state.failure.is_none() => {
                context.note(format_args!("{cause}; making the shard again"));
                Then::MakeAgain
            }
            Err(Error::Incomplete(cause)) => {
                state.outcomes[turn.task] = Err(cause);
                Then::GiveUp
            }
            Err(error) => {
                state.failure.get_or_insert(error);
                state.scheduler.halt();
                Then::GiveUp
            }
        };
        if !state.scheduler.finish(turn, then) {
            return None;
        }
        let (points, parts) = (task.recipe.shards.points(), self.demands[turn.task].parts);
        let shown = if was_there { 0 } else { self.progress_of_part(turn) * u64::from(parts) };
        context.observer.advance(points - shown);
        if let Entry::Occupied(mut set) = locked(&self.presences).entry(task.recipe.shards.set) {
            set.get_mut().0 -= 1;
            (set.get().0 == 0).then(|| set.remove());
        }
        match state.stages.remove(&turn.task) {
            Some(Stage::Made(made)) if then == Then::GoOn => {
                state.outcomes[turn.task] = Ok(Some(*made));
                None
            }
            left => left,
        }
    }

    /// Following the rays shows as half of a shard's points, and the rest shows at its end.
    fn progress_of_part(&self, turn: Turn) -> u64 {
        let points = self.work.tasks[turn.task].recipe.shards.points();
        points / 2 / u64::from(self.demands[turn.task].parts)
    }

    /// Shows others that we are at work on a task's set.
    fn announce(&self, &Task { recipe: Recipe { shards, .. }, index, .. }: &Task) -> Result<()> {
        if let Some((left, presence @ None)) = locked(&self.presences).get_mut(&shards.set) {
            *presence = Some(Presence::among(shards, (*left == 1).then_some(index))?);
        }
        Ok(())
    }

    fn take(&self, turn: Turn) -> Result<()> {
        let Work { context, tasks, place, .. } = *self.work;
        let task @ &Task { recipe, index, is_kept, .. } = &tasks[turn.task];
        let (shards, slot) = (recipe.shards, recipe.shards.slot(index));
        let folder = if is_kept { &shards.folder } else { place };
        let room = if turn.on_disk { Room::Disk(folder) } else { Room::Memory };
        let stage = {
            let stages = &mut locked(&self.state).stages;
            match (turn.step, stages.get(&turn.task)) {
                (Step::Follow(_), Some(Stage::Making(all))) => Some(Stage::Making(all.clone())),
                _ => stages.remove(&turn.task),
            }
        };
        let (next, result) = match (turn.step, stage) {
            (Step::Begin, _) => {
                self.announce(task)?;
                let cuts = match self.cuts.get(&*shards.work) {
                    Some(cuts) => cuts,
                    None => &Cuts::of(shards, &context.unobserved())?,
                };
                (Stage::Making(Making::begin(context, recipe, (cuts, index), room)?.into()), Ok(()))
            }
            (Step::Follow(part), Some(Stage::Making(making))) => {
                making.follow(part, self.demands[turn.task].parts)?;
                return self.phase.advance(self.progress_of_part(turn));
            }
            (Step::Write, Some(Stage::Making(making))) => {
                let making = Arc::into_inner(making).expect("all its parts have ended");
                (Stage::Made(making.write((!is_kept).then_some(room))?.into()), Ok(()))
            }
            (_, stage) => {
                let (judge, scratch) = self.judge.expect("shards are proved only with a judge");
                let prove = |path: &Path, made: Option<&Stored>| {
                    judge(Exhibit { task: turn.task, path, made, threads: turn.cores })
                };
                let Some(Stage::Made(mut made)) = stage else {
                    self.announce(task)?;
                    return prove(&slot.file().unwrap_or(slot.path), None);
                };
                let (files, prove) =
                    (made.files.take(), |path: &Path| prove(path, Some(&made.stored)));
                let result = match files.zip(scratch) {
                    Some((files, scratch)) => scratch.show(&slot, &files, prove),
                    None => prove(&slot.path),
                };
                (Stage::Made(made), result)
            }
        };
        locked(&self.state).stages.insert(turn.task, next);
        result
    }
}
