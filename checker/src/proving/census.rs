//! Counts in rectangles, and how many roots the files lack there. The kernel decides both.

use crate::proving::instructions::Engine;
use anyhow::{Result, anyhow};
use mandelcert_cli::{Progress, grouped};
use mandelcert_counting::{Counter, Refusal, Region};
use mandelcert_kernel::{Count, Failure, Set, Shard};

/// The means to count, and the most steps that one count may take.
#[derive(Clone, Copy)]
pub struct Counting {
    pub engine: Engine,
    pub limit: u64,
}

pub fn kind(set: Set) -> (u32, u32) {
    (set.preperiod(), set.period())
}

/// Between the real parts of a shard's first and last point, unless it has none. It reaches as far
/// beyond them as a root can lie, and so holds no root of a shard that rule `join` accepts beside it.
pub fn strip(shard: &Shard) -> Option<Region> {
    let (set, (first, last)) = (shard.summary().set, shard.summary().range?);
    Some(Region::strip(first, last, set.default_radii().location))
}

impl Counting {
    pub fn with<T>(self, progress: &Progress, work: impl FnOnce(&Counter) -> T) -> T {
        let tell = |steps, expected| {
            progress.expect(expected);
            progress.advance(steps);
        };
        self.engine.with_lanes(|lanes| work(&Counter { lanes, limit: self.limit, progress: &tell }))
    }

    /// The count of each kind in one rectangle, with its progress shown.
    pub fn count(self, kinds: &[(u32, u32)], region: &Region) -> Result<Vec<Count>> {
        let progress = Progress::new("count", 0, "steps");
        let counts = self.with(&progress, |counter| counter.count(kinds, region));
        counts.map_err(|refusal| anyhow!(self.explain(refusal, region)))
    }

    /// Why there is no count, and what to do about it.
    pub fn explain(self, refusal: Refusal, region: &Region) -> String {
        let cause = match refusal {
            Refusal::Costly => {
                format!("the count would take over {} steps: raise --limit", grouped(self.limit))
            }
            other => other.to_string(),
        };
        match region.borders_the_axis() {
            true => format!(
                "{cause}; a side on the real axis meets every real root, so a box that is \
                 symmetric about the axis costs far less"
            ),
            false => cause,
        }
    }

    /// How many roots of a rectangle the shards lack: `upper` has roots in it, and `lower` has
    /// conjugates. If a point is too near a side to tell, the rectangle grows to take it in.
    pub fn missing(self, count: &Count, set: Set, [upper, lower]: &[Shard; 2]) -> Result<Count> {
        let verdict = match count.missing_from(upper, lower) {
            Err(Failure::Outside) => {
                let margin = 2 * set.default_radii().location;
                let wider = Region::around(&count.census().rectangle, margin);
                self.count(&[kind(set)], &wider)?[0].missing_from(upper, lower)
            }
            verdict => verdict,
        };
        Ok(verdict?)
    }
}
