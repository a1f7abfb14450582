//! Pairs off two sorted lists in one sweep.
//!
//! Each guest takes the nearest host that is free or has a farther guest, who then looks again. So
//! a tolerance wider than the gaps between roots still pairs each point with its own.

use crate::facts::Sample;
use crate::lists::{Entry, Sorted};
use crate::number::STEP;
use anyhow::{Result, ensure};
use std::collections::VecDeque;

/// The most hosts whose real parts may be within reach of one guest.
const MAX_WINDOW: usize = 1 << 16;

/// A distance, a guest and its host.
pub type Match = (f64, Entry, Entry);

/// Records how far beyond the edge of the grid the list had the point.
pub fn with_overhang(entry: Entry, outside: f64) -> Entry {
    Entry { extra: (outside as f32).to_le_bytes(), ..entry }
}

struct Host {
    entry: Entry,
    /// The second seat is for a guest below the axis, when conjugates are identified.
    seats: [Option<(f64, Entry)>; 2],
}

#[derive(Clone, Copy)]
pub struct Rule {
    pub tolerance: f64,
    /// Whether a point differs from its conjugate.
    pub signed: bool,
}

impl Rule {
    /// Puts the guests that find no host in `alone`, and returns the widest pair.
    pub fn seat(
        self,
        guests: &Sorted,
        hosts: &Sorted,
        alone: &mut Sample,
    ) -> Result<Option<Match>> {
        let reach = (self.tolerance / STEP) as u128;
        let (mut hosts, mut window) = (hosts.entries(None)?.peekable(), VecDeque::<Host>::new());
        let mut widest = None::<Match>;
        let mut settle = |host: Host| {
            for (distance, guest) in host.seats.into_iter().flatten() {
                if widest.is_none_or(|(most, ..)| distance > most) {
                    widest = Some((distance, guest, host.entry));
                }
            }
        };
        for guest in guests.entries(Some("comparing"))? {
            let guest = guest?;
            // A guest who is turned out may be two reaches back, and look one farther.
            let left = guest.point.re.saturating_sub(reach.saturating_mul(3));
            let right = guest.point.re.saturating_add(reach);
            let passed = window.partition_point(|host| host.entry.point.re < left);
            window.drain(..passed).for_each(&mut settle);
            let is_due = |host: &Result<Entry>| host.as_ref().map_or(true, |h| h.point.re <= right);
            while let Some(entry) = hosts.next_if(is_due).transpose()? {
                if entry.point.re >= left {
                    window.push_back(Host { entry, seats: [None; 2] });
                }
                ensure!(
                    window.len() <= MAX_WINDOW,
                    "over {MAX_WINDOW} points have nearly the same real part: lower --tolerance"
                );
            }
            if let Some(entry) = self.place(guest, &mut window) {
                alone.push(entry.place, &entry.unfolded());
            }
        }
        window.into_iter().for_each(settle);
        Ok(widest)
    }

    /// Seats a guest, and returns whoever is left standing.
    fn place(self, mut guest: Entry, window: &mut VecDeque<Host>) -> Option<Entry> {
        while let Some((distance, index)) = self.nearest_open(&guest, window) {
            let host = &mut window[index];
            (_, guest) =
                host.seats[self.seat_of(&guest, &host.entry)].replace((distance, guest))?;
        }
        Some(guest)
    }

    fn nearest_open(self, guest: &Entry, window: &VecDeque<Host>) -> Option<(f64, usize)> {
        let middle = window.partition_point(|host| host.entry.point.re < guest.point.re);
        let (mut right, mut left) = (middle..window.len(), (0..middle).rev());
        let mut best = None::<(f64, usize)>;
        for side in [&mut right as &mut dyn Iterator<Item = usize>, &mut left] {
            for index in side {
                let Host { entry, seats } = &window[index];
                let is_better =
                    |gap: f64| best.map_or(gap <= self.tolerance, |(least, _)| gap < least);
                if !is_better(entry.point.re.abs_diff(guest.point.re) as f64 * STEP) {
                    break;
                }
                let distance = self.distance(guest, entry);
                let seat = seats[self.seat_of(guest, entry)];
                if is_better(distance) && seat.is_none_or(|(held, _)| distance < held) {
                    best = Some((distance, index));
                }
            }
        }
        best
    }

    fn seat_of(self, guest: &Entry, host: &Entry) -> usize {
        usize::from(!self.signed && guest.below && host.point.im > 0)
    }

    fn distance(self, a: &Entry, b: &Entry) -> f64 {
        let overhang = (f32::from_le_bytes(a.extra) - f32::from_le_bytes(b.extra)).abs();
        let across = a.point.re.abs_diff(b.point.re) as f64 * STEP + f64::from(overhang);
        let up = match self.signed && a.below != b.below {
            true => a.point.im.saturating_add(b.point.im),
            false => a.point.im.abs_diff(b.point.im),
        };
        across.hypot(up as f64 * STEP)
    }
}
