//! The roots of a window, once the kernel has found them to be all.

use super::on_grid::nearest;
use super::options::Error;
use super::spool::Spool;
use crate::judge::Proved;
use crate::locate::{Orbit, Watch, Wide};
use crate::number::{Complex, Real};
use crate::row::Kind;
use mandelcert_certificates::claims::Window;
use mandelcert_kernel::{Claim, GRID_BITS, Point, Set};
use mandelcert_search::window::{Entry, prove_all, takes};
use mandelcert_search::{Refined, refine};
use rug::{Float, Integer};
use std::f64::consts::LOG10_2;

/// One root, and what the kernel has proved of it.
#[derive(Clone, Debug)]
pub struct Member {
    pub claim: Claim,
    /// The precision for its proof.
    pub bits: u32,
    pub is_real: bool,
}

impl Member {
    /// The length of this many steps of the claim's grid.
    pub fn length(&self, steps: &Integer) -> Real {
        Real::Binary(steps.clone(), -(self.claim.grid_bits as i32))
    }

    /// The centre of the proved disk, with the imaginary part of a real root made zero.
    pub fn point(&self) -> Complex {
        let im = if self.is_real { Real::ZERO } else { self.length(&self.claim.im) };
        Complex { re: self.length(&self.claim.re), im }
    }

    /// The places to print: `digits`, or more to stay well inside the basin. The proved radius is
    /// under a quarter of the last, and rounding adds under 0.71.
    pub fn places(&self, digits: u32) -> u32 {
        let Claim { grid_bits, location, basin, .. } = &self.claim;
        let places = |bits: u32| f64::from(grid_bits.saturating_sub(bits)) * LOG10_2;
        let least = places(basin.significant_bits() - 1).ceil() as u32 + 3;
        digits.max(least).min(places(location.significant_bits() + 2) as u32)
    }

    /// Whether all within a step of a grid point, or of its conjugate, lies in this root's basin.
    fn covers(&self, point: Point) -> bool {
        let Claim { grid_bits, re, im, basin, .. } = &self.claim;
        let far = |ours: &Integer, steps: Integer| {
            ((steps << grid_bits) - (ours.clone() << GRID_BITS)).abs()
        };
        let distance = far(re, point.signed_re().into()) + far(&im.clone().abs(), point.im.into());
        distance + (Integer::from(1) << grid_bits) <= basin.clone() << GRID_BITS
    }

    /// Not proved: a centre's size, or a Misiurewicz point's multiplier.
    pub(crate) fn feature(&self) -> Wide {
        let Claim { preperiod, period, grid_bits, .. } = self.claim;
        let Complex { re, im } = self.point();
        let c = (re.to_float(grid_bits + 32), im.to_float(grid_bits + 32));
        let (mut orbit, mut multiplier) = (Orbit::new(&c, Watch::default()), Wide::ONE);
        for k in 1..=preperiod + period {
            if k > preperiod.max(1) {
                multiplier = (multiplier * orbit.value).twice();
            }
            orbit.step();
        }
        if preperiod == 0 { (Wide::ONE / (orbit.slope * multiplier)).abs() } else { multiplier }
    }
}

enum Store {
    OnGrid(Spool),
    OffGrid(Vec<Member>),
}

/// Every root of a window, each once, in the order of Re and then Im.
pub struct Listing {
    /// The set and the rectangle of the kernel's verdict. It holds the box that was asked for.
    pub window: Window,
    /// The places to which the roots are given, at least: more than were asked for in a small box.
    pub digits: u32,
    store: Store,
}

type Stream<'a, T> = Box<dyn Iterator<Item = Result<T, Error>> + Send + 'a>;

impl Listing {
    pub(super) fn on_grid(window: Window, digits: u32, spool: Spool) -> Listing {
        Listing { window, digits, store: Store::OnGrid(spool) }
    }

    pub(super) fn off_grid(window: Window, digits: u32, roots: Vec<Proved>) -> Listing {
        let member = |Proved { located, bits, .. }| Member {
            claim: located.claim().clone(),
            bits,
            is_real: located.is_real(),
        };
        Listing { window, digits, store: Store::OffGrid(roots.into_iter().map(member).collect()) }
    }

    pub fn kind(&self) -> Kind {
        Kind { preperiod: self.window.preperiod, period: self.window.period }
    }

    pub fn roots(&self) -> u64 {
        match &self.store {
            Store::OnGrid(spool) => spool.roots,
            Store::OffGrid(members) => members.len() as u64,
        }
    }

    /// How many of the roots are real.
    pub fn real(&self) -> u64 {
        match &self.store {
            Store::OnGrid(spool) => spool.real,
            Store::OffGrid(members) => members.iter().filter(|it| it.is_real).count() as u64,
        }
    }

    /// The roots from the start.
    pub fn members(&mut self) -> Result<Stream<'_, Member>, Error> {
        let spool = match &mut self.store {
            Store::OnGrid(spool) => spool,
            Store::OffGrid(members) => return Ok(Box::new(members.iter().cloned().map(Ok))),
        };
        let set = spool.set;
        Ok(Box::new(roots(spool, move |entry, is_conjugate| member(set, entry, is_conjugate))?))
    }

    /// The same roots, far more quickly, if they are points of the grid: each point, and whether
    /// the root is its conjugate.
    pub fn on_the_grid(&mut self) -> Result<Option<Stream<'_, (Point, bool)>>, Error> {
        let Store::OnGrid(spool) = &mut self.store else { return Ok(None) };
        Ok(Some(Box::new(roots(spool, |entry, is_conjugate| (entry.point, is_conjugate))?)))
    }

    /// What the search would store for these roots of `set`, if it takes the set: a point for each
    /// root or its conjugate, in order. The kernel has proved these points too.
    pub fn entries(&mut self, set: Set) -> Result<Option<Stream<'_, Entry>>, Error> {
        let members = match &mut self.store {
            Store::OnGrid(spool) => {
                let entries = spool.read().map_err(Error::Spool)?;
                return Ok(Some(Box::new(entries.map(|entry| entry.map_err(Error::Spool)))));
            }
            Store::OffGrid(_) if !takes(set) => return Ok(None),
            Store::OffGrid(members) => members,
        };
        let part = |part: Real| -> Float { part.to_float(2 * GRID_BITS) };
        let guess = |Complex { re, im }| nearest(&(part(re), part(im)));
        let guesses: Vec<_> = members.iter().map(Member::point).map(guess).collect();
        let unproved = || Error::Unproved(format!("a root of {set} has no point on the grid"));
        let entry = |(end, member): (_, &Member)| match end {
            Refined::Root(point, record) if member.covers(point) => Ok(Entry { point, record }),
            _ => Err(unproved()),
        };
        let ends = refine(set, &guesses).expect("the search takes the set");
        let mut entries =
            ends.into_iter().zip(&*members).map(entry).collect::<Result<Vec<_>, _>>()?;
        // Each has a root within a step, in a basin that holds one. So only conjugates share a point.
        let roots = prove_all(set, &entries).map_err(|_| unproved())?;
        if roots.iter().any(|root| root.radii().location > 1) {
            return Err(unproved());
        }
        entries.sort_unstable_by_key(|entry| entry.point);
        entries.dedup_by_key(|entry| entry.point);
        Ok(Some(Box::new(entries.into_iter().map(Ok))))
    }
}

/// What `make` gives for each root of the window, from its entry and whether it is the conjugate.
fn roots<T>(
    spool: &mut Spool,
    make: impl Fn(Entry, bool) -> T,
) -> Result<impl Iterator<Item = Result<T, Error>>, Error> {
    let halves = spool.halves.clone();
    let both = move |entry: Result<Entry, _>| match entry {
        Ok(entry) => {
            let [above, below] = halves.hold(entry.point);
            [below.then(|| Ok(make(entry, true))), above.then(|| Ok(make(entry, false)))]
        }
        Err(cause) => [Some(Err(Error::Spool(cause))), None],
    };
    Ok(spool.read().map_err(Error::Spool)?.flat_map(both).flatten())
}

/// The root of a point of the grid, or its conjugate.
fn member(set: Set, Entry { point, record }: Entry, is_conjugate: bool) -> Member {
    let radii = record.radii();
    let claim = Claim {
        preperiod: set.preperiod(),
        period: set.period(),
        grid_bits: GRID_BITS,
        re: point.signed_re().into(),
        im: Integer::from(point.im) * if is_conjugate { -1 } else { 1 },
        location: radii.location.into(),
        basin: radii.basin.into(),
    };
    Member { claim, bits: record.precision.into(), is_real: point.im == 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_stands_for_a_root_only_from_a_step_inside_its_basin() {
        let (re, im, location, basin) = (40.into(), (-40).into(), 1.into(), 12.into());
        let claim =
            Claim { preperiod: 0, period: 3, grid_bits: GRID_BITS + 2, re, im, location, basin };
        let member = Member { claim, bits: 0, is_real: false };
        let covers = |(re, im): (u128, u128)| member.covers(Point { re: (1 << 127) + re, im });
        assert_eq!(
            [(10, 10), (12, 10), (10, 8), (13, 10), (10, 7)].map(covers),
            [true, true, true, false, false]
        );
    }
}
