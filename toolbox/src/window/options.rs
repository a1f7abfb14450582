//! What a caller chooses, is told on the way, and may get in place of a result.

use crate::judge::SOUGHT_ORDER;
use mandelcert_cli::{grouped, in_groups};
use mandelcert_counting::{Counter, Fault, Lanes, Refusal};
use rug::Integer;

/// The parts of the work, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Looking for the lowest period, in steps of orbits.
    Seeking,
    /// The kernel's count, in steps of orbits.
    Counting,
    /// Finding and proving, in roots.
    Finding,
    /// The kernel's verdict on the list, in steps of orbits.
    Judging,
}

impl Stage {
    /// What a display of progress calls it.
    pub fn name(self) -> &'static str {
        match self {
            Stage::Seeking => "seeking the period",
            Stage::Counting => "counting",
            Stage::Finding => "finding",
            Stage::Judging => "checking the list",
        }
    }
}

/// The work is done on the current pool of `rayon`.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// The places to which roots are wanted, at least.
    pub digits: u32,
    /// Whether each root is proved alone in MPFR, as the checker will prove its claim.
    pub for_claims: bool,
    /// The most roots. By default, that depends on how they are found.
    pub max_roots: Option<u64>,
    /// The most steps of orbits for a count, and for a search by subdivision.
    pub limit: u64,
    /// The highest period that is sought as the lowest.
    pub max_order: u32,
    /// If no centre is seen, the kernel proves that there is none up to this period.
    pub empty_to: u32,
    /// Is told of work that is done, and how much its stage now expects in all.
    pub progress: &'a (dyn Fn(Stage, u64, u64) + Sync),
    /// Is asked now and then. Once it says yes, it must keep to that, and the work ends with
    /// [`Error::Cancelled`].
    pub is_cancelled: &'a (dyn Fn() -> bool + Sync),
}

impl Default for Options<'_> {
    fn default() -> Self {
        Options {
            digits: 16,
            for_claims: false,
            max_roots: None,
            limit: 10_000_000_000,
            max_order: SOUGHT_ORDER,
            empty_to: 2_000,
            progress: &|_, _, _| {},
            is_cancelled: &|| false,
        }
    }
}

impl Options<'_> {
    /// Does work that counts, and reports its steps to `progress`.
    pub(super) fn counting<T>(
        &self,
        progress: impl Fn(u64, u64) + Sync,
        work: impl FnOnce(&Counter) -> T,
    ) -> T {
        let Options { limit, is_cancelled, .. } = *self;
        work(&Counter { lanes: Lanes::best(), limit, progress: &progress, is_cancelled })
    }

    pub(super) fn go_on(&self) -> Result<(), Error> {
        if (self.is_cancelled)() { Err(Error::Cancelled) } else { Ok(()) }
    }
}

/// Why there is no proved list.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the work was cancelled")]
    Cancelled,
    /// The box is beyond the limits of a claim, for this cause.
    #[error("{0}")]
    Limits(String),
    /// There is no count.
    #[error(transparent)]
    Refused(Refusal),
    /// The lowest period seems to be this one, but there is no count to prove it.
    #[error("the lowest period seems to be {}, but {}", grouped(*.0), .1)]
    LowestRefused(u32, Refusal),
    #[error("the box holds {}{} roots, and the limit is {}",
        if *.is_exact { "" } else { "at least " }, in_groups(.roots), grouped(*.limit))]
    TooMany { roots: Integer, is_exact: bool, limit: u64 },
    /// The count was not finished, as that of a lower period is far over the limit.
    #[error("the box holds at least {} centres of the lower period {}, and the limit is {} roots",
        in_groups(.centres), grouped(*.period), grouped(*.limit))]
    TooManyBelow { centres: Integer, period: u32, limit: u64 },
    /// A search by subdivision would pass [`Options::limit`].
    #[error("the search would take too many steps")]
    LongSearch,
    /// The kernel does not prove a root, for this cause.
    #[error("{0}")]
    Unproved(String),
    /// The kernel does not find the list to be complete.
    #[error("the roots that were found are not proved to be all: {0}")]
    Incomplete(Fault),
    #[error("a temporary file (see TMPDIR): {0}")]
    Spool(std::io::Error),
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Error {
        if refusal == Refusal::Cancelled { Error::Cancelled } else { Error::Refused(refusal) }
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Error {
        match fault {
            Fault::Refused(refusal) => refusal.into(),
            fault => Error::Incomplete(fault),
        }
    }
}
