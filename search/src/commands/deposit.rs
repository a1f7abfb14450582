//! `search deposit`.

use super::terminal::{Terminal, with_key};
use crate::deposit::{Credits, Deposited, Depositing};
use crate::engine::Machine;
use crate::error::Result;
use crate::text::{say, say_json};
use mandelcert_cli::{SetsArgs, counted, extent};
use std::path::PathBuf;
use std::time::SystemTime;

#[derive(clap::Args)]
pub struct Deposit {
    /// The folder of `search prove`, whether its shards were kept or discarded
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The keys whose word is taken, in the format of ssh-keygen
    #[arg(long, value_name = "FILE")]
    allowed_signers: PathBuf,
    /// The OpenSSH key with which the checker signs the deposit's sums
    #[arg(long, value_name = "KEY")]
    sign: PathBuf,
    /// Read the key's passphrase from the first line of FILE, not from the terminal
    #[arg(long, value_name = "FILE")]
    passphrase_file: Option<PathBuf>,
    /// A new or empty folder for the deposit
    #[arg(long, value_name = "FOLDER")]
    out: PathBuf,
    /// The signed report [default: DIR/report.json]
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    sets: SetsArgs,
    /// Do not read again the shards that DIR has kept
    #[arg(long)]
    no_recheck: bool,
    /// The deposit's title [default: one that counts its sets and roots]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// A person to credit; give it once for each
    #[arg(long, value_name = "NAME")]
    author: Vec<String>,
    /// The deposit's licence: an SPDX identifier such as CC-BY-4.0, or a web address
    #[arg(long, alias = "licence", value_name = "ID", value_parser = licence)]
    license: Option<String>,
    /// The day of publication [default: today, in UTC]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = date)]
    date: Option<SystemTime>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn licence(text: &str) -> std::result::Result<String, &'static str> {
    let is_address = text.starts_with("https://") || text.starts_with("http://");
    let signs = if is_address { "-.+/:_~%?=&#" } else { "-.+" };
    let fits = text.chars().all(|c| c.is_ascii_alphanumeric() || signs.contains(c));
    let cause = "write an SPDX identifier such as CC-BY-4.0, or a web address";
    (fits && !text.is_empty()).then(|| text.into()).ok_or(cause)
}

fn date(text: &str) -> std::result::Result<SystemTime, &'static str> {
    humantime::parse_rfc3339(&format!("{text}T00:00:00Z")).or(Err("write a day such as 2026-01-31"))
}

impl Deposit {
    pub fn run(self, terminal: &Terminal) -> Result<()> {
        let Deposit { folder, report, allowed_signers, out, title, author, license, date, .. } =
            self;
        let credits = Credits { title, authors: author, licence: license, published: date };
        let (sets, recheck) = (self.sets.get().cloned(), !self.no_recheck);
        let depositing =
            Depositing { folder, report, allowed_signers, sets, recheck, out, credits };
        let engine = terminal.start(&Machine { threads: Some(1), ..Machine::default() })?;
        let Deposited { sets, files, reports } =
            with_key(&self.sign, self.passphrase_file.as_deref(), |signing| {
                engine.deposit(&depositing, signing)
            })?;
        if self.json {
            let (sets, roots) = (sets.to_string(), sets.roots().to_string());
            return say_json(
                serde_json::json!({ "sets": sets, "roots": roots, "files": files, "reports": reports }),
            );
        }
        let (out, reports) = (depositing.out.display(), counted(reports, "report"));
        say(format_args!("the audit passes for {sets}: {}", extent(&sets)))?;
        say(format_args!("wrote {files} files to {out}, with {reports} in a tar; see index.html"))
    }
}
