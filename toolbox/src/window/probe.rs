//! Tells in a moment that a box holds far too many roots, where their count would be long.

use super::options::Options;
use mandelcert_counting::Region;
use rug::Integer;

/// The most steps for the count of one period.
const STEPS: u64 = 2_000_000;

/// A period under `order` that has over `most` centres in the region, and their number. Higher
/// orders have more roots still, in any box that has many.
pub fn lower_period_with(
    most: u64,
    order: u32,
    region: &Region,
    options: &Options,
) -> Option<(u32, Integer)> {
    let options = Options { limit: STEPS.min(options.limit), ..*options };
    // The count of the first is quick and small, and that of the second is not quick.
    let (mut few, mut costly) = (0, order);
    while few + 1 < costly {
        let period = few.midpoint(costly).min(4 * few + 32);
        match options.counting(|_, _| {}, |counter| counter.window((0, period), region)) {
            Ok(counted) => {
                let members = counted.count().census().members.clone();
                // A half is counted with its mirror image, which may double its centres.
                let centres = members >> u32::from(counted.is_half());
                if centres > most {
                    return Some((period, centres));
                }
                few = period;
            }
            Err(_) => costly = period,
        }
    }
    None
}
