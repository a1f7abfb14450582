//! Which way the ratios of an orbit point, on a whole disk, in any numbers (rule `labels`).
//!
//! With a star for the conjugate, the ratios are G_1 = p_1 and G_k = p_k (p_(k-1)^2)*. For
//! Mis(m+1,n) there are also the sums S_d = (p_(m+d) + p_m) p_(m+d)*. One has the label j if it is
//! less than a quarter turn from i^j, and not 0, on all of the disk.

use crate::disk::{Disk, modulus};
use crate::numbers::{Long, Short};
use crate::{bound::Rounding, orbit::Orbit, proof::Prospect};

/// A mask has one bit for each lane. A label is two masks: its ones, and its twos.
pub struct Labels {
    /// The lanes whose labels all hold.
    pub passed: u32,
    /// Those of G_1, G_2 and so on. Any that are left off at the end are 0.
    pub ratios: Vec<(u32, u32)>,
    /// Likewise for S_1, S_2 and so on.
    pub sums: Vec<(u32, u32)>,
}

/// Rule `label`: the lanes of `live` in which a label holds on the disk, and the labels. Lanes that
/// are not live get 0.
#[inline(always)]
pub fn label<S: Short>(disk: &Disk<S>, live: u32, with: &Rounding<S>) -> (u32, (u32, u32)) {
    // As in rule `compare`, the bound covers the rounding of a negation.
    let (margin, zero) = (with.bound(S::clone(&disk.radius)), S::constant(with.bits, 0, 0));
    let (east, north) = (live & disk.re.above(&margin), live & disk.im.above(&margin));
    let west = live & zero.clone().minus(&disk.re).above(&margin);
    let south = live & zero.minus(&disk.im).above(&margin);
    let upright = (north | south) & !(east | west);
    (east | west | upright, (upright, west | (south & upright)))
}

/// Rule `labels`: those of Hyp(n) or Mis(l,n), on the disk D(z, e) of each lane.
#[inline(always)]
pub fn labels<L: Long>((l, n): (u32, u32), at: &Prospect<L>, with: &Rounding<L::Short>) -> Labels {
    let orbit = Orbit::new(&at.zero, &at.z, &at.basin, with);
    let (m, limit) = (l.saturating_sub(1), L::Short::constant(with.bits, L::LIMIT, 0));
    // The centre, the gain and the value of the last term; and the first two of p_m, once it is made.
    let first = orbit.first();
    let mut start = (first.centre.clone(), first.gain.clone());
    let (mut w, mut gain, mut old) = (first.centre, first.gain, first.value);
    let (mut live, mut found) = (!0u32, Labels { passed: 0, ratios: Vec::new(), sums: Vec::new() });
    for k in 1..=m.strict_add(n) {
        // It does nothing. The compiler then keeps these in memory, and vectorises all of a step.
        std::hint::black_box((&mut w, &mut gain, &mut old, &mut start));
        let centre = w.square_plus(&at.z);
        let (new_gain, new) = orbit.advance(&centre, &gain, &old);
        let ratio = if k == 1 { new.clone() } else { new.against(&old, with).against(&old, with) };
        let of_ratio = label(&ratio, live, with);
        found.ratios.push(of_ratio.1);
        live = of_ratio.0;
        if k == m {
            start = (centre.clone(), new_gain.clone());
        }
        if l > 0 && k > m {
            // The terms may cancel to many bits, so they are added before they are shortened.
            let spread = L::Short::clone(&new_gain).plus(&start.1).times(&orbit.reach);
            let sum = Disk::around(centre.plus(&start.0, with.bits), spread, with);
            let of_sum = label(&sum.against(&new, with), live, with);
            found.sums.push(of_sum.1);
            live = of_sum.0;
        }
        // Rule `escape`: once |p_k| > 2 on all of the disk, every later label is 0.
        let beyond = with.bound(with.two.clone().plus(&new.radius));
        found.passed |= live & modulus(&new.re, &new.im).above(&beyond);
        // Beyond the limit, rule `long` says nothing of the next step.
        live &= !found.passed & limit.above(&new.size);
        if live == 0 {
            return found;
        }
        (w, gain, old) = (centre, new_gain, new);
    }
    found.passed |= live;
    found
}
