//! Counts in rectangles, and how many roots the files lack there. The kernel decides both.

use crate::common::places;
use crate::proving::inside::{Parts, Sieve, widened};
use crate::proving::instructions::Engine;
use anyhow::{Context, Result, anyhow};
use mandelcert_cli::Progress;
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
        let (lanes, limit) = (self.engine.counting_lanes(), self.limit);
        work(&Counter { lanes, limit, progress: &tell, is_cancelled: &|| false })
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
            Refusal::Costly => places::costly(self.limit),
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

    /// How many roots of a rectangle its parts lack. If a point is too near a side to tell, the
    /// rectangle is widened to take it in.
    pub fn missing(self, count: &Count, set: Set, [exact, wide]: &Parts<Shard>) -> Result<Count> {
        match count.missing_from(&exact[0], &exact[1]) {
            Err(Failure::Outside) => {}
            verdict => return Ok(verdict?),
        }
        let wider = widened(set, &count.census().rectangle);
        let count = self.count(&[kind(set)], &Region::of(&wider))?.remove(0);
        // If the count has moved a side, a root that seems missing may only have been passed over.
        let has_moved = Sieve::new(set, &count.census().rectangle) != Sieve::new(set, &wider);
        let verdict = count.missing_from(&wide[0], &wide[1]).ok();
        verdict.filter(|rest| rest.census().missing == 0 || !has_moved).with_context(|| {
            format!("{set}: roots lie too near a side of the box to tell on which side: move it")
        })
    }
}
