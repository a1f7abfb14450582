//! Sets of rays.

use std::ops::Range;

/// Ranges in order, with a gap between any two.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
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

impl Rays {
    pub fn iter(&self) -> impl Iterator<Item = Range<u64>> {
        self.0.iter().cloned()
    }

    pub fn len(&self) -> u64 {
        self.iter().map(|range| range.end - range.start).sum()
    }

    /// The ranges that have a ray in `range`.
    fn meeting(&self, range: Range<u64>) -> impl Iterator<Item = &Range<u64>> {
        let first = self.0.partition_point(|ours| ours.end <= range.start);
        self.0[first..].iter().take_while(move |ours| ours.start < range.end)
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
            assert_eq!(rays(a).len(), u64::from(a.count_ones()));
            for b in 0..128 {
                assert_eq!(rays(a).without(&rays(b)), rays(a & !b));
            }
        }
    }
}
