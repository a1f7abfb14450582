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
/// The steps that the pieces of a disk may take: this many, and this many times the longest orbit.
const WORK: (u64, u64) = (1 << 17, 32);
/// The logarithm of the derivative by p_1 below which an orbit is taken to be attracted.
const ATTRACTED: f64 = -64.0;
/// The types that are tried in one look.
const MAX_TRIES: usize = 8;

#[derive(Clone, Copy)]
pub enum Target {
    /// The type of the lowest order, up to this one.
    Lowest(u32),
    Exactly(Kind),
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
            (None, Target::Lowest(order)) => order,
            (None, Target::Exactly(kind)) => kind.order(),
            (Some(best), Target::Lowest(_)) => best.kind.order() - 1,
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
            is_inside && !matches!(self.target, Target::Exactly(kind) if kind != root.kind)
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
    }

    /// Tries the types of an order above `seen` that a disk shows. Returns its horizon, unless it
    /// has no more to show.
    fn look(&mut self, centre: &Precise, radius: f64, seen: u32) -> Option<u32> {
        let watch = self.start.watch;
        let mut ball = Ball {
            orbit: Orbit::new(centre, watch),
            radius: Wide::exp2(radius),
            seeks_centres: matches!(self.target, Target::Lowest(_)),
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
            self.steps += u64::from(horizon - done);
            self.longest = self.longest.max(horizon);
            match self.target {
                Target::Exactly(kind) if horizon == kind.order() && end != End::Empty => {
                    self.attempt(kind, centre, radius);
                }
                Target::Lowest(_) if end != End::Empty => {
                    self.steps += u64::from(horizon);
                    let kinds = ball.meetings(centre, watch).into_iter();
                    let kinds = kinds.filter(|kind| kind.order() >= seen).take(MAX_TRIES);
                    let centre_kind = (end == End::NearZero).then_some(Kind::centre(horizon));
                    let mut kinds: Vec<_> = centre_kind.into_iter().chain(kinds).collect();
                    kinds.sort_by_key(|kind| kind.order());
                    kinds.into_iter().for_each(|kind| self.attempt(kind, centre, radius));
                }
                _ => {}
            }
            match end {
                End::Stage if horizon < self.limit() => stage = stage.saturating_mul(8),
                End::Stage | End::Empty => return None,
                End::NearZero | End::Bent => return Some(horizon),
            }
        }
    }
}

/// A root within `start.distance` of `start.point`, if one is found within the limit on work.
pub fn scan(start: Start, target: Target) -> Option<Root> {
    let mut scan = Scan { start, target, best: None, steps: 0, longest: 0 };
    let bits = |radius: f64| (96.0 - radius.min(0.0)) as u32;
    let whole = with_bits(start.point, bits(start.distance));
    let Some(horizon) = scan.look(&whole, start.distance, 0) else { return scan.best };
    if matches!(target, Target::Lowest(_)) && scan.best.is_none() {
        scan.look_beyond(&whole, horizon);
    }
    scan.steps = 0;
    let has_time = |scan: &Scan| scan.steps < WORK.0 + WORK.1 * u64::from(scan.longest);

    // Squares that are to be cut, by their horizons: each one's centre and half side.
    let (mut squares, mut made) = (BTreeMap::from([((horizon, 0), (whole, start.distance))]), 0);
    for round in 0.. {
        let next = match target {
            // Mostly the square that sees farthest, but not always, as it may hold nothing.
            Target::Exactly(_) if round % 4 > 0 => squares.pop_last(),
            _ => squares.pop_first(),
        };
        let Some(((seen, _), (centre, side))) =
            next.filter(|((seen, _), _)| *seen <= scan.limit() && has_time(&scan))
        else {
            break;
        };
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
