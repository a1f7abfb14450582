//! Slurm's commands, and what their replies mean.

use crate::child::{self, Ended};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::text::one_line;
use std::fmt;
use std::process::Command;
use std::time::{Duration, Instant};

/// The first and the longest pause between questions.
pub const PAUSES: [Duration; 2] = [Duration::from_millis(500), Duration::from_secs(60)];
/// How long a controller that does not answer is asked again, unless the user asked to wait.
pub const BRIEFLY: Duration = Duration::from_secs(10);

/// A job, as `sbatch --parsable` prints it: `ID` or `ID;CLUSTER`.
pub struct Job {
    pub id: u64,
    pub cluster: Option<String>,
}

impl Job {
    pub fn parse(line: &str) -> Option<Job> {
        let (id, cluster) = line.split_once(';').map_or((line, None), |(a, b)| (a, Some(b)));
        let is_name = |name: &str| !name.is_empty() && !name.contains(char::is_whitespace);
        cluster.is_none_or(is_name).then_some(())?;
        Some(Job { id: id.parse().ok()?, cluster: cluster.map(String::from) })
    }

    /// A site's plugin may print lines of its own, and a site's wrapper may drop `--parsable`.
    fn in_reply(reply: &str) -> Option<Job> {
        reply.lines().rev().map(str::trim).find_map(|line| {
            let line = line.strip_prefix("Submitted batch job ").unwrap_or(line);
            Job::parse(&line.replace(" on cluster ", ";"))
        })
    }
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.id)?;
        self.cluster.iter().try_for_each(|cluster| write!(f, ";{cluster}"))
    }
}

/// Why Slurm refuses a job, or never starts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The controller gave no answer. It may have done what was asked all the same.
    Silence,
    /// It might take fewer tasks.
    Tasks,
    Time,
    Memory,
    /// Time, memory or cores.
    Size,
    Other,
}

impl Cause {
    /// From a command's error, or from a reason of `squeue`.
    pub fn of(text: impl fmt::Display) -> Cause {
        let text = text.to_string().to_lowercase();
        let has = |phrases: &[&str]| phrases.iter().any(|phrase| text.contains(phrase));
        if has(&["timed out", "timeout", "unable to contact", "connection", "temporarily"])
            || has(&["zero bytes", "standby mode", "rate limit"])
        {
            Cause::Silence
        } else if has(&["submitjob", "invalid job array specification"]) {
            Cause::Tasks
        } else if has(&["walldur", "minutesperjob", "requested time limit", "partitiontimelimit"]) {
            Cause::Time
        } else if has(&["memory", "maxmem", "grpmem", "node configuration"]) {
            Cause::Memory
        } else if has(&["partitionconfig"]) {
            Cause::Size
        } else if has(&["job submit limit"]) && !has(&["qosm", "qosg", "assoc", "peraccount"]) {
            // Every limit of a QOS gives these words, so they count only if no limit is named.
            Cause::Tasks
        } else {
            Cause::Other
        }
    }
}

/// Talks to a controller.
#[derive(Clone, Copy)]
pub struct Client<'a> {
    /// By default, the local one.
    pub cluster: Option<&'a str>,
    /// How long it is asked again while it does not answer.
    pub patience: Duration,
    pub context: Context<'a>,
}

impl Client<'_> {
    /// What a command prints, if it succeeds.
    fn output(&self, command: &mut Command) -> Result<String> {
        let name = command.get_program().display().to_string();
        Err(match child::run(command, self.context.observer, |_| ()) {
            Ok(Ended { status, stdout, .. }) if status.success() => return Ok(stdout),
            Ok(ended) => Error::Refused(format!("`{name}` failed: {}", one_line(&ended.stderr))),
            Err(Error::File(cause)) => Error::Refused(format!("cannot run {cause}")),
            Err(other) => other,
        })
    }

    /// Submits a job, without the variables that are `ignored`. It tries only once.
    pub fn submit(&self, arguments: &[String], ignored: &[String]) -> Result<Job> {
        let mut command = Command::new("sbatch");
        for variable in ignored {
            command.env_remove(variable);
        }
        let reply = self.output(command.args(arguments))?;
        let numberless = || Error::Refused(format!("`sbatch` gave no job number: {reply:?}"));
        Job::in_reply(&reply).ok_or_else(numberless)
    }

    /// For what may be asked twice. The command's own variables, such as `SQUEUE_STATES`, would filter
    /// jobs, so it gets none.
    fn ask(&self, name: &str, words: &[&str]) -> Result<String> {
        let (mut command, prefix) = (Command::new(name), name.to_uppercase() + "_");
        for (variable, _) in std::env::vars_os() {
            if variable == "SLURM_CLUSTERS" || variable.to_string_lossy().starts_with(&prefix) {
                command.env_remove(variable);
            }
        }
        command.args(self.cluster.map(|cluster| format!("--clusters={cluster}"))).args(words);
        let end = Instant::now() + self.patience;
        self.context.poll(PAUSES, || match self.output(&mut command) {
            Err(error) if Cause::of(&error) == Cause::Silence && Instant::now() < end => {
                self.context.note(format_args!("{error}; asking again"));
                Ok(None)
            }
            reply => reply.map(Some),
        })
    }

    /// The most tasks in an array.
    pub fn max_array_size(&self) -> Result<u64> {
        let none = "this cluster allows no job arrays: --commands prints the plan for other means";
        array_limit(&self.ask("scontrol", &["show", "config"])?).ok_or(Error::Refused(none.into()))
    }

    /// Those that are named, with commas between them, or else the default one.
    pub fn partition(&self, names: Option<&str>) -> Option<Partition> {
        let words = ["--all", "--exact", "--noheader", "--format=%P %l %m %c"];
        partition_in(&self.ask("sinfo", &words).ok()?, names)
    }

    /// The user's jobs in every partition, hidden ones too, each with one field of `squeue --format`.
    /// An array has a line for each task that has started, and one for the rest.
    pub fn jobs(&self, field: &str) -> Result<Vec<(u64, String)>> {
        let words = ["--me", "--all", "--noheader", &format!("--format=%F {field}")];
        let parse = |(id, field): (&str, &str)| Some((id.parse().ok()?, field.into()));
        let reply = self.ask("squeue", &words)?;
        Ok(reply.lines().filter_map(|line| parse(line.trim().split_once(' ')?)).collect())
    }

    pub fn cancel(&self, job: u64) -> Result<()> {
        self.ask("scancel", &[&job.to_string()]).map(drop)
    }
}

fn array_limit(configuration: &str) -> Option<u64> {
    let configuration = configuration.to_lowercase();
    let value = |key: &str| {
        configuration.lines().find_map(|line| line.strip_prefix(key)?.trim().strip_prefix('='))
    };
    let size: u64 = value("maxarraysize")?.trim().parse().ok()?;
    let mut parameters = value("schedulerparameters").unwrap_or_default().split(',');
    let tasks = parameters.find_map(|p| p.trim().strip_prefix("max_array_tasks=")?.parse().ok());
    Some(size.min(tasks.unwrap_or(size))).filter(|&limit| limit > 0)
}

/// The most that a task can have in some partitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Partition {
    /// Unless there is no limit.
    pub time: Option<Duration>,
    pub memory: u64,
    /// Of the smallest node.
    pub cores: usize,
}

fn partition_in(reply: &str, names: Option<&str>) -> Option<Partition> {
    let parse = |line: &str| {
        let [name, time, memory, cores] = Vec::from_iter(line.split_whitespace())[..] else {
            return None;
        };
        let is_named = |names: &str| names.split(',').any(|it| it == name.trim_end_matches('*'));
        names.map_or(name.ends_with('*'), is_named).then_some(())?;
        let memory = memory.parse::<u64>().ok()?.saturating_mul(1 << 20);
        Some(Partition { time: time_limit(time), memory, cores: cores.parse().ok()? })
    };
    reply.lines().filter_map(parse).reduce(|a, b| Partition {
        time: a.time.zip(b.time).map(|(a, b)| a.max(b)),
        memory: a.memory.max(b.memory),
        cores: a.cores.min(b.cores),
    })
}

/// A time as Slurm writes it, which counts in whole minutes. 0 and `infinite` are no limit.
pub fn time_limit(text: &str) -> Option<Duration> {
    let units: &[u64] = match (text.contains('-'), text.matches(':').count()) {
        (true, _) => &[86400, 3600, 60, 1],
        (false, 2) => &[3600, 60, 1],
        (false, _) => &[60, 1],
    };
    let parts = text.split(['-', ':']).zip(units);
    let parts = parts.map(|(part, unit)| Some(u64::from(part.parse::<u32>().ok()?) * unit));
    let seconds = parts.sum::<Option<u64>>().filter(|&seconds| seconds > 0)?;
    Some(Duration::from_secs(seconds.next_multiple_of(60)))
}

/// What `squeue`'s reason says of a job's future. The order is from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prospect {
    /// It runs, or waits its turn.
    Working,
    /// Someone has to release it.
    Held,
    /// What it asks for, or the job before it, rules it out.
    Stuck,
}

impl Prospect {
    /// The reasons are those of Slurm's "Job Reason Codes". Limits on one job last, but those on a
    /// user, an account or a group ease as other jobs end, and a partition that is down comes back.
    pub fn of(reason: &str) -> Prospect {
        const NEVER: [&str; 11] = [
            "DependencyNeverSatisfied",
            "PartitionTimeLimit",
            "PartitionNodeLimit",
            "PartitionConfig",
            "MaxMemPerLimit",
            "BadConstraints",
            "InvalidAccount",
            "InvalidQOS",
            "NotAllowed",
            "ReservationDeleted",
            "DeadLine",
        ];
        let has = |words: &[&str]| words.iter().any(|word| reason.contains(word));
        let on_one_job = has(&["QOSMax", "AssocMax"]) && has(&["PerJob", "PerNode"]);
        if on_one_job || has(&NEVER) || has(&["QOSMin", "not permitted", "not_permitted"]) {
            Prospect::Stuck
        } else if has(&["JobHeld", "JobHold", "held"]) {
            Prospect::Held
        } else {
            Prospect::Working
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_job_is_found_among_a_plugins_lines() {
        for (reply, job) in [
            ("17\n", Some("17")),
            ("2026\nbudget: 40; used: 3\n17;west\nthanks\n", Some("17;west")),
            ("Submitted batch job 17 on cluster west\n", Some("17;west")),
            ("17; that is your quota\n", None),
        ] {
            assert_eq!(Job::in_reply(reply).map(|job| job.to_string()).as_deref(), job);
        }
    }

    #[test]
    fn the_lower_limit_on_arrays_holds() {
        let limit = |size: u64, parameters: &str| {
            array_limit(&format!("MaxArraySize   = {size}\nSchedulerParameters = {parameters}\n"))
        };
        assert_eq!(limit(1001, "(null)"), Some(1001));
        assert_eq!(limit(1001, "defer,Max_Array_Tasks=30,bf_continue"), Some(30));
        assert_eq!(limit(10, "max_array_tasks=30"), Some(10));
        assert_eq!(limit(0, "(null)"), None);
    }

    #[test]
    fn times_are_read_in_each_of_slurms_forms() {
        let minutes = |text| time_limit(text).map_or(0, |time| time.as_secs() / 60);
        let texts = ["90", "5:01", "2:30:00", "1-2", "1-2:03", "1-2:03:00", "0", "infinite"];
        assert_eq!(texts.map(minutes), [90, 6, 150, 1560, 1563, 1563, 0, 0]);
    }

    #[test]
    fn only_limits_that_last_end_the_wait() {
        let all = |reasons: &str, prospect| {
            reasons.split('|').for_each(|text| assert_eq!(Prospect::of(text), prospect, "{text}"))
        };
        all("None|Priority|Dependency|PartitionDown|AssocGrpCpuLimit", Prospect::Working);
        all("QOSMaxJobsPerUserLimit|QOSMaxNodePerUserLimit|AssocMaxJobsLimit", Prospect::Working);
        all("JobHeldAdmin|JobHoldMaxRequeue|launch failed requeued held", Prospect::Held);
        all("QOSMaxWallDurationPerJobLimit|AssocMaxMemPerNode|QOSMinGRES", Prospect::Stuck);
        all("QOSNotAllowed|Job's account not permitted to use this partition", Prospect::Stuck);
    }
}
