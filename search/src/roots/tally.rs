//! Which rays of a fan ended at which roots, and which of them are not to be believed.
//!
//! Followed faithfully, the rays of one phase end at different roots (Theorem 4 of the paper). So
//! a non-real root is hit by one ray of each phase, and a real one by a single ray. Quick descents
//! that pair up like this vouch for each other.

use super::Entry;
use super::settle::Settled;
use super::sorting::{Sorted, extremes};
use mandelcert_certificates::cert::Record;
use mandelcert_kernel::Point;

/// What became of a ray's latest descent.
#[derive(Clone, Copy, PartialEq)]
pub enum Fate {
    Lost,
    /// It ended at the root with this place in the tally.
    Hit(u32),
    Cofactor,
}

struct Root {
    entry: Entry,
    wanted: bool,
    /// By the parity of the ray.
    hits: [u16; 2],
}

impl Root {
    fn is_hit(&self) -> bool {
        self.hits != [0, 0]
    }
}

#[derive(Default)]
pub struct Tally {
    fates: Vec<Fate>,
    roots: Vec<Root>,
    /// Places in `roots`, found from their points by linear probing. It is at most half full.
    table: Vec<u32>,
}

const VACANT: u32 = u32::MAX;

impl Tally {
    /// Starts afresh, with all of these rays lost.
    pub fn reset(&mut self, rays: usize) {
        self.fates.clear();
        self.fates.resize(rays, Fate::Lost);
        self.roots.clear();
        self.rehash((2 * rays).next_power_of_two());
    }

    /// Where the point is in the table, or would go. Its last bits are as good as random.
    #[inline]
    fn slot(&self, point: Point) -> usize {
        let mut slot = (point.re ^ point.im) as usize & (self.table.len() - 1);
        while self
            .roots
            .get(self.table[slot] as usize)
            .is_some_and(|root| { root.entry.point } != point)
        {
            slot = (slot + 1) & (self.table.len() - 1);
        }
        slot
    }

    /// The fate of a ray that ends so.
    #[inline]
    pub fn enter(&mut self, settled: Settled) -> Fate {
        let (point, record, wanted) = match settled {
            Settled::Root(point, record) => (point, record, true),
            Settled::LowerType(point) => (point, Record::default(), false),
            Settled::Lost => return Fate::Lost,
        };
        if 2 * self.roots.len() >= self.table.len() {
            self.rehash(2 * self.table.len());
        }
        let slot = self.slot(point);
        if self.table[slot] == VACANT {
            self.table[slot] = self.roots.len() as u32;
            self.roots.push(Root { entry: Entry { point, record }, wanted, hits: [0, 0] });
        }
        Fate::Hit(self.table[slot])
    }

    fn rehash(&mut self, slots: usize) {
        self.table.clear();
        self.table.resize(slots, VACANT);
        for (place, root) in self.roots.iter().enumerate() {
            let slot = self.slot(root.entry.point);
            self.table[slot] = place as u32;
        }
    }

    /// Gives a ray its fate, and returns the one that it had.
    #[inline]
    pub fn decide(&mut self, ray: u32, fate: Fate) -> Fate {
        let before = std::mem::replace(&mut self.fates[ray as usize], fate);
        for (fate, change) in [(before, -1), (fate, 1)] {
            if let Fate::Hit(root) = fate {
                let hits = &mut self.roots[root as usize].hits[ray as usize % 2];
                *hits = hits.wrapping_add_signed(change);
            }
        }
        before
    }

    pub fn fate(&self, ray: u32) -> Fate {
        self.fates[ray as usize]
    }

    /// Rays that are lost, that share a root with a ray of their own phase, or that were followed
    /// without care and have no partner. (Near the ends of a fan, the partner is often outside.)
    pub fn suspects(&self, levels: &[u8]) -> Vec<u32> {
        // Real roots come in the order of their rays. So between the outermost two, each has its own
        // ray in this fan, and a stray ray that ends there is seen as a second hit.
        let real = self.roots.iter().filter(|root| root.entry.point.im == 0 && root.is_hit());
        let real = real.map(|root| root.entry.point.re);
        let (left, right) = extremes(real);
        let mut suspects = Vec::new();
        for ((ray, fate), &level) in (0..).zip(&self.fates).zip(levels) {
            let believed = match *fate {
                Fate::Lost => false,
                Fate::Cofactor => true,
                Fate::Hit(root) => {
                    let Root { entry: Entry { point, .. }, hits, .. } = self.roots[root as usize];
                    let inner = || point.im == 0 && left < point.re && point.re < right;
                    match hits {
                        [1, 1] => point.im != 0,
                        [0, 1] | [1, 0] => level > 0 || inner(),
                        _ => false,
                    }
                }
            };
            if !believed {
                suspects.push(ray);
            }
        }
        suspects
    }

    /// The rays that ended at a root outside the set.
    pub fn unwanted(&self) -> u64 {
        let unwanted = self.roots.iter().filter(|root| !root.wanted);
        let hits: u64 = unwanted.flat_map(|root| root.hits).map(u64::from).sum();
        hits + self.fates.iter().filter(|&&fate| fate == Fate::Cofactor).count() as u64
    }

    /// The roots of the set, sorted. Those at which no ray ends now are left out, unless `all`.
    pub fn finish(&self, all: bool) -> Vec<Entry> {
        let point = |place: usize| {
            let root = &self.roots[place];
            (root.wanted && (all || root.is_hit())).then_some(root.entry.point)
        };
        let mut sorted = Sorted::default();
        sorted.sort(self.roots.len(), point);
        sorted.places().map(|place| self.roots[place].entry).collect()
    }

    /// The root of the set at which each ray ended.
    #[cfg(test)]
    pub fn ends(&self) -> Vec<Option<Entry>> {
        let end = |fate: &Fate| match *fate {
            Fate::Hit(place) => Some(&self.roots[place as usize]).filter(|root| root.wanted),
            _ => None,
        };
        self.fates.iter().map(|fate| Some(end(fate)?.entry)).collect()
    }
}
