//! The closest pair of points that come in order.

use crate::number::{Complex, STEP, distance};
use anyhow::{Result, ensure};
use mandelcert_kernel::Point;
use std::collections::{BTreeSet, VecDeque};

/// The most points whose real parts may lie within the least distance of each other.
const MAX_WINDOW: usize = 1 << 19;

pub struct Neighbours {
    pub distance: f64,
    pub points: [Complex; 2],
}

/// A sweep from left to right, which keeps only the points that can still be in a closer pair.
#[derive(Default)]
pub struct Closest {
    pub pair: Option<Neighbours>,
    by_re: VecDeque<Point>,
    by_im: BTreeSet<(u128, u128)>,
}

impl Closest {
    /// Adds a point and, unless it is real, its conjugate.
    pub fn push(&mut self, point: Point, is_real: bool) -> Result<()> {
        // Rounding up to a whole step keeps every point that might be nearer.
        let reach = ((self.least() / STEP) as u128).saturating_add(1);
        while let Some(&passed) = self.by_re.front().filter(|old| point.re - old.re > reach) {
            self.by_re.pop_front();
            self.by_im.remove(&(passed.im, passed.re));
        }
        let band =
            (point.im.saturating_sub(reach), 0)..=(point.im.saturating_add(reach), u128::MAX);
        let others = self.by_im.range(band).map(|&(im, re)| Point { re, im });
        let nearest =
            others.map(|other| (distance(other, point), other)).min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((distance, other)) = nearest.filter(|(distance, _)| *distance < self.least()) {
            self.pair = Some(Neighbours { distance, points: [other.into(), point.into()] });
        }
        // The conjugate of another point is no nearer than that point.
        let distance = 2.0 * point.im as f64 * STEP;
        if !is_real && distance < self.least() {
            self.pair = Some(Neighbours {
                distance,
                points: [Complex::from(point).conjugate(), point.into()],
            });
        }
        if self.least() > 0.0 {
            self.by_re.push_back(point);
            self.by_im.insert((point.im, point.re));
        }
        ensure!(self.by_re.len() < MAX_WINDOW, "over {MAX_WINDOW} points lie on one vertical line");
        Ok(())
    }

    fn least(&self) -> f64 {
        self.pair.as_ref().map_or(f64::INFINITY, |pair| pair.distance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    quickcheck::quickcheck! {
        fn the_sweep_agrees_with_all_pairs(raw: Vec<(u16, u16)>) -> bool {
            let point = |&(re, im): &(u16, u16)| Point { re: re.into(), im: im.into() };
            let mut points: Vec<_> = raw.iter().map(point).collect();
            points.sort();
            points.dedup();
            let (mut closest, mut least) = (Closest::default(), f64::INFINITY);
            for (index, &point) in points.iter().enumerate() {
                closest.push(point, point.im == 0).unwrap();
                let conjugate = (point.im > 0).then_some(2.0 * point.im as f64 * STEP);
                let others = points[..index].iter().map(|&other| distance(other, point));
                least = others.chain(conjugate).fold(least, f64::min);
            }
            closest.least() == least
        }
    }
}
