//! From an angle to its root, and from a root to its angles.

use super::angle::{Angle, MAX_ORDER, beyond_the_limit};
use super::nearby::Nearby;
use super::ray::Ray;
use crate::locate::{Root, Start, Watch, Wide};
use crate::row::Kind;
use num_complex::Complex64;
use std::collections::BTreeSet;

/// The most periods of its angle for which a ray is followed.
const MAX_PERIODS: u32 = 32;
/// The depth beyond which no ray is sought near a root.
const MAX_DEPTH: u32 = 16 * MAX_ORDER;
/// The directions from a root in which a ray is sought at each depth.
const DIRECTIONS: u32 = 4;
/// In radians. Its multiples spread evenly, and miss the real axis.
const GOLDEN_ANGLE: f64 = 2.399_963;

/// The Misiurewicz point at which the ray lands, or the centre of the component at whose root it
/// does. An error completes "the angle ...".
pub fn land(angle: &Angle, watch: Watch) -> Result<Root, String> {
    let kind = angle.kind();
    if kind.order() > MAX_ORDER {
        return Err(beyond_the_limit());
    }
    let lost = || format!("has a ray that could not be followed to its root, of {kind}");
    let (mut ray, mut last) = (Ray::start(angle), None::<Root>);
    let period = angle.period() as u32;
    let mut beyond = period + 8;
    while beyond <= MAX_PERIODS * (period + 8) {
        ray.descend(angle, kind.preperiod.max(period) + beyond, watch).ok_or_else(lost)?;
        let (point, distance) = (&ray.point(), ray.scale);
        let start = Start { point, distance, leash: distance + 24.0, accuracy: -64.0, watch };
        let found = start.converge(kind).filter(|root| root.kind == kind);
        if let Some(root) = &found {
            let is_plain = root.distance(point) < root.spacing - 4.0;
            // A ray nears a component's root, or a barely repelling cycle, too slowly for that.
            let is_steady = beyond > 2 * (period + 8) && last.is_some_and(|last| last.is(root));
            if is_plain || is_steady {
                return Ok(root.clone());
            }
        }
        (last, beyond) = (found, 2 * beyond);
    }
    Err(lost())
}

/// The rays that lead to a root.
#[derive(Clone, Debug)]
pub struct Rays {
    /// In increasing order.
    pub angles: Vec<Angle>,
    /// Of a centre.
    pub internal_address: Option<Vec<u32>>,
}

impl Rays {
    /// Those of the root that `angle` leads to.
    pub fn with(angle: &Angle) -> Rays {
        Rays { angles: angle.companions(), internal_address: angle.internal_address() }
    }

    /// A ray that passes near the root has an angle that starts as one of the root's. That one is
    /// taken if its own ray leads back. An error completes "the root ...".
    pub fn of(root: &Root, watch: Watch) -> Result<Rays, String> {
        let Kind { preperiod, period } = root.kind;
        if root.kind.order() > MAX_ORDER {
            return Err(beyond_the_limit());
        }
        let (mut tried, mut direction) = (BTreeSet::new(), 0.0);
        let mut beyond = 2 * period + 16;
        while preperiod + beyond <= MAX_DEPTH {
            let Some(around) = Around::new(root, preperiod + beyond, watch) else { break };
            for _ in 0..DIRECTIONS {
                direction += GOLDEN_ANGLE;
                let digits = around.ray(direction).and_then(|ray| ray.ascend(watch));
                let angle = digits.and_then(|digits| continued(&digits, root.kind));
                if let Some(angle) = angle.filter(|angle| tried.insert(angle.clone()))
                    && land(&angle, watch).is_ok_and(|landed| landed.is(root))
                {
                    return Ok(Rays::with(&angle));
                }
            }
            beyond *= 2;
        }
        Err("has no ray that was found within the limit on work".into())
    }
}

/// The surroundings of a root, for orbits up to some depth.
struct Around {
    nearby: Nearby,
    depth: u32,
    /// The logarithm of a radius within which no orbit escapes by that depth.
    inner: f64,
}

impl Around {
    fn new(root: &Root, depth: u32, watch: Watch) -> Option<Around> {
        let Kind { preperiod, period } = root.kind;
        let periods = f64::from(depth - preperiod) / f64::from(period);
        let inner = match root.kind.is_centre() {
            true => root.feature.log2() - 2.0,
            false => root.spacing - periods * root.feature.log2() - 4.0,
        };
        let centre = root.refined(inner - 32.0, watch)?.point;
        Some(Around { nearby: Nearby::new(&centre, inner, depth), depth, inner })
    }

    /// The ray through the nearest point in this direction that escapes by the depth.
    fn ray(&self, direction: f64) -> Option<Ray> {
        let farther = |bits: &f64| Some(bits + (bits / 8.0).max(0.25));
        let radii = std::iter::successors(Some(0.0), farther).map(|bits| self.inner + bits);
        radii.take_while(|&radius| radius < 2.0).find_map(|radius| {
            let offset = Wide::exp2(radius) * Complex64::cis(direction).into();
            Ray::through(&self.nearby, offset, self.depth)
        })
    }
}

/// The angle of a root of this kind that the `digits` of a ray near it suggest.
fn continued(digits: &[bool], kind: Kind) -> Option<Angle> {
    let period = kind.period as usize;
    let (start, rest) = digits.split_at_checked(kind.preperiod.saturating_sub(1) as usize)?;
    let length = if kind.is_centre() {
        period
    } else {
        // The multiple of the period with which the digits repeat for longest.
        let run = |length: usize| rest.iter().zip(&rest[length..]).take_while(|(a, b)| a == b);
        let lengths = (period..=rest.len() / 2).step_by(period);
        let runs = lengths.map(|length| (length, run(length).count()));
        let repeated = runs.filter(|(length, run)| run >= length);
        repeated.min_by_key(|(length, run)| std::cmp::Reverse(length + run))?.0
    };
    Angle::of_digits(start, rest.get(..length)?).filter(|angle| angle.kind() == kind)
}
