//! What follows from one angle t exactly: its root's type, the root's other angles, and the
//! internal address.
//!
//! The two halves of t cut the circle in two. The itinerary of an angle says in which part each of
//! its doubles lies, and that of t itself is the kneading sequence. Rays with the same itinerary
//! land together.

use super::Angle;
use crate::row::Kind;
use rug::Integer;
use std::collections::BTreeSet;

impl Angle {
    /// To the end of the angle's first period: whether each double lies between t/2 and (t+1)/2.
    /// The last double of a periodic angle is one of those two, and its entry means nothing.
    fn kneading(&self) -> Vec<bool> {
        let (low, whole) = (self.as_fraction().numer(), self.as_fraction().denom());
        let high = Integer::from(low + whole);
        self.orbit().into_iter().map(|double| (low..&high).contains(&&(double << 1u32))).collect()
    }

    /// The type of the root that the ray leads to. A Misiurewicz point has the period of the
    /// kneading sequence, which divides that of the angle.
    pub fn kind(&self) -> Kind {
        if self.preperiod() == 0 {
            return Kind::centre(self.period() as u32);
        }
        let cycle = &self.kneading()[self.preperiod()..];
        let repeats = |&period: &usize| {
            cycle.len().is_multiple_of(period) && cycle[period..] == cycle[..cycle.len() - period]
        };
        let period = (1..cycle.len()).find(repeats).unwrap_or(cycle.len());
        Kind { preperiod: self.preperiod() as u32 + 1, period: period as u32 }
    }

    /// Of a periodic angle. Each entry after 1 is the first place at which the kneading sequence
    /// differs from itself, shifted by the entry before.
    pub(super) fn internal_address(&self) -> Option<Vec<u32>> {
        let (kneading, period) = (self.kneading(), self.period());
        let next = |&last: &usize| {
            let differs = |&place: &usize| kneading[place - 1] != kneading[place - 1 - last];
            (last < period).then(|| (last + 1..period).find(differs).unwrap_or(period))
        };
        let address = std::iter::successors(Some(1), next).map(|entry| entry as u32);
        (self.preperiod() == 0).then(|| address.collect())
    }

    /// The angles of all the rays that land with this one, itself included, in order.
    pub(super) fn companions(&self) -> Vec<Angle> {
        let (arcs, mut kneading) = (Arcs::of(self), self.kneading());
        if self.preperiod() > 0 {
            let (start, cycle) = kneading.split_at(self.preperiod());
            return Vec::from_iter(arcs.angles(start, &cycle[..self.kind().period as usize]));
        }
        // More rays may meet in the dynamical plane. The two that bound the wake are the closest.
        let mut others = arcs.angles(&[], &kneading);
        kneading[self.period() - 1] ^= true;
        others.extend(arcs.angles(&[], &kneading));
        others.retain(|other| other != self && other.period() == self.period());
        let gap = |other: &Angle| (other.as_fraction().clone() - self.as_fraction()).abs();
        let mut pair = Vec::from_iter(others.into_iter().min_by_key(gap));
        pair.push(self.clone());
        pair.sort();
        pair
    }
}

/// The arcs into which 0 and the orbit of t cut the circle, counted from 0. Halving takes each arc
/// into a single arc, so the arc that an angle lies in decides those of its halves.
struct Arcs {
    /// For each arc, those that hold its halves below and above 1/2.
    halves: Vec<[usize; 2]>,
    /// The arc that starts at t.
    own: usize,
}

impl Arcs {
    fn of(angle: &Angle) -> Arcs {
        let mut starts = angle.orbit();
        starts.push(Integer::ZERO);
        starts.sort();
        starts.dedup();
        let holding = |point: &Integer| starts.partition_point(|start| start <= point) - 1;
        let halves = |start: &Integer| {
            let doubles = [start.clone(), start.clone() + angle.as_fraction().denom()];
            doubles.map(|double| holding(&(double >> 1u32)))
        };
        let own = holding(angle.as_fraction().numer());
        Arcs { halves: starts.iter().map(halves).collect(), own }
    }

    /// Halves an arc so that `itinerary` comes to stand before its own. The binary digits that
    /// this puts before its angles go to `digit`, last first.
    fn pull_back(&self, arc: usize, itinerary: &[bool], mut digit: impl FnMut(bool)) -> usize {
        itinerary.iter().rev().fold(arc, |arc, &is_between| {
            let is_upper = is_between != (arc >= self.own);
            digit(is_upper);
            self.halves[arc][usize::from(is_upper)]
        })
    }

    /// The angles whose itinerary is `start`, and then `cycle` for ever.
    fn angles(&self, start: &[bool], cycle: &[bool]) -> BTreeSet<Angle> {
        let count = self.halves.len();
        let images: Vec<_> = (0..count).map(|arc| self.pull_back(arc, cycle, |_| {})).collect();
        let settled = |arc| (0..count).fold(arc, |arc: usize, _| images[arc]);
        let recurring: BTreeSet<_> = (0..count).map(settled).collect();
        let angle = |first: usize| {
            let (mut before, mut repeated, mut arc) = (Vec::new(), Vec::new(), first);
            while repeated.is_empty() || arc != first {
                arc = self.pull_back(arc, cycle, |digit| repeated.push(digit));
            }
            self.pull_back(first, start, |digit| before.push(digit));
            before.reverse();
            repeated.reverse();
            Angle::of_digits(&before, &repeated)
        };
        recurring.into_iter().filter_map(angle).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn angle(text: &str) -> Angle {
        Angle::new(&Angle::fraction(text).unwrap()).unwrap()
    }

    #[test]
    fn one_angle_gives_the_type_and_the_other_angles() {
        for (kind, angles) in [
            ("Hyp(1)", "0/1"),
            ("Hyp(2)", "1/3 2/3"),
            ("Hyp(3)", "1/7 2/7"),
            ("Hyp(4)", "2/5 3/5"),
            ("Hyp(4)", "1/5 4/15"),
            ("Hyp(5)", "9/31 10/31"),
            ("Mis(2,1)", "1/2"),
            ("Mis(2,2)", "1/6"),
            ("Mis(3,1)", "5/12 7/12"),
            ("Mis(4,1)", "9/56 11/56 15/56"),
        ] {
            for one in angles.split(' ').map(angle) {
                let all: Vec<_> = one.companions().iter().map(Angle::to_string).collect();
                assert_eq!((&*one.kind().to_string(), &*all.join(" ")), (kind, angles));
            }
        }
    }

    #[test]
    fn a_periodic_angle_has_an_internal_address() {
        let address = |text| angle(text).internal_address();
        assert_eq!(address("0"), Some(vec![1]));
        assert_eq!(address("1/7"), Some(vec![1, 3]));
        assert_eq!(address("3/7"), Some(vec![1, 2, 3]));
        assert_eq!(address("2/5"), Some(vec![1, 2, 4]));
        assert_eq!(address("13/31"), Some(vec![1, 2, 4, 5]));
        assert_eq!(address("0.001(010)"), None);
    }
}
