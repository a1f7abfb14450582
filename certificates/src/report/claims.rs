//! Version 3 of a report: the verdict on `.claims` files, which never claim a whole set.

use super::{Arithmetic, Command, Decimal, Failure, Hex, Software, Verdict};
use serde::{Deserialize, Serialize};

pub(super) const CLAIMS_VERSION: u32 = 3;

/// The verdict on one `.claims` file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ClaimsReport {
    /// Its name, with no folder.
    pub name: String,
    /// `partial` or `rejected`.
    pub verdict: Verdict,
    /// The same in words.
    pub claim: String,
    /// `None` if the file is rejected.
    pub proved: Option<ClaimsFigures>,
    /// Why it is rejected.
    pub failures: Vec<Failure>,
}

/// A file whose claims are all proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ClaimsFigures {
    /// Its length in bytes.
    pub size: Decimal<u64>,
    /// The SHA-256 of the whole file.
    pub sha256: Hex<32>,
    /// Its claims.
    pub count: Decimal<u64>,
    /// The least and the greatest preperiod plus period.
    pub orders: [u32; 2],
    /// Every location radius is at most 2^-`location`.
    pub location: i32,
}

/// The figures of no claim, which any claim replaces.
impl Default for ClaimsFigures {
    fn default() -> Self {
        let (zero, orders) = (Decimal(0), [u32::MAX, 0]);
        ClaimsFigures { size: zero, sha256: Hex([0; 32]), count: zero, orders, location: i32::MAX }
    }
}

impl ClaimsReport {
    /// An entry whose verdict follows from the outcome.
    pub fn new(name: String, claim: String, outcome: Result<ClaimsFigures, Failure>) -> Self {
        let verdict = if outcome.is_ok() { Verdict::Partial } else { Verdict::Rejected };
        let proved = outcome.as_ref().ok().copied();
        ClaimsReport { name, verdict, claim, proved, failures: Vec::from_iter(outcome.err()) }
    }

    fn is_coherent(&self) -> bool {
        match (self.verdict, self.proved) {
            (Verdict::Partial, Some(proved)) => self.failures.is_empty() && proved.count.0 > 0,
            (Verdict::Rejected, None) => !self.failures.is_empty(),
            _ => false,
        }
    }
}

/// The verdict on all the files. With none it is a rejection.
pub(super) fn worst(entries: &[ClaimsReport]) -> Verdict {
    entries.iter().map(|entry| entry.verdict).min().unwrap_or(Verdict::Rejected)
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Version3 {
    pub format: String,
    pub version: u32,
    pub verdict: Verdict,
    pub command: Command,
    pub arithmetic: Arithmetic,
    pub checker: Software,
    /// There for readers that go through the sets of any report.
    pub sets: [(); 0],
    pub claims: Vec<ClaimsReport>,
}

impl Version3 {
    pub fn check(&self) -> Result<(), String> {
        if let Some(index) = self.claims.iter().position(|entry| !entry.is_coherent()) {
            Err(format!("claims[{index}] contradicts its own verdict"))
        } else if self.claims.is_empty() || self.verdict != worst(&self.claims) {
            Err("its verdict is not the worst of its claims' verdicts".into())
        } else if (self.command, self.arithmetic) != (Command::Verify, Arithmetic::Mpfr) {
            Err("only verify proves claims, and only in MPFR".into())
        } else {
            Ok(())
        }
    }
}
