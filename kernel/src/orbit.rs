//! Enclosures of p_k(z), and of p_k' on the basin disk D(z, e), from one orbit (rule `orbit`).

use crate::bound::Bound;
use crate::disk::{Disk, Rounding};
use crate::failure::require;
use crate::long::Long;
use crate::short::Short;
use crate::{Failure, Point, Set};
use rug::float::Round::Down;

/// What is known of one p_k.
#[derive(Clone)]
pub struct Term<L: Long> {
    /// The centre w = re + i im.
    pub re: L,
    pub im: L,
    /// At least |w|.
    pub size: Bound<L::Short>,
    /// At least |p_k(z) - w|.
    pub error: Bound<L::Short>,
    /// At least |p_k(c) - w| for every c in D(z, e).
    pub spread: Bound<L::Short>,
    /// Holds p_k(c) for every c in D(z, e).
    pub value: Disk<L::Short>,
    /// Holds p_k'(c) for every c in D(z, e).
    pub slope: Disk<L::Short>,
}

/// The terms p_0, p_1, ... at one point, and room for the work. p_0 = 0 is exact and never changes.
pub struct Orbit<L: Long> {
    pub terms: Vec<Term<L>>,
    pub rounding: Rounding<L::Short>,
    /// 8 errors of a long operation. In one step the real part suffers five (two squares, their
    /// difference, the sum, and z itself) and the imaginary part four (a doubled product, the sum,
    /// and z), and sqrt(5^2 + 4^2) < 8. A difference of two terms suffers sqrt(2).
    long_error: Bound<L::Short>,
    /// At most 4.
    escape: L::Short,
    /// e + `long_error`.
    step_spread: Bound<L::Short>,
    twice_size: Bound<L::Short>,
    z: (L, L),
    scratch: (L, L),
}

impl<L: Long> Orbit<L> {
    pub fn new(long_bits: u32, short_bits: u32) -> Self {
        let (long, bound) = (L::zero(long_bits), Bound::zero(short_bits));
        let zero = Term {
            re: long.clone(),
            im: long.clone(),
            size: bound.clone(),
            error: bound.clone(),
            spread: bound.clone(),
            value: Disk::zero(short_bits),
            slope: Disk::zero(short_bits),
        };
        let mut escape = L::Short::zero(short_bits);
        escape.set_scaled(4, 0, Down);
        Orbit {
            terms: vec![zero; Set::MAX_ORDER as usize + 1],
            rounding: Rounding::new(short_bits),
            long_error: Bound::constant(short_bits, 8, long.error_exponent()),
            escape,
            step_spread: bound.clone(),
            twice_size: bound,
            z: (long.clone(), long.clone()),
            scratch: (long.clone(), long),
        }
    }

    /// The bits after the point that one step keeps.
    pub fn accuracy(&self) -> u32 {
        self.z.0.error_exponent().unsigned_abs()
    }

    /// Rule `orbit`: computes the terms up to p_`order`, at z and on D(z, `basin` grid steps).
    pub fn follow(&mut self, z: Point, basin: u128, order: u32) -> Result<(), Failure> {
        L::set_point(&mut self.z.0, &mut self.z.1, z);
        self.step_spread.set_steps(basin).add(&self.long_error);
        for k in 1..=order as usize {
            let (done, rest) = self.terms.split_at_mut(k);
            let (old, new) = (&done[k - 1], &mut rest[0]);

            // The centre: w^2 + z.
            new.re.set_product(&old.re, &old.re);
            self.scratch.0.set_product(&old.im, &old.im);
            new.re.sub(&self.scratch.0);
            new.re.add(&self.z.0);
            new.im.set_product(&old.re, &old.im);
            new.im.double();
            new.im.add(&self.z.1);

            // For |h| <= t, |(w + h)^2 - w^2| <= (2 |w| + t) t. On D(z, e), c adds e.
            let twice_size = self.twice_size.set_sum(&old.size, &old.size);
            new.error.set_sum(twice_size, &old.error).mul(&old.error).add(&self.long_error);
            new.spread.set_sum(twice_size, &old.spread).mul(&old.spread).add(&self.step_spread);

            // p_k' = 2 p_(k-1) p_(k-1)' + 1.
            new.slope.set_chain(&old.value, &old.slope, &mut self.rounding);

            // The short disk holds w, and then all that lies within `spread` of w.
            new.value.set_long(&new.re, &new.im, &mut self.rounding);
            new.value.upper(&mut new.size);
            new.value.radius.add(&new.spread);

            // With |w| <= 4, and each part of z at most 4, the next step's results are under 32.
            require(*new.size.get() <= self.escape, Failure::Escapes)?;
        }
        Ok(())
    }

    /// Rule `enclose`: for Q = p_i - p_j, `value` comes to hold Q(z), and `slope` to hold Q' on all
    /// of D(z, e).
    pub fn enclose(
        &mut self,
        (i, j): (u32, u32),
        value: &mut Disk<L::Short>,
        slope: &mut Disk<L::Short>,
    ) {
        let (a, b) = (&self.terms[i as usize], &self.terms[j as usize]);
        // The terms may agree to many bits, so they are subtracted before they are shortened.
        self.scratch.0.set_difference(&a.re, &b.re);
        self.scratch.1.set_difference(&a.im, &b.im);
        value.set_long(&self.scratch.0, &self.scratch.1, &mut self.rounding);
        value.radius.add(&a.error).add(&b.error).add(&self.long_error);
        slope.set_difference(&a.slope, &b.slope, &mut self.rounding);
    }
}
