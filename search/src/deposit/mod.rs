//! A proved claim as a few files that an archive can publish. Nothing here is trusted: the checker
//! audits the reports as they are packed, and only then signs the sums.

mod metadata;
mod pack;
mod page;
mod plot;
mod signers;

pub use metadata::Credits;

use crate::context::Context;
use crate::engine::{Answer, Checker, Engine, MemoryFile, Signing, is_kept, read_report};
use crate::error::{At, Error, Result};
use crate::text::write_text;
use crate::work::list;
use mandelcert_certificates::report::signature_path;
use mandelcert_certificates::report::{LONGEST_REPORT, Report, SetName, Sets, Verdict};
use mandelcert_certificates::{AtomicFile, folder_of, open_regular};
use std::fs::Permissions;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

const REPORT: &str = "report.json";
const TAR: &str = "reports.tar";
const SIGNERS: &str = "signers";
const PAGE: &str = "index.html";
const METADATA: &str = "ro-crate-metadata.json";

/// The files of a deposit, each with its media type and what it holds.
const FILES: [(&str, &str, &str); 8] = [
    (PAGE, "text/html", "The claim, who signed it, and how to check it."),
    (REPORT, "application/json", "The checker's verdict, with the SHA-256 of every list of roots."),
    ("report.json.sig", "text/plain", "The SSH signature of that report."),
    (TAR, "application/x-tar", "The signed reports that it relies on."),
    (SIGNERS, "text/plain", "The public keys of all signers, in the format of ssh-keygen."),
    ("SHA256SUMS", "text/plain", "The SHA-256 of the other files."),
    ("SHA256SUMS.sig", "text/plain", "The depositor's SSH signature of those sums."),
    (METADATA, "application/ld+json", "A description for catalogues, as an RO-Crate."),
];

#[derive(Clone, Debug)]
pub struct Depositing {
    /// That of `search prove`.
    pub folder: PathBuf,
    /// Unless it is `report.json` in that folder.
    pub report: Option<PathBuf>,
    pub allowed_signers: PathBuf,
    /// Sets that the report must prove complete, whatever it claims itself.
    pub sets: Option<Sets>,
    /// Whether shards that were kept are read, to compare them with the report.
    pub recheck: bool,
    /// A new or empty folder.
    pub out: PathBuf,
    pub credits: Credits,
}

/// What a deposit holds.
#[derive(Clone, Debug)]
pub struct Deposited {
    pub sets: Sets,
    pub files: usize,
    /// Those in its tar.
    pub reports: usize,
}

impl Engine<'_> {
    /// Writes a deposit, whole or not at all.
    pub fn deposit(&self, depositing: &Depositing, signing: Signing) -> Result<Deposited> {
        self.within(|context| depositing.run(context, signing))
    }
}

fn complete_report(path: &Path) -> Result<Report> {
    let report = Some(read_report(path, LONGEST_REPORT)?);
    let cause = || format!("{}: it does not prove its sets complete", path.display());
    report.filter(|it| it.verdict == Verdict::Complete).ok_or_else(|| Error::Incomplete(cause()))
}

fn sets_of(report: &Report) -> Sets {
    report.sets.iter().filter_map(|entry| entry.set).map(|SetName(set)| set).collect()
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    let mut file = AtomicFile::create(to)?;
    std::io::copy(&mut open_regular(from)?.0, &mut file).at(to)?;
    Ok(file.commit()?)
}

/// The first causes of a rejection that the checker gave in JSON.
fn causes(answer: &Answer) -> Result<String> {
    let failures: Vec<_> = answer.report()?.sets.into_iter().flat_map(|set| set.failures).collect();
    let mut causes = Vec::new();
    for failure in failures.iter().take(3) {
        let file = failure.file.as_ref().map(|file| format!("{file}: "));
        causes.push(file.unwrap_or_default() + &failure.message);
    }
    causes.extend((failures.len() > 3).then(|| format!("and {} more", failures.len() - 3)));
    Ok(causes.join("; "))
}

impl Depositing {
    fn run(&self, context: &Context, signing: Signing) -> Result<Deposited> {
        let checker = Checker::find(context)?;
        let (stage, unpacked) = (self.beside_out()?, self.beside_out()?);
        let (key, allowed) = (checker.key(signing, &[])?, MemoryFile::read(&self.allowed_signers)?);
        let source = self.report.clone().unwrap_or_else(|| self.folder.join(REPORT));
        let source = std::path::absolute(&source).at(&source)?;
        self.audit(context, &checker, &source, &allowed)?;

        // All that follows is taken from the copy, which the checker audits last.
        let at = |name: &str| stage.path().join(name);
        copy(&source, &at(REPORT))?;
        copy(&signature_path(&source), &signature_path(&at(REPORT)))?;
        let report = complete_report(&at(REPORT))?;
        let members = pack::gather(context, &source, &report)?;
        pack::write(context, &members, &at(TAR))?;
        let signers = signers::find(&checker, &allowed, &source, &members, &key.line)?;
        write_text(&at(SIGNERS), &signers::file(&signers))?;
        let sets = sets_of(&report);
        let contents = page::Contents { report: &report, sets: &sets, signers: &signers };
        write_text(&at(PAGE), &page::page(&contents, &self.credits))?;
        write_text(&at(METADATA), &metadata::crate_of(&sets, &self.credits))?;

        pack::unpack(&at(TAR), unpacked.path())?;
        let others = [TAR, SIGNERS, PAGE, METADATA].map(at);
        let answer = checker.archive(&at(REPORT), unpacked.path(), &others, &key, &allowed)?;
        if !answer.passed {
            let cause = causes(&answer)?;
            return Err(Error::Incomplete(format!("the packed reports fail their audit: {cause}")));
        } else if !at("SHA256SUMS.sig").is_file() {
            return Err(checker.groundless(&at("SHA256SUMS")));
        }
        context.go_on()?;
        // This replaces an empty folder, and nothing else.
        std::fs::rename(stage.path(), &self.out).at(&self.out)?;
        Ok(Deposited { sets, files: FILES.len(), reports: members.len() })
    }

    /// A hidden folder that can take the deposit's name, which must be free.
    fn beside_out(&self) -> Result<TempDir> {
        let is_free =
            |kind: std::fs::Metadata| Ok::<_, Error>(kind.is_dir() && list(&self.out)?.is_empty());
        if self.out.file_name().is_none()
            || !self.out.symlink_metadata().map_or(Ok(true), is_free)?
        {
            let cause = "a deposit replaces nothing: name a new or empty folder";
            return Err(Error::Refused(format!("{}: {cause}", self.out.display())));
        }
        let parent = std::path::absolute(folder_of(&self.out)).at(&self.out)?;
        std::fs::create_dir_all(&parent).at(&parent)?;
        let mut builder = tempfile::Builder::new();
        builder.prefix(".deposit.").suffix(".tmp").permissions(Permissions::from_mode(0o777));
        builder.tempdir_in(&parent).at(&parent)
    }

    fn audit(
        &self,
        context: &Context,
        checker: &Checker,
        path: &Path,
        allowed: &MemoryFile,
    ) -> Result<()> {
        let report = complete_report(path)?;
        let has_data = self.recheck && is_kept(&self.folder, &sets_of(&report))?;
        let data = has_data.then_some(&*self.folder);
        let answer = checker.audit(path, allowed, self.sets.as_ref(), data);
        let answer = answer.map_err(|error| allowed.named(&self.allowed_signers, error))?;
        if !answer.passed {
            let (path, causes) = (path.display(), causes(&answer)?);
            return Err(Error::Incomplete(format!("{path}: its audit fails: {causes}")));
        }
        if self.credits.licence.is_none() {
            context.note("the deposit states no licence: give --license for that");
        }
        Ok(())
    }
}
