//! What the user asks of Slurm: by our flags, by options for `sbatch`, or by its variables.

use super::client::time_limit;
use crate::context::Context;
use crate::engine::parse_memory;
use std::time::Duration;

/// Options that would break the chain, each with its letter if it has one.
const RESERVED: [(&str, &str); 10] = [
    ("array", "a"),
    ("dependency", "d"),
    ("help", "h"),
    ("kill-on-invalid-dep", ""),
    ("quiet", "Q"),
    ("test-only", ""),
    ("usage", ""),
    ("version", "V"),
    ("wait", "W"),
    ("wrap", ""),
];

/// The variables of `sbatch` that would break the chain, or scatter its logs.
const UNWANTED: [&str; 6] = ["ARRAY_INX", "WAIT", "JOB_NAME", "OUTPUT", "ERROR", "OPEN_MODE"];

/// The `SLURM_*` variables with which a user tells the commands how to reach Slurm, or what to ask.
const SETTINGS: [&str; 6] = ["CONF", "CONF_SERVER", "JWT", "CLUSTERS", "HINT", "DEBUG_FLAGS"];

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// Whether a variable describes the job from which we submit. `sbatch` hands all `SLURM_*` on, and
/// Slurm replaces only those that the new job has a value for.
fn is_of_parent(name: &str) -> bool {
    let is_setting = |rest| SETTINGS.contains(&rest);
    let is_output = name.strip_prefix("SLURM_").is_some_and(|rest| !is_setting(rest))
        || name.starts_with("SBATCH_MEM_BIND");
    name.starts_with("SLURM_MEM_PER_") || (is_output && variable("SLURM_JOB_ID").is_some())
}

/// A value that means the same on an `#SBATCH` line without quotes.
fn parse_word(text: &str) -> Result<String, String> {
    match !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-.,:@+/".contains(c)) {
        true => Ok(text.into()),
        false => Err("only letters, digits and _-.,:@+/ can be passed to Slurm".into()),
    }
}

pub fn parse_variable(text: &str) -> Result<String, String> {
    let is_name = text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    match is_name && text.starts_with(|c: char| !c.is_ascii_digit()) {
        true => Ok(text.into()),
        false => Err("write the variable's name alone, such as TMPDIR".into()),
    }
}

/// One argument for `sbatch`. It goes on the command line, where no shell reads it.
fn parse_option(text: &str) -> Result<String, String> {
    const FORM: &str = "write one option of sbatch with its value, such as --sbatch=--qos=long";
    let is_name =
        |name: &str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '-');
    let reserved = match text.strip_prefix("--") {
        _ if text.contains(char::is_control) => return Err("it has a control character".into()),
        // `sbatch` takes any start of an option's name.
        Some(long) => match long.split('=').next().filter(|name| is_name(name)) {
            Some(name) => RESERVED.iter().find(|(reserved, _)| reserved.starts_with(name)),
            None => return Err(FORM.into()),
        },
        None => match text.strip_prefix('-').and_then(|short| short.get(..1)) {
            Some(letter) => RESERVED.iter().find(|(_, reserved)| *reserved == letter),
            None => return Err(FORM.into()),
        },
    };
    reserved.map_or(Ok(text.into()), |(name, _)| Err(format!("--{name} would break the chain")))
}

#[derive(Clone, Debug, clap::Args)]
pub struct Request {
    /// Slurm's partition
    #[arg(long, value_name = "NAME", value_parser = parse_word)]
    pub partition: Option<String>,
    /// Slurm's account
    #[arg(long, value_name = "NAME", value_parser = parse_word)]
    pub account: Option<String>,
    /// The time limit of each task, as Slurm writes it, such as 4:00:00 [default: three times the estimate, and 10 minutes]
    #[arg(long, value_name = "TIME", value_parser = parse_word)]
    pub time: Option<String>,
    /// Give each task of an array a whole node, and use all its cores [default: one core]
    #[arg(long)]
    pub whole_node: bool,
    /// Pass an option to sbatch, such as --sbatch=--qos=long; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true, value_parser = parse_option)]
    pub sbatch: Vec<String>,
    /// The memory of each task, such as 2GiB [default: enough for a shard; with --whole-node, all]
    #[arg(long, value_name = "SIZE", value_parser = parse_memory)]
    pub memory: Option<u64>,
    /// Queue at most N tasks in all; each then works through several shards
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u64).range(2..))]
    pub max_queued: u64,
    /// Wait for the chain to end, and exit with 0 only if the checker's audit then passes
    #[arg(long)]
    pub wait: bool,
    /// Write the scripts and print the sbatch commands, but submit nothing
    #[arg(long, conflicts_with = "wait")]
    pub dry_run: bool,
}

impl Request {
    /// Its texts go into scripts, so they are held to the rules of the flags whoever has filled it in.
    pub fn check(&self) -> Result<(), String> {
        let words = [&self.partition, &self.account, &self.time].into_iter().flatten();
        let options = self.sbatch.iter().map(|option| parse_option(option));
        words.map(|word| parse_word(word)).chain(options).try_for_each(|it| it.map(drop))
    }

    /// Those that can stand on `#SBATCH` lines. `tasks` is the size of an array.
    pub fn options(&self, name: &str, tasks: Option<usize>) -> Vec<String> {
        let valued = [
            ("job-name", &Some(name.to_owned())),
            ("cpus-per-task", &Some("1".into())),
            ("array", &tasks.map(|tasks| format!("0-{}", tasks - 1))),
            ("partition", &self.partition),
            ("account", &self.account),
            ("time", &self.time),
            ("mem", &self.memory.map(|bytes| format!("{}M", bytes >> 20))),
        ];
        let given = valued.into_iter().flat_map(|(o, value)| Some((o, value.as_ref()?)));
        let whole = (self.whole_node && tasks.is_some()).then(|| "--exclusive".into());
        given.map(|(option, value)| format!("--{option}={value}")).chain(whole).collect()
    }

    /// The last value that `--sbatch` gives an option, by one of its long names or by its letter.
    fn passed(&self, names: &[&str], letter: Option<&str>) -> Option<String> {
        let value = |option: &String| match option.strip_prefix("--") {
            Some(long) => {
                long.split_once('=').filter(|it| names.contains(&it.0)).map(|it| it.1.into())
            }
            None => option[1..].strip_prefix(letter?).map(String::from),
        };
        self.sbatch.iter().rev().find_map(value)
    }

    fn time_text(&self) -> Option<String> {
        self.passed(&["time"], Some("t")).or(self.time.clone()).or(variable("SBATCH_TIMELIMIT"))
    }

    /// The limit that the user has given, if it is one.
    pub fn time(&self) -> Option<Duration> {
        time_limit(&self.time_text()?)
    }

    pub fn has_time(&self) -> bool {
        self.time_text().or(self.passed(&["time-min"], None)).is_some()
    }

    /// Slurm refuses `--mem` beside the other ways to ask for memory.
    pub fn has_memory(&self) -> bool {
        let is_set = |per| variable(&format!("SBATCH_MEM_PER_{per}")).is_some();
        self.memory.is_some()
            || self.passed(&["mem", "mem-per-cpu", "mem-per-gpu"], None).is_some()
            || ["NODE", "CPU", "GPU"].into_iter().any(is_set)
    }

    pub fn partition(&self) -> Option<String> {
        let passed = self.passed(&["partition"], Some("p"));
        passed.or(self.partition.clone()).or(variable("SBATCH_PARTITION"))
    }

    /// The cluster that jobs are sent to, if one is named, and only one.
    pub fn cluster(&self) -> Option<String> {
        let named = self.passed(&["clusters", "cluster"], Some("M"));
        let name = named.or(variable("SLURM_CLUSTERS")).or(variable("SBATCH_CLUSTERS"));
        name.filter(|name| !name.is_empty() && name != "all" && !name.contains(','))
    }

    /// The variables that `sbatch` must not get: those of a parent job, and the `SBATCH_*` that go
    /// against this request. Sites set the others on purpose, so they stay. It names both kinds.
    pub fn ignored_variables(&self, context: &Context) -> Vec<String> {
        let overrules = |name: &str| match name {
            "PARTITION" => self.partition.is_some(),
            "ACCOUNT" => self.account.is_some(),
            "TIMELIMIT" => self.time.is_some(),
            "MEM_PER_NODE" | "MEM_PER_CPU" | "MEM_PER_GPU" => self.memory.is_some(),
            "EXCLUSIVE" => self.whole_node,
            _ => UNWANTED.contains(&name),
        };
        let names = std::env::vars_os().filter_map(|(name, _)| name.into_string().ok());
        let (inherited, mut others): (Vec<_>, Vec<_>) = names.partition(|name| is_of_parent(name));
        others.retain(|name| name.starts_with("SBATCH_"));
        let (ignored, kept): (Vec<_>, Vec<_>) =
            others.into_iter().partition(|name| overrules(&name["SBATCH_".len()..]));
        if !ignored.is_empty() {
            context.note(format!("ignoring {}, in favour of the chain's own", ignored.join(", ")));
        }
        if !kept.is_empty() {
            context
                .note(format!("sbatch also reads {}, unless --sbatch overrules", kept.join(", ")));
        }
        [ignored, inherited].concat()
    }
}
