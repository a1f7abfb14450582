//! Disks with a short centre (Theorem 8 of the paper). They enclose derivatives, which need few
//! bits, and every quantity that the proof compares.
//!
//! Centres round to nearest, and u is the unit of that rounding. Every operation adds a multiple
//! of the new centre's size to the radius, so a centre that has overflowed has no finite radius.

use crate::bound::Bound;
use crate::long::Long;
use crate::short::Short;
use rug::float::Round::{Down, Nearest};

/// The closed disk D(re + i im, radius).
#[derive(Clone, Debug)]
pub struct Disk<S> {
    pub re: S,
    pub im: S,
    pub radius: Bound<S>,
    /// At least |re + i im|.
    pub size: Bound<S>,
}

/// The constants of one precision, and room for intermediate results.
pub struct Rounding<S> {
    one: S,
    u: Bound<S>,
    three_u: Bound<S>,
    eight_u: Bound<S>,
    /// Covers underflow: no operation here loses over 16 times 2^-1074 to it.
    tiny: Bound<S>,
    term: Bound<S>,
    part: S,
}

impl<S: Short> Rounding<S> {
    pub fn new(bits: u32) -> Self {
        let mut one = S::zero(bits);
        one.set_scaled(1, 0, Nearest);
        let units = |n| Bound::constant(bits, n, -(one.bits() as i32));
        Rounding {
            u: units(1),
            three_u: units(3),
            eight_u: units(8),
            tiny: Bound::constant(bits, 1, -500),
            term: Bound::zero(bits),
            part: S::zero(bits),
            one,
        }
    }
}

impl<S: Short> Disk<S> {
    pub fn zero(bits: u32) -> Self {
        let bound = Bound::zero(bits);
        Disk { re: S::zero(bits), im: S::zero(bits), radius: bound.clone(), size: bound }
    }

    /// Rule `shorten`: a disk that holds the long number re + i im.
    #[inline(always)]
    pub fn set_long<L: Long<Short = S>>(&mut self, re: &L, im: &L, with: &mut Rounding<S>) {
        re.shorten(&mut self.re);
        im.shorten(&mut self.im);
        self.size.set_modulus(&self.re, &self.im, &mut with.term);
        // Each part is off by at most 8u of itself.
        self.radius.set_product(&self.size, &with.eight_u);
    }

    /// Rule `difference`: a disk that holds x - y for every x in `a` and y in `b`.
    pub fn set_difference(&mut self, a: &Self, b: &Self, with: &mut Rounding<S>) {
        self.re.set_difference(&a.re, &b.re, Nearest);
        self.im.set_difference(&a.im, &b.im, Nearest);
        self.radius.set_sum(&a.radius, &b.radius);
        self.settle(with);
    }

    /// Rule `chain`: a disk that holds 2xy + 1 for every x in `a` and y in `b`.
    #[inline(always)]
    pub fn set_chain(&mut self, a: &Self, b: &Self, with: &mut Rounding<S>) {
        self.re.set_product(&a.re, &b.re, Nearest);
        with.part.set_product(&a.im, &b.im, Nearest);
        self.re.sub(&with.part, Nearest);
        self.im.set_product(&a.re, &b.im, Nearest);
        with.part.set_product(&a.im, &b.re, Nearest);
        self.im.add(&with.part, Nearest);
        self.re.double();
        self.im.double();
        self.re.add(&with.one, Nearest);

        // The product of the centres is off by under 3u |a| |b|: sqrt(2) u |a| |b| from the four
        // real products, and u (1 + sqrt(2) u) |a| |b| from their two sums.
        with.term.set_product(&with.three_u, &b.size);
        // The disks add |a| r_b + r_a (|b| + r_b). Doubling doubles it all.
        with.term.add(&b.radius).mul(&a.size);
        self.radius.set_sum(&b.size, &b.radius).mul(&a.radius).add(&with.term).double();
        self.settle(with);
    }

    /// Ends rules `difference` and `chain`: bounds the new centre, and widens the disk by its last
    /// rounding (at most u of each part) and by all underflow.
    #[inline(always)]
    fn settle(&mut self, with: &mut Rounding<S>) {
        self.size.set_modulus(&self.re, &self.im, &mut with.term);
        self.radius.add(with.term.set_product(&self.size, &with.u).add(&with.tiny));
    }

    /// Rule `extent`: no point of the disk is farther from 0 than this.
    pub fn upper<'a>(&self, out: &'a mut Bound<S>) -> &'a mut Bound<S> {
        out.set_sum(&self.size, &self.radius)
    }

    /// Rule `extent`: no point of the disk is nearer to 0 than this. It may be negative or NaN.
    pub fn lower<'a>(&self, out: &'a mut S, with: &mut Rounding<S>) -> &'a mut S {
        out.set_product(&self.re, &self.re, Down);
        with.part.set_product(&self.im, &self.im, Down);
        out.add(&with.part, Down);
        out.sqrt(Down);
        out.sub(self.radius.get(), Down);
        out
    }
}
