//! A stage of the chain, as shell commands.

use crate::error::{Error, Result};
use clap::ValueEnum;
use std::ffi::OsStr;
use std::fmt;
use std::time::Duration;

/// In their order. The first three are for a set that is found in jobs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum StageName {
    Search,
    Parts,
    Merge,
    #[value(alias = "verify")]
    Prove,
    Combine,
}

impl StageName {
    pub fn purpose(self) -> &'static str {
        match self {
            StageName::Search => "find the roots",
            StageName::Parts => "merge the jobs into shards, by ranges of Re",
            StageName::Merge => "complete the shards, and remove the jobs",
            StageName::Prove => "make each shard, and have the checker sign its report",
            StageName::Combine => "have the checker join the reports",
        }
    }
}

impl fmt::Display for StageName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().expect("no stage is hidden").get_name())
    }
}

/// Independent commands of `search` that differ in their last words.
pub struct Stage {
    pub name: StageName,
    /// Quoted for the shell.
    pub command: String,
    /// The flag that takes an item, unless the stage is a single command.
    pub flag: Option<&'static str>,
    /// Numbers or names of shards, which need no quotes. A single command has one empty item.
    pub items: Vec<String>,
    /// What each item takes on one core, the longest first.
    pub work: Vec<Duration>,
    /// The most that one of its shards takes.
    pub bytes: u64,
}

impl Stage {
    /// A stage of one command, until items are given.
    pub fn new(name: StageName, command: String, work: Duration, bytes: u64) -> Stage {
        Stage { name, command, flag: None, items: vec![String::new()], work: vec![work], bytes }
    }

    /// The same command for each of these numbers.
    pub fn for_each(self, flag: &'static str, numbers: impl IntoIterator<Item = u64>) -> Stage {
        let items = Vec::from_iter(numbers.into_iter().map(|number| number.to_string()));
        Stage { flag: Some(flag), work: self.work.repeat(items.len()), items, ..self }
    }

    /// Its work and its items. They are dealt out in turn, so it is the first task.
    pub fn longest_task(&self, tasks: u64) -> (Duration, u64) {
        let work = self.work.iter().step_by(tasks as usize);
        (work.clone().sum(), work.len() as u64)
    }

    /// `machine` is the flags for threads and memory.
    pub fn line(&self, machine: &str, item: &str) -> String {
        let last = self.flag.map(|flag| format!(" {flag} {item}")).unwrap_or_default();
        format!("{} {machine}{last}", self.command)
    }
}

/// One word for the shell. Commands are printed one to a line, so a line break cannot be in it.
pub fn quote(word: impl AsRef<OsStr>) -> Result<String> {
    let word = word.as_ref();
    let plain = word.to_str().filter(|text| !text.contains(char::is_control));
    let quoted = plain.and_then(|text| shlex::try_quote(text).ok());
    let refusal = || {
        Error::Refused(format!(
            "{word:?}: a path in a script must be UTF-8, without control characters"
        ))
    };
    Ok(quoted.ok_or_else(refusal)?.into_owned())
}
