//! `checker audit`: from a signed report, through those that it relies on, down to the files.

use crate::args::Audit;
use crate::failure::{self, Failure, Judged};
use crate::output::{self, Console, signature_path};
use crate::signed::Signed;
use crate::signers::AllowedSigners;
use crate::{data, evidence, files, words};
use anyhow::Result;
use mandelcert_certificates::report::{Arithmetic, Command, Hex, Reliance, Report, Step, Verdict};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The SHA-256 of files that were checked.
pub type Sums = BTreeMap<PathBuf, Hex<32>>;

/// What an audit that passes has checked.
pub struct Audited {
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
    let signed = match Signed::load(path, allowed)? {
        Ok(signed) => signed,
        Err(refusal) => return reject(vec![*refusal]),
    };
    let elsewhere = files::by_name(elsewhere);
    let mut chain = Chain { allowed, elsewhere, sums: Sums::new(), failures: Vec::new() };
    chain.follow(path, &signed)?;
    let Chain { sums: reports, mut failures, .. } = chain;
    let matched =
        data.map(|folder| data::check(&signed.report, folder, &mut failures)).transpose()?;
    if !failures.is_empty() {
        return reject(failures);
    }

    signed.report.sets.iter().try_for_each(|entry| console.verdict(entry))?;
    let name = signed.signer.principals.unwrap_or_default();
    console.say(format_args!("good signature by {name}, key {}", signed.signer.key))?;
    if let relied_on @ 1.. = reports.len() / 2 - 1 {
        console.say(format_args!(
            "checked {} that it relies on",
            words::counted(relied_on, "report")
        ))?;
    }
    console.say(match &matched {
        Some(sums) => format!("checked the SHA-256 of {}", words::counted(sums.len(), "file")),
        None => "the data files were not checked: give --data for that".to_owned(),
    })?;
    Ok(Some(Audited { report: signed.report, reports, data: matched.unwrap_or_default() }))
}

/// The walk through the reports that others rely on.
struct Chain<'a> {
    allowed: &'a AllowedSigners,
    /// Where reports may have moved to, by name.
    elsewhere: BTreeMap<String, Vec<PathBuf>>,
    sums: Sums,
    failures: Vec<Failure>,
}

impl Chain<'_> {
    /// A report names the others by their SHA-256, so the chain cannot loop.
    fn follow(&mut self, path: &Path, signed: &Signed) -> Result<()> {
        if self.sums.insert(files::place(path)?, signed.sha256).is_some() {
            return Ok(());
        }
        self.sums.insert(files::place(&signature_path(path))?, signed.signature_sha256);
        let Report { command, arithmetic, sets, .. } = &signed.report;
        for entry in sets {
            let earlier_failures = self.failures.len();
            let mut unbacked: BTreeMap<_, _> =
                entry.files.iter().map(|file| ((file.name.clone(), file.sha256), file)).collect();
            for reliance in &entry.relies_on {
                let (place, below) = match self.find(path, reliance)? {
                    Ok(found) => found,
                    Err(refusal) => {
                        self.failures.push(*refusal);
                        continue;
                    }
                };
                let same_set = below.report.sets.iter().filter(|other| other.set == entry.set);
                let agrees = same_set
                    .flat_map(|other| &other.files)
                    .all(|file| unbacked.remove(&(file.name.clone(), file.sha256)) == Some(file));
                if !agrees || below.report.arithmetic < *arithmetic {
                    let message = format!("it does not say what {} takes from it", path.display());
                    self.failures.push(*failure::of_file(Step::Report, &place, message));
                }
                self.follow(&place, &below)?;
            }
            // The signer of a `verify` proved the other files; that of a `combine` proved none.
            if let Some(((name, _), _)) = unbacked.first_key_value()
                && *command != Command::Verify
                && self.failures.len() == earlier_failures
            {
                let message = format!("no report that it relies on covers {name}");
                self.failures.push(*failure::of_file(Step::Report, path, message));
            }
        }
        Ok(())
    }

    /// Looks where the report at `from` says, then beside that report, then elsewhere by name.
    fn find(&self, from: &Path, reliance: &Reliance) -> Result<Judged<(PathBuf, Signed)>> {
        let (folder, name) = (files::folder(from), files::name(Path::new(&reliance.path)));
        let near = [folder.join(&reliance.path), folder.join(&name)];
        let mut first_refusal = None;
        for path in near.iter().chain(self.elsewhere.get(&name).into_iter().flatten()) {
            if !path.is_file() || files::place(path)? == files::place(from)? {
                continue;
            }
            let refuse =
                |cause| failure::of_file(Step::Report, path, format!("{cause} {}", from.display()));
            first_refusal.get_or_insert(match Signed::load(path, self.allowed)? {
                Err(refusal) => refusal,
                Ok(other) if other.sha256 != reliance.sha256 => {
                    refuse("its SHA-256 is not the one given in")
                }
                Ok(other) if other.signer.key != reliance.key => {
                    refuse("its signer is not the one given in")
                }
                Ok(signed) => return Ok(Ok((path.clone(), signed))),
            });
        }
        let missing = format!("it is missing, and {} relies on it (see --reports)", from.display());
        Ok(Err(first_refusal.unwrap_or_else(|| failure::of_file(Step::Report, &near[0], missing))))
    }
}
