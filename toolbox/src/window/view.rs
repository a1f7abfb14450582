//! What can be asked of a view without listing its roots: the lowest period, the nearest root of a
//! kind, and that there is none.

use super::cell::Guess;
use super::options::{Error, Options, Stage};
use super::{off_grid, subdivision};
use crate::judge::MAX_DIGITS;
use crate::locate::{Precise, Root, difference};
use crate::number::{Complex, Real, bits_for_digits};
use crate::row::Kind;
use mandelcert_counting::{Counted, Counter, Refusal, Region};
use mandelcert_kernel::Rectangle;
use rug::{Integer, Rational};
use std::f64::consts::LOG10_2;

/// A view's sides are rounded outward, to about this many digits of its size.
const DIGITS_OF_A_VIEW: u32 = 12;

/// The box of a view.
pub struct Frame {
    pub region: Region,
    rectangle: Rectangle,
    middle: Precise,
}

impl Frame {
    /// `extent` is half the width and half the height. The sides become decimals, so that they can
    /// be printed and typed. An error says which limit the view is beyond.
    pub fn new(centre: &Complex, extent: &[Rational; 2]) -> Result<Frame, String> {
        let least = extent.iter().min().expect("it has two parts");
        let depth =
            least.denom().significant_bits().saturating_sub(least.numer().significant_bits());
        if depth.max(centre.re.span()).max(centre.im.span()) > bits_for_digits(MAX_DIGITS + 1) {
            return Err("a number is beyond the limit of 100,000 digits".into());
        }
        let places = (f64::from(depth) * LOG10_2) as u32 + DIGITS_OF_A_VIEW;
        let scale = Integer::from(Integer::u_pow_u(10, places));
        let range = |middle: &Real, half: &Rational| {
            let (low, high) = (middle.to_rational() - half, middle.to_rational() + half);
            if low < -1_000_000 || high > 1_000_000 {
                return Err("the view reaches beyond 1e6");
            }
            Ok(Some(((low * &scale).floor() / &scale, (high * &scale).ceil() / &scale)))
        };
        let region = Region::new(range(&centre.re, &extent[0])?, range(&centre.im, &extent[1])?);
        let middle = (centre.re.to_float(depth + 128), centre.im.to_float(depth + 128));
        Ok(Frame { rectangle: region.rectangle(), region, middle })
    }

    /// The logarithm of a root's distance from the middle.
    pub fn distance(&self, root: &Root) -> f64 {
        root.distance(&self.middle)
    }

    /// The middle or its conjugate: subdivision looks in the upper half plane alone.
    fn folded_middle(&self) -> Precise {
        (self.middle.0.clone(), self.middle.1.clone().abs())
    }

    /// Not proved: the least period of a centre in the box, up to [`Options::max_order`]. With
    /// `reach`, only centres within 2^`reach` of the middle count.
    pub fn seek_period(&self, reach: Option<f64>, options: &Options) -> Result<Option<u32>, Error> {
        let middle = self.folded_middle();
        let is_inside = |guess: &Guess| {
            reach.is_none_or(|reach| difference(&guess.point, &middle).log2() <= reach)
                && off_grid::is_centre_in(guess, &self.rectangle)
        };
        subdivision::lowest_period(&self.rectangle, options, is_inside, |cell| {
            reach.is_none_or(|reach| cell.gap(&middle) <= reach)
        })
    }

    /// Not proved: the root of a kind in the box that is nearest to the middle, with an error of at
    /// most 2^`accuracy`.
    pub fn nearest(
        &self,
        kind: Kind,
        accuracy: f64,
        options: &Options,
    ) -> Result<Option<Root>, Error> {
        let (middle, mut best) = (self.folded_middle(), None::<Root>);
        let reach = |best: &Option<Root>| best.as_ref().map_or(f64::MAX, |it| self.distance(it));
        subdivision::zeros_near(kind, &self.rectangle, &middle, options, |guess| {
            if difference(&guess.point, &middle).log2() < reach(&best) {
                let root = off_grid::converge(&guess, kind, accuracy).filter(|it| it.kind == kind);
                let both = root.into_iter().flat_map(|root| [root.clone(), root.conjugate()]);
                let inside = both.filter(|root| {
                    off_grid::holds(&self.rectangle, &root.point, root.accuracy + 2.0) == Some(true)
                });
                let found = best.take().into_iter().chain(inside);
                best = found.min_by(|a, b| self.distance(a).total_cmp(&self.distance(b)));
            }
            reach(&best)
        })?;
        Ok(best)
    }

    /// The kernel's count: the box has no centre of any period up to the one returned, which is at
    /// most `last`. If it is less, the next period has one.
    pub fn no_centre_up_to(&self, last: u32, options: &Options) -> Result<u32, Error> {
        let counted = count(options, |counter| counter.lowest(last, &self.region))?;
        Ok(counted.window().period - u32::from(counted.count().census().members != 0))
    }

    /// Whether the kernel counts no root of this kind in the box.
    pub fn lacks(
        &self,
        Kind { preperiod, period }: Kind,
        options: &Options,
    ) -> Result<bool, Error> {
        let counted = count(options, |counter| counter.window((preperiod, period), &self.region))?;
        Ok(counted.count().census().members == 0)
    }
}

fn count(
    options: &Options,
    work: impl FnOnce(&Counter) -> Result<Counted, Refusal>,
) -> Result<Counted, Refusal> {
    options.counting(|done, all| (options.progress)(Stage::Counting, done, all), work)
}
