//! Steps 1 to 4: the proof of one point.

use crate::bound::Bound;
use crate::disk::Disk;
use crate::failure::require;
use crate::fixed::Fixed;
use crate::long::Long;
use crate::orbit::Orbit;
use crate::short::Short;
use crate::{Failure, GRID_BITS, Point, Radii, Set};
use rug::Float;
use rug::float::Round::Down;

/// The verdict on a point z with radii r and e: P has exactly one root in D(z, e); it is simple,
/// belongs to the set, and lies less than r from z; and Newton's method converges to it from all
/// of D(z, e).
#[derive(Clone, Copy, Debug)]
pub struct Root {
    set: Set,
    point: Point,
    radii: Radii,
}

impl Root {
    /// The set that the root belongs to.
    pub fn set(&self) -> Set {
        self.set
    }

    /// z.
    pub fn point(&self) -> Point {
        self.point
    }

    /// r and e.
    pub fn radii(&self) -> Radii {
        self.radii
    }

    /// Step 4 (rule `real`). If Im z <= r, the root's conjugate, also a root, is within 3r < e of
    /// z, so the two are one. Otherwise D(z, r) misses the real axis.
    pub fn is_real(&self) -> bool {
        self.point.im <= self.radii.location
    }
}

/// The numbers that a proof is first tried in. Whatever fails is tried again in MPFR with 511 bits
/// for the orbit and 191 for the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    /// The orbit in 168-bit fixed point; radii and the derivative in binary64.
    Fixed,
    /// Every number in MPFR: 127 or 191 bits for the orbit, and 63 for the rest.
    Mpfr,
}

/// Proves points one by one, and allocates nothing while it does. Make one for each thread.
pub struct Prover {
    quick: Vec<Box<dyn Attempt>>,
    last: Proof<Float>,
}

impl Prover {
    /// A prover for any set.
    pub fn new(arithmetic: Arithmetic) -> Prover {
        let mpfr = |bits| Box::new(Proof::<Float>::new(bits, 63));
        let quick: Vec<Box<dyn Attempt>> = match arithmetic {
            Arithmetic::Fixed => vec![Box::new(Proof::<Fixed>::new(0, 0))],
            Arithmetic::Mpfr => vec![mpfr(127), mpfr(191)],
        };
        Prover { quick, last: Proof::new(511, 191) }
    }

    /// Steps 1 to 3. `hint` is how many bits after the point the orbit is thought to need, or 0.
    /// It only lets the prover skip attempts that would be too short.
    pub fn prove(
        &mut self,
        set: Set,
        point: Point,
        radii: Radii,
        hint: u32,
    ) -> Result<Root, Failure> {
        let mut long_enough = self.quick.iter_mut().filter(|proof| proof.accuracy() >= hint);
        if !long_enough.any(|proof| proof.attempt(set, point, radii).is_ok()) {
            self.last.attempt(set, point, radii)?;
        }
        Ok(Root { set, point, radii })
    }
}

/// The proof, with its arithmetic hidden.
pub trait Attempt: Send {
    fn accuracy(&self) -> u32;
    fn attempt(&mut self, set: Set, z: Point, radii: Radii) -> Result<(), Failure>;
}

/// Room for the proof in one arithmetic at one precision.
pub struct Proof<L: Long> {
    orbit: Orbit<L>,
    value: Disk<L::Short>,
    slope: Disk<L::Short>,
    r_upper: Bound<L::Short>,
    r_lower: L::Short,
    upper: Bound<L::Short>,
    lower: L::Short,
}

impl<L: Long> Proof<L> {
    pub fn new(long_bits: u32, short_bits: u32) -> Self {
        Proof {
            orbit: Orbit::new(long_bits, short_bits),
            value: Disk::zero(short_bits),
            slope: Disk::zero(short_bits),
            r_upper: Bound::zero(short_bits),
            r_lower: Short::zero(short_bits),
            upper: Bound::zero(short_bits),
            lower: Short::zero(short_bits),
        }
    }

    /// Step 1 (rule `location`, Theorem 6): r (|d| - s) > |P(z)|, where D(d, s) holds P'.
    fn location(&mut self) -> bool {
        let least_change = self.slope.lower(&mut self.lower, &mut self.orbit.rounding);
        least_change.mul(&self.r_lower, Down);
        *least_change > *self.value.upper(&mut self.upper).get()
    }

    /// Step 2 (rule `basin`, Theorem 7): |d| > 5s, that is, |d| - s > 4s.
    fn basin(&mut self) -> bool {
        let s = &self.slope.radius;
        let least_slope = self.slope.lower(&mut self.lower, &mut self.orbit.rounding);
        *least_slope > *self.upper.set_sum(s, s).double().get()
    }

    /// Step 3 (rule `exact type`): |Q(z)| > r sup |Q'|, so Q has no zero in D(z, r).
    fn excluded(&mut self) -> bool {
        let greatest_change = self.slope.upper(&mut self.upper).mul(&self.r_upper);
        *self.value.lower(&mut self.lower, &mut self.orbit.rounding) > *greatest_change.get()
    }
}

impl<L: Long> Attempt for Proof<L> {
    fn accuracy(&self) -> u32 {
        self.orbit.accuracy()
    }

    fn attempt(&mut self, set: Set, z: Point, radii: Radii) -> Result<(), Failure> {
        // Rule `radii`: steps 2 and 4 need e > 3r, and it puts D(z, r) inside D(z, e).
        require(radii.basin > radii.location.saturating_mul(3), Failure::Radii)?;
        self.r_upper.set_steps(radii.location);
        self.r_lower.set_scaled(radii.location, -(GRID_BITS as i32), Down);
        self.orbit.follow(z, radii.basin, set.order())?;

        self.orbit.enclose((set.order(), set.preperiod()), &mut self.value, &mut self.slope);
        // The basin goes first: it shows that |d| - s > 0, so that the product in `location` grows
        // with r and is safe to round down. Too wide a basin is also named for what it is.
        require(self.basin(), Failure::Basin)?;
        require(self.location(), Failure::Location)?;

        for (i, j) in set.lower_types() {
            self.orbit.enclose((i, j), &mut self.value, &mut self.slope);
            require(self.excluded(), Failure::ExactType(i, j))?;
        }
        Ok(())
    }
}

#[cfg(test)]
#[path = "tests/inequalities.rs"]
pub mod tests;
