//! Disks with a short centre (Theorem 8 of the paper). They enclose derivatives, which need few
//! bits, and every quantity that the proof compares.

use crate::{bound::Bound, bound::Rounding, numbers::Short};

/// The closed disk D(re + i im, radius).
#[derive(Clone, Debug)]
pub struct Disk<S> {
    pub re: S,
    pub im: S,
    /// At least |re + i im|.
    pub size: Bound<S>,
    pub radius: Bound<S>,
}

/// |re + i im|, within 3u of itself and ε^2.
#[inline(always)]
pub fn modulus<S: Short>(re: &S, im: &S) -> S {
    re.clone().times_plus(re, &im.clone().times(im)).sqrt()
}

impl<S: Short> Disk<S> {
    /// Rule `around`: y = re + i im is a rounding of some x, with |x - y| <= 8u |y| + ε/2. The disk
    /// holds all that lies within `slack` of x, and its size is at least |x| too. A centre that is
    /// not finite leaves no finite radius.
    #[inline(always)]
    pub fn around((re, im): (S, S), slack: S, with: &Rounding<S>) -> Self {
        let size = with.bound(modulus(&re, &im));
        let radius = with.bound(S::clone(&size).times_plus(&with.eight_u, &slack));
        Disk { re, im, size, radius }
    }

    /// Rule `difference`: a disk that holds x - y for every x in `self` and y in `b`.
    #[inline(always)]
    pub fn difference(&self, b: &Self, with: &Rounding<S>) -> Self {
        let centre = (self.re.clone().minus(&b.re), self.im.clone().minus(&b.im));
        Disk::around(centre, S::clone(&self.radius).plus(&b.radius), with)
    }

    /// Rule `chain`: a disk that holds 2xy + 1 for every x in `self` and y in `b`.
    #[inline(always)]
    pub fn chain(&self, b: &Self, with: &Rounding<S>) -> Self {
        // The product of the centres is off by under 8u |a| |b|, and the disks add
        // r_a |b| + (|a| + r_a) r_b. Doubling doubles it all.
        let near = S::clone(&self.size).times_plus(&with.eight_u, &self.radius).times(&b.size);
        let slack = self.upper().times_plus(&b.radius, &near).times(&with.two);

        let re = self.re.clone().times(&b.re).minus(&self.im.clone().times(&b.im));
        let im = self.re.clone().times_plus(&b.im, &self.im.clone().times(&b.re));
        Disk::around((re.times_plus(&with.two, &with.one), im.times(&with.two)), slack, with)
    }

    /// Rule `against`: a disk that holds x times the conjugate of y, for every x in `self` and y in
    /// `b`. Its error is that of the product in `chain`.
    #[inline(always)]
    pub fn against(&self, b: &Self, with: &Rounding<S>) -> Self {
        let near = S::clone(&self.size).times_plus(&with.eight_u, &self.radius).times(&b.size);
        let re = self.re.clone().times_plus(&b.re, &self.im.clone().times(&b.im));
        let im = self.im.clone().times(&b.re).minus(&self.re.clone().times(&b.im));
        Disk::around((re, im), self.upper().times_plus(&b.radius, &near), with)
    }

    /// Rule `around`: but for one rounding, no point of the disk is farther from 0 than this.
    #[inline(always)]
    pub fn upper(&self) -> S {
        S::clone(&self.size).plus(&self.radius)
    }
}
