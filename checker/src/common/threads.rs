//! Work on many files at once, with few results in memory.

use rayon::prelude::*;

/// Each item with its result, in order. The threads work a few items ahead.
pub fn in_order<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
) -> impl Iterator<Item = (&T, R)> {
    let chunks = items.chunks(4 * rayon::current_num_threads());
    chunks.flat_map(move |chunk| chunk.iter().zip(chunk.par_iter().map(&work).collect::<Vec<_>>()))
}
