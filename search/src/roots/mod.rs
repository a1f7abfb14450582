//! The level-line algorithm, in memory and on one thread. `docs/search.md` describes it.
//!
//! A fan of rays goes through `seed`, `walk`, `descent`, `polish` and `tally`, driven by
//! `fan`. `quick` drives one phase alone, and mostly by `shortcut`. Up to the last steps of
//! `polish`, they evaluate through `batch`.

mod appraisal;
pub(crate) mod batch;
pub(crate) mod chart;
pub(crate) mod columns;
mod course;
mod descent;
mod fan;
mod legs;
pub(crate) mod multiprecision;
mod orbit;
mod pairs;
mod polish;
mod polynomial;
mod quick;
mod seed;
mod series;
mod settle;
mod shortcut;
mod sorting;
mod statistics;
mod tally;
mod walk;

pub use descent::Care;
pub use polynomial::{Form, Polynomial};
pub use seed::seeds;
pub use settle::Settled;
pub use sorting::Sorted;
pub use statistics::{Evaluations, Statistics};

use crate::numbers::{Instructions, Rung};
use mandelcert_certificates::cert::Record;
use mandelcert_kernel::{Point, Set};

/// The rays in a fan: enough that seeds and unpaired rays cost little, and few enough that the
/// work stays in the processor's cache.
pub const FAN: u64 = 8192;

/// How the roots of a set are looked for.
#[derive(Clone, Copy, Debug)]
pub struct Finder {
    set: Set,
    polynomial: Polynomial,
    first_rung: Rung,
    instructions: Instructions,
    starved_below: u8,
}

impl Finder {
    pub fn new(set: Set, form: Form, first_rung: Rung, instructions: Instructions) -> Finder {
        Finder {
            set,
            polynomial: Polynomial::new(set, form),
            first_rung,
            instructions,
            starved_below: 0,
        }
    }

    /// To test the repair: a search with less care than this loses rays and does not look again.
    pub fn starved_below(self, care: u8) -> Finder {
        Finder { starved_below: care, ..self }
    }
}

/// A root and its record, in 36 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, packed(4))]
pub struct Entry {
    /// The grid point nearest the root.
    pub point: Point,
    /// Its radii.
    pub record: Record,
}
