//! Joins descents that met, so that their root is polished once. A pair that is missed costs only
//! time, and one that is false shows in the tally.

use crate::numbers::{Complex, Position};

/// A ray is compared with this many of those before it that have no partner yet.
const LOOK_BACK: usize = 3;

/// Where a descent in the chart ended, and its last step. Its root is far nearer than that step is
/// long, and every other root far farther.
#[derive(Clone, Copy)]
pub struct Arrival {
    pub offset: Complex,
    pub step: f64,
}

impl Arrival {
    /// That of a ray that has none.
    pub const NONE: Arrival = Arrival { offset: Complex::ZERO, step: f64::NAN };

    #[inline]
    pub fn is_some(&self) -> bool {
        !self.step.is_nan()
    }

    #[inline]
    pub fn meets(&self, other: &Arrival) -> bool {
        (self.offset - other.offset).l1_norm() < self.step + other.step
    }
}

/// Positions near roots, as a batch holds them, and the two rays of each. They may be the same.
#[derive(Default)]
pub struct Approaches {
    pub positions: Vec<Position>,
    pub rays: Vec<[u32; 2]>,
}

impl Approaches {
    #[inline]
    pub fn push(&mut self, position: Position, rays: [u32; 2]) {
        self.positions.push(position);
        self.rays.push(rays);
    }

    /// Takes the pairs among these rays, and returns the others that arrived, in order. Rays do not
    /// cross, so partners nest as brackets do.
    pub fn take_pairs(&mut self, rays: &[u32], arrivals: &[Arrival]) -> Vec<u32> {
        let (mut open, mut lone) = (Vec::<u32>::new(), Vec::new());
        for &ray in rays.iter().filter(|&&ray| arrivals[ray as usize].is_some()) {
            let arrival = &arrivals[ray as usize];
            let met = |other: &u32| arrivals[*other as usize].meets(arrival);
            let Some(back) = open.iter().rev().take(LOOK_BACK).position(met) else {
                open.push(ray);
                continue;
            };
            // Those in between cannot have a partner further on.
            (0..back).for_each(|_| lone.extend(open.pop()));
            let partner = open.pop().expect("it was just met");
            let other = &arrivals[partner as usize];
            let best = if other.step < arrival.step { other } else { arrival };
            self.push(Position::short(best.offset), [partner, ray]);
        }
        lone.append(&mut open);
        lone.sort_unstable();
        lone
    }
}
