//! Newton's method at any order, with the precision and the radii that the kernel will need.
//!
//! For Mis(l,n) it solves p_(l+n-1) + p_(l-1), a factor of the kernel's polynomial that does not
//! vanish at the points of a lower preperiod.

use super::orbit::{Orbit, difference, product, with_bits};
use super::{Precise, Watch, Wide};
use crate::number::MAX_BITS;
use crate::row::Kind;
use rug::Float;

/// Convergence is quadratic, so a million digits take about 20.
const MAX_STEPS: u32 = 64;
/// The bits between a root's error and its basin: room to try narrower basins.
const ROOM: f64 = 36.0;
/// More bits to gain than three steps with a short derivative give.
const LONG_WAY: f64 = 150.0;

/// Where Newton's method starts, and what it may do. Lengths are logarithms.
#[derive(Clone, Copy)]
pub struct Start<'a> {
    pub point: &'a Precise,
    /// How near the root is thought to be.
    pub distance: f64,
    /// How far the method may go.
    pub leash: f64,
    /// The greatest error of the result.
    pub accuracy: f64,
    pub watch: Watch<'a>,
}

/// A root, by estimates that nothing has proved. Lengths are logarithms.
#[derive(Clone, Debug)]
pub struct Root {
    pub kind: Kind,
    pub point: Precise,
    /// The error of `point` is well below this.
    pub accuracy: f64,
    /// A basin radius that the kernel should prove.
    pub basin: f64,
    /// The bits that the orbit's rounding errors cost.
    pub loss: f64,
    /// About the distance to the next root of this order or less.
    pub spacing: f64,
    /// A centre's size, or a Misiurewicz point's multiplier.
    pub feature: Wide,
}

/// What is kept of a term p_k, or of a sum of two.
#[derive(Clone, Copy)]
struct Term {
    value: Wide,
    slope: Wide,
    /// The second derivative.
    curve: Wide,
    /// The error, in errors of one step.
    gain: Wide,
    /// The radius of the kernel's disk around `slope`, in basin radii.
    rate: Wide,
}

impl Term {
    const ZERO: Term = Term {
        value: Wide::ZERO,
        slope: Wide::ZERO,
        curve: Wide::ZERO,
        gain: Wide::ZERO,
        rate: Wide::ZERO,
    };

    fn next(self, orbit: &Orbit) -> Term {
        let Term { value, slope, curve, gain, rate } = self;
        let size = value.abs();
        Term {
            value: orbit.value,
            slope: orbit.slope,
            curve: (slope * slope + value * curve).twice(),
            gain: (size * gain).twice() + Wide::ONE,
            rate: (size * rate + gain * slope.abs()).twice(),
        }
    }

    /// The sum of two terms, whose value is given.
    fn plus(self, other: Term, value: Wide) -> Term {
        let (slope, curve) = (self.slope + other.slope, self.curve + other.curve);
        Term { value, slope, curve, gain: self.gain + other.gain, rate: self.rate + other.rate }
    }

    fn loss(self) -> f64 {
        (self.gain / self.slope).log2().max(0.0)
    }

    /// The kernel asks for a fifth of this quotient.
    fn basin(self) -> f64 {
        ((self.slope / (self.rate + Wide::ONE)).log2().floor() - 3.0).min(-3.0)
    }

    /// How far its zero may be, as seen with this many bits.
    fn reach(self, bits: u32) -> f64 {
        (self.value / self.slope).log2().max(self.loss() + 4.0 - f64::from(bits))
    }
}

/// What one pass along the orbit shows.
struct Pass {
    step: Precise,
    solved: Term,
    /// The kernel's polynomial.
    whole: Term,
    /// The lower types whose roots `solved` shares, lowest first.
    lower: Vec<(Kind, Term)>,
    /// The greatest |p_k' / p_k| before the end.
    crowding: Wide,
    /// The product of 2 p_k over the cycle, less the critical point.
    multiplier: Wide,
}

impl Pass {
    /// `None` if the orbit escapes. A long derivative makes the step as precise as `c`.
    fn of(kind: Kind, c: &Precise, long_slope: bool, watch: Watch) -> Option<Pass> {
        let Kind { preperiod, period } = kind;
        let (first, escape) = (preperiod.saturating_sub(1), Wide::exp2(12.0));
        let (mut orbit, mut lower) = (Orbit::new(c, watch), Vec::new());
        let (mut term, mut base, mut start) = (Term::ZERO, Term::ZERO, Term::ZERO);
        // The opposites of p_first and of its derivative.
        let (mut slope, mut opposite) = (orbit.z.clone(), (orbit.z.clone(), orbit.z.clone()));
        let (mut crowding, mut multiplier, mut end) = (Wide::ONE, Wide::ONE, None);
        watch.plan(kind.order());
        for k in 1..=kind.order() {
            if long_slope {
                let (x, y) = product(&orbit.z, &slope);
                slope = ((x << 1u32) + 1u32, y << 1u32);
            }
            if k > preperiod.max(1) {
                multiplier = (multiplier * term.value).twice();
            }
            if k > 1 && term.slope.exceeds(crowding * term.value) {
                crowding = term.slope / term.value;
            }
            orbit.step();
            term = term.next(&orbit);
            if term.value.exceeds(escape) {
                watch.forgo(kind.order() - k);
                return None;
            }
            if k == first {
                let negated = |(x, y): &Precise| (-x.clone(), -y.clone());
                (base, opposite) = (term, (negated(&orbit.z), negated(&slope)));
                lower.push((Kind::centre(k), term));
            }
            start = if k == preperiod { term } else { start };
            if k > first && period.is_multiple_of(k - first) {
                let sum = term.plus(base, difference(&orbit.z, &opposite.0));
                if k - first < period {
                    lower.push((Kind { preperiod, period: k - first }, sum));
                } else if long_slope {
                    let value =
                        (orbit.z.0.clone() - &opposite.0.0, orbit.z.1.clone() - &opposite.0.1);
                    let conjugate =
                        (slope.0.clone() - &opposite.1.0, opposite.1.1.clone() - &slope.1);
                    let (x, y) = product(&value, &conjugate);
                    let norm = conjugate.0.square() + conjugate.1.square();
                    end = Some((sum, (x / &norm, y / &norm)));
                } else {
                    end = Some((sum, (sum.value / sum.slope).parts()));
                }
            }
        }
        let whole = Term { slope: term.slope - start.slope, ..term.plus(start, Wide::ZERO) };
        let (solved, step) = end.filter(|(_, step)| step.0.is_finite() && step.1.is_finite())?;
        Some(Pass { step, solved, whole, lower, crowding, multiplier })
    }
}

impl Start<'_> {
    /// The root that the method reaches: of this `kind`, or of a lower one that shares its roots.
    pub fn converge(self, mut kind: Kind) -> Option<Root> {
        let mut bits = (96.0 - self.distance.min(0.0)) as u32;
        let (mut c, mut error, mut goal) = (self.point.clone(), self.distance, self.accuracy);
        for _ in 0..MAX_STEPS {
            c = with_bits(&c, bits);
            let pass = Pass::of(kind, &c, error - goal > LONG_WAY, self.watch)?;
            c = (c.0 - &pass.step.0, c.1 - &pass.step.1);
            if difference(&c, self.point).log2() > self.leash {
                return None;
            }
            error = pass.solved.reach(bits);
            let is_settled = error < pass.solved.basin() - ROOM;
            let is_shared = |(_, term): &&(Kind, Term)| {
                term.reach(bits) < error.max(term.loss() + 4.0 - f64::from(bits)) + 8.0
            };
            if let Some((lower, _)) = pass.lower.iter().find(is_shared).filter(|_| is_settled) {
                kind = *lower;
                continue;
            }
            // Until the type is known, the kernel's polynomial may have a double root here.
            let judged = if is_settled { pass.whole } else { pass.solved };
            let basin = judged.basin().min(pass.solved.basin());
            goal = self.accuracy.min(basin - ROOM).floor();
            let loss = judged.loss().max(pass.solved.loss());
            if is_settled && error < goal - 3.0 {
                return Some(pass.root(kind, c, goal, basin, loss));
            }
            // This step and the next each square the error, measured in basins.
            let unit = pass.solved.basin().max(error).min(0.0);
            let wanted = (-goal).min(64.0 - 4.0 * error.min(0.0) + 3.0 * unit) + loss + 24.0;
            bits = (wanted < f64::from(MAX_BITS)).then_some(bits.max(wanted as u32))?;
        }
        None
    }
}

impl Pass {
    fn root(self, kind: Kind, mut point: Precise, accuracy: f64, basin: f64, loss: f64) -> Root {
        if point.1.get_exp().is_some_and(|exponent| f64::from(exponent) < accuracy - 1.0) {
            point.1 = Float::new(point.1.prec());
        }
        let Term { slope, curve, .. } = self.solved;
        let spacing = -(curve / slope).log2().max(self.crowding.log2());
        let feature = match kind.is_centre() {
            true => (Wide::ONE / (slope * self.multiplier)).abs(),
            false => self.multiplier,
        };
        Root { kind, point, accuracy, basin, loss, spacing, feature }
    }
}

impl Root {
    /// The logarithm of the distance to `point`.
    pub fn distance(&self, point: &Precise) -> f64 {
        difference(&self.point, point).log2()
    }

    /// Whether a point that is 2^`distance` from it is clearly nearer to it than to any other root
    /// of its order.
    pub fn is_alone_within(&self, distance: f64) -> bool {
        distance < self.spacing - 6.0
    }

    /// Whether the two are estimates of one root.
    pub fn is(&self, other: &Root) -> bool {
        self.kind == other.kind && self.distance(&other.point) < self.basin
    }

    pub fn conjugate(&self) -> Root {
        Root {
            point: (self.point.0.clone(), -self.point.1.clone()),
            feature: self.feature.conjugate(),
            ..self.clone()
        }
    }

    /// The same root, with an error of at most 2^`accuracy`.
    pub fn refined(&self, accuracy: f64, watch: Watch) -> Option<Root> {
        if self.accuracy <= accuracy {
            return Some(self.clone());
        }
        let (point, distance, leash) = (&self.point, self.accuracy, self.basin);
        Start { point, distance, leash, accuracy, watch }.converge(self.kind)
    }
}
