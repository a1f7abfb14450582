//! Steps 1 to 3, in any numbers: the proof of one point, or of one in each lane.

use crate::{Failure, bound::Rounding, failure::require, orbit::Orbit};
use crate::{disk::Disk, disk::modulus, numbers::Long, numbers::Short};

/// A claim in the numbers of one arithmetic. The exact radii have 0 <= 3r < e < 4.
pub struct Prospect<L: Long> {
    pub zero: L,
    pub z: L,
    /// r, within 3u of itself.
    pub location: L::Short,
    /// e, likewise.
    pub basin: L::Short,
}

/// The disks that hold Q(z), and Q' on D(z, e).
type Enclosure<S> = (Disk<S>, Disk<S>);

/// Step 1 (rule `location`, Theorem 6): r |d| > r s + |P(z)|, where D(d, s) holds P'.
#[inline(always)]
pub fn location<S: Short>((value, slope): &Enclosure<S>, r: &S, with: &Rounding<S>) -> bool {
    let change = modulus(&slope.re, &slope.im).times(r);
    with.greater(change, r.clone().times_plus(&slope.radius, &value.upper()))
}

/// Step 2 (rule `basin`, Theorem 7): |d| > 5s.
#[inline(always)]
pub fn basin<S: Short>((_, slope): &Enclosure<S>, with: &Rounding<S>) -> bool {
    with.greater(modulus(&slope.re, &slope.im), S::constant(with.bits, 5, 0).times(&slope.radius))
}

/// Step 3 (rule `exact type`): |Q(z)| > r sup |Q'|, so Q has no zero in D(z, r).
#[inline(always)]
pub fn excluded<S: Short>((value, slope): &Enclosure<S>, r: &S, with: &Rounding<S>) -> bool {
    with.greater(modulus(&value.re, &value.im), slope.upper().times_plus(r, &value.radius))
}

/// Steps 1 to 3 for P = p_(l+n) - p_l. It passes only if every lane does. It keeps three terms,
/// whatever the order, and tells `progress` how many it has made.
#[inline(always)]
pub fn attempt<L: Long>(
    (l, n): (u32, u32),
    claim: &Prospect<L>,
    with: &Rounding<L::Short>,
    mut progress: impl FnMut(u32),
) -> Result<(), Failure> {
    let (orbit, r) = (Orbit::new(&claim.zero, &claim.z, &claim.basin, with), &claim.location);
    let (order, limit) = (l.strict_add(n), L::Short::constant(with.bits, L::LIMIT, 0));

    // p_k; and p_l and p_(l-1), once k has reached them.
    let (mut term, mut start, mut before) = (orbit.first(), orbit.first(), orbit.first());
    let mut exact_type = Ok(());
    for k in 1..=order {
        // It does nothing. The compiler then keeps these in memory, and vectorises all of a step.
        std::hint::black_box((&mut term, &mut start, &mut before));
        term.step(&orbit);
        // Beyond the limit, rule `long` says nothing of the next step.
        require(limit.exceeds(&term.value.size), Failure::Escapes)?;
        if l > 0 && k == l.strict_sub(1) {
            before = term.clone();
        }
        if k == l {
            start = term.clone();
        }
        // The lower types: a shorter period, and a shorter preperiod.
        let ends_a_period = k > l && k < order && n.is_multiple_of(k.strict_sub(l));
        if ends_a_period && !excluded(&orbit.enclose(&term, &start), r, with) {
            exact_type = exact_type.and(Err(Failure::ExactType(k, l)));
        }
        if l > 0 && k == order.strict_sub(1) && !excluded(&orbit.enclose(&term, &before), r, with) {
            exact_type = exact_type.and(Err(Failure::ExactType(k, l.strict_sub(1))));
        }
        progress(k);
    }

    // The basin goes first, so that too wide a basin is named for what it is.
    let enclosure = orbit.enclose(&term, &start);
    require(basin(&enclosure, with), Failure::Basin)?;
    require(location(&enclosure, r, with), Failure::Location)?;
    exact_type
}
