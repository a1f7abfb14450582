//! Finds the rays that may end in a strip of Re, by bisecting the external angle.
//!
//! An arc has a landmark on its middle ray, about as far from the set as the arc is wide. Its size is
//! the distance from there to the landmark of its twin half, and its roots lie within some multiple of
//! that. The multiple is a heuristic: the count is what proves.

use super::rays::Rays;
use crate::numbers::{GRID_STEP, Instructions, Position};
use crate::roots::{Evaluations, Form, Polynomial, seeds};
use mandelcert_kernel::Set;
use rayon::prelude::*;
use std::ops::RangeInclusive;

/// An arc of p_k is dropped if its landmark is this times k sizes outside the strip. Most arcs reach
/// 2 sizes far, and the worst that are known, near the cusp, 1.2 k.
pub const MARGIN: f64 = 1.5;
/// An arc is taken whole if its landmark is this many sizes inside. That can only waste time.
const INSIDE: f64 = 6.0;
/// Halving an arc of this many rays costs as much as it saves.
pub const LEAF: u64 = 32;

/// The rays of the set's simple polynomial that may end in `strip`.
pub fn reach(
    set: Set,
    strip: &RangeInclusive<u128>,
    margin: f64,
    instructions: Instructions,
) -> Rays {
    let all = Polynomial::new(set, Form::Simple).rays();
    if strip.is_empty() {
        return Rays::default();
    }
    if *strip == (0..=u128::MAX) {
        return (0..all).into();
    }
    // How far a landmark is inside the strip. The outer strips have no outer edge.
    let inside = |landmark: Position| {
        let re = landmark.to_point().re;
        let beyond = |a: u128, b: u128| if a < b { -((b - a) as f64) } else { (a - b) as f64 };
        let left = if *strip.start() == 0 { f64::MAX } else { beyond(re, *strip.start()) };
        let right = if *strip.end() == u128::MAX { f64::MAX } else { beyond(*strip.end(), re) };
        left.min(right) * GRID_STEP
    };
    reach_into(set, inside, margin, instructions)
}

/// Likewise for any part of the upper half plane. `inside` says how far a point is inside it.
pub fn reach_into(
    set: Set,
    inside: impl Fn(Position) -> f64 + Sync,
    margin: f64,
    instructions: Instructions,
) -> Rays {
    let all = Polynomial::new(set, Form::Simple).rays();
    let in_sizes = |halves: &[Position; 2]| {
        let size = halves[0].offset(&halves[1]).norm_sqr().sqrt();
        halves.map(|landmark| inside(landmark) / size)
    };
    let (mut taken, mut open, mut length) = (Vec::new(), vec![0], all);
    while length > LEAF {
        length /= 2;
        let halves: Vec<_> = open.drain(..).flat_map(|arc| [2 * arc, 2 * arc + 1]).collect();
        // The rays of p_k are the middles of 2^(k-1) equal arcs.
        let k = Set::hyp((all / length).ilog2() + 1).expect("k is under the set's order");
        let polynomial = Polynomial::new(k, Form::Simple);
        let depths = |arcs: &[u64]| {
            let landmarks = seeds(&polynomial, arcs, instructions, &mut Evaluations::default());
            landmarks.as_chunks().0.iter().flat_map(in_sizes).collect::<Vec<_>>()
        };
        let depths: Vec<_> = halves.par_chunks(256).flat_map_iter(depths).collect();
        for (arc, depth) in halves.into_iter().zip(depths) {
            if depth > INSIDE {
                taken.push(arc * length..(arc + 1) * length);
            } else if depth >= -margin * f64::from(k.period()) || depth.is_nan() {
                open.push(arc);
            }
        }
    }
    taken.into_iter().chain(open.iter().map(|arc| arc * length..(arc + 1) * length)).collect()
}
