//! From near a root to within about a grid step of it, by Newton's method up the ladder.

use super::Finder;
use super::batch::Sample;
use super::ladder::{Ladder, Step};
use super::statistics::{Statistics, add};
use crate::numbers::{GRID_STEP, Position, Rung, two_to};
use mandelcert_kernel::Point;

/// The relative error of a derivative, which is kept in binary64 on every rung.
const SLOPE_ERROR: f64 = two_to(-50);
/// Near enough that rounding to the grid nearly always gives the nearest point.
const GOAL: f64 = GRID_STEP / 16.0;
const MOST_STEPS: u32 = 30;

/// A point from which Newton's method converges quadratically.
#[derive(Clone, Copy, Debug)]
pub struct Approach {
    pub position: Position,
    /// About how far the root is.
    pub error: f64,
    /// About |P'' / 2P'|: a Newton step leaves this times the square of the error.
    curvature: f64,
    rung: Rung,
}

fn error_after(step: f64, curvature: f64) -> f64 {
    (curvature * step + SLOPE_ERROR) * step
}

/// Whether the next step from `error` belongs on a higher rung: this one has no more to give, or
/// that step can be the last.
fn outgrows(rung: Rung, error: f64, curvature: f64) -> bool {
    error < 4.0 * rung.resolution() || error_after(error, curvature) < GOAL
}

impl Approach {
    /// One Newton step on from `position`, where P is `sample`.
    #[inline]
    pub fn new(position: Position, sample: &Sample, curvature: f64, rung: Rung) -> Approach {
        let error = error_after(sample.reach, curvature) + rung.resolution();
        Approach { position: position.moved(-sample.quotient), error, curvature, rung }
    }
}

impl Finder {
    /// A grid point for each approach, or `None` where Newton's method did not converge.
    pub(super) fn polish(
        &self,
        approaches: &[Approach],
        statistics: &mut Statistics,
    ) -> Vec<Option<Point>> {
        let mut ladder = Ladder::new();
        for (index, &Approach { position, error, curvature, rung }) in approaches.iter().enumerate()
        {
            let next = rung.next().filter(|_| outgrows(rung, error, curvature));
            ladder.push(next.unwrap_or(rung), position, (index, curvature, 0));
        }
        let mut points = vec![None; approaches.len()];
        let simple = self.polynomial.main.into();
        let evaluations = ladder.run(&simple, self.instructions, |state, batch, lane, rung| {
            let (index, curvature, steps) = state;
            let sample = batch.sample(lane);
            let (by, error) = (-sample.quotient, error_after(sample.reach, *curvature));
            *steps += 1;
            match rung.next() {
                None if error < GOAL => {
                    points[*index] = Some(batch.positions.get(lane).moved(by).to_point());
                    Step::Stop
                }
                None if *steps > MOST_STEPS => Step::Stop,
                Some(_) if *steps > MOST_STEPS / 4 || outgrows(rung, error, *curvature) => {
                    Step::Climb(by)
                }
                _ => Step::Move(by),
            }
        });
        add(&mut statistics.polishing, &evaluations);
        points
    }
}
