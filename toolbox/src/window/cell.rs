//! The parts that a rectangle is cut into, until each has no zero of a polynomial or just one.

use super::chart::{Chart, INNER, Image, Sight, Sought};
use crate::locate::{Precise, Wide, difference};
use mandelcert_kernel::Rectangle;
use num_complex::Complex64;
use rug::{Float, Integer};
use std::sync::Arc;

/// A cell whose radius is under this share of its chart's gets a chart of its own.
const SMALLEST: f64 = 1.0 / (1 << 20) as f64;
/// So does one in which rounding moves a zero by more than this share of the radius.
const BLUR: f64 = 1.0 / (1 << 20) as f64;
/// Newton's method ends with a step under this share of the radius. A zero that lies within as
/// much of a cell belongs to it, so neighbours may both give it.
const MARGIN: f64 = 1.0 / (1 << 13) as f64;
const NEWTON_STEPS: u32 = 12;

/// A rectangle, in the units of a chart.
#[derive(Clone)]
pub struct Cell {
    chart: Arc<Chart>,
    centre: Complex64,
    /// Half of the width, and half of the height.
    half: Complex64,
}

/// A point near a simple zero.
pub struct Guess {
    /// The polynomial's order.
    pub order: u32,
    pub point: Precise,
    /// The logarithm of the radius of a disk that holds both, and no other zero.
    pub radius: f64,
}

/// What is known of a cell.
pub enum Content {
    Empty,
    One(Guess),
    /// It must be cut. No polynomial of a lower order than this has a zero in it.
    Unclear(u32),
}

/// The points of a rectangle and of its mirror image that have Im >= 0.
pub fn folded(rectangle: &Rectangle) -> Rectangle {
    let (low, high) = rectangle.im.clone();
    let nearest = low.clone().max(-high.clone()).max(Integer::ZERO);
    Rectangle { im: (nearest, high.max(-low)), ..rectangle.clone() }
}

impl Cell {
    /// The least cell that holds each root of a rectangle or else its conjugate, and lies in the
    /// upper half plane. There is none far from the set.
    pub fn over(rectangle: &Rectangle, sought: Sought) -> Option<Cell> {
        let area = folded(rectangle);
        let (bits, far) = (area.grid_bits, Integer::from(17) << (area.grid_bits - 3));
        let range = |(low, high): &(Integer, Integer)| {
            let (low, high) = (low.clone().max(-far.clone()), high.clone().min(far.clone()));
            let exact = |steps: Integer| Float::with_val(bits + 8, steps) >> (bits + 1);
            let length = (high.clone() - &low).max(1.into());
            (low <= high).then(|| (exact(low + high), exact(length)))
        };
        let ((re, across), (im, up)) = range(&area.re).zip(range(&area.im))?;
        let half = Wide::of(&(across, up));
        let scale = half.log2().ceil();
        let chart = Arc::new(Chart::new(&(re, im), scale, sought));
        Some(Cell { chart, centre: Complex64::ZERO, half: (half / Wide::exp2(scale)).to_complex() })
    }

    /// The steps that its chart took to make.
    pub fn chart_steps(&self) -> u64 {
        self.chart.own_steps()
    }

    /// That of a disk whose inner disk holds the cell.
    fn radius(&self) -> f64 {
        self.half.norm() * (1.0 + MARGIN) / INNER
    }

    /// The logarithm of its size.
    fn depth(&self) -> f64 {
        self.chart.scale + self.radius().log2()
    }

    /// The logarithm of a lower bound on its distance from `point`.
    pub fn gap(&self, point: &Precise) -> f64 {
        let (away, radius) = (difference(&self.chart.point(self.centre), point), self.depth());
        if away.log2() > radius { (away.abs() - Wide::exp2(radius)).log2() } else { f64::MIN }
    }

    /// Two or four cells, as nearly square as they can be.
    pub fn parts(&self) -> impl Iterator<Item = Cell> {
        let cut = |length: f64, other: f64| match 1.5 * length > other {
            true => (length / 2.0, &[-1.0, 1.0][..]),
            false => (length, &[0.0][..]),
        };
        let Complex64 { re: width, im: height } = self.half;
        let ((re, across), (im, up)) = (cut(width, height), cut(height, width));
        let moves = across.iter().flat_map(move |x| up.iter().map(move |y| (x * re, y * im)));
        moves.map(move |(x, y)| Cell {
            chart: self.chart.clone(),
            centre: self.centre + Complex64::new(x, y),
            half: Complex64::new(re, im),
        })
    }

    fn take_own_chart(&mut self, steps: &mut u64) {
        let shift = self.half.norm().log2().ceil();
        let Chart { scale, sought, .. } = *self.chart;
        let chart = Arc::new(Chart::new(&self.chart.point(self.centre), scale + shift, sought));
        *self = Cell { chart, centre: Complex64::ZERO, half: self.half * (-shift).exp2() };
        *steps += self.chart.own_steps();
    }

    fn look(&self, centre: Complex64, radius: f64, steps: &mut u64) -> Sight {
        *steps += self.chart.steps();
        self.chart.look(centre, radius)
    }

    /// Adds the work that it takes to `steps`.
    pub fn examine(&mut self, steps: &mut u64) -> Content {
        if self.radius() < SMALLEST {
            self.take_own_chart(steps);
        }
        let is_blurred = |image: &Image| image.noise.exceeds(image.slope * Wide::exp2(BLUR.log2()));
        match self.look(self.centre, self.radius(), steps) {
            Sight::Empty => Content::Empty,
            Sight::Lost(order) => Content::Unclear(order),
            Sight::Image(_, image) if is_blurred(&image) && self.centre != Complex64::ZERO => {
                self.take_own_chart(steps);
                self.examine(steps)
            }
            Sight::Image(order, image) if is_blurred(&image) || !image.has_one_zero() => {
                Content::Unclear(order)
            }
            Sight::Image(order, image) => self.settle(order, image, steps),
        }
    }

    /// Newton's method, in a disk that has one zero.
    fn settle(&self, order: u32, mut image: Image, steps: &mut u64) -> Content {
        let (whole, mut zero) = (self.radius(), self.centre);
        let mut radius = whole;
        for _ in 0..NEWTON_STEPS {
            let step = (image.value / image.slope).to_complex() * radius;
            zero -= step;
            if step.norm() < MARGIN * whole {
                let away = zero - self.centre;
                let beyond = (away.re.abs() - self.half.re).max(away.im.abs() - self.half.im);
                return match self.chart.sought {
                    _ if beyond <= MARGIN * whole => Content::One(Guess {
                        order,
                        point: self.chart.point(zero),
                        radius: self.depth(),
                    }),
                    Sought::Sum { .. } if away.norm() < whole => Content::Empty,
                    // A later term may still vanish in the cell.
                    _ => Content::Unclear(order),
                };
            }
            // A disk that is sure to hold the zero, so that its image is not ruled out.
            radius = (2.0 * step.norm()).min(whole);
            match self.look(zero, radius, steps) {
                Sight::Image(found, next) if found == order => image = next,
                _ => break,
            }
        }
        Content::Unclear(order)
    }
}
