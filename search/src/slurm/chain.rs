//! The stages from search to combined report, and what each has left to do.

use super::script::quote;
use super::signer::Signer;
use crate::error::{At, Error, Result};
use crate::roots::Form;
use crate::work::{Plan, Shards};
use clap::ValueEnum;
use mandelcert_certificates::names;
use mandelcert_cli::SetArgs;
use std::fmt;
use std::path::{Path, PathBuf};

/// Every part of a merge reads the header of every job, so many parts would flood a shared disk.
const MOST_PARTS: u64 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum StageName {
    Search,
    Parts,
    Merge,
    Verify,
    Combine,
}

impl StageName {
    pub fn purpose(self) -> &'static str {
        match self {
            StageName::Search => "find the roots of each arc",
            StageName::Parts => "merge the jobs into shards, by ranges of Re",
            StageName::Merge => "complete the shards, count and repair them, and remove the jobs",
            StageName::Verify => "prove each shard, and sign its report",
            StageName::Combine => "prove from the reports that the set is complete",
        }
    }
}

impl fmt::Display for StageName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().expect("no stage is hidden").get_name())
    }
}

/// Independent shell commands that differ in one word.
pub struct Stage {
    pub name: StageName,
    /// Quoted for the shell, and ready for an item to be appended.
    prefix: String,
    /// Numbers or names of shards, which need no quotes. A single command has one empty item.
    pub items: Vec<String>,
}

impl Stage {
    pub fn command(&self, item: &str) -> String {
        format!("{}{item}", self.prefix)
    }
}

pub struct Chain {
    pub plan: Plan,
    pub shards: Shards,
    pub signer: Signer,
    /// Of each task.
    pub memory: Option<u64>,
}

/// Whether a signed report that is no rejection is there. `checker combine` looks closer.
fn has_passed(report: &Path) -> bool {
    #[derive(serde::Deserialize)]
    struct Report {
        verdict: String,
    }
    let mut signature = report.as_os_str().to_owned();
    signature.push(".sig");
    let read = |file| serde_json::from_reader::<_, Report>(std::io::BufReader::new(file)).ok();
    let verdict = std::fs::File::open(report).ok().and_then(read);
    Path::new(&signature).is_file() && verdict.is_some_and(|report| report.verdict != "rejected")
}

/// This program, and the checker beside it or on the `PATH`.
fn programs() -> Result<[String; 2]> {
    let search = std::env::current_exe().at(Path::new("search"))?;
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders =
        search.parent().map(Path::to_owned).into_iter().chain(std::env::split_paths(&path));
    let checker = folders.map(|folder| folder.join("checker")).find(|path| path.is_file());
    let checker = checker
        .ok_or(Error::Refused("`checker` is neither beside `search` nor on the PATH".into()))?;
    Ok([quote(&search)?, quote(std::path::absolute(&checker).at(&checker)?)?])
}

impl Chain {
    fn shard_reports(&self) -> PathBuf {
        self.plan.out.join("reports").join(names::stem(self.plan.set))
    }

    /// The combined report.
    pub fn report(&self) -> PathBuf {
        self.shard_reports().with_extension("json")
    }

    /// The stages that have work left, in order. Only headers are read; the stages check the rest.
    pub fn unfinished(&self, most_parts: u64) -> Result<Vec<Stage>> {
        let [search, checker] = programs()?;
        let searching = self.plan.folder().exists() || !self.shards.look_complete()?;
        let mut stages =
            if searching { self.search_stages(&search, most_parts)? } else { Vec::new() };

        let reports = self.shard_reports();
        let names = (0..self.shards.count)
            .map(|shard| names::shard(self.plan.set, shard, self.shards.count));
        let items = names
            .filter(|name| searching || !has_passed(&reports.join(name).with_extension("json")));
        let (key, folder) = (quote(&self.signer.key)?, quote(&self.shards.folder)?);
        let reports = quote(&reports)?;
        let prefix = format!(
            "{checker} verify --threads 1 --sign {key} --shard-reports {reports} {folder}/"
        );
        stages.push(Stage { name: StageName::Verify, prefix, items: items.collect() });
        stages.retain(|stage| !stage.items.is_empty());

        if !stages.is_empty() || !has_passed(&self.report()) {
            let (signers, report) = (quote(&self.signer.allowed_signers)?, quote(self.report())?);
            let prefix = format!(
                "{checker} combine {reports} --allowed-signers {signers} --sign {key} --report {report}"
            );
            stages.push(Stage { name: StageName::Combine, prefix, items: vec![String::new()] });
        }
        Ok(stages)
    }

    fn search_stages(&self, search: &str, most_parts: u64) -> Result<Vec<Stage>> {
        let Plan { set, jobs, form, ref out } = self.plan;
        let mut flags =
            format!("{} --out {} --threads 1", SetArgs::words(set).join(" "), quote(out)?);
        if set.preperiod() > 0 {
            flags += if form == Form::Full { " --polynomial full" } else { " --polynomial simple" };
        }
        if let Some(memory) = self.memory {
            // A quarter is left for the program itself and the system's buffers.
            flags += &format!(" --memory {}M", ((memory / 4 * 3) >> 20).max(16));
        }
        let mut lost = Vec::new();
        if !self.shards.look_complete()? {
            let present = self.plan.present()?;
            for job in 0..jobs {
                if present.binary_search(&job).is_err()
                    || self.plan.slot(job).inspect(false)?.sound().is_none()
                {
                    lost.push(job.to_string());
                }
            }
        }
        let shards = self.shards.count;
        let parts = shards.min(most_parts).min(MOST_PARTS);
        let unmerged = |part: &u64| {
            self.shards.part(*part, parts).any(|shard| !self.shards.slot(shard).path.exists())
        };
        // A single part would only do what the last merge does.
        let unmerged =
            (0..parts).filter(|_| parts > 1).filter(unmerged).map(|part| part.to_string());
        let merge = format!("{search} merge {flags} --jobs {jobs} --shards {shards}");
        Ok(vec![
            Stage {
                name: StageName::Search,
                prefix: format!("{search} job {flags} --of {jobs} --index "),
                items: lost,
            },
            Stage {
                name: StageName::Parts,
                prefix: format!("{merge} --parts {parts} --part "),
                items: unmerged.collect(),
            },
            Stage { name: StageName::Merge, prefix: merge, items: vec![String::new()] },
        ])
    }
}
