//! Looks through a disk for a root whose type is not known, or that Newton's method misses.
//!
//! Up to some order, its horizon, a small disk moves along the orbit as a disk. A centre then shows
//! as a term near 0. A Misiurewicz point shows as a last term near an earlier one, as terms that
//! have met stay together; going back to where they part gives the preperiod. A disk that shows
//! no root is cut in four, and each piece sees farther.

use super::orbit::{Orbit, difference, with_bits};
use super::{Precise, Root, Start, Watch, Wide};
use crate::row::Kind;
use std::collections::BTreeMap;

/// The first order at which terms are compared, so that a low order is found at once however many
/// digits there are. Each later one is eight times the last.
const FIRST_STAGE: u32 = 32;
/// The steps that the pieces of a disk may take: this many, and if the scan is thorough this many
/// times the longest orbit.
const WORK: (u64, u64) = (1 << 17, 32);
/// The logarithm of the derivative by p_1 below which an orbit is taken to be attracted.
const ATTRACTED: f64 = -64.0;
/// The types that are tried in one look.
const MAX_TRIES: usize = 8;
/// Roots are equally near if the logarithms of their distances differ by less.
const TIE: f64 = 1e-6;

/// The two sorts of roots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Centres,
    Misiurewicz,
}

#[derive(Clone, Copy)]
pub enum Target {
    /// The type of the lowest order, up to this one, and of this family if one is given.
    Lowest(u32, Option<Family>),
    Exactly(Kind),
}

impl Target {
    /// Whether it is the lowest type, and that may be of this family.
    fn seeks(self, family: Family) -> bool {
        matches!(self, Target::Lowest(_, only) if only.is_none_or(|only| only == family))
    }

    fn takes(self, kind: Kind) -> bool {
        match self {
            Target::Exactly(wanted) => kind == wanted,
            _ if kind.is_centre() => self.seeks(Family::Centres),
            _ => self.seeks(Family::Misiurewicz),
        }
    }
}

/// How much work the pieces of a disk get.
#[derive(Clone, Copy)]
pub enum Effort {
    /// The same whatever the order: enough for a hint.
    Brief,
    Thorough,
}

/// Why an orbit was left.
#[derive(Clone, Copy, PartialEq)]
enum End {
    /// It has reached the order that was asked for.
    Stage,
    /// All the disk escapes, or falls into an attracting cycle.
    Empty,
    NearZero,
    /// The disk's image is no longer a disk.
    Bent,
}

/// The orbit of a disk: p_k(c + h) is within `rest` of p_k(c) + h p_k'(c).
struct Ball<'a> {
    orbit: Orbit<'a>,
    radius: Wide,
    /// Whether it stops at a term near 0.
    seeks_centres: bool,
    rest: Wide,
    /// The derivative of p_k by p_1, which tends to 0 in an attracting cycle.
    expansion: Wide,
    /// Of each term, from p_0.
    directions: Vec<u8>,
}

impl Ball<'_> {
    fn follow(&mut self, order: u32) -> End {
        let (two, attracted) = (Wide::exp2(1.01), Wide::exp2(ATTRACTED));
        let mut spread = (self.orbit.slope * self.radius).abs() + self.rest;
        while self.orbit.k < order {
            if self.orbit.k > 0 {
                self.expansion = (self.expansion * self.orbit.value).twice();
            }
            self.rest = (self.orbit.value.abs() * self.rest).twice() + spread * spread;
            self.orbit.step();
            self.directions.push(self.orbit.value.direction());
            let (value, linear) = (self.orbit.value, (self.orbit.slope * self.radius).abs());
            spread = linear + self.rest;
            if value.exceeds(two + spread) {
                return End::Empty;
            } else if self.seeks_centres && !value.exceeds(spread) {
                return End::NearZero;
            } else if self.rest.twice().exceeds(linear + self.radius) {
                return End::Bent;
            } else if attracted.exceeds(self.expansion) {
                return End::Empty;
            }
        }
        End::Stage
    }

    /// The Misiurewicz types that may have a root in the disk around `centre`, lowest first.
    fn meetings(&self, centre: &Precise, watch: Watch) -> Vec<Kind> {
        let (last, mut earlier, mut periods) = (&self.orbit, Orbit::new(centre, watch), Vec::new());
        let (reach, noise) = (self.radius.twice(), last.slope * Wide::exp2(-40.0));
        watch.plan(last.k);
        while earlier.k + 1 < last.k {
            earlier.step();
            let slope = last.slope - earlier.slope;
            // The shortened terms rule out most pairs.
            let gap = last.value - earlier.value;
            let is_far = gap.exceeds(slope * reach) && gap.exceeds(Wide::exp2(-40.0));
            if !is_far
                && slope.exceeds(noise)
                && (slope * reach).exceeds(difference(&last.z, &earlier.z))
            {
                periods.push(last.k - earlier.k);
            }
        }
        let (mut kinds, mut work) = (Vec::<Kind>::new(), 0);
        for period in periods.into_iter().rev() {
            let agree = |k: u32| {
                let [a, b] = [k, k + period].map(|k| self.directions[k as usize]);
                a.wrapping_sub(b).wrapping_add(64) < 128
            };
            let parted = (1..last.k - period).rev().find(|&k| !agree(k));
            kinds.extend(parted.map(|k| Kind { preperiod: k + 1, period }));
            work += u64::from(last.k - period - parted.unwrap_or(0));
            if work > 64 * u64::from(last.k) {
                break;
            }
        }
        kinds.sort_by_key(|kind| (kind.order(), kind.period));
        kinds
    }
}

struct Scan<'a> {
    start: Start<'a>,
    target: Target,
    best: Option<Root>,
    steps: u64,
    longest: u32,
}

impl Scan<'_> {
    /// The greatest order that is still wanted.
    fn limit(&self) -> u32 {
        match (&self.best, self.target) {
            (None, Target::Lowest(order, _)) => order,
            (None, Target::Exactly(kind)) => kind.order(),
            (Some(best), Target::Lowest(..)) => best.kind.order() - 1,
            (Some(_), Target::Exactly(_)) => 0,
        }
    }

    fn attempt(&mut self, kind: Kind, centre: &Precise, radius: f64) {
        if kind.order() > self.limit() {
            return;
        }
        self.steps += 4 * u64::from(kind.order());
        let start = Start { point: centre, distance: radius, leash: radius + 3.0, ..self.start };
        let is_wanted = |root: &Root| {
            let is_inside = root.distance(self.start.point) <= self.start.distance + 1e-9;
            is_inside && self.target.takes(root.kind)
        };
        self.best = start.converge(kind).filter(is_wanted).or(self.best.take());
    }

    /// Follows the middle of the disk alone past the horizon. In a view that shows a whole
    /// component, the orbit comes nearer to 0 than ever before at the component's period.
    fn look_beyond(&mut self, centre: &Precise, horizon: u32) {
        let (mut orbit, radius) = (Orbit::new(centre, self.start.watch), self.start.distance);
        let (reach, two, attracted) =
            (Wide::exp2(radius + 1.0), Wide::exp2(1.01), Wide::exp2(ATTRACTED));
        let (mut least, mut expansion, mut tries) = (two, Wide::ONE, 0);
        while orbit.k < self.limit()
            && tries < MAX_TRIES
            && !orbit.value.exceeds(two)
            && expansion.exceeds(attracted)
        {
            if orbit.k.is_power_of_two() {
                self.start.watch.plan(orbit.k);
            }
            orbit.step();
            expansion = (expansion * orbit.value).twice();
            if least.exceeds(orbit.value) {
                least = orbit.value;
                if orbit.k >= horizon && (reach * orbit.slope).exceeds(least) {
                    self.attempt(Kind::centre(orbit.k), centre, radius);
                    tries += 1;
                }
            }
        }
        self.start.watch.forgo(orbit.k.next_power_of_two() - orbit.k);
    }

    /// Tries the types of an order above `seen` that a disk shows. Returns its horizon, unless it
    /// has no more to show.
    fn look(&mut self, centre: &Precise, radius: f64, seen: u32) -> Option<u32> {
        let watch = self.start.watch;
        let mut ball = Ball {
            orbit: Orbit::new(centre, watch),
            radius: Wide::exp2(radius),
            seeks_centres: matches!(self.target, Target::Lowest(..)),
            rest: Wide::ZERO,
            expansion: Wide::ONE,
            directions: vec![0],
        };
        let mut stage = FIRST_STAGE.max(seen.saturating_mul(2));
        loop {
            let (done, order) = (ball.orbit.k, stage.min(self.limit()));
            watch.plan(order.saturating_sub(done));
            let end = ball.follow(order);
            let horizon = ball.orbit.k;
            watch.forgo(order.saturating_sub(horizon));
            self.steps += u64::from(horizon - done);
            self.longest = self.longest.max(horizon);
            match self.target {
                Target::Exactly(kind) if horizon == kind.order() && end != End::Empty => {
                    self.attempt(kind, centre, radius);
                }
                Target::Lowest(..) if end != End::Empty => {
                    self.steps += u64::from(horizon);
                    let meetings = self
                        .target
                        .seeks(Family::Misiurewicz)
                        .then(|| ball.meetings(centre, watch));
                    let kinds = meetings.into_iter().flatten();
                    let kinds = kinds.filter(|kind| kind.order() >= seen).take(MAX_TRIES);
                    let centre_kind = (end == End::NearZero)
                        .then_some(Kind::centre(horizon))
                        .filter(|&kind| self.target.takes(kind));
                    let mut kinds: Vec<_> = centre_kind.into_iter().chain(kinds).collect();
                    kinds.sort_by_key(|kind| kind.order());
                    kinds.into_iter().for_each(|kind| self.attempt(kind, centre, radius));
                }
                _ => {}
            }
            match end {
                End::Stage if horizon < self.limit() => stage = stage.saturating_mul(8),
                // Terms were compared here, as those that have met may part once one is near 0.
                End::NearZero if !self.target.seeks(Family::Centres) && horizon < self.limit() => {
                    ball.seeks_centres = false;
                }
                End::Stage | End::Empty => return None,
                End::NearZero | End::Bent => return Some(horizon),
            }
        }
    }
}

/// A root within `start.distance` of `start.point`, if one is found within the limit on work.
/// Of several of the lowest order, it is the nearest.
pub fn scan(start: Start, target: Target, effort: Effort) -> Option<Root> {
    let mut best = scan_once(start, target, effort)?;
    let Target::Lowest(_, only) = target else { return Some(best) };
    for _ in 0..MAX_TRIES {
        let distance = best.distance(start.point);
        if best.is_alone_within(distance) {
            break;
        }
        let smaller = Start { distance: distance - TIE, ..start };
        let nearer = scan_once(smaller, Target::Lowest(best.kind.order(), only), effort);
        let Some(nearer) = nearer else { break };
        best = nearer;
    }
    Some(best)
}

/// The first root of the lowest order that shows.
fn scan_once(start: Start, target: Target, effort: Effort) -> Option<Root> {
    let mut scan = Scan { start, target, best: None, steps: 0, longest: 0 };
    let bits = |radius: f64| (96.0 - radius.min(0.0)) as u32;
    let whole = with_bits(start.point, bits(start.distance));
    let Some(horizon) = scan.look(&whole, start.distance, 0) else { return scan.best };
    if target.seeks(Family::Centres) && scan.best.is_none() {
        scan.look_beyond(&whole, horizon);
    }
    scan.steps = 0;
    let orbits = if matches!(effort, Effort::Thorough) { WORK.1 } else { 0 };
    // The bar holds all the steps that are left, as a disk that shows no root takes them all.
    let mut left = 0;

    // Squares that are to be cut, by their horizons: each one's centre and half side.
    let (mut squares, mut made) = (BTreeMap::from([((horizon, 0), (whole, start.distance))]), 0);
    for round in 0.. {
        let next = match target {
            // Mostly the square that sees farthest, but not always, as it may hold nothing.
            Target::Exactly(_) if round % 4 > 0 => squares.pop_last(),
            _ => squares.pop_first(),
        };
        start.watch.forgo(left);
        let allowed = |longest: u32| WORK.0 + orbits * u64::from(longest);
        let Some(((seen, _), (centre, side))) = next
            .filter(|((seen, _), _)| *seen <= scan.limit() && scan.steps < allowed(scan.longest))
        else {
            break;
        };
        // Smaller pieces will see farther, which raises the limit on work.
        let foreseen = scan.longest.max(scan.limit().min(2 * scan.longest));
        left = u32::try_from(allowed(foreseen) - scan.steps).unwrap_or(u32::MAX);
        start.watch.plan(left);
        let (half, radius) = (Wide::exp2(side - 1.0).parts().0, side - 0.5);
        for (across, up) in [(1, 1), (-1, 1), (-1, -1), (1, -1)] {
            let (re, im) = with_bits(&centre, bits(radius));
            let piece = (re + half.clone() * across, im + half.clone() * up);
            let reach = Wide::exp2(start.distance) + Wide::exp2(radius);
            scan.steps += 16;
            if !difference(&piece, start.point).exceeds(reach) {
                made += 1;
                let horizon = scan.look(&piece, radius, seen);
                squares.extend(horizon.map(|horizon| ((horizon, made), (piece, side - 1.0))));
            }
        }
    }
    scan.best
}
