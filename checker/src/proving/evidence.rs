//! Adds up what is known of one set. The kernel joins the shards and counts the roots.

use crate::common::failure::{self, Judged};
use crate::common::judgement::{Extent, Ground, Judgement};
use crate::common::words;
use crate::proving::prove::Checked;
use mandelcert_certificates::report::{
    Decimal, Failure, Figures, FileReport, Histogram, Reliance, SetName, SetReport, Step, Verdict,
};
use mandelcert_kernel::{self as kernel, Attested, Set, Shard};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// The shards of a set, each with the path of the file or report that it came from.
#[derive(Default)]
pub struct Evidence {
    set: Option<Set>,
    proved: Vec<(PathBuf, Shard)>,
    attested: Vec<(PathBuf, Shard<Attested>)>,
    histogram: Histogram,
    files: Vec<FileReport>,
    relies_on: Vec<Reliance>,
    failures: Vec<Failure>,
}

impl Evidence {
    pub fn new(set: Option<Set>) -> Evidence {
        Evidence { set, ..Evidence::default() }
    }

    /// Adds a file that this process has read.
    pub fn add_file(&mut self, path: &Path, checked: &Checked) {
        self.files.extend(checked.file.clone());
        match &checked.outcome {
            Ok(passed) => {
                self.proved.push((path.to_owned(), passed.shard));
                self.histogram.merge(&passed.histogram);
            }
            Err(failure) => self.failures.push((**failure).clone()),
        }
    }

    /// Takes the word of the authentic report at `path` for the files of one of its entries.
    pub fn add_report(&mut self, path: &Path, reliance: Reliance, entry: SetReport) {
        match attested(&entry) {
            Ok((_, shards)) => self.attested.extend(shards.into_iter().map(|s| (path.into(), s))),
            Err(cause) => self.failures.push(*failure::of_file(Step::Report, path, cause)),
        }
        self.histogram.merge(&entry.exponents);
        self.files.extend(entry.files);
        // A report may have several entries for one set.
        if self.relies_on.last() != Some(&reliance) {
            self.relies_on.push(reliance);
        }
    }

    /// The verdict. `complete` says whether the shards are claimed to be the whole set.
    pub fn conclude(mut self, complete: bool) -> Judgement {
        let (mut ground, mut proved) = (Ground::Rejected, None);
        if let Some(set) = self.set.filter(|_| self.failures.is_empty()) {
            let judged = if self.attested.is_empty() {
                judge(set, &self.proved, &self.files, complete, &mut proved).map(Ground::Proved)
            } else {
                // A verdict that rests on anyone's word is attested as a whole.
                self.attested.extend(self.proved.drain(..).map(|(path, shard)| {
                    (path, Shard::attested(*shard.summary()).expect("the kernel made this summary"))
                }));
                judge(set, &self.attested, &self.files, complete, &mut proved).map(Ground::Attested)
            };
            match judged {
                Ok(passed) => ground = passed,
                Err(failure) => self.failures.push(*failure),
            }
        }
        let exponents = if proved.is_some() { self.histogram } else { Histogram::default() };
        let verdict = ground.verdict();
        let entry = SetReport {
            set: self.set.map(SetName),
            verdict,
            claim: words::claim(verdict, self.set.zip(proved), &self.failures),
            expected: self.set.map(|set| Decimal(set.count())),
            proved,
            median: exponents.median(),
            exponents,
            failures: self.failures,
            files: self.files,
            relies_on: self.relies_on,
        };
        Judgement { ground, entry }
    }
}

/// The entry for failures that no file of a set has caused.
pub fn rejection(set: Option<Set>, failures: Vec<Failure>) -> Judgement {
    Evidence { set, failures, ..Evidence::default() }.conclude(false)
}

/// Steps 5 and 6. `proved` gets the figures if step 5 passes.
fn judge<Basis: Copy>(
    set: Set,
    parts: &[(PathBuf, Shard<Basis>)],
    files: &[FileReport],
    complete: bool,
    proved: &mut Option<Figures>,
) -> Judged<Extent<Basis>> {
    let refused = |refusal| match refusal {
        kernel::Failure::Overlap(left, right) => {
            let other = parts[left].0.display();
            let message = format!("its range of Re overlaps that of {other}, or is too near to it");
            failure::of_file(Step::Distinct, &parts[right].0, message)
        }
        _ => {
            let (step, cause) = failure::explain(refusal);
            let message = cause + &words::missing_shards(set, files);
            match parts {
                [(path, _)] => failure::of_file(step, path, message),
                _ => failure::general(step, message),
            }
        }
    };
    let shards: Vec<_> = parts.iter().map(|(_, shard)| *shard).collect();
    let whole = Shard::join(set, &shards).map_err(refused)?;
    // Only files with no point get this far twice.
    each_once(files).map_err(|cause| failure::general(Step::Distinct, cause))?;
    *proved = Some(whole.summary().into());
    match complete {
        true => whole.complete().map(Extent::Whole).map_err(refused),
        false => Ok(Extent::Part(whole)),
    }
}

/// Reports know a file by its name and SHA-256 together, as all empty shards have the same bytes.
fn each_once(files: &[FileReport]) -> Result<(), String> {
    let mut seen = BTreeSet::new();
    match files.iter().find(|file| !seen.insert((&file.name, file.sha256))) {
        Some(file) => Err(format!("{} is repeated, with the same SHA-256", file.name)),
        None => Ok(()),
    }
}

/// The set of a report's entry, and the shard of each of its files.
fn attested(entry: &SetReport) -> Result<(Set, Vec<Shard<Attested>>), String> {
    let SetName(set) = entry.set.ok_or("it names no set")?;
    let shard = |file: &FileReport| {
        let summary = file.proved.and_then(|figures| figures.summary(set));
        let shard = summary.ok_or(kernel::Failure::Summary).and_then(Shard::attested);
        shard.map_err(|cause| format!("{}: {cause}", file.name))
    };
    Ok((set, entry.files.iter().map(shard).collect::<Result<_, _>>()?))
}

/// Has the kernel derive a passing entry's figures and verdict again, from those of its files.
pub fn recheck(entry: &SetReport) -> Result<Extent<Attested>, String> {
    let (set, shards) = attested(entry)?;
    each_once(&entry.files).map_err(|cause| format!("{set}: {cause}"))?;
    let whole = Shard::join(set, &shards).map_err(|cause| format!("{set}: {cause}"))?;
    if entry.proved != Some(whole.summary().into()) {
        return Err(format!("{set}: its figures are not the sum of its files' figures"));
    }
    match entry.verdict {
        Verdict::Complete => {
            whole.complete().map(Extent::Whole).map_err(|cause| format!("{set}: {cause}"))
        }
        _ => Ok(Extent::Part(whole)),
    }
}
