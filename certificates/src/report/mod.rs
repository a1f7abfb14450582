//! Reports: what a run of the checker proved, in JSON (`specs/report.md`).
//!
//! A report is plain data that anyone can write. Only its signature gives it weight.

mod claims;
mod document;
mod figures;
mod files;
mod head;
mod rectangles;
mod sets;
mod strict;
mod text;
mod windows;

pub use claims::{ClaimsFigures, ClaimsReport};
pub use document::Document;
pub use figures::{Exponents, Figures, GridPoint, GridRadii, Histogram};
#[doc(hidden)]
pub use files::{LONGEST_REPORT, in_the_way, signature_path};
pub use head::Head;
pub use rectangles::RectangleReport;
pub use sets::Sets;
pub use text::{Decimal, Hex, SetName};
pub use windows::WindowReport;

use serde::{Deserialize, Serialize};
use std::io::{self, Write};

/// The value of [`Report::format`].
pub const FORMAT: &str = "mandelcert report";
/// The value of [`Report::version`]. A [`Document`] may be written as version 2 to 5.
pub const VERSION: u32 = 1;

/// The outcome of a run, or of one set. The order is from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Something that was claimed is not proved.
    Rejected,
    /// The points are distinct roots of the set. That they are all of it was not claimed.
    Partial,
    /// The points are all the roots of the set, each once.
    Complete,
}

/// The command that made a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Command {
    /// It read the files.
    Verify,
    /// It read only other reports.
    Combine,
    /// It found a fault in a report's chain. An audit that passes makes no report of its own.
    Audit,
}

/// The numbers that the proofs ran in. The second trusts less than the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Arithmetic {
    /// The kernel's own fixed point and binary64, for some or all points.
    Fixed,
    /// MPFR alone.
    Mpfr,
}

/// One run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Report {
    /// [`FORMAT`].
    pub format: String,
    /// [`VERSION`].
    pub version: u32,
    /// The worst verdict of the sets.
    pub verdict: Verdict,
    /// What made the report.
    pub command: Command,
    /// What the proofs ran in.
    pub arithmetic: Arithmetic,
    /// The program.
    pub checker: Software,
    /// One entry for each claim.
    pub sets: Vec<SetReport>,
}

/// The versions of a checker and of its libraries.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Software {
    /// The release.
    pub version: String,
    /// The commit that it was built from, where known.
    pub commit: Option<String>,
    /// GMP's version.
    pub gmp: String,
    /// MPFR's version.
    pub mpfr: String,
}

/// The verdict on the files of one set.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SetReport {
    /// `None` for failures that belong to no known set.
    pub set: Option<SetName>,
    /// The outcome.
    pub verdict: Verdict,
    /// The same in words.
    pub claim: String,
    /// The number of roots that the set has.
    pub expected: Option<Decimal<u64>>,
    /// The figures of all files together, if each is proved and they are separated.
    pub proved: Option<Figures>,
    /// The median of `exponents`.
    pub median: Option<Exponents>,
    /// The spread of the radii proved.
    pub exponents: Histogram,
    /// Why the set is rejected.
    pub failures: Vec<Failure>,
    /// The `.nset` files, except damaged ones.
    pub files: Vec<FileReport>,
    /// The reports whose word was taken for some of the files.
    pub relies_on: Vec<Reliance>,
}

/// One `.nset` file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FileReport {
    /// Its name, with no folder.
    pub name: String,
    /// Its length in bytes.
    pub size: Decimal<u64>,
    /// The SHA-256 of the whole file.
    pub sha256: Hex<32>,
    /// The MD5 in its header.
    pub md5: Hex<16>,
    /// The certificate that was replayed.
    pub cert: Option<CertReport>,
    /// `None` if the file was not proved.
    pub proved: Option<Figures>,
}

/// One `.cert` file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CertReport {
    /// Its name, with no folder.
    pub name: String,
    /// Its length in bytes.
    pub size: Decimal<u64>,
    /// The SHA-256 of the whole file.
    pub sha256: Hex<32>,
    /// The shard's index and the number of shards, as it states them. `None` for a job.
    pub shard: Option<[Decimal<u64>; 2]>,
}

/// A signed report that another relies on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reliance {
    /// Where it was, from the folder of the report that names it.
    pub path: String,
    /// The SHA-256 of the whole file.
    pub sha256: Hex<32>,
    /// The signer's principals, if a list of allowed signers gave them.
    pub signer: Option<String>,
    /// The fingerprint of the signer's key, as `ssh-keygen -l` prints it.
    #[serde(deserialize_with = "text::fingerprint")]
    pub key: String,
}

/// One reason for a rejection.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Failure {
    /// The check that failed.
    pub step: Step,
    /// The path of the file at fault, if one is.
    pub file: Option<String>,
    /// The position of the point at fault, from 0.
    pub index: Option<Decimal<u64>>,
    /// That point.
    pub point: Option<GridPoint>,
    /// The cause in words.
    pub message: String,
}

/// The checks that can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Step {
    /// A file is damaged: it breaks its format or its checksum.
    Format,
    /// A certificate is for another file or set, or overstates a radius.
    Certificate,
    /// Nothing tells which set a file holds.
    Set,
    /// Step 1 of the proof.
    Location,
    /// Step 2.
    Basin,
    /// Step 3.
    ExactType,
    /// Step 5.
    Distinct,
    /// Step 6.
    Complete,
    /// A report or its signature is refused.
    Report,
    /// A file is missing, or is not the one that a report names.
    Data,
}

impl Report {
    /// A report whose verdict is the worst of its sets. With no set it is a rejection.
    pub fn new(
        command: Command,
        arithmetic: Arithmetic,
        checker: Software,
        sets: Vec<SetReport>,
    ) -> Report {
        let (format, verdict) = (FORMAT.to_owned(), worst(&sets));
        Report { format, version: VERSION, verdict, command, arithmetic, checker, sets }
    }

    /// Writes the text of the file, which ends with a newline.
    pub fn write_json(&self, out: impl Write) -> io::Result<()> {
        write_json(self, out)
    }

    /// The same text in memory.
    pub fn to_json(&self) -> String {
        let mut bytes = Vec::new();
        self.write_json(&mut bytes).expect("every key is a string or a number");
        String::from_utf8(bytes).expect("JSON is UTF-8")
    }

    /// As [`Document::parse`], without the claim or the rectangles: a report of version 2 or 4 is
    /// given as version 1. One of version 3 or 5, which has no set, is refused.
    pub fn parse(bytes: &[u8]) -> Result<Report, String> {
        let Document { report, claims, .. } = Document::parse(bytes)?;
        if claims.is_empty() {
            Ok(report)
        } else {
            Err("it is on single roots, not on sets".into())
        }
    }

    fn check(&self) -> Result<(), String> {
        if self.sets.is_empty() {
            return Err("it has no entry in its sets".into());
        }
        if self.verdict != worst(&self.sets) {
            return Err("its verdict is not the worst of its sets' verdicts".into());
        }
        match self.sets.iter().position(|entry| !entry.is_coherent()) {
            Some(index) => Err(format!("sets[{index}] contradicts its own verdict")),
            None => Ok(()),
        }
    }
}

fn write_json(value: &impl Serialize, mut out: impl Write) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut out, value)?;
    writeln!(out)?;
    out.flush()
}

fn worst(sets: &[SetReport]) -> Verdict {
    sets.iter().map(|entry| entry.verdict).min().unwrap_or(Verdict::Rejected)
}

impl SetReport {
    fn is_coherent(&self) -> bool {
        if self.verdict == Verdict::Rejected {
            return !self.failures.is_empty();
        }
        self.failures.is_empty()
            && self.set.is_some_and(|SetName(set)| self.expected == Some(Decimal(set.count())))
            && self.proved.is_some()
            && !self.files.is_empty()
            && self.files.iter().all(|file| file.proved.is_some())
    }
}
