//! What the search did, in the terms of the paper's tables.

use crate::numbers::Rung;
use serde::{Deserialize, Serialize};

/// Evaluations of P and P', by rung.
pub type Evaluations = [u64; Rung::ALL.len()];

fn add(total: &mut Evaluations, more: &Evaluations) {
    total.iter_mut().zip(more).for_each(|(total, more)| *total = total.saturating_add(*more));
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Statistics {
    pub seeding: Evaluations,
    pub line: Evaluations,
    pub descents: Evaluations,
    pub polishing: Evaluations,
    /// Roots rounded by MPFR.
    pub ties: u64,
    pub rays: u64,
    /// Descents made again, with more care.
    pub retraced: u64,
    /// Rays that were then found to have strayed.
    pub strayed: u64,
    /// Rays that ended at a root outside the set.
    pub lower_type: u64,
    /// Rays that no care brought to a root of their own. Roots can be missing where there are any.
    pub doubtful: u64,
}

impl Statistics {
    pub fn add(&mut self, other: &Statistics) {
        add(&mut self.seeding, &other.seeding);
        add(&mut self.line, &other.line);
        add(&mut self.descents, &other.descents);
        add(&mut self.polishing, &other.polishing);
        for (total, more) in [
            (&mut self.ties, other.ties),
            (&mut self.rays, other.rays),
            (&mut self.retraced, other.retraced),
            (&mut self.strayed, other.strayed),
            (&mut self.lower_type, other.lower_type),
            (&mut self.doubtful, other.doubtful),
        ] {
            *total = total.saturating_add(more);
        }
    }
}
