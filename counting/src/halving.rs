//! Once round a contour: a piece that cannot be followed whole is halved, and the rest are joined.

use crate::survey;
use crate::trial::{Trial, halves};
use mandelcert_kernel::{Piece, Stretch};
use rug::Integer;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// A contour that takes more pieces than this is worth a survey.
const PIECES_BEFORE_SURVEY: u64 = 4096;

/// Why a contour was not followed to its end.
pub enum Halt {
    /// This piece is too short to halve, so a root lies on it or all but.
    Stuck(Piece),
    /// It needs more steps than are allowed, or the count is cancelled.
    Costly,
}

/// The steps that one count may take, over all its contours.
pub struct Budget<'a> {
    pub limit: u64,
    pub spent: AtomicU64,
    /// Is told of steps that are done, and how many are now expected in all.
    pub progress: &'a (dyn Fn(u64, u64) + Sync),
    pub is_cancelled: &'a (dyn Fn() -> bool + Sync),
}

impl Budget<'_> {
    /// Counts steps as spent, and gives the sum so far.
    pub fn spend(&self, steps: u64) -> u64 {
        let add = |sum: u64| Some(sum.saturating_add(steps));
        self.spent
            .fetch_update(Relaxed, Relaxed, add)
            .map_or(u64::MAX, |sum| sum.saturating_add(steps))
    }
}

/// Parts of a contour that follow each other. Only neighbours that are both done are joined.
enum Part<'a> {
    Done(Stretch<'a>),
    /// The next of the pieces that are left.
    Left,
}

struct Walk<'a> {
    trial: &'a Trial<'a>,
    budget: &'a Budget<'a>,
    /// What the budget had spent at the start.
    before: u64,
    pieces: AtomicU64,
    surveyed: AtomicBool,
    /// What the budget will have spent at the end, by the survey.
    expected: AtomicU64,
    /// Where the first piece that is known to be stuck starts.
    stuck: Mutex<Option<Integer>>,
}

/// The stretch once round. It uses the current pool of threads, and ends alike on any number.
pub fn go_round<'a>(trial: &'a Trial<'a>, budget: &'a Budget<'a>) -> Result<Stretch<'a>, Halt> {
    let (pieces, surveyed, expected, stuck) = Default::default();
    let before = budget.spent.load(Relaxed);
    let walk = Walk { trial, budget, before, pieces, surveyed, expected, stuck };
    walk.finish(vec![Part::Left], vec![trial.whole()])
}

fn joined<'a>(first: Stretch<'a>, second: Stretch<'a>) -> Stretch<'a> {
    first.join(second).expect("the parts follow each other")
}

fn append<'a>(parts: &mut Vec<Part<'a>>, next: Stretch<'a>) {
    let whole = match parts.pop_if(|last| matches!(last, Part::Done(_))) {
        Some(Part::Done(last)) => joined(last, next),
        _ => next,
    };
    parts.push(Part::Done(whole));
}

impl<'a> Walk<'a> {
    /// Joins the parts into one. `left` has a piece for each that is not done, all of one length.
    fn finish(&self, mut parts: Vec<Part<'a>>, mut left: Vec<Piece>) -> Result<Stretch<'a>, Halt> {
        while !left.is_empty() {
            if left.len() > self.trial.width() {
                return self.in_two(parts, left);
            }
            (parts, left) = self.round(parts, left)?;
        }
        match parts.pop() {
            Some(Part::Done(whole)) => Ok(whole),
            _ => unreachable!("with no piece left, all parts are joined"),
        }
    }

    /// Each half is finished before it grows further, which bounds the memory.
    fn in_two(&self, mut parts: Vec<Part<'a>>, mut left: Vec<Piece>) -> Result<Stretch<'a>, Halt> {
        let later_left = left.split_off(left.len() / 2);
        let mut places = (0..parts.len()).filter(|&place| matches!(parts[place], Part::Left));
        let middle = places.nth(left.len()).expect("each piece has its part");
        let later = parts.split_off(middle);
        let (first, second) =
            rayon::join(|| self.finish(parts, left), || self.finish(later, later_left));
        Ok(joined(first?, second?))
    }

    /// Tries each piece that is left, once.
    fn round(
        &self,
        parts: Vec<Part<'a>>,
        left: Vec<Piece>,
    ) -> Result<(Vec<Part<'a>>, Vec<Piece>), Halt> {
        let (depth, is_last) = (self.trial.depth(&left[0]), self.trial.is_least(&left[0]));
        // The first halt along the contour is the one that counts, so any will do for later parts.
        if self.stuck.lock().expect("no thread panics").as_ref().is_some_and(|at| *at < left[0].0) {
            return Err(Halt::Costly);
        }
        let steps = self.trial.steps(depth).saturating_mul(left.len() as u64);
        self.charge(left.len() as u64, steps)?;
        let mut tried = self.trial.follow(&left, depth).into_iter().zip(left);
        let (mut next, mut still_left) = (Vec::with_capacity(parts.len()), Vec::new());
        for part in parts {
            let Part::Done(stretch) = part else {
                match tried.next().expect("each part has its piece") {
                    (Some(stretch), _) => append(&mut next, stretch),
                    (None, piece) if is_last => return Err(self.stuck_at(piece)),
                    (None, piece) => {
                        next.extend([Part::Left, Part::Left]);
                        still_left.extend(halves(piece));
                    }
                }
                continue;
            };
            append(&mut next, stretch);
        }
        let spent = self.budget.spent.load(Relaxed);
        let pending = self.trial.steps(depth + 1).saturating_mul(still_left.len() as u64);
        (self.budget.progress)(
            steps,
            self.expected.load(Relaxed).max(spent.saturating_add(pending)),
        );
        Ok((next, still_left))
    }

    fn stuck_at(&self, piece: Piece) -> Halt {
        let mut first = self.stuck.lock().expect("no thread panics");
        *first = first.take().into_iter().chain([piece.0.clone()]).min();
        Halt::Stuck(piece)
    }

    /// Pays for pieces before they are tried. Once the work shows to be long, it is surveyed.
    fn charge(&self, pieces: u64, steps: u64) -> Result<(), Halt> {
        let (limit, spent) = (&self.budget.limit, self.budget.spend(steps));
        let is_long = self.pieces.fetch_add(pieces, Relaxed) > PIECES_BEFORE_SURVEY
            || spent - self.before > limit / 16;
        if spent <= *limit && is_long && !self.surveyed.swap(true, Relaxed) {
            let estimate =
                survey::estimate(self.trial, limit - self.before, self.budget.is_cancelled);
            self.expected.store(self.before.saturating_add(estimate), Relaxed);
        }
        let is_over = spent.max(self.expected.load(Relaxed)) > *limit;
        if is_over || (self.budget.is_cancelled)() { Err(Halt::Costly) } else { Ok(()) }
    }
}
