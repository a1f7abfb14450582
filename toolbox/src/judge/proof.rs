//! From an estimate to the kernel's verdict, and what follows from that exactly.

use crate::locate::{Root, Watch};
use crate::number::{Complex, Real};
use crate::parameter::{Disk, Parameter};
use crate::row::Kind;
use mandelcert_certificates::claims;
use mandelcert_kernel::{Claim, Located};
use rug::{Float, Integer, Rational};

/// The location radius, in steps of the claim's grid.
const LOCATION: u32 = 2;
/// By how many bits each attempt narrows the basin, and lengthens the orbit.
const ATTEMPTS: [(f64, f64); 3] = [(0.0, 16.0), (6.0, 48.0), (24.0, 256.0)];

#[derive(Clone)]
pub struct Proved {
    pub located: Located,
    /// The precision that the proof took.
    pub bits: u32,
    /// Not proved: what led to the claim.
    pub estimate: Root,
}

impl Proved {
    /// An error says why the kernel has not proved it.
    pub fn of(root: &Root, watch: Watch) -> Result<Proved, String> {
        let (Kind { preperiod, period }, grid_bits) = (root.kind, -root.accuracy as u32);
        let steps = |part: &Float| (part.clone() << grid_bits).to_integer().unwrap_or_default();
        let mut cause = String::new();
        for (narrower, longer) in ATTEMPTS {
            let bits = (root.loss + longer - root.accuracy) as u32;
            let refused = |cause| format!("a root of {} seems to be here, but {cause}", root.kind);
            claims::within_limits(root.kind.order().into(), bits.into()).map_err(refused)?;
            let (re, im) = (steps(&root.point.0), steps(&root.point.1));
            let basin = Integer::from(1) << (root.basin - narrower - root.accuracy) as u32;
            let claim =
                Claim { preperiod, period, grid_bits, re, im, location: LOCATION.into(), basin };
            watch.plan(root.kind.order());
            match claim.prove(bits, |k| watch.reach(k)) {
                Ok(located) => return Ok(Proved { located, bits, estimate: root.clone() }),
                Err(failure) => cause = refused(failure.to_string()),
            }
        }
        Err(cause)
    }

    pub fn kind(&self) -> Kind {
        let Claim { preperiod, period, .. } = *self.located.claim();
        Kind { preperiod, period }
    }

    /// The length of this many steps of the claim's grid.
    pub fn length(&self, steps: &Integer) -> Real {
        Real::Binary(steps.clone(), -(self.located.claim().grid_bits as i32))
    }

    /// The centre of the proved disk, with the imaginary part of a real root made zero.
    pub fn point(&self) -> Complex {
        let Claim { re, im, .. } = self.located.claim();
        let im = if self.located.is_real() { Real::ZERO } else { self.length(im) };
        Complex { re: self.length(re), im }
    }

    /// Whether the root is sure to be no farther from `point` than the square root of `squared`.
    pub fn is_within(&self, point: &Complex, squared: &Rational) -> bool {
        let Claim { re, im, location, .. } = self.located.claim();
        let radius = if self.is_exact() { Real::ZERO } else { self.length(location) };
        let centre = Complex { re: self.length(re), im: self.length(im) };
        Disk { centre, radius: radius.to_rational() }.is_within(point, squared)
    }

    /// A disk that is sure to hold the root as a value of `parameter`. See [`Parameter::of_c`] for
    /// `near`.
    pub fn disk_in(&self, parameter: Parameter, near: Option<&Complex>) -> Disk {
        let Claim { location, grid_bits, .. } = self.located.claim();
        let disk = Disk { centre: self.point(), radius: self.length(location).to_rational() };
        parameter.of_c(&disk, near, *grid_bits)
    }

    /// Whether `root` is an estimate of this one.
    pub fn is(&self, root: &Root) -> bool {
        self.estimate.is(root)
    }

    /// Whether the centre is a Gaussian integer at which the polynomial vanishes. It is then the
    /// root itself, as the basin holds no other.
    fn is_exact(&self) -> bool {
        let Claim { re, im, grid_bits, preperiod, period, .. } = self.located.claim();
        let whole = |steps: &Integer| {
            steps.is_divisible_2pow(*grid_bits).then(|| (steps.clone() >> *grid_bits).to_i64())?
        };
        let Some((a, b)) = whole(re).zip(whole(im)) else { return false };
        let next = |(x, y): (i64, i64), _| {
            (x.abs().max(y.abs()) <= 2).then(|| (x * x - y * y + a, 2 * x * y + b))
        };
        let start = (0..*preperiod).try_fold((0, 0), next);
        start.is_some_and(|start| (0..*period).try_fold(start, next) == Some(start))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::locate::Start;

    fn proved(period: u32, re: Integer, location: u32) -> Proved {
        let (im, basin) = (Integer::new(), Integer::from(1 << 20));
        let claim =
            Claim { preperiod: 0, period, grid_bits: 30, re, im, location: location.into(), basin };
        let (point, watch) =
            (&(Float::with_val(53, 1 - i64::from(period)), Float::new(53)), Watch::default());
        let start = Start { point, distance: -8.0, leash: 0.0, accuracy: -30.0, watch };
        let estimate = start.converge(Kind::centre(period)).unwrap();
        Proved { located: claim.prove(128, |_| {}).unwrap(), bits: 128, estimate }
    }

    #[test]
    fn all_of_the_proved_disk_must_lie_within_the_tolerance() {
        let steps = |steps: i64| Real::Binary(steps.into(), -30);
        let within = |root: &Proved, [re, im, tolerance]: [i64; 3]| {
            root.is_within(
                &Complex { re: steps(re), im: steps(im) },
                &steps(tolerance).to_rational().square(),
            )
        };
        // The centre is one step from the root 0, and the radius is two.
        let near = proved(1, 1.into(), 2);
        assert!(within(&near, [4, 4, 7]) && !within(&near, [4, 4, 6]));
        assert!(within(&near, [1, 0, 2]) && !within(&near, [1, 0, 1]) && !within(&near, [0, 0, 0]));
        let exact = proved(2, (-1 << 30).into(), 2);
        assert!(within(&exact, [-1 << 30, 0, 0]) && !within(&exact, [-1 << 30, 1, 0]));
    }
}
