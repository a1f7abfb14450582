//! Steps 5 and 6: the roots are distinct, and they are all there.

use crate::{Failure, Point, Radii, Root, Set, failure::require};
use std::{collections::VecDeque, marker::PhantomData};

/// The figures of a list of points. Plain data: only inside a [`Shard`] is it a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summary {
    /// The set that the roots belong to.
    pub set: Set,
    /// Points whose root is real.
    pub real: u64,
    /// Points whose root is not. Each stands for its conjugate too.
    pub non_real: u64,
    /// The first and the last point, unless there is none.
    pub range: Option<(Point, Point)>,
    /// Any two points are at least this many grid steps apart in the sup norm, and so is a
    /// non-real point from any conjugate.
    pub separation: u128,
    /// The weakest radii proved. With no point, the strongest that can be written.
    pub radii: Radii,
}

impl Summary {
    /// The number of roots in the whole plane.
    pub fn roots(&self) -> u128 {
        u128::from(self.real).strict_add(2u128.strict_mul(u128::from(self.non_real)))
    }

    fn empty(set: Set, separation: u128) -> Summary {
        let radii = Radii { location: 0, basin: u128::MAX };
        Summary { set, real: 0, non_real: 0, range: None, separation, radii }
    }
}

/// Rule `distinct`: open disks of radius r whose centres are 2r apart are disjoint, and no r in a
/// shard exceeds the set's default.
fn least_separation(set: Set) -> u128 {
    2u128.strict_mul(set.default_radii().location)
}

/// The heights of no root: an empty interval.
const NO_HEIGHTS: (u128, u128) = (u128::MAX, 0);

fn widest(a: (u128, u128), b: (u128, u128)) -> (u128, u128) {
    (a.0.min(b.0), a.1.max(b.1))
}

/// Step 5 within one list (rule `distinct`). It takes the roots in order, in bounded memory.
#[derive(Debug)]
pub struct Tally {
    summary: Summary,
    heights: (u128, u128),
    default_radii: Radii,
    /// The last point, and the earlier ones whose Re is less than the separation from its Re.
    window: VecDeque<Point>,
}

impl Tally {
    /// The most points whose real parts may all lie within the separation.
    pub const WINDOW: usize = 1024;

    /// An empty list. `separation` can strengthen the claim, and never weakens it.
    pub fn new(set: Set, separation: u128) -> Tally {
        let summary = Summary::empty(set, separation.max(least_separation(set)));
        let (heights, default_radii) = (NO_HEIGHTS, set.default_radii());
        Tally { summary, heights, default_radii, window: VecDeque::new() }
    }

    /// Adds the next root (rule `distinct`). After a failure the list is as it was.
    #[inline]
    pub fn push(&mut self, root: &Root) -> Result<(), Failure> {
        let (z, summary) = (root.point(), &mut self.summary);
        let separation = summary.separation;
        require(root.set() == summary.set, Failure::OtherSet)?;
        require(root.radii().implies(self.default_radii), Failure::WeakClaim)?;
        if let Some((_, last)) = summary.range {
            require(last < z, Failure::Order(last))?;
        }
        // The conjugate of another point is no nearer than that point, as both have Im >= 0.
        require(root.is_real() || z.im.saturating_mul(2) >= separation, Failure::Conjugate)?;

        // Re never decreases, so a point that is far enough to the left is so for good.
        let passed = self.window.partition_point(|w| z.re.strict_sub(w.re) >= separation);
        for w in self.window.range(passed..) {
            require(z.im.abs_diff(w.im) >= separation, Failure::Separation(*w))?;
        }
        require(self.window.len().strict_sub(passed) < Tally::WINDOW, Failure::Crowded)?;
        self.window.drain(..passed);
        self.window.push_back(z);

        // A real root has the height 0. Any other is less than r from its point, and Im z > r.
        let (is_real, r) = (root.is_real(), root.radii().location);
        let heights = if is_real { (0, 0) } else { (z.im.strict_sub(r), z.im.strict_add(r)) };
        self.heights = widest(self.heights, heights);
        summary.real = summary.real.strict_add(u64::from(is_real));
        summary.non_real = summary.non_real.strict_add(u64::from(!is_real));
        summary.range = Some((summary.range.map_or(z, |(first, _)| first), z));
        summary.radii = summary.radii.weakest(root.radii());
        Ok(())
    }

    /// The verdict on the roots that were accepted.
    pub fn finish(self) -> Shard {
        Shard { summary: self.summary, heights: self.heights, basis: PhantomData }
    }
}

/// Marks a verdict whose every root the kernel proved in this process.
#[derive(Clone, Copy, Debug)]
pub enum Proved {}

/// Marks a verdict that holds provided that the summaries given to [`Shard::attested`] are true.
#[derive(Clone, Copy, Debug)]
pub enum Attested {}

/// The verdict on a list: its points stand for distinct roots of the set, as its summary says.
#[derive(Clone, Copy, Debug)]
pub struct Shard<Basis = Proved> {
    summary: Summary,
    /// Rule `heights`: the imaginary part of every root lies between these, in steps.
    pub(crate) heights: (u128, u128),
    basis: PhantomData<Basis>,
}

impl Shard<Attested> {
    /// Takes someone's word for a shard, such as a signed report's (rule `attested`). The type of
    /// every verdict that follows from it says so.
    pub fn attested(summary: Summary) -> Result<Self, Failure> {
        let is_sound = |(first, last): (Point, Point)| first <= last && summary.roots() > 0;
        require(summary.range.map_or(summary.roots() == 0, is_sound), Failure::Summary)?;
        require(summary.separation >= least_separation(summary.set), Failure::Summary)?;
        require(summary.radii.implies(summary.set.default_radii()), Failure::WeakClaim)?;
        // No member is over 2 from 0.
        Ok(Shard { summary, heights: (0, 1u128 << 127), basis: PhantomData })
    }
}

impl<Basis> Shard<Basis> {
    /// What was proved.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Step 5 across shards, given in any order (rule `join`): one verdict for them all.
    pub fn join(set: Set, shards: &[Self]) -> Result<Self, Failure> {
        let mut by_content: Vec<_> = shards.iter().map(Shard::summary).enumerate().collect();
        by_content.sort_by_key(|(_, part)| part.range);
        let mut whole = Summary::empty(set, u128::MAX);
        let mut previous = None;
        for (index, part) in by_content {
            require(part.set == set, Failure::OtherSet)?;
            whole.separation = whole.separation.min(part.separation);
            let Some((first, last)) = part.range else { continue };
            if let Some((before, end, separation)) = previous {
                // Saturation gives 0, and every separation is positive.
                let gap = first.re.saturating_sub(end);
                require(gap >= part.separation.max(separation), Failure::Overlap(before, index))?;
            }
            previous = Some((index, last.re, part.separation));
            // Distinct roots cannot outnumber the set. This also keeps the sums within 64 bits.
            let roots = whole.roots().strict_add(part.roots());
            require(roots <= u128::from(set.count()), Failure::Count(roots, set.count()))?;
            whole.real = whole.real.strict_add(part.real);
            whole.non_real = whole.non_real.strict_add(part.non_real);
            whole.range = Some((whole.range.map_or(first, |(first, _)| first), last));
            whole.radii = whole.radii.weakest(part.radii);
        }
        let heights = shards.iter().map(|shard| shard.heights).fold(NO_HEIGHTS, widest);
        Ok(Shard { summary: whole, heights, basis: PhantomData })
    }

    /// Step 6 (rule `complete`): as many distinct roots as the set has are all of it.
    pub fn complete(self) -> Result<Complete<Basis>, Failure> {
        let (found, expected) = (self.summary.roots(), self.summary.set.count());
        require(found == u128::from(expected), Failure::Count(found, expected))?;
        Ok(Complete(self))
    }
}

/// The verdict on a set: the points, with their conjugates, stand for each of its roots once.
#[derive(Clone, Copy, Debug)]
pub struct Complete<Basis = Proved>(Shard<Basis>);

impl<Basis> Complete<Basis> {
    /// What was proved.
    pub fn summary(&self) -> &Summary {
        self.0.summary()
    }
}
