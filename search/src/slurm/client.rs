//! Talks to Slurm through its commands.

use super::chain::StageName;
use super::write_file;
use crate::error::{Error, Result};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

/// Slurm's own default for `MaxArraySize`, for a dry run away from the cluster.
pub const DEFAULT_ARRAY_SIZE: u64 = 1001;
/// The pause between looks at the queue grows up to this.
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

/// What a command prints, if it succeeds.
pub fn output(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let done = command.stdin(Stdio::null()).output();
    let done = done.map_err(|cause| Error::Refused(format!("cannot run `{name}`: {cause}")))?;
    match done.status.success() {
        true => Ok(String::from_utf8_lossy(&done.stdout).into_owned()),
        false => Err(Error::Refused(format!(
            "`{name}` failed: {}",
            String::from_utf8_lossy(&done.stderr).trim()
        ))),
    }
}

/// The most tasks in an array.
pub fn max_array_size() -> Result<u64> {
    let configuration = output(Command::new("scontrol").args(["show", "config"]))?;
    let value =
        |line: &str| line.strip_prefix("MaxArraySize")?.split_once('=')?.1.trim().parse().ok();
    let size = configuration.lines().find_map(value).filter(|&size| size > 0);
    size.ok_or(Error::Refused(
        "this cluster allows no job arrays: --commands prints the plan for other means".into(),
    ))
}

/// A stage starts once the one before has succeeded, and leaves the queue if that fails.
pub fn sbatch_arguments(
    script: &Path,
    logs: &Path,
    stage: StageName,
    after: Option<&str>,
) -> Vec<String> {
    let logs = logs.display().to_string();
    // In the name of a log, % starts a pattern. A backslash turns all patterns off, and escapes.
    let log = match logs.contains('\\') {
        false => format!("{}/{stage}-%j.log", logs.replace('%', "%%")),
        true => format!("{}/{stage}.log", logs.replace('\\', "\\\\")),
    };
    let mut arguments =
        vec!["--parsable".into(), "--open-mode=append".into(), format!("--output={log}")];
    if let Some(id) = after {
        arguments
            .extend([format!("--dependency=afterok:{id}"), "--kill-on-invalid-dep=yes".into()]);
    }
    arguments.push(script.display().to_string());
    arguments
}

/// The jobs of one set's latest submission, whose numbers are kept in a file.
pub struct Queue {
    record: PathBuf,
}

impl Queue {
    pub fn new(folder: &Path) -> Queue {
        Queue { record: folder.join("submitted.txt") }
    }

    fn recorded(&self) -> String {
        std::fs::read_to_string(&self.record).unwrap_or_default()
    }

    /// Those still in the queue: the number of each, and whether it can never start.
    fn queued(&self) -> Result<Vec<(String, bool)>> {
        let recorded = self.recorded();
        if recorded.is_empty() {
            return Ok(Vec::new());
        }
        let listing =
            output(Command::new("squeue").args(["--me", "--noheader", "--format=%F %r"]))?;
        let jobs = listing.lines().filter_map(|line| line.trim().split_once(' '));
        let ours = jobs.filter(|(id, _)| recorded.lines().any(|known| known == *id));
        Ok(ours.map(|(id, reason)| (id.to_owned(), reason == "DependencyNeverSatisfied")).collect())
    }

    /// Whether the submission can still get on. One with a stage that can never start cannot, once
    /// the stages before that have left the queue.
    pub fn is_working(&self) -> Result<bool> {
        let queued = self.queued()?;
        let state = |known: &str| queued.iter().find(|(id, _)| id == known);
        Ok(self.recorded().lines().find_map(state).is_some_and(|(_, stuck)| !stuck))
    }

    pub fn wait(&self) -> Result<()> {
        let mut pause = Duration::from_millis(500);
        while self.is_working()? {
            std::thread::sleep(pause);
            pause = pause.mul_f64(1.1).min(LONGEST_PAUSE);
        }
        Ok(())
    }

    /// Cancels what is stuck of the latest submission, and forgets it.
    pub fn clear(&self) -> Result<()> {
        let stuck: Vec<_> = self.queued()?.into_iter().map(|(id, _)| id).collect();
        if !stuck.is_empty() {
            output(Command::new("scancel").args(stuck))?;
        }
        write_file(&self.record, "")
    }

    /// Returns the job's number.
    pub fn submit(&self, arguments: &[String]) -> Result<String> {
        let answer = output(Command::new("sbatch").args(arguments))?;
        let id = answer.trim().split(';').next().filter(|id| id.parse::<u64>().is_ok());
        let id = id.ok_or(Error::Refused(format!("`sbatch` gave no job number: {answer:?}")))?;
        write_file(&self.record, &format!("{}{id}\n", self.recorded()))?;
        Ok(id.to_owned())
    }
}
