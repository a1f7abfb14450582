//! `search prove` and `search spot-check`.

use super::args::MachineArgs;
use super::terminal::Terminal;
use crate::engine::parse_size;
use crate::engine::{Discard, Form, Goal, Outlook, Proving, Sampled, Sampling, Signing, Split};
use crate::error::{Error, Result};
use crate::text::say;
use clap::value_parser;
use mandelcert_cli::{SetArgs, SetsArgs, bytes, counted, duration, grouped, plain};
use std::io::IsTerminal;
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
    /// The OpenSSH key with which the checker signs the reports
    #[arg(long, value_name = "KEY", required_unless_present = "dry_run")]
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
    #[command(flatten)]
    machine: MachineArgs,
}

impl Prove {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let Prove { goal, allowed_signers, report, only, machine, .. } = self;
        let recheck = !self.no_recheck;
        let proving = Proving { goal: goal.get(), allowed_signers, report, only, recheck };
        let Some(key) = self.sign.as_deref().filter(|_| !self.dry_run) else {
            return plan(&proving.outlook(&machine.get(), terminal)?).iter().try_for_each(say);
        };
        let ask = || {
            rpassword::prompt_password(plain(format_args!("Passphrase for {}: ", key.display())))
        };
        let ask = std::io::stderr().is_terminal().then_some(&ask as _);
        let signing = Signing { key, passphrase_file: self.passphrase_file.as_deref(), ask };
        let answer = machine.start(terminal)?.prove(&proving, signing)?;
        answer.stdout.lines().try_for_each(say)?;
        let cause = match proving.only.is_empty() {
            true => "the checker rejects the claim; the work is kept",
            false => "not every shard is proved",
        };
        if answer.passed { Ok(()) } else { Err(Error::Incomplete(cause.into())) }
    }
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

#[derive(clap::Args)]
pub struct SpotCheck {
    /// A report that passes, such as the report.json of `search prove`
    report: PathBuf,
    /// Any text, chosen after the report was signed; the same seed draws the same shards
    #[arg(long, value_name = "TEXT")]
    seed: String,
    /// How many shards to draw
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = value_parser!(u64).range(1..))]
    samples: u64,
    /// Have the checker audit the report first, taking the word of these keys
    #[arg(long, value_name = "FILE")]
    allowed_signers: Option<PathBuf>,
    /// For small files, and for shards that memory cannot hold [default: TMPDIR]
    #[arg(long, value_name = "FOLDER", default_value_os_t = std::env::temp_dir(), hide_default_value = true)]
    scratch: PathBuf,
    #[command(flatten)]
    machine: MachineArgs,
}

impl SpotCheck {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let SpotCheck { report, seed, samples, allowed_signers, scratch, machine } = self;
        let sampling = Sampling { report, seed, samples, allowed_signers, scratch };
        let (fates, all) = machine.start(terminal)?.spot_check(&sampling)?;
        let (mut different, mut unchecked) = (0, 0);
        for (name, fate) in &fates {
            different += usize::from(matches!(fate, Sampled::Different(_)));
            unchecked += usize::from(matches!(fate, Sampled::Unchecked(_)));
            say(match fate {
                Sampled::Same(roots) => {
                    let roots = grouped(*roots);
                    format!("SAME {name}: as reported, and the checker proves its {roots} roots")
                }
                Sampled::Different(cause) => format!("DIFFERENT {name}: {cause}"),
                Sampled::Unchecked(cause) => format!("UNCHECKED {name}: {cause}"),
            })?;
        }
        let (drawn, all, seed) =
            (grouped(fates.len() as u64), counted(all, "shard"), sampling.seed);
        match (different, unchecked) {
            (0, 0) => {
                say(format_args!("{drawn} of {all}, drawn with seed {seed:?}, are as reported"))
            }
            (0, count) => {
                Err(Error::Refused(format!("{count} of the {drawn} drawn cannot be made again")))
            }
            (count, _) => {
                Err(Error::Incomplete(format!("{count} of the {drawn} drawn are not as reported")))
            }
        }
    }
}
