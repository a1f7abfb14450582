//! What a count will cost, from a sample of the pieces of each length.

use crate::trial::{Trial, halves};

/// The most pieces of one length that are halved.
const SAMPLE: usize = 64;

/// About how many steps the whole contour takes. It stops as soon as that is over `limit`, or the
/// count is cancelled.
pub fn estimate(trial: &Trial, limit: u64, is_cancelled: &dyn Fn() -> bool) -> u64 {
    // Each piece in hand stands for `weight` pieces.
    let (mut pieces, mut weight, mut steps) = (vec![trial.whole()], 1.0, 0.0);
    let (sample, mut phase) = (SAMPLE.min(trial.width()), 0.0);
    while let Some(first) = pieces.first() {
        let (depth, is_last) = (trial.depth(first), trial.is_least(first));
        steps += weight * pieces.len() as f64 * trial.steps(depth) as f64;
        if is_last || steps > limit as f64 || is_cancelled() {
            break;
        }
        let tried = pieces.chunks(sample).flat_map(|some| trial.follow(some, depth));
        let failed: Vec<_> = tried.zip(&pieces).filter(|(found, _)| found.is_none()).collect();
        // Evenly spaced, from a start that moves by the golden ratio so as to favour no half.
        let kept = failed.len().min(sample);
        let stride = failed.len() as f64 / kept as f64;
        phase = (phase + 0.618_033_988_749_895) % 1.0;
        let chosen = (0..kept).map(|index| failed[((index as f64 + phase) * stride) as usize].1);
        pieces = chosen.cloned().flat_map(halves).collect();
        weight *= stride;
    }
    steps as u64
}
