//! `checker audit`: from a signed report, through those that it relies on, down to the files.

use crate::args::Audit;
use crate::believing::chain::Chain;
use crate::believing::data;
use crate::believing::signed::Signed;
use crate::common::files::Sums;
use crate::common::{files, words};
use crate::keys::signers::AllowedSigners;
use crate::output::{self, Console};
use crate::proving::evidence;
use anyhow::Result;
use mandelcert_certificates::report::{Arithmetic, Command, Report, SetName, Verdict};
use std::path::Path;

/// What an audit that passes has checked.
pub struct Audited {
    /// With claims in this checker's words, and signers by the auditor's names for them.
    pub report: Report,
    /// The reports and their signatures.
    pub reports: Sums,
    pub data: Sums,
}

pub fn run(args: &Audit) -> Result<Verdict> {
    let allowed = AllowedSigners::load(&args.allowed_signers)?;
    let (data, console) = (args.data.as_deref(), Console { json: args.json });
    let audited = audit(&args.report, &allowed, data, args.reports.as_deref(), console)?;
    audited.map_or(Ok(Verdict::Rejected), |audited| console.close(&audited.report))
}

/// Audits the report at `path`, and says what it found. `None` is a rejection, after which the
/// console is closed.
pub fn audit(
    path: &Path,
    allowed: &AllowedSigners,
    data: Option<&Path>,
    reports: Option<&Path>,
    console: Console,
) -> Result<Option<Audited>> {
    let reject = |failures| {
        let entry = evidence::rejection(failures);
        console.verdict(&entry)?;
        console.close(&output::report(Command::Audit, Arithmetic::Fixed, vec![entry]))?;
        Ok(None)
    };
    let mut elsewhere = Vec::new();
    for folder in reports.into_iter().chain(data) {
        elsewhere.extend(files::walk(folder, &["json"])?);
    }
    let mut signed = match Signed::load(path, allowed)? {
        Ok(signed) => signed,
        Err(refusal) => return reject(vec![*refusal]),
    };
    let mut chain = Chain::new(allowed, elsewhere);
    chain.follow(path, &signed)?;
    let Chain { sums: reports, names, mut failures, .. } = chain;
    let matched =
        data.map(|folder| data::check(&signed.report, folder, &mut failures)).transpose()?;
    if !failures.is_empty() {
        return reject(failures);
    }

    for entry in &mut signed.report.sets {
        // A signer may write anything in these two fields, so neither is repeated.
        let proved = entry.set.map(|SetName(set)| set).zip(entry.proved);
        entry.claim = words::claim(entry.verdict, proved, &entry.failures);
        for reliance in &mut entry.relies_on {
            reliance.signer = names.get(&reliance.key).cloned();
        }
        console.verdict(entry)?;
    }
    let name = signed.signer.principals.unwrap_or_default();
    console.say(format_args!("good signature by {name}, key {}", signed.signer.key))?;
    if let relied_on @ 1.. = reports.len() / 2 - 1 {
        console.say(format_args!(
            "checked {} that it relies on",
            mandelcert_cli::counted(relied_on, "report")
        ))?;
    }
    console.say(match &matched {
        Some(sums) => {
            format!("checked the SHA-256 of {}", mandelcert_cli::counted(sums.len(), "file"))
        }
        None => "the data files were not checked: give --data for that".to_owned(),
    })?;
    Ok(Some(Audited { report: signed.report, reports, data: matched.unwrap_or_default() }))
}
