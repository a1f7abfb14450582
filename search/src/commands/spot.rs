//! `search spot-check`.

use super::args::MachineArgs;
use super::terminal::Terminal;
use crate::engine::{Sampled, Sampling};
use crate::error::{Error, Result};
use crate::text::{say, say_json};
use clap::value_parser;
use mandelcert_cli::{counted, grouped};
use serde_json::json;
use std::path::PathBuf;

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
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    machine: MachineArgs,
}

fn line((name, fate): &(String, Sampled)) -> String {
    match fate {
        Sampled::Same(roots) => {
            format!(
                "SAME {name}: as reported, and the checker proves its {} roots",
                grouped(*roots)
            )
        }
        Sampled::Different(cause) => format!("DIFFERENT {name}: {cause}"),
        Sampled::Unchecked(cause) => format!("UNCHECKED {name}: {cause}"),
    }
}

fn record((name, fate): &(String, Sampled)) -> serde_json::Value {
    match fate {
        Sampled::Same(roots) => json!({ "name": name, "fate": "same", "roots": roots.to_string() }),
        Sampled::Different(cause) => json!({ "name": name, "fate": "different", "cause": cause }),
        Sampled::Unchecked(cause) => json!({ "name": name, "fate": "unchecked", "cause": cause }),
    }
}

impl SpotCheck {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let SpotCheck { report, seed, samples, allowed_signers, scratch, json, machine } = self;
        let sampling = Sampling { report, seed, samples, allowed_signers, scratch };
        let ((fates, all), seed) = (machine.start(terminal)?.spot_check(&sampling)?, sampling.seed);
        if json {
            let drawn = Vec::from_iter(fates.iter().map(record));
            say_json(json!({ "seed": seed, "shards": all, "drawn": drawn }))?;
        } else {
            fates.iter().map(line).try_for_each(say)?;
        }
        let count = |is: fn(&Sampled) -> bool| fates.iter().filter(|(_, fate)| is(fate)).count();
        let different = count(|fate| matches!(fate, Sampled::Different(_)));
        let unchecked = count(|fate| matches!(fate, Sampled::Unchecked(_)));
        let (drawn, all) = (grouped(fates.len() as u64), counted(all, "shard"));
        match (different, unchecked) {
            (0, 0) if json => Ok(()),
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
