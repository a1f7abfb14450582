//! The engine as another program would call it. The `search` program has its tests in `tests/`.

use mandelcert_kernel::Set;
use mandelcert_search::engine::{Engine, Error, Finding, Goal, Machine, Observer, Scope, Split};
use mandelcert_search::slurm::{Request, Submitting};
use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Cancels the work once it has been told of so many points.
#[derive(Default)]
struct Watcher {
    limit: u64,
    points: AtomicU64,
    unit: Mutex<&'static str>,
    /// How many threads each pool has from which it was told.
    pools: Mutex<BTreeSet<usize>>,
}

impl Observer for Watcher {
    fn begin(&self, _: &str, _: u64, unit: &'static str) {
        *self.unit.lock().unwrap() = unit;
    }

    fn advance(&self, amount: u64) {
        self.pools.lock().unwrap().insert(rayon::current_num_threads());
        if *self.unit.lock().unwrap() == "points" {
            self.points.fetch_add(amount, Relaxed);
        }
    }

    fn is_cancelled(&self) -> bool {
        self.points.load(Relaxed) > self.limit
    }
}

fn finding(out: &Path, period: u32) -> Finding {
    let (set, split) = (Set::hyp(period).unwrap(), Some(Split::Number(16)));
    Finding { set, out: out.into(), split, form: None, jobs: None, is_merge: false }
}

#[test]
fn work_is_cancelled_through_the_observer_and_goes_on_in_another_pool() {
    let folder = tempfile::tempdir().unwrap();
    let finding = finding(folder.path(), 17);
    let find = |threads, limit| {
        let machine = Machine { threads: Some(threads), ..Machine::default() };
        let watcher = Watcher { limit, ..Watcher::default() };
        let found = Engine::new(&machine, &watcher).unwrap().find(&finding, Scope::All);
        assert_eq!(watcher.pools.into_inner().unwrap(), BTreeSet::from([threads]));
        found
    };
    assert!(matches!(find(1, 15_000), Err(Error::Cancelled)));
    let found = find(3, u64::MAX).unwrap();
    assert_eq!(found.files.iter().map(|file| file.roots()).sum::<u64>(), finding.set.count());
    let points = found.files.iter().map(|file| file.points).sum();
    assert!((1..points).contains(&found.made.unwrap().0));
}

#[test]
fn options_that_no_flag_would_give_are_refused_before_anything_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let (out, engine) = (folder.path(), Engine::new(&Machine::default(), &()).unwrap());
    assert!(matches!(engine.find(&finding(out, 48), Scope::All), Err(Error::Unsupported(_))));
    assert!(matches!(engine.find(&finding(out, 9), Scope::Shard(16)), Err(Error::Refused(_))));

    type Change = fn(&mut Submitting);
    let changes: [(Change, &str); 3] = [
        (|it| it.request.account = Some("a\ntouch b".into()), "can be passed to Slurm"),
        (|it| it.request.sbatch.push("--wrap=true".into()), "would break the chain"),
        (|it| it.scratch_variable = Some("A}$(touch b)".into()), "the variable's name alone"),
    ];
    for (change, cause) in changes {
        let sets = std::iter::once(Set::hyp(9).unwrap()).collect();
        let goal = Goal { sets, out: out.into(), split: None, discard: None, form: None };
        let (partition, account, time, whole_node, sbatch, memory, wait) = Default::default();
        let (max_queued, dry_run) = (2, true);
        let request = Request {
            partition,
            account,
            time,
            whole_node,
            sbatch,
            memory,
            max_queued,
            wait,
            dry_run,
        };
        let (set, jobs, scratch_variable, key) = Default::default();
        let mut submitting = Submitting { goal, set, jobs, scratch_variable, key, request };
        change(&mut submitting);
        let refusal = engine.commands(&submitting, None);
        assert!(
            matches!(&refusal, Err(Error::Refused(text)) if text.contains(cause)),
            "{refusal:?}"
        );
    }
    assert_eq!(out.read_dir().unwrap().count(), 0);
}
