//! `search prove`.

use super::args::MachineArgs;
use super::terminal::{Terminal, with_key};
use crate::engine::parse_size;
use crate::engine::{Discard, Form, Goal, Outlook, Proving, Split, Wording};
use crate::error::{Error, Result};
use crate::text::{print_json, say, say_json};
use mandelcert_cli::{BriefArgs, SetArgs, SetsArgs, bytes, duration, grouped};
use serde_json::json;
use std::path::PathBuf;

// What `search prove` and `search slurm` are to prove, and where.
#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("claim").args(["hyp", "mis", "sets"]).required(true)))]
pub struct GoalArgs {
    #[command(flatten)]
    pub set: SetArgs,
    #[command(flatten)]
    sets: SetsArgs,
    /// The folder for everything: shards go to DIR/hyp/NN or DIR/mis/LL-NN, and their reports to DIR/reports
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Split each set into J shards, or with `peer` as the authors' program does [default: as it was started, else 2^(order - 27), and 1 up to order 27]
    #[arg(long, value_name = "J")]
    shards: Option<Split>,
    /// Keep only the reports: each new shard goes to the checker through memory
    #[arg(long)]
    discard: bool,
    /// Use up to this much disk for shards that memory cannot hold; sets are split further if need be [default: 4GiB, or 192MiB a core if that is more]
    #[arg(long, value_name = "SIZE", requires = "discard", value_parser = |text: &str| parse_size(text, "500M or 20GiB"))]
    disk: Option<u64>,
    /// Use the disk of this folder, such as a node's own, for shards that memory cannot hold [default: DIR]
    #[arg(long, value_name = "FOLDER", requires = "discard")]
    scratch: Option<PathBuf>,
    /// The polynomial for a Misiurewicz set; the shards are the same [default: simple]
    #[arg(long, value_name = "FORM")]
    polynomial: Option<Form>,
}

impl GoalArgs {
    pub fn get(&self) -> Goal {
        Goal {
            sets: self.sets.get().cloned().unwrap_or_else(|| self.set.get().into_iter().collect()),
            out: self.out.clone(),
            split: self.shards,
            discard: self
                .discard
                .then(|| Discard { scratch: self.scratch.clone(), disk: self.disk }),
            form: self.polynomial,
        }
    }
}

#[derive(clap::Args)]
pub struct Prove {
    #[command(flatten)]
    goal: GoalArgs,
    /// The OpenSSH key with which the checker signs the reports [default: one that is made in DIR]
    #[arg(long, value_name = "KEY")]
    sign: Option<PathBuf>,
    /// Read the key's passphrase from the first line of FILE, not from the terminal
    #[arg(long, value_name = "FILE")]
    passphrase_file: Option<PathBuf>,
    /// Take the word of these keys too, for the shard reports that are already in DIR
    #[arg(long, value_name = "FILE")]
    allowed_signers: Option<PathBuf>,
    /// Write the combined report to FILE [default: DIR/report.json]
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Do only these shards, such as hyp34_005, and combine nothing
    #[arg(long, value_name = "SHARD", num_args = 1.., conflicts_with = "report")]
    only: Vec<PathBuf>,
    /// Do not read again the shards in DIR that have a report
    #[arg(long, conflicts_with = "only")]
    no_recheck: bool,
    /// Print the time, memory, disk and busy cores to expect with these flags, on this machine or another, and do nothing
    #[arg(long)]
    dry_run: bool,
    /// Print the report, or with --dry-run the plan, as JSON
    #[arg(long, conflicts_with = "only")]
    json: bool,
    #[command(flatten)]
    brief: BriefArgs,
    #[command(flatten)]
    machine: MachineArgs,
}

impl Prove {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let Prove { goal, allowed_signers, report, only, machine, .. } = self;
        let (json, recheck) = (self.json, !self.no_recheck);
        let wording = Wording { json, most_in_full: Some(self.brief.most_in_full()) };
        let proving = Proving { goal: goal.get(), allowed_signers, report, only, recheck, wording };
        if self.dry_run {
            let outlook = proving.outlook(&machine.get(), terminal)?;
            return if json {
                say_json(plan_in_json(&outlook))
            } else {
                plan(&outlook).iter().try_for_each(say)
            };
        }
        let engine = machine.start(terminal)?;
        let answer = match &self.sign {
            Some(key) => with_key(key, self.passphrase_file.as_deref(), |signing| {
                engine.prove(&proving, Some(signing))
            }),
            None => engine.prove(&proving, None),
        }?;
        match json {
            true => print_json(answer.stdout.trim_end())?,
            false => answer.stdout.lines().try_for_each(say)?,
        }
        let cause = match proving.only.is_empty() {
            true => "the checker rejects the claim; the work is kept",
            false => "not every shard is proved",
        };
        if answer.passed { Ok(()) } else { Err(Error::Incomplete(cause.into())) }
    }
}

fn plan_in_json(outlook: &Outlook) -> serde_json::Value {
    let forecast = outlook.forecast;
    json!({
        "simulated": true,
        "shards": { "to_make": outlook.to_make, "to_check": outlook.to_check, "done": outlook.done },
        "seconds": forecast.time.as_secs_f64(),
        "core_seconds": forecast.processor_time.as_secs_f64(),
        "cores": { "busy": forecast.busy_cores(), "all": forecast.cores },
        "memory_bytes": { "peak": outlook.memory, "limit": outlook.memory_limit },
        "disk_bytes": { "kept": outlook.lasting_bytes, "in_the_making": forecast.disk },
    })
}

fn plan(outlook: &Outlook) -> [String; 7] {
    let &Outlook { done, to_make, to_check, forecast, memory, memory_limit, lasting_bytes } =
        outlook;
    let [done, to_make, to_check] = [done, to_make, to_check].map(|count| grouped(count as u64));
    let (busy, cores) = (forecast.busy_cores(), forecast.cores);
    let (hours, share) = (forecast.processor_time.as_secs_f64() / 3600.0, busy / cores as f64);
    [
        "This is a simulation: the real scheduler, on a simulated clock, with measured step times."
            .into(),
        format!("  shards      {to_make} to make, {to_check} to check, {done} done"),
        format!("  time        about {}", duration(forecast.time)),
        format!("  core-hours  {hours:.2}"),
        format!("  busy cores  {busy:.1} of {cores} ({:.0}%)", 100.0 * share),
        format!("  memory      {} of {}", bytes(memory), bytes(memory_limit)),
        format!(
            "  disk        {} to keep, and {} for shards in the making",
            bytes(lasting_bytes),
            bytes(forecast.disk)
        ),
    ]
}
