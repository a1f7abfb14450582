//! Runs many iterations side by side, each on the lowest rung that can resolve its steps.

use super::batch::{Batch, WIDTH};
use super::polynomial::Polynomial;
use crate::numbers::{Complex, Instructions, Position, Rung};

/// What an iteration does after an evaluation.
pub enum Step {
    Move(Complex),
    /// The move, and all that follow, need the next rung. From the last, the iteration is dropped.
    Climb(Complex),
    Stop,
}

/// Iterations that wait for a lane, by rung: where each is, and its state.
pub struct Ladder<T>([Vec<(Position, T)>; Rung::ALL.len()]);

impl<T: Copy> Ladder<T> {
    pub fn new() -> Self {
        Ladder(Default::default())
    }

    #[inline]
    pub fn push(&mut self, rung: Rung, mut position: Position, state: T) {
        if rung == Rung::Binary64 {
            // This rung never touches the lower limbs, so they would go stale.
            position = Position { re: [position.re[0], 0.0, 0.0], im: [position.im[0], 0.0, 0.0] };
        }
        self.0[rung as usize].push((position, state));
    }

    /// Runs every iteration to its end, and returns the evaluations made on each rung. `step` gets
    /// an iteration's state, the batch and its lane in it, and the rung.
    #[inline]
    pub fn run(
        mut self,
        polynomial: &Polynomial,
        instructions: Instructions,
        mut step: impl FnMut(&mut T, &Batch, usize, Rung) -> Step,
    ) -> [u64; Rung::ALL.len()] {
        let mut evaluations = [0; Rung::ALL.len()];
        let mut batch = Batch::new(instructions);
        let mut states = Vec::with_capacity(WIDTH);
        for rung in Rung::ALL {
            let mut waiting = std::mem::take(&mut self.0[rung as usize]).into_iter();
            loop {
                for (position, state) in waiting.by_ref().take(WIDTH - states.len()) {
                    batch.positions.set(states.len(), &position);
                    states.push(state);
                }
                if states.is_empty() {
                    break;
                }
                batch.evaluate(polynomial, rung, states.len());
                evaluations[rung as usize] += states.len() as u64;
                // Backwards, so that the lane that fills a gap has already had its turn.
                for lane in (0..states.len()).rev() {
                    match (step(&mut states[lane], &batch, lane, rung), rung.next()) {
                        (Step::Move(by), _) => {
                            batch.positions.shift(lane, by, rung);
                            continue;
                        }
                        (Step::Climb(by), Some(next)) => {
                            self.push(next, batch.positions.get(lane).moved(by), states[lane]);
                        }
                        _ => {}
                    }
                    states.swap_remove(lane);
                    batch.positions.set(lane, &batch.positions.get(states.len()));
                }
            }
        }
        evaluations
    }
}
