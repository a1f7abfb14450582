//! `search status`.

use super::terminal::Terminal;
use crate::engine::{Engine, Files, JobsStatus, Machine, SetStatus};
use crate::error::{Error, Result};
use crate::text::{say, say_json};
use mandelcert_cli::{SetsArgs, duration, grouped, note};
use std::path::PathBuf;
use std::time::Duration;

/// Runs of missing files and damaged files shown to a person. JSON has them all.
const SHOWN: usize = 8;

#[derive(clap::Args)]
pub struct Status {
    /// The folder given to --out
    #[arg(value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    sets: SetsArgs,
    /// Read only the headers, which misses damage within a file
    #[arg(long)]
    quick: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Status {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let engine = Engine::new(&Machine::default(), terminal)?;
        let statuses = engine.status(&self.out, self.sets.get(), self.quick)?;
        if self.json {
            say_json(serde_json::json!({ "sets": statuses }))?;
        } else {
            statuses.iter().flat_map(of_set).try_for_each(say)?;
        }
        if self.quick {
            note("only headers were read, so damage within a file would not show");
        }
        let fault = |status: &SetStatus| Some(format!("{} {}", status.set, status.fault?));
        match statuses.iter().filter_map(fault).collect::<Vec<_>>() {
            faults if faults.is_empty() => Ok(()),
            faults => Err(Error::Incomplete(faults.join("; "))),
        }
    }
}

fn time_left(seconds: Option<f64>, then: &str) -> Option<String> {
    let left = Duration::try_from_secs_f64(seconds?).ok().filter(|left| !left.is_zero())?;
    Some(format!("  time left  about {} on one core{then}", duration(left)))
}

fn of_files(kind: &str, files: &Files) -> Vec<String> {
    let [done, total, missing] = [files.done, files.total, files.missing].map(grouped);
    let (damaged, folder) = (files.damaged.len(), &files.folder);
    let mut lines = vec![format!(
        "  {kind:<11}{done} of {total} done, {missing} missing, {damaged} damaged: {folder}"
    )];
    let run = |&[first, last]: &[u64; 2]| {
        if first == last { first.to_string() } else { format!("{first}-{last}") }
    };
    let runs: Vec<_> = files.missing_ranges.iter().take(SHOWN).map(run).collect();
    if files.missing > 0 && files.missing < files.total {
        let more = if files.missing_ranges.len() > SHOWN { ", ..." } else { "" };
        lines.push(format!("    missing: {}{more}", runs.join(", ")));
    }
    lines.extend(files.damaged.iter().take(SHOWN).map(|damage| format!("    {}", damage.cause)));
    lines
}

fn of_set(status: &SetStatus) -> Vec<String> {
    let SetStatus { set, shards, reported, discarded, .. } = status;
    let state = match status.complete {
        true if *reported == shards.total => {
            "all roots found and reported; `checker audit` judges that"
        }
        true => "all roots found, not proved",
        false => "unfinished",
    };
    let mut lines = vec![format!("{set}: {}", status.fault.unwrap_or(state))];
    for JobsStatus { files, core_seconds_left } in &status.jobs {
        lines.extend(of_files("jobs", files));
        lines.extend(time_left(*core_seconds_left, ", then the merge"));
    }
    lines.extend(of_files("shards", shards));
    if *reported > 0 {
        let [reported, total, discarded] = [*reported, shards.total, *discarded].map(grouped);
        lines.push(format!(
            "  reports    {reported} of {total}; {discarded} of their shards discarded"
        ));
    }
    lines.extend(time_left(status.core_seconds_left, ""));
    if !status.complete && shards.done == shards.total {
        lines.push(format!("  roots      {} of {}", status.roots_in_shards, status.roots_expected));
    }
    let passed_over = status.passed_over.iter();
    lines.extend(passed_over.map(|path| format!("  passed over, as it is no shard: {path}")));
    lines
}
