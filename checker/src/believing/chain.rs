//! From a signed report down through all that it relies on, for `audit` and `combine` alike.

use crate::believing::signed::Signed;
use crate::common::failure::{self, Failure, Judged};
use crate::common::files::{self, Sums, signature_path};
use crate::keys::signers::AllowedSigners;
use anyhow::Result;
use mandelcert_certificates::folder_of;
use mandelcert_certificates::report::{Command, Reliance, Report, Step};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The walk through the reports that others rely on.
pub struct Chain<'a> {
    allowed: &'a AllowedSigners,
    /// Where reports may have moved to, by name.
    elsewhere: BTreeMap<String, Vec<PathBuf>>,
    /// The reports followed, and their signatures.
    pub sums: Sums,
    /// What the allowed signers call each key that signed one, by fingerprint.
    pub names: BTreeMap<String, String>,
    pub failures: Vec<Failure>,
}

impl<'a> Chain<'a> {
    pub fn new(allowed: &'a AllowedSigners, elsewhere: Vec<PathBuf>) -> Self {
        let (elsewhere, sums, names) = (files::by_name(elsewhere), Sums::new(), BTreeMap::new());
        Chain { allowed, elsewhere, sums, names, failures: Vec::new() }
    }

    /// A report names the others by their SHA-256, so the chain cannot loop.
    pub fn follow(&mut self, path: &Path, signed: &Signed) -> Result<()> {
        if self.sums.insert(files::place(path)?, signed.sha256) == Some(signed.sha256) {
            return Ok(());
        }
        self.sums.insert(files::place(&signature_path(path))?, signed.signature_sha256);
        self.names
            .extend(signed.signer.principals.clone().map(|name| (signed.signer.key.clone(), name)));
        let Report { command, arithmetic, sets, .. } = &signed.report;
        for entry in sets {
            let earlier_failures = self.failures.len();
            // No file is lost to another here: a `Signed` entry repeats none.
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
                let mut backed = same_set.flat_map(|other| &other.files).peekable();
                let agrees = backed.peek().is_some()
                    && backed.all(|file| {
                        unbacked.remove(&(file.name.clone(), file.sha256)) == Some(file)
                    });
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
        let (folder, name) = (folder_of(from), files::name(Path::new(&reliance.path)));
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
