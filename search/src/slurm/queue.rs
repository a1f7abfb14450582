//! The jobs of a claim's latest submission.

use super::client::{self, BRIEFLY, Job, LONGEST_PAUSE, Outlook};
use crate::engine::Observer;
use crate::error::Result;
use crate::text::{read_text, write_text};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// How long a wait outlasts a controller that is restarting or overloaded.
pub const PATIENCE: Duration = Duration::from_secs(3600);
/// Starts a line of the record that names a script while `sbatch` has not answered for it.
const UNANSWERED: &str = "? ";

/// The record has a line for each job, in the order of the chain.
pub struct Queue<'a> {
    record: PathBuf,
    observer: &'a dyn Observer,
}

/// The earliest job of the chain that is still in the queue, on which the others wait.
pub struct Front {
    pub job: Job,
    pub outlook: Outlook,
    pub reason: String,
}

impl<'a> Queue<'a> {
    pub fn new(folder: &Path, observer: &'a dyn Observer) -> Self {
        Queue { record: folder.join("submitted.txt"), observer }
    }

    /// The lines of `squeue` for the recorded jobs, in their order, with the reasons.
    fn queued(&self, patience: Duration) -> Result<Vec<(Job, String)>> {
        let recorded: Vec<_> = read_text(&self.record)?.lines().filter_map(Job::parse).collect();
        let Some(first) = recorded.first() else { return Ok(Vec::new()) };
        let listed = client::jobs(first.cluster.as_deref(), "%r", (patience, self.observer))?;
        let lines_of = |job| listed.iter().filter(move |(other, _)| other == job).cloned();
        Ok(recorded.iter().flat_map(lines_of).collect())
    }

    /// An array has the outlook of its most hopeful task.
    pub fn front(&self, patience: Duration) -> Result<Option<Front>> {
        let queued = self.queued(patience)?;
        let tasks = queued.iter().take_while(|(job, _)| *job == queued[0].0).cloned();
        let fronts =
            tasks.map(|(job, reason)| Front { job, outlook: Outlook::of(&reason), reason });
        Ok(fronts.min_by_key(|front| front.outlook))
    }

    /// Waits until the chain has left the queue, or cannot get on.
    pub fn wait(&self) -> Result<Option<Front>> {
        let mut pause = Duration::from_millis(500);
        let mut said = BTreeSet::from(["None", "Dependency", "Prolog"].map(String::from));
        loop {
            match self.front(PATIENCE)? {
                Some(Front { job, outlook: Outlook::Working, reason }) => {
                    if said.insert(reason.clone()) {
                        self.observer.note(&format!("job {} is in the queue: {reason}", job.id));
                    }
                }
                end => return Ok(end),
            }
            std::thread::sleep(pause);
            pause = pause.mul_f64(1.1).min(LONGEST_PAUSE);
        }
    }

    /// Cancels what is left of the submission, the last job first, and forgets it. A job whose
    /// number never came back is known by its script; `cluster` is where that was sent.
    pub fn clear(&self, cluster: Option<&str>) -> Result<()> {
        let (record, mut jobs) = (read_text(&self.record)?, self.queued(BRIEFLY)?);
        if let Some(script) = record.lines().find_map(|line| line.strip_prefix(UNANSWERED)) {
            let first = record.lines().find_map(Job::parse).and_then(|job| job.cluster);
            let listed =
                client::jobs(first.as_deref().or(cluster), "%o", (BRIEFLY, self.observer))?;
            jobs.extend(listed.into_iter().filter(|(_, command)| command == script));
        }
        jobs.dedup_by(|a, b| a.0 == b.0);
        jobs.iter().rev().try_for_each(|(job, _)| client::cancel(job, (BRIEFLY, self.observer)))?;
        write_text(&self.record, "")
    }

    /// Adds a job to the chain. The last argument is its script.
    pub fn submit(&self, arguments: &[String], ignored: &[String]) -> Result<Job> {
        let (record, script) = (read_text(&self.record)?, &arguments[arguments.len() - 1]);
        write_text(&self.record, &format!("{record}{UNANSWERED}{script}\n"))?;
        let job = client::submit(arguments, ignored)?;
        write_text(&self.record, &format!("{record}{job}\n"))?;
        Ok(job)
    }
}
