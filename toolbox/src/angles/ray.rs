//! Follows a parameter ray, inwards or outwards.
//!
//! Where p_k(c) is large, its argument is the angle of the ray through c, doubled k - 1 times. So
//! the ray is followed by Newton's method on ln p_k, whose real part, the height, is kept between 2
//! and 4 by the choice of k, the depth.

use super::Angle;
use super::nearby::{Nearby, Term};
use crate::locate::{Precise, Watch, Wide};
use num_complex::Complex64;
use rug::Float;
use std::f64::consts::TAU;

/// The heights at which the ray is met at each depth: 2 times the powers of 2^(1/4).
const HEIGHTS: [f64; 5] = [2.0, 2.378, 2.828, 3.364, 4.0];
/// The longest step in ln p_k, as a part of the height. The inverse of ln p_k is univalent in a
/// half plane, so by Koebe's theorem such a step errs by far less than half a turn.
const STRIDE: f64 = 0.27;
/// The steps to one height, after which the ray is taken to be lost.
const MAX_STEPS: usize = 8;
/// The bits by which the offset may exceed the distance to the set, before the centre is moved.
const MAX_OFFSET: f64 = 24.0;
/// No term on a ray is as large as this.
const BOUND: f64 = 1e9;

/// A point outside the Mandelbrot set, as it moves along its ray.
pub struct Ray {
    nearby: Nearby,
    offset: Wide,
    depth: u32,
    /// The logarithm of the distance to the set, roughly.
    pub scale: f64,
}

impl Ray {
    /// Far out on the ray of `angle`.
    pub fn start(angle: &Angle) -> Ray {
        let nearby = Nearby::new(&(Float::new(53), Float::new(53)), 0.0, 1);
        let offset = Complex64::new(HEIGHTS[4], TAU * angle.doubled(0)).exp().into();
        Ray { nearby, offset, depth: 0, scale: 0.0 }
    }

    pub fn point(&self) -> Precise {
        self.nearby.point(self.offset, self.scale)
    }

    fn term(&self) -> Term {
        self.nearby.term(self.offset, self.depth, BOUND)
    }

    /// Moves to where the term has this height, and this argument in turns.
    fn reach(&mut self, height: f64, turns: f64) -> Option<()> {
        for _ in 0..MAX_STEPS {
            let Term { k, value, change } = self.term();
            let turn = turns - value.arg() / TAU;
            let rise = height - value.norm_sqr().ln() / 2.0;
            let miss = Complex64::new(rise, TAU * (turn - turn.round()));
            let length = miss.norm_sqr().sqrt();
            if !(k == self.depth && length < 2.0 && change.is_finite()) {
                return None;
            }
            let unit = Wide::from(value) / Wide::from(change) * self.offset;
            let step = unit * (miss * (STRIDE * height / length).min(1.0)).into();
            self.scale = unit.log2();
            if self.offset.exceeds(unit * Wide::exp2(MAX_OFFSET)) {
                self.nearby = Nearby::new(&self.point(), self.scale, self.depth + 4);
                // The offset is never 0, as the derivative is known only as its multiple.
                self.offset = unit * Wide::exp2(-10.0);
            }
            self.offset = self.offset + step;
            if length <= STRIDE * height {
                return Some(());
            }
        }
        None
    }

    /// Goes in along the ray of `angle`, which it is on, as far as `depth`.
    pub fn descend(&mut self, angle: &Angle, depth: u32, watch: Watch) -> Option<()> {
        let levels = depth.saturating_sub(self.depth);
        watch.plan(levels);
        for level in 1..=levels {
            let turns = angle.doubled(self.depth as usize);
            self.depth += 1;
            HEIGHTS[..4].iter().rev().try_for_each(|&height| self.reach(height, turns))?;
            watch.reach(level);
        }
        Some(())
    }

    /// The point at `offset` from the centre of `nearby`, if its orbit escapes by `depth`.
    pub fn through(nearby: &Nearby, offset: Wide, depth: u32) -> Option<Ray> {
        let bound = HEIGHTS[0].exp();
        let Term { k, value, change } = nearby.term(offset, depth, bound);
        (value.norm() > bound).then(|| {
            let scale = (Wide::from(value) / Wide::from(change) * offset).log2();
            Ray { nearby: nearby.clone(), offset, depth: k, scale }
        })
    }

    /// Goes all the way out, and gives the binary digits of the ray's angle, one for each depth.
    pub fn ascend(mut self, watch: Watch) -> Option<Vec<bool>> {
        let start = self.term().value.ln();
        let (mut turns, mut floor) = ((start.im / TAU).rem_euclid(1.0), start.re);
        let mut digits = Vec::new();
        watch.plan(self.depth);
        while self.depth > 1 {
            let mut heights = HEIGHTS.into_iter().filter(|&height| height > floor);
            heights.try_for_each(|height| self.reach(height, turns))?;
            self.depth -= 1;
            // Of the two halves of the angle, the term before shows which is meant.
            let is_upper = (self.term().value.arg() - TAU * turns / 2.0).cos() < 0.0;
            (turns, floor) = ((turns + f64::from(is_upper)) / 2.0, HEIGHTS[0]);
            digits.push(is_upper);
            watch.reach(digits.len() as u32);
        }
        digits.reverse();
        Some(digits)
    }
}
