//! The file of a report, in any version. Version 2 is version 1 with a claim, version 3 has
//! `.claims` files in place of sets, version 4 is version 1 with rectangles, and version 5 is
//! version 3 with windows.

use super::claims::{self, CLAIMS_VERSION, ClaimsReport, OnClaims, WINDOWS_VERSION, WithWindow};
use super::rectangles::{RECTANGLES_VERSION, RectangleReport, Version4};
use super::{Arithmetic, Command, Decimal, FORMAT, Report, SetName, SetReport, Sets, Software};
use super::{VERSION, Verdict, strict};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::io::{self, Write};

/// The version of a report that has a claim.
const CLAIM_VERSION: u32 = 2;

/// A report, and the sets that it was asked to prove complete.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Document {
    /// The verdict of the report is then `complete` only if each of them is.
    pub claim: Option<Sets>,
    /// The verdicts on `.claims` files. If there is one, the report has no set and no claim.
    pub claims: Vec<ClaimsReport>,
    /// Where no root is missing. If there is one, the report has no claim.
    pub rectangles: Vec<RectangleReport>,
    /// All else, as version 1 has it.
    pub report: Report,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Version2<'a> {
    format: String,
    version: u32,
    verdict: Verdict,
    command: Command,
    arithmetic: Arithmetic,
    /// It may be long, so it follows the fields that `Head` reads.
    claim: ClaimedSets,
    checker: Software,
    sets: Cow<'a, [SetReport]>,
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ClaimedSets {
    sets: Sets,
    count: Decimal<usize>,
    roots: Decimal<u128>,
}

impl ClaimedSets {
    fn of(sets: Sets) -> ClaimedSets {
        ClaimedSets { count: Decimal(sets.len()), roots: Decimal(sets.roots()), sets }
    }

    /// With these rules, the worst verdict of the entries is the verdict on the claim.
    fn check(self, entries: &[SetReport]) -> Result<Sets, String> {
        let listed: Sets =
            entries.iter().filter_map(|entry| entry.set).map(|SetName(s)| s).collect();
        if self != ClaimedSets::of(listed) {
            return Err("its claim does not give the sets of its entries, and their totals".into());
        }
        match entries.iter().position(|entry| entry.verdict == Verdict::Partial) {
            Some(index) => Err(format!("sets[{index}] is partial, but is claimed to be complete")),
            None => Ok(self.sets),
        }
    }
}

impl Document {
    /// With a claim, the report must have an entry for each of its sets, and for no other.
    pub fn new(claim: Option<Sets>, report: Report) -> Document {
        Document { claim, claims: Vec::new(), rectangles: Vec::new(), report }
    }

    /// What `verify` found of sets, and of any rectangles that were claimed.
    pub fn of_rectangles(report: Report, rectangles: Vec<RectangleReport>) -> Document {
        Document { rectangles, ..Document::new(None, report) }
    }

    /// What `verify` found of one or more `.claims` files.
    pub fn of_claims(checker: Software, claims: Vec<ClaimsReport>) -> Document {
        let report = Report::new(Command::Verify, Arithmetic::Mpfr, checker, Vec::new());
        let report = Report { verdict: claims::worst(&claims), ..report };
        Document { claims, ..Document::new(None, report) }
    }

    /// Writes the text of the file: in the lowest version that holds it.
    pub fn write_json(&self, out: impl Write) -> io::Result<()> {
        if !self.claims.is_empty() {
            let (report, claims) = (&self.report, &self.claims);
            return match claims::version(claims) {
                CLAIMS_VERSION => {
                    super::write_json(&OnClaims::<ClaimsReport>::new(report, claims), out)
                }
                _ => super::write_json(&OnClaims::<WithWindow>::new(report, claims), out),
            };
        }
        if !self.rectangles.is_empty() {
            let report = &self.report;
            let text = Version4 {
                format: report.format.clone(),
                version: RECTANGLES_VERSION,
                verdict: report.verdict,
                command: report.command,
                arithmetic: report.arithmetic,
                checker: report.checker.clone(),
                rectangles: Cow::Borrowed(&self.rectangles),
                sets: Cow::Borrowed(&report.sets),
            };
            return super::write_json(&text, out);
        }
        let (Some(claim), report) = (&self.claim, &self.report) else {
            return self.report.write_json(out);
        };
        let text = Version2 {
            format: report.format.clone(),
            version: CLAIM_VERSION,
            verdict: report.verdict,
            command: report.command,
            arithmetic: report.arithmetic,
            claim: ClaimedSets::of(claim.clone()),
            checker: report.checker.clone(),
            sets: Cow::Borrowed(&report.sets),
        };
        super::write_json(&text, out)
    }

    /// Reads a report, and checks that its verdicts agree with each other, with its failures and
    /// with its claim. Whether its figures add up is for the kernel to say. An error gives the
    /// place and the cause.
    pub fn parse(bytes: &[u8]) -> Result<Document, String> {
        #[derive(Deserialize)]
        struct Label {
            format: String,
            version: u32,
        }
        let malformed = |cause| format!("it is not a mandelcert report: {cause}");
        let Label { format, version } = serde_json::from_slice(bytes).map_err(malformed)?;
        if format != FORMAT {
            return Err(format!("its format is not {FORMAT:?}"));
        }
        let of_claims = |(report, claims)| Document { claims, ..Document::new(None, report) };
        let (claim, report) = match version {
            VERSION => (None, strict::from_slice(bytes).map_err(malformed)?),
            CLAIM_VERSION => {
                let Version2 { verdict, claim, command, arithmetic, checker, sets, .. } =
                    strict::from_slice(bytes).map_err(malformed)?;
                let report = Report::new(command, arithmetic, checker, sets.into_owned());
                (Some(claim), Report { verdict, ..report })
            }
            CLAIMS_VERSION => {
                let text: OnClaims<ClaimsReport> = strict::from_slice(bytes).map_err(malformed)?;
                return text.check().map(of_claims);
            }
            WINDOWS_VERSION => {
                let malformed =
                    |cause| format!("it is not a mandelcert report of version 5: {cause}");
                let text: OnClaims<WithWindow> = strict::from_slice(bytes).map_err(malformed)?;
                return text.check().map(of_claims);
            }
            RECTANGLES_VERSION => {
                let text: Version4 = strict::from_slice(bytes).map_err(malformed)?;
                text.check()?;
                let Version4 { verdict, command, arithmetic, checker, rectangles, sets, .. } = text;
                let report = Report {
                    verdict,
                    ..Report::new(command, arithmetic, checker, sets.into_owned())
                };
                return report
                    .check()
                    .map(|()| Document::of_rectangles(report, rectangles.into_owned()));
            }
            _ => return Err(format!("it is of version {version}; this release reads 1 to 5")),
        };
        report.check()?;
        Ok(Document::new(claim.map(|claim| claim.check(&report.sets)).transpose()?, report))
    }
}
