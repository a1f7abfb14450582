//! `search prove` and `search spot-check`.

use super::args::Machine;
use crate::error::{At, Error, Result};
use crate::prove::{self, Checker, Claim, Prover, Scratch, Workshop};
use crate::roots::Form;
use crate::text::{read_text, write_text};
use crate::work::{Count, list, queue};
use clap::value_parser;
use mandelcert_certificates::names;
use mandelcert_certificates::report::{Report, Verdict};
use mandelcert_cli::{SetArgs, Sets, SetsArgs, note};
use std::io::Write;
use std::path::{Path, PathBuf};

// What `search prove` and `search slurm` are to prove, and where.
#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("claim").args(["hyp", "mis", "sets"]).required(true)))]
pub struct Goal {
    #[command(flatten)]
    pub set: SetArgs,
    #[command(flatten)]
    sets: SetsArgs,
    /// The folder for everything: shards go to DIR/hyp/NN or DIR/mis/LL-NN, and their reports to DIR/reports
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Split each set into J shards, or with `peer` as the authors' program does [default: as it was started, else 2^(order - 27), and 1 up to order 27]
    #[arg(long, value_name = "J")]
    pub shards: Option<Count>,
    /// Delete each new shard once its report is safe
    #[arg(long)]
    discard: bool,
    /// The most disk for shards in the making; sets are split further if need be [default: 4GiB, or 192MiB a core if that is more]
    #[arg(long, value_name = "SIZE", requires = "discard", value_parser = parse_disk)]
    pub disk: Option<u64>,
    /// Make the shards under this folder, such as a node's own disk [default: DIR]
    #[arg(long, value_name = "FOLDER", requires = "discard")]
    pub scratch: Option<PathBuf>,
    /// The polynomial for a Misiurewicz set; the shards are the same [default: simple]
    #[arg(long, value_name = "FORM")]
    pub polynomial: Option<Form>,
}

fn parse_disk(text: &str) -> std::result::Result<u64, String> {
    let size = parse_size::Config::new().with_binary().parse_size(text);
    size.map_err(|cause| format!("{cause}; write a size such as 500M or 20GiB"))
}

impl Goal {
    pub fn sets(&self) -> Sets {
        self.sets.get().cloned().unwrap_or_else(|| self.set.get().into_iter().collect())
    }

    pub fn claim(&self, sets: Sets) -> Result<Claim> {
        Claim::new(&self.out, sets, self.shards, self.discard, self.disk)
    }
}

#[derive(clap::Args)]
pub struct Prove {
    #[command(flatten)]
    goal: Goal,
    /// The OpenSSH key with which the checker signs the reports
    #[arg(long, value_name = "KEY")]
    sign: PathBuf,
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
    #[command(flatten)]
    machine: Machine,
}

impl Prove {
    pub fn run(self) -> Result<()> {
        let (goal, settings) = (&self.goal, self.machine.start()?);
        let named = |set| self.only.iter().any(|name| set_of(name) == Some(set));
        let sets = goal.sets().iter().filter(|&set| self.only.is_empty() || named(set)).collect();
        let (claim, checker) = (goal.claim(sets)?, Checker::find()?.held_to(settings.instructions));
        let unknown = |name: &Path| format!("{}: the claim has no such shard", name.display());
        let shard = |name: &PathBuf| claim.named(name).ok_or_else(|| Error::Refused(unknown(name)));
        let only = self.only.iter().map(shard).collect::<Result<Vec<_>>>()?;
        let key = checker.key(&self.sign, self.passphrase_file.as_deref())?;

        std::fs::create_dir_all(&claim.out).at(&claim.out)?;
        let _turn = only.is_empty().then(|| queue(&claim.out.join("reports"))).transpose()?;
        let allowed = self.allowed(&claim.out, &key.line)?;
        let place = goal.scratch.as_ref().unwrap_or(&claim.out);
        let scratch = claim.discard.then(|| Scratch::new(place)).transpose()?;
        let form = goal.polynomial.unwrap_or(Form::Simple);
        let workshop = Workshop::new(settings, form, place, goal.disk)?;
        let prover = Prover { claim: &claim, checker: &checker, key: &key, workshop, scratch };
        if !only.is_empty() {
            return prover.some(only);
        }
        let report = self.report.clone().unwrap_or(claim.out.join("report.json"));
        let report = std::path::absolute(&report).at(&report)?;
        mandelcert_certificates::AtomicFile::create(&report)?;
        // No file in DIR decides whose word is taken.
        let temporary = std::env::temp_dir();
        let mut signers = tempfile::NamedTempFile::new().at(&temporary)?;
        signers.write_all(allowed.as_bytes()).at(&temporary)?;
        prover.all(!self.no_recheck, signers.path(), &report)
    }

    /// The allowed signers for the combination. Without the flag they are the key alone, which is
    /// noted in DIR, so that days of work are not done again for want of the right key.
    fn allowed(&self, out: &Path, line: &str) -> Result<String> {
        if let Some(path) = &self.allowed_signers {
            return Ok(format!("{line}{}", std::fs::read_to_string(path).at(path)?));
        }
        let path = out.join("signer");
        let earlier = read_text(&path)?;
        if earlier == line {
            return Ok(earlier);
        }
        let is_ours = earlier.lines().count() == 1 && earlier.starts_with("operator ");
        let is_free = earlier.is_empty() || (is_ours && list(&out.join("reports"))?.is_empty());
        if !is_free {
            return Err(Error::Refused(format!(
                "{0}: the reports here were signed with another key: give that key, or another \
                 --out, or take its word with --allowed-signers {0}",
                path.display()
            )));
        }
        write_text(&path, line).map(|()| line.into())
    }
}

fn set_of(name: &Path) -> Option<mandelcert_kernel::Set> {
    names::parse(name)?.set.ok()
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
    /// Make the shards under this folder; each is deleted once it is compared
    #[arg(long, value_name = "FOLDER", default_value_os_t = std::env::temp_dir(), hide_default_value = true)]
    scratch: PathBuf,
    #[command(flatten)]
    machine: Machine,
}

impl SpotCheck {
    pub fn run(self) -> Result<()> {
        let settings = self.machine.start()?;
        let checker = Checker::find()?.held_to(settings.instructions);
        let path = std::path::absolute(&self.report).at(&self.report)?;
        let rejected = |cause: &str| Error::Incomplete(format!("{}: {cause}", path.display()));
        let report = match &self.allowed_signers {
            Some(signers) => {
                let answer = checker.audit(&path, signers, None, None)?;
                answer.passed.then(|| answer.report()).ok_or(rejected("its audit fails"))??
            }
            None => {
                note("without --allowed-signers, the report's signature and sums are not checked");
                mandelcert_certificates::open_regular(&path)?;
                Report::parse(&std::fs::read(&path).at(&path)?).map_err(|cause| rejected(&cause))?
            }
        };
        if report.verdict == Verdict::Rejected {
            return Err(rejected("its verdict is \"rejected\""));
        }
        let scratch = Scratch::new(&self.scratch)?;
        let workshop = Workshop::new(settings, Form::Simple, &self.scratch, None)?;
        prove::SpotCheck { checker: &checker, workshop, scratch }.run(
            &report,
            &self.seed,
            self.samples,
        )
    }
}
