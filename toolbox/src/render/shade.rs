//! The colour of one pixel, for each kind of background.

use super::image::{Rgb, blend};
use super::orbits::Orbits;
use super::window::Window;
use mandelcert_kernel::Set;
use num_complex::Complex64;

const PAPER: Rgb = [255, 255, 255];
const INTERIOR: Rgb = [226, 230, 238];
const OUTLINE: Rgb = [128, 136, 156];
const NIGHT: Rgb = [8, 10, 24];

pub struct Scene<'a> {
    pub window: &'a Window,
    pub orbits: Orbits,
    pub iterations: u32,
}

/// The curve |P| = `level` of a set's polynomial.
pub struct Curve {
    pub set: Set,
    pub level: f64,
    pub colour: Rgb,
}

impl Scene<'_> {
    /// The distance to the set in pixels, from outside.
    fn distance(&self, offset: Complex64) -> Option<f64> {
        Some(self.orbits.distance(offset, self.iterations)? / self.window.pixel)
    }

    /// Pale, so that what is drawn on it stands out.
    pub fn mandelbrot(&self, offset: Complex64) -> Rgb {
        self.distance(offset).map_or(INTERIOR, |distance| blend(OUTLINE, PAPER, distance.sqrt()))
    }

    pub fn julia(&self, offset: Complex64) -> Rgb {
        self.distance(offset).map_or(NIGHT, |distance| {
            let far = (2.0 * distance).ln_1p() / (self.window.columns as f64).ln_1p();
            blend(
                NIGHT,
                colorous::YELLOW_GREEN_BLUE.eval_continuous(1.0 - far).as_array(),
                2.0 * distance,
            )
        })
    }

    pub fn levels(&self, offset: Complex64, curves: &[Curve]) -> Rgb {
        curves.iter().fold(self.mandelbrot(offset), |colour, curve| {
            let (log, step) = self.orbits.polynomial(offset, curve.set);
            let excess = (log - curve.level.ln()).abs();
            // The estimate of the distance holds near the curve only: it also vanishes at roots.
            let pixels = excess * step.norm() / self.window.pixel;
            if excess < 2.0 && pixels < 1.2 {
                blend(colour, curve.colour, 1.2 - pixels)
            } else {
                colour
            }
        })
    }

    /// A hue for the root that Newton's method reaches, darker the more steps it takes.
    pub fn newton(&self, mut offset: Complex64, set: Set) -> Rgb {
        for steps in 0..self.iterations {
            let step = self.orbits.polynomial(offset, set).1;
            if !step.is_finite() {
                break;
            }
            offset -= step;
            if step.norm() < 1e-5 * self.window.pixel.min(1e-3) + 1e-13 * offset.norm() {
                // Neighbouring roots get unrelated hues, yet the hue is continuous in the root.
                let root = offset / self.window.width();
                let hue = 103.0 * root.re.asinh() + 87.0 * root.im.asinh();
                let colour = colorous::SINEBOW.eval_continuous(hue.rem_euclid(1.0)).as_array();
                let light = 1.0 / (1.0 + (f64::from(steps) / 28.0).powi(2));
                return blend(NIGHT, blend(colour, PAPER, 0.25), 0.15 + 0.9 * light);
            }
        }
        NIGHT
    }
}
