//! Versions 3 and 5 of a report: the verdict on `.claims` files, which never claim a whole set.
//! Version 5 is version 3 with a window in each entry, and the report that the entry is taken from.

use super::{Arithmetic, Command, Decimal, Failure, Hex, Reliance, Report, Software};
use super::{Verdict, WindowReport};
use serde::{Deserialize, Serialize};

pub(super) const CLAIMS_VERSION: u32 = 3;
pub(super) const WINDOWS_VERSION: u32 = 5;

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
    /// The file's window, if it has one and is not rejected. Only version 5 writes it.
    #[serde(skip)]
    pub window: Option<WindowReport>,
    /// The report from which `combine` took the entry. Only version 5 writes it.
    #[serde(skip)]
    pub relies_on: Option<Reliance>,
}

/// An entry as version 5 writes it.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct WithWindow {
    name: String,
    verdict: Verdict,
    claim: String,
    proved: Option<ClaimsFigures>,
    window: Option<WindowReport>,
    failures: Vec<Failure>,
    relies_on: Option<Reliance>,
}

impl From<ClaimsReport> for WithWindow {
    fn from(entry: ClaimsReport) -> Self {
        let ClaimsReport { name, verdict, claim, proved, window, failures, relies_on } = entry;
        WithWindow { name, verdict, claim, proved, window, failures, relies_on }
    }
}

impl From<WithWindow> for ClaimsReport {
    fn from(entry: WithWindow) -> Self {
        let WithWindow { name, verdict, claim, proved, window, failures, relies_on } = entry;
        ClaimsReport { name, verdict, claim, proved, window, failures, relies_on }
    }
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
        let failures = Vec::from_iter(outcome.err());
        ClaimsReport { name, verdict, claim, proved, failures, window: None, relies_on: None }
    }

    fn is_coherent(&self) -> bool {
        match (self.verdict, self.proved) {
            (Verdict::Partial, Some(proved)) => {
                let window = self.window.as_ref();
                self.failures.is_empty()
                    && window.map_or(proved.count.0 > 0, |window| window.agrees_with(proved))
            }
            (Verdict::Rejected, None) => !self.failures.is_empty() && self.window.is_none(),
            _ => false,
        }
    }
}

/// The verdict on all the files. With none it is a rejection.
pub(super) fn worst(entries: &[ClaimsReport]) -> Verdict {
    entries.iter().map(|entry| entry.verdict).min().unwrap_or(Verdict::Rejected)
}

/// The lowest version that holds these entries.
pub(super) fn version(entries: &[ClaimsReport]) -> u32 {
    if entries.iter().any(|entry| entry.window.is_some()) {
        WINDOWS_VERSION
    } else {
        CLAIMS_VERSION
    }
}

/// Version 3 with entries of [`ClaimsReport`], and version 5 with those of [`WithWindow`].
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct OnClaims<Entry> {
    pub format: String,
    pub version: u32,
    pub verdict: Verdict,
    pub command: Command,
    pub arithmetic: Arithmetic,
    pub checker: Software,
    /// There for readers that go through the sets of any report.
    pub sets: [(); 0],
    pub claims: Vec<Entry>,
}

impl<Entry: From<ClaimsReport> + Into<ClaimsReport>> OnClaims<Entry> {
    pub fn new(report: &Report, claims: &[ClaimsReport]) -> Self {
        let Report { format, verdict, command, arithmetic, checker, .. } = report.clone();
        let (version, claims) =
            (version(claims), claims.iter().cloned().map(Entry::from).collect());
        OnClaims { format, version, verdict, command, arithmetic, checker, sets: [], claims }
    }

    /// The rest of the report, and its entries, if they agree with each other.
    pub fn check(self) -> Result<(Report, Vec<ClaimsReport>), String> {
        let OnClaims { verdict, command, arithmetic, checker, .. } = self;
        let claims: Vec<ClaimsReport> = self.claims.into_iter().map(Entry::into).collect();
        let has_window = version(&claims) == WINDOWS_VERSION;
        let fits_command = |entry: &ClaimsReport| match entry.relies_on {
            None => command == Command::Verify,
            Some(_) => command == Command::Combine,
        };
        if let Some(index) = claims.iter().position(|entry| !entry.is_coherent()) {
            Err(format!("claims[{index}] contradicts its own verdict"))
        } else if claims.is_empty() || verdict != worst(&claims) {
            Err("its verdict is not the worst of its claims' verdicts".into())
        } else if self.version != version(&claims) {
            Err("it is of version 5, but has no window".into())
        } else if !claims.iter().all(fits_command) {
            Err("only verify proves claims, and only combine takes them from a report".into())
        } else if !has_window && arithmetic != Arithmetic::Mpfr {
            Err("single roots are proved only in MPFR".into())
        } else {
            let report = Report::new(command, arithmetic, checker, Vec::new());
            Ok((Report { verdict, ..report }, claims))
        }
    }
}
