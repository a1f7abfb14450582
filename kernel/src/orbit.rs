//! Enclosures of p_k(z), and of p_k' on the basin disk D(z, e), from one orbit (rule `orbit`).

use crate::{bound::Bound, bound::Rounding, disk::Disk, numbers::Long, numbers::Short};

/// What is known of one p_k.
#[derive(Clone)]
pub struct Term<L: Long> {
    /// The centre w.
    pub centre: L,
    /// |p_k(c) - w| <= gain (|c - z| + ε), for every c in D(z, e).
    pub gain: Bound<L::Short>,
    /// Holds p_k(c) for every c in D(z, e). Its size is at least |w|.
    pub value: Disk<L::Short>,
    /// Holds p_k'(c) for every c in D(z, e).
    pub slope: Disk<L::Short>,
}

impl<L: Long> Term<L> {
    /// Rule `orbit`: becomes the next term. Its centre must be less than `L::LIMIT` from 0. Each part
    /// is stored as soon as it is made, so that the lanes need fewer registers.
    #[inline(always)]
    pub fn step(&mut self, orbit: &Orbit<L>) {
        self.centre = self.centre.clone().square_plus(orbit.z);
        // p_(k+1)' = 2 p_k p_k' + 1.
        self.slope = self.value.chain(&self.slope, orbit.with);
        (self.gain, self.value) = orbit.advance(&self.centre, &self.gain, &self.value);
    }
}

/// The gain and the value of a term.
type Advanced<S> = (Bound<S>, Disk<S>);

/// What all the terms at one point share.
pub struct Orbit<'a, L: Long> {
    pub zero: &'a L,
    z: &'a L,
    /// At least e + ε.
    pub reach: Bound<L::Short>,
    pub with: &'a Rounding<L::Short>,
}

impl<'a, L: Long> Orbit<'a, L> {
    /// The orbit of z, with the basin radius e.
    #[inline(always)]
    pub fn new(zero: &'a L, z: &'a L, e: &L::Short, with: &'a Rounding<L::Short>) -> Self {
        Orbit { zero, z, reach: with.bound(e.clone().plus(&with.epsilon)), with }
    }

    /// p_0 = 0, for which any gain will do, and any disks around 0.
    #[inline(always)]
    pub fn first(&self) -> Term<L> {
        let with = self.with;
        let value = Disk::around(self.zero.minus(self.zero, with.bits), with.epsilon.clone(), with);
        Term { centre: self.zero.clone(), gain: value.radius.clone(), slope: value.clone(), value }
    }

    /// Rule `orbit`: the next gain and value, from the last ones and the next centre, w^2 + z.
    #[inline(always)]
    pub fn advance(&self, next: &L, gain: &L::Short, old: &Disk<L::Short>) -> Advanced<L::Short> {
        // p^2 - w^2 = (p + w) (p - w). Then c adds |c - z|, and the long step ε.
        let gain = self.with.bound(old.upper().plus(&old.size).times_plus(gain, &self.with.one));
        let spread = L::Short::clone(&gain).times(&self.reach);
        (gain, Disk::around(next.minus(self.zero, self.with.bits), spread, self.with))
    }

    /// Rule `enclose`: for Q = p_i - p_j, a disk that holds Q(z), and one that holds Q' on all of
    /// D(z, e).
    #[inline(always)]
    pub fn enclose(&self, a: &Term<L>, b: &Term<L>) -> (Disk<L::Short>, Disk<L::Short>) {
        let with = self.with;
        let error = L::Short::clone(&a.gain).plus(&b.gain).times(&with.epsilon);
        // The terms may agree to many bits, so they are subtracted before they are shortened.
        let value = Disk::around(a.centre.minus(&b.centre, with.bits), error, with);
        (value, a.slope.difference(&b.slope, with))
    }
}
