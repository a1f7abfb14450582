//! From a signed report down through all that it relies on, for `audit` and `combine` alike.

use crate::believing::signed::Signed;
use crate::common::failure::{self, Failure, Judged};
use crate::common::files::{self, Sums, signature_path};
use crate::common::{superseded, threads, walk};
use crate::keys::signers::AllowedSigners;
use anyhow::Result;
use mandelcert_certificates::folder_of;
use mandelcert_certificates::report::{ClaimsReport, Command, Reliance, Report, Step};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Where to look for reports, and whose to believe.
pub struct Sources<'a> {
    allowed: &'a AllowedSigners,
    /// Where reports may have moved to, by name.
    elsewhere: BTreeMap<String, Vec<PathBuf>>,
}

/// The walk through the reports that others rely on.
#[derive(Default)]
pub struct Chain {
    /// The reports followed, and their signatures.
    pub sums: Sums,
    /// What the allowed signers call each key that signed one, by fingerprint.
    pub names: BTreeMap<String, String>,
    pub failures: Vec<Failure>,
    /// The reports that were followed to a failure. No other report may rest on them.
    broken: BTreeSet<PathBuf>,
}

impl Chain {
    /// A report names the others by their SHA-256, so the chain cannot loop.
    pub fn follow(&mut self, sources: &Sources, path: &Path, signed: &Signed) -> Result<()> {
        let (place, earlier_failures) = (files::place(path)?, self.failures.len());
        if self.sums.insert(place.clone(), signed.sha256) != Some(signed.sha256) {
            self.descend(sources, path, signed)?;
        } else if self.broken.contains(&place) {
            let message = "it is not backed by the reports that it relies on";
            self.failures.push(*failure::of_file(Step::Report, path, message));
        }
        if self.failures.len() > earlier_failures {
            self.broken.insert(place);
        }
        Ok(())
    }

    fn descend(&mut self, sources: &Sources, path: &Path, signed: &Signed) -> Result<()> {
        self.sums.insert(files::place(&signature_path(path))?, signed.signature_sha256);
        self.names
            .extend(signed.signer.principals.clone().map(|name| (signed.signer.key.clone(), name)));
        let Report { command, arithmetic, sets, .. } = &signed.report;
        // Each report is read once, however many entries take files from it.
        let (mut takers, mut unbacked) = (BTreeMap::new(), BTreeMap::new());
        for (index, entry) in sets.iter().enumerate() {
            for reliance in &entry.relies_on {
                let same = (&reliance.path, reliance.sha256, &reliance.key);
                takers.entry(same).or_insert((reliance, Vec::new())).1.push(index);
            }
            // No file is lost to another here: a `Signed` entry repeats none.
            unbacked.extend(entry.files.iter().map(|f| ((index, f.name.clone(), f.sha256), f)));
        }
        let (takers, earlier_failures) =
            (Vec::from_iter(takers.into_values()), self.failures.len());
        let look_up = |(reliance, _): &(&Reliance, _)| sources.find(path, reliance);
        for ((_, indices), found) in threads::in_order(&takers, look_up) {
            let (place, below) = match found? {
                Ok(found) => found,
                Err(refusal) => {
                    self.failures.push(*refusal);
                    continue;
                }
            };
            let agrees = indices.iter().all(|&index| {
                let same_set = below.report.sets.iter().filter(|its| its.set == sets[index].set);
                let mut backed = same_set.flat_map(|its| &its.files).peekable();
                backed.peek().is_some()
                    && backed
                        .all(|f| unbacked.remove(&(index, f.name.clone(), f.sha256)) == Some(f))
            });
            if !agrees || below.report.arithmetic < *arithmetic {
                self.misquoted(&place, path);
            }
            self.follow(sources, &place, &below)?;
        }
        // The signer of a `verify` proved the other files; that of a `combine` proved none.
        if let Some(file) = unbacked.values().next()
            && *command != Command::Verify
            && self.failures.len() == earlier_failures
        {
            let message = format!("no report that it relies on covers {}", file.name);
            self.failures.push(*failure::of_file(Step::Report, path, message));
        }
        self.descend_claims(sources, path, signed)
    }

    /// Each entry of a combined report on `.claims` files names the report that it is taken from.
    fn descend_claims(&mut self, sources: &Sources, path: &Path, signed: &Signed) -> Result<()> {
        for entries in signed.claims.chunk_by(|one, next| one.relies_on == next.relies_on) {
            let Some(reliance) = &entries[0].relies_on else { continue };
            let (place, below) = match sources.find(path, reliance)? {
                Ok(found) => found,
                Err(refusal) => {
                    self.failures.push(*refusal);
                    continue;
                }
            };
            let agrees = entries.iter().map(substance).eq(below.claims.iter().map(substance));
            if !agrees || below.report.arithmetic < signed.report.arithmetic {
                self.misquoted(&place, path);
            }
            self.follow(sources, &place, &below)?;
        }
        Ok(())
    }

    fn misquoted(&mut self, report: &Path, taker: &Path) {
        let message = format!("it does not say what {} takes from it", taker.display());
        self.failures.push(*failure::of_file(Step::Report, report, message));
    }
}

/// All that an entry of a report that passes says of its file.
fn substance(entry: &ClaimsReport) -> impl PartialEq {
    (&entry.name, &entry.proved, &entry.window)
}

impl<'a> Sources<'a> {
    /// Reports that have moved are looked for under these folders.
    pub fn new(allowed: &'a AllowedSigners, folders: &[Option<&Path>]) -> Result<Self> {
        let mut elsewhere = BTreeMap::<_, Vec<_>>::new();
        for folder in folders.iter().flatten() {
            for path in walk::walk(folder, &walk::REPORTS)?.found {
                elsewhere.entry(files::full_name(&path)).or_default().push(path);
            }
        }
        Ok(Sources { allowed, elsewhere })
    }

    /// Looks where the report at `from` says, then beside that report, then among the reports that
    /// were set aside from those places, then elsewhere by name.
    fn find(&self, from: &Path, reliance: &Reliance) -> Result<Judged<(PathBuf, Signed)>> {
        let name = files::full_name(Path::new(&reliance.path));
        let folders = superseded::origin(from).into_iter().chain([folder_of(from)]);
        let near: Vec<_> = folders.flat_map(|f| [f.join(&reliance.path), f.join(&name)]).collect();
        let earlier = near.iter().flat_map(|path| superseded::earlier(path));
        let moved = self.elsewhere.get(&name).into_iter().flatten().cloned();
        let mut first_refusal = None;
        for path in near.iter().cloned().chain(earlier).chain(moved) {
            if !path.is_file() || files::place(&path)? == files::place(from)? {
                continue;
            }
            let refuse = |cause| {
                failure::of_file(Step::Report, &path, format!("{cause} {}", from.display()))
            };
            first_refusal.get_or_insert(match Signed::load(&path, self.allowed)? {
                Err(refusal) => refusal,
                Ok(other) if other.sha256 != reliance.sha256 => {
                    refuse("its SHA-256 is not the one given in")
                }
                Ok(other) if other.signer.key != reliance.key => {
                    refuse("its signer is not the one given in")
                }
                Ok(signed) => return Ok(Ok((path, signed))),
            });
        }
        let missing = format!("it is missing, and {} relies on it (see --reports)", from.display());
        Ok(Err(first_refusal.unwrap_or_else(|| failure::of_file(Step::Report, &near[0], missing))))
    }
}
