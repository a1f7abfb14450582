//! Sorts the points of a stretch, by way of words that are far quicker to sort.

use mandelcert_kernel::Point;

/// The least and the greatest.
pub fn extremes(values: impl Iterator<Item = u128>) -> (u128, u128) {
    values.fold((u128::MAX, 0), |(least, greatest), x| (x.min(least), x.max(greatest)))
}

/// Fills `sorted` with the places under `count` that have a point, in the order of their points.
/// Returns those whose point is also at another place.
#[inline]
pub fn sort_places(
    count: usize,
    point: impl Fn(usize) -> Option<Point>,
    sorted: &mut Vec<u64>,
) -> Vec<usize> {
    let (left, right) = extremes((0..count).filter_map(&point).map(|point| point.re));
    let spare = right.saturating_sub(left).leading_zeros().min(127);
    // A word has the leading bits of Re that differ, then the place.
    let mask = count.next_power_of_two() as u64 - 1;
    let word = |place: usize| {
        point(place).map(|point| ((point.re - left) << spare >> 64) as u64 & !mask | place as u64)
    };
    sorted.clear();
    sorted.extend((0..count).filter_map(word));
    sorted.sort_unstable();
    let (place, mut shared) = (|word: &u64| (word & mask) as usize, Vec::new());
    for alike in sorted.chunk_by_mut(|a, b| a ^ b <= mask).filter(|alike| alike.len() > 1) {
        alike.sort_unstable_by_key(|word| point(place(word)));
        let same = alike.chunk_by(|a, b| point(place(a)) == point(place(b)));
        shared.extend(same.filter(|same| same.len() > 1).flatten().map(place));
    }
    sorted.iter_mut().for_each(|word| *word &= mask);
    shared
}
