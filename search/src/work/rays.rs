//! Sets of rays.

use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Ranges in order, with a gap between any two. In JSON, the lengths of gaps and ranges in turn.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<u64>", into = "Vec<u64>")]
pub struct Rays(Vec<Range<u64>>);

/// Splits a range into pieces of at most `length`, which differ little.
pub fn pieces(range: Range<u64>, length: u64) -> impl Iterator<Item = Range<u64>> {
    let total = range.end - range.start;
    let step = total.div_ceil(total.div_ceil(length).max(1)).max(1);
    range.clone().step_by(step as usize).map(move |start| start..range.end.min(start + step))
}

impl FromIterator<Range<u64>> for Rays {
    fn from_iter<I: IntoIterator<Item = Range<u64>>>(ranges: I) -> Rays {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|range| !range.is_empty()).collect();
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|next, last| {
            let touches = next.start <= last.end;
            if touches {
                last.end = last.end.max(next.end);
            }
            touches
        });
        ranges.shrink_to_fit();
        Rays(ranges)
    }
}

impl From<Range<u64>> for Rays {
    fn from(range: Range<u64>) -> Rays {
        std::iter::once(range).collect()
    }
}

impl From<Vec<u64>> for Rays {
    fn from(lengths: Vec<u64>) -> Rays {
        let range = |at: &mut u64, &[gap, length]: &[u64; 2]| {
            let start = at.saturating_add(gap);
            *at = start.saturating_add(length);
            Some(start..*at)
        };
        lengths.as_chunks().0.iter().scan(0, range).collect()
    }
}

impl From<Rays> for Vec<u64> {
    fn from(rays: Rays) -> Vec<u64> {
        let ends = rays.iter().flat_map(|range| [range.start, range.end]);
        ends.scan(0, |at, end| Some(end - std::mem::replace(at, end))).collect()
    }
}

impl Rays {
    pub fn iter(&self) -> impl Iterator<Item = Range<u64>> {
        self.0.iter().cloned()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> u64 {
        self.iter().map(|range| range.end - range.start).sum()
    }

    /// The ranges that have a ray in `range`.
    fn meeting(&self, range: Range<u64>) -> impl Iterator<Item = &Range<u64>> {
        let first = self.0.partition_point(|ours| ours.end <= range.start);
        self.0[first..].iter().take_while(move |ours| ours.start < range.end)
    }

    pub fn meets(&self, range: Range<u64>) -> bool {
        self.meeting(range).next().is_some()
    }

    pub fn with(&self, other: &Rays) -> Rays {
        self.iter().chain(other.iter()).collect()
    }

    pub fn without(&self, other: &Rays) -> Rays {
        let mut left = Vec::new();
        for Range { mut start, end } in self.iter() {
            for hole in other.meeting(start..end) {
                left.push(start..hole.start);
                start = hole.end;
            }
            left.push(start..end);
        }
        left.into_iter().collect()
    }

    /// The same arcs, for a polynomial that has `factor` times as many rays.
    pub fn finer(&self, factor: u64) -> Rays {
        self.iter().map(|range| range.start * factor..range.end * factor).collect()
    }

    /// The inverse of [`Rays::finer`], rounded outwards.
    pub fn coarser(&self, factor: u64) -> Rays {
        self.iter().map(|range| range.start / factor..range.end.div_ceil(factor)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rays(mask: u64) -> Rays {
        (0..7).rev().filter(|bit| mask >> bit & 1 == 1).map(|bit| bit..bit + 1).collect()
    }

    #[test]
    fn they_behave_as_sets() {
        for a in 0..128 {
            assert_eq!(Rays::from(Vec::from(rays(a))), rays(a));
            assert_eq!(rays(a).len(), u64::from(a.count_ones()));
            assert_eq!(rays(a).meets(2..5), a & 0b11100 != 0);
            for b in 0..128 {
                assert_eq!(rays(a).with(&rays(b)), rays(a | b));
                assert_eq!(rays(a).without(&rays(b)), rays(a & !b));
            }
        }
    }
}
