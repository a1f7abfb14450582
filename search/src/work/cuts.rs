//! Where one shard ends and the next begins.
//!
//! The cuts are quantiles of Re along the level line, whose points are spread as the roots are.
//! They depend on the set and the number of shards alone, so independent parts of a merge agree on
//! them, and the shards are the same however the jobs were split.

use crate::numbers::Instructions;
use crate::roots::{Evaluations, Form, Polynomial, seeds};
use mandelcert_kernel::Set;
use rayon::prelude::*;
use std::iter::repeat_n;
use std::ops::RangeInclusive;

/// Enough for shards within about a quarter of their mean, which is half of what the authors'
/// program reads.
const SAMPLES_PER_SHARD: u64 = 128;

/// Whether a ray should end at a real root, as nearly all do close to the tip: doubling its angle
/// never brings it nearer to half a turn than it is itself.
fn ends_on_axis(ray: u64, order: u32) -> bool {
    let from_half =
        |doublings: u32| (((2 * ray + 1) << doublings) % (2 << order)).abs_diff(1 << order);
    (1..order).all(|doublings| from_half(doublings) >= from_half(0))
}

/// The range of Re, in grid steps, of each shard.
pub fn ranges(set: Set, shards: u64) -> Vec<RangeInclusive<u128>> {
    let polynomial = Polynomial::new(set, Form::Simple);
    let samples = if shards == 1 { 0 } else { shards * SAMPLES_PER_SHARD };
    // One ray from each of equal arcs. Its place in the arc is scrambled: rays at simple fractions
    // of a turn end in far corners of the set.
    let ray = |sample: u64| {
        let place = u128::from(sample.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32);
        let scaled = (u128::from(sample) << 32 | place) * u128::from(polynomial.rays());
        ((scaled / u128::from(samples)) >> 32) as u64
    };
    let real_parts = |rays: &[u64]| {
        let seeds = seeds(&polynomial, rays, Instructions::best(), &mut Evaluations::default());
        // A real root takes one ray and any other two, so its ray stands for twice as many points.
        let weights =
            rays.iter().map(|&ray| 1 + usize::from(ends_on_axis(ray, polynomial.order())));
        let weighted = seeds.into_iter().zip(weights);
        weighted.flat_map(|(seed, weight)| repeat_n(seed.to_point().re, weight)).collect::<Vec<_>>()
    };
    let rays: Vec<_> = (0..samples).map(ray).collect();
    let mut re: Vec<_> = rays.par_chunks(1024).flat_map_iter(real_parts).collect();
    re.sort_unstable();

    let start = |shard: u64| re[(re.len() as u64 * shard / shards) as usize].max(1);
    let first = |shard| if shard == 0 { 0 } else { start(shard) };
    let last = |shard| if shard + 1 == shards { u128::MAX } else { start(shard + 1) - 1 };
    (0..shards).map(|shard| first(shard)..=last(shard)).collect()
}
