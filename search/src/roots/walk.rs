//! Walks the level line |P| = level, in arcs side by side, and notes where each ray leaves it.

use super::Finder;
use super::batch::Sample;
use super::ladder::{Ladder, Step};
use super::seed::seeds;
use super::statistics::{Statistics, add};
use crate::numbers::{Complex, Position, Rung, modulus};
use std::f64::consts::PI;
use std::ops::Range;

/// The arcs that a range of rays is split into: enough to fill the widest lanes.
const ARCS: u64 = 16;
/// A step is corrected before the next is taken if log P is farther than this from its aim.
const TOLERANCE: f64 = 0.45;
/// An arc is given up after this many corrections in a row.
const MOST_CORRECTIONS: u32 = 12;
/// A rung must resolve this share of a step.
const FINENESS: f64 = 1.0 / 1024.0;
/// Each attempt takes steps half as long as the last, from a higher rung.
const ATTEMPTS: u32 = 3;

/// Where a ray leaves the level line.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub position: Position,
    pub sample: Sample,
    pub rung: Rung,
}

/// The phase of P along a ray.
#[inline(always)]
pub fn phase(ray: u64) -> Complex {
    Complex::new(0.0, if ray.is_multiple_of(2) { 1.0 } else { -1.0 })
}

#[derive(Clone, Copy)]
struct Arc {
    index: usize,
    /// The next ray to reach, and the steps that remain to it.
    ray: u64,
    steps_left: u32,
    /// What P should be here.
    aim: Complex,
    corrections: u32,
}

impl Finder {
    /// The start of each ray, and whether the walk is to be trusted: every arc ended at the seed of
    /// the next, so that none skipped or repeated a turn.
    pub(super) fn walk(
        &self,
        rays: Range<u64>,
        statistics: &mut Statistics,
    ) -> (Vec<Option<Start>>, bool) {
        let length = (rays.end - rays.start).div_ceil(ARCS);
        let mut ends: Vec<_> = rays.clone().step_by(length as usize).collect();
        ends.push(rays.end);
        let seeds = seeds(&self.polynomial, &ends, self.instructions, &mut statistics.seeding);
        let mut starts = vec![None; (rays.end - rays.start) as usize];
        let mut rung = self.first_rung;
        for attempt in 0..ATTEMPTS {
            if self.walk_arcs(&ends, &seeds, rung, 2 << attempt, &mut starts, statistics) {
                return (starts, true);
            }
            rung = rung.next().unwrap_or(rung);
        }
        (starts, false)
    }

    fn walk_arcs(
        &self,
        ends: &[u64],
        seeds: &[Position],
        rung: Rung,
        steps_per_ray: u32,
        starts: &mut [Option<Start>],
        statistics: &mut Statistics,
    ) -> bool {
        let level = self.polynomial.level();
        let angle = PI / f64::from(steps_per_ray);
        let turn = Complex::cis(angle);
        let mut ladder = Ladder::new();
        let arcs = ends.len() - 1;
        for (index, &ray) in ends[..arcs].iter().enumerate() {
            let arc = Arc { index, ray, steps_left: 0, aim: level * phase(ray), corrections: 0 };
            ladder.push(rung, seeds[index], arc);
        }
        let mut joined = 0;
        let evaluations =
            ladder.run(&self.polynomial, self.instructions, |arc, batch, lane, rung| {
                let sample = batch.sample(lane);
                let resolved = sample.reach * FINENESS > rung.resolution();
                // log(aim / P), to third order near 1, and of the right direction elsewhere.
                let error = 2.0 * (arc.aim - sample.value) / (arc.aim + sample.value);
                let on_line = error.norm_sqr() < TOLERANCE * TOLERANCE;
                if !resolved && arc.steps_left == 0 && arc.ray == ends[arc.index] {
                    // This rung has blurred the seed, so the next starts from the seed again.
                    return Step::Climb(seeds[arc.index].offset(&batch.positions.get(lane)));
                }
                let mut by = error;
                if on_line {
                    if arc.steps_left == 0 {
                        let position = batch.positions.get(lane);
                        if arc.ray == ends[arc.index + 1] {
                            let gap =
                                seeds[arc.index + 1].offset(&position) - error * sample.quotient;
                            joined += usize::from(modulus(gap) < 0.25 * sample.reach);
                            return Step::Stop;
                        }
                        starts[(arc.ray - ends[0]) as usize] =
                            Some(Start { position, sample, rung });
                        (arc.ray, arc.steps_left) = (arc.ray + 1, steps_per_ray);
                    }
                    arc.steps_left -= 1;
                    arc.aim *= turn;
                    arc.corrections = 0;
                    by.im += angle;
                } else if arc.corrections == MOST_CORRECTIONS {
                    return Step::Stop;
                } else {
                    arc.corrections += 1;
                    by /= modulus(by).max(1.0);
                }
                by *= sample.quotient;
                if resolved { Step::Move(by) } else { Step::Climb(by) }
            });
        add(&mut statistics.line, &evaluations);
        joined == arcs
    }
}
