//! Orbits of the parameters near one precise parameter, as short offsets from its orbit.

use crate::locate::{Orbit, Precise, Watch, Wide, with_bits};
use num_complex::Complex64;
use std::ops::{Add, Mul};

/// The logarithm of the offset above which binary64 has the range for a step.
const PLAIN: f64 = -400.0;
/// The logarithm of the offset, over its term, below which a step is linear to the last bit.
const LINEAR: f64 = -56.0;

#[derive(Clone)]
pub struct Nearby {
    centre: Precise,
    /// From p_0, until the orbit escapes.
    orbit: Vec<Wide>,
    plain: Vec<Complex64>,
    /// To p_1, p_2 and so on.
    leaps: Vec<Leap>,
}

/// The steps from p_1 to a later term, as a linear map of h and the offset from p_1.
#[derive(Clone, Copy)]
struct Leap {
    by_offset: Wide,
    by_h: Wide,
    /// The map holds if both are smaller than this.
    reach: Wide,
}

impl Leap {
    /// One step longer, from the centre's `term`.
    fn next(self, term: Wide) -> Leap {
        let reach = term * Wide::exp2(LINEAR) / (self.by_offset.abs() + self.by_h.abs());
        Leap {
            by_offset: (term * self.by_offset).twice(),
            by_h: (term * self.by_h).twice() + Wide::ONE,
            reach: if reach.exceeds(self.reach) { self.reach } else { reach },
        }
    }
}

/// A term p_k(centre + h).
pub struct Term {
    pub k: u32,
    pub value: Complex64,
    /// h times its derivative.
    pub change: Complex64,
}

/// A term as the sum of the centre's term number `at` and `offset`.
struct State<N> {
    at: usize,
    offset: N,
    value: N,
    change: N,
}

impl<N: Copy + Add<Output = N> + Mul<Output = N>> State<N> {
    fn step(&mut self, orbit: &[N], h: N, exceeds: impl Fn(N, N) -> bool) {
        self.change = (self.value + self.value) * self.change + h;
        self.offset = (orbit[self.at] + self.value) * self.offset + h;
        self.at += 1;
        self.value = orbit[self.at] + self.offset;
        // A term that is nearer to 0 than to the centre's goes on as an offset from p_0 = 0.
        if self.at + 1 == orbit.len() || exceeds(self.offset, self.value) {
            (self.at, self.offset) = (0, self.value);
        }
    }

    fn map<M>(&self, to: impl Fn(N) -> M) -> State<M> {
        let State { at, offset, value, change } = *self;
        State { at, offset: to(offset), value: to(value), change: to(change) }
    }
}

impl Nearby {
    /// For offsets of about 2^`scale` or more. The centre's orbit is kept up to p_`depth`.
    pub fn new(centre: &Precise, scale: f64, depth: u32) -> Nearby {
        let centre = with_bits(centre, bits(scale));
        let (mut terms, mut orbit) = (Orbit::new(&centre, Watch::default()), vec![Wide::ZERO]);
        while terms.k < depth && !terms.value.exceeds(Wide::exp2(8.0)) {
            terms.step();
            orbit.push(terms.value);
        }
        let mut leaps = vec![Leap { by_offset: Wide::ONE, by_h: Wide::ZERO, reach: Wide::ONE }];
        // A leap ends before the orbit does, and passes no term that has escaped.
        let inner = orbit[1..].windows(3).take_while(|terms| Wide::exp2(1.5).exceeds(terms[1]));
        inner.for_each(|terms| leaps.push(leaps[leaps.len() - 1].next(terms[0])));
        let plain = orbit.iter().map(|term| term.to_complex()).collect();
        Nearby { centre, orbit, plain, leaps }
    }

    /// From p_1, takes all the steps that are linear, up to `most`. Returns how many.
    fn leap(&self, state: &mut State<Wide>, h: Wide, most: u32) -> u32 {
        let size = state.offset.abs() + h.abs();
        let steps = self.leaps[1..].partition_point(|leap| leap.reach.exceeds(size));
        let steps = steps.min(most as usize);
        let Leap { by_offset, by_h, .. } = self.leaps[steps];
        state.at += steps;
        state.offset = by_offset * state.offset + by_h * h;
        state.change = by_offset * state.change + by_h * h;
        state.value = self.orbit[state.at] + state.offset;
        steps as u32
    }

    /// centre + `h`, with the bits to show lengths of 2^`scale`.
    pub fn point(&self, h: Wide, scale: f64) -> Precise {
        let ((re, im), (across, up)) = (with_bits(&self.centre, bits(scale)), h.parts());
        (re + across, im + up)
    }

    /// The term number `depth` at centre + `h`, or the first whose modulus is over `bound`.
    pub fn term(&self, h: Wide, depth: u32, bound: f64) -> Term {
        let (least, plain_h) = (Wide::exp2(PLAIN), h.to_complex());
        let (floor, ceiling) = ((2.0 * PLAIN).exp2(), bound * bound);
        let zero = Wide::ZERO;
        let (mut wide, mut k) = (State { at: 0, offset: zero, value: zero, change: zero }, 0);
        loop {
            while k < depth {
                if wide.at == 1 {
                    k += self.leap(&mut wide, h, depth - k - 1);
                }
                wide.step(&self.orbit, h, Wide::exceeds);
                k += 1;
                if k > 1 && wide.offset.exceeds(least) {
                    break;
                }
            }
            let mut state = wide.map(Wide::to_complex);
            while k < depth && state.value.norm_sqr() <= ceiling && state.offset.norm_sqr() > floor
            {
                state.step(&self.plain, plain_h, |a, b| a.norm_sqr() > b.norm_sqr());
                k += 1;
            }
            if k == depth || state.value.norm_sqr() > ceiling {
                return Term { k, value: state.value, change: state.change };
            }
            wide = state.map(Wide::from);
        }
    }
}

fn bits(scale: f64) -> u32 {
    (96.0 - scale.min(0.0)) as u32
}
