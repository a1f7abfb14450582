//! The jobs of a claim's latest submission.

use super::client::{BRIEFLY, Client, Job, PAUSES, Prospect};
use crate::error::Result;
use crate::text::{read_text, write_text};
use std::collections::BTreeSet;
use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

/// How long a wait outlasts a controller that is restarting or overloaded.
pub const PATIENCE: Duration = Duration::from_secs(3600);
/// Starts a line of the record that names a script while `sbatch` has not answered for it.
const UNANSWERED: &str = "? ";

pub struct Queue<'a> {
    /// It has a line for each job, in the order of the chain.
    pub record: PathBuf,
    /// For the cluster that new jobs are sent to. Those in the record may have gone to another.
    pub client: Client<'a>,
}

/// The earliest job of the chain that is still in the queue, on which the others wait.
pub struct Front {
    id: u64,
    pub prospect: Prospect,
    pub reason: String,
}

impl fmt::Display for Front {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Front { id, prospect, reason } = self;
        match prospect {
            Prospect::Working => write!(f, "job {id} is in the queue: {reason}"),
            Prospect::Held => {
                write!(f, "job {id} is held ({reason}): `scontrol release {id}` frees it")
            }
            // Until its scheduler has looked at a job, Slurm gives this reason for any such limit.
            Prospect::Stuck if reason == "PartitionConfig" => write!(
                f,
                "job {id} can never start ({reason}: more time, cores or memory than the partition allows)"
            ),
            Prospect::Stuck => write!(f, "job {id} can never start ({reason})"),
        }
    }
}

impl Queue<'_> {
    /// A client for the cluster of the recorded jobs.
    fn client<'b>(&'b self, jobs: &'b [Job], patience: Duration) -> Client<'b> {
        let cluster = jobs.first().map_or(self.client.cluster, |job| job.cluster.as_deref());
        Client { cluster, patience, ..self.client }
    }

    /// An array has the prospect of its most hopeful task.
    pub fn front(&self, patience: Duration) -> Result<Option<Front>> {
        let jobs: Vec<_> = read_text(&self.record)?.lines().filter_map(Job::parse).collect();
        if jobs.is_empty() {
            return Ok(None);
        }
        let listed = self.client(&jobs, patience).jobs("%r")?.into_iter();
        let fronts =
            listed.map(|(id, reason)| Front { id, prospect: Prospect::of(&reason), reason });
        let placed =
            fronts.filter_map(|it| Some((jobs.iter().position(|job| job.id == it.id)?, it)));
        Ok(placed.min_by_key(|(place, front)| (*place, front.prospect)).map(|(_, front)| front))
    }

    /// Waits until the chain has left the queue, or cannot get on.
    pub fn wait(&self) -> Result<()> {
        let mut said = BTreeSet::from(["None", "Dependency", "Prolog"].map(String::from));
        self.client.context.poll(PAUSES, || {
            let front = self.front(PATIENCE)?.filter(|it| it.prospect == Prospect::Working);
            let is_news = |front: &&Front| said.insert(front.reason.clone());
            front.iter().filter(is_news).for_each(|front| self.client.context.note(front));
            Ok(front.is_none().then_some(()))
        })
    }

    /// Cancels what is left of the submission, the last job first, and forgets it. A job whose
    /// number never came back is known by its script. Work that was cancelled still gets this done.
    pub fn clear(&self) -> Result<()> {
        let record = read_text(&self.record)?;
        if record.is_empty() {
            return Ok(());
        }
        let jobs: Vec<_> = record.lines().filter_map(Job::parse).collect();
        let script = record.lines().find_map(|line| line.strip_prefix(UNANSWERED));
        let mut client = self.client(&jobs, BRIEFLY);
        if client.context.go_on().is_err() {
            client.context = client.context.unobserved();
        }
        let mut ours = client.jobs("%o")?;
        ours.retain(|(id, its)| jobs.iter().any(|job| job.id == *id) || script == Some(its));
        let ids = BTreeSet::from_iter(ours.into_iter().map(|(id, _)| id));
        ids.into_iter().rev().try_for_each(|id| client.cancel(id))?;
        write_text(&self.record, "")
    }

    /// Adds a job to the chain. The last argument is its script.
    pub fn submit(&self, arguments: &[String], ignored: &[String]) -> Result<Job> {
        let (record, script) = (read_text(&self.record)?, &arguments[arguments.len() - 1]);
        write_text(&self.record, &format!("{record}{UNANSWERED}{script}\n"))?;
        let job = self.client.submit(arguments, ignored)?;
        write_text(&self.record, &format!("{record}{job}\n"))?;
        Ok(job)
    }
}
