//! A stage of the chain, as shell commands and as a batch script. What the user wrote stays text
//! in them: paths are quoted, and options are words.

use crate::error::{Error, Result};
use crate::text::write_text;
use clap::ValueEnum;
use std::ffi::OsStr;
use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// The search takes what Slurm gave the task. A quarter of the memory is left for the checker and
/// for the system's buffers. Slurm names no figure for `--mem=0`, or where it does not count
/// memory: the search then goes by what the node and the cgroup have free.
const ALLOCATION: &str = r#"cores=${SLURM_CPUS_ON_NODE:-1}
megabytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * cores))}
machine=(--threads "$cores")
((megabytes == 0)) || machine+=(--memory "$((megabytes < 22 ? 16 : megabytes * 3 / 4))M")
"#;
const MACHINE: &str = "\"${machine[@]}\"";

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
    /// The flag that takes an item, unless the stage is a single command.
    pub fn flag(self) -> Option<&'static str> {
        match self {
            StageName::Search => Some("--index"),
            StageName::Parts => Some("--part"),
            StageName::Prove => Some("--only"),
            StageName::Merge | StageName::Combine => None,
        }
    }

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
    /// Numbers or names of shards, which need no quotes, each with its time on one core, the longest
    /// first. A single command has one empty item.
    pub items: Vec<(String, Duration)>,
    /// The most that one of its shards takes.
    pub bytes: u64,
}

impl Stage {
    /// Of items that each take the same `time`.
    pub fn new(
        name: StageName,
        command: String,
        items: impl IntoIterator<Item: ToString>,
        time: Duration,
        bytes: u64,
    ) -> Stage {
        let items = items.into_iter().map(|item| (item.to_string(), time)).collect();
        Stage { name, command, items, bytes }
    }

    /// The items of one of so many tasks. They are dealt out in turn, so the first has most to do.
    pub fn share(&self, task: usize, tasks: usize) -> impl Iterator<Item = &(String, Duration)> {
        self.items.iter().skip(task).step_by(tasks)
    }

    /// `machine` is the flags for threads and memory.
    pub fn line(&self, machine: &str, item: &str) -> String {
        let last = self.name.flag().map(|flag| format!(" {flag} {item}")).unwrap_or_default();
        format!("{} {machine}{last}", self.command)
    }

    /// Writes the script, and for an array a list with a line of items for each task. `path` goes
    /// before a command that needs the checker.
    pub fn write_script(
        &self,
        folder: &Path,
        tasks: usize,
        options: &[String],
        path: &str,
    ) -> Result<PathBuf> {
        let (name, mut text) = (self.name, String::from("#!/bin/bash\n"));
        text.extend(options.iter().map(|option| format!("#SBATCH {option}\n")));
        text += &format!("# {name}: {}.\nset -euo pipefail\n\n{ALLOCATION}", name.purpose());
        if name.flag().is_some() {
            let items = |task| Vec::from_iter(self.share(task, tasks).map(|(item, _)| &**item));
            let list = folder.join(format!("{name}.txt"));
            write_text(&list, &String::from_iter((0..tasks).map(|it| items(it).join(" ") + "\n")))?;
            text += &format!(
                "mapfile -t -s \"$SLURM_ARRAY_TASK_ID\" -n 1 line <{}\nread -ra items <<<\"${{line[0]}}\"\n",
                quote(&list)?
            );
        }
        text += &match name {
            StageName::Search | StageName::Parts => format!(
                "status=0\nfor item in \"${{items[@]}}\"; do\n  {} || status=$?\ndone\nexit \"$status\"\n",
                self.line(MACHINE, "\"$item\"")
            ),
            _ => format!("{path}exec {}\n", self.line(MACHINE, "\"${items[@]}\"")),
        };
        let script = folder.join(format!("{name}.sh"));
        write_text(&script, &text).map(|()| script)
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
