//! Where a missing root lies. It only helps to word a rejection, so nothing here is trusted.

use crate::proving::census::{self, Counting};
use crate::proving::inside::Sieve;
use anyhow::Result;
use mandelcert_certificates::nset;
use mandelcert_cli::Progress;
use mandelcert_counting::{Cut, narrow_by_cuts, narrow_by_points};
use mandelcert_kernel::{Point, Rectangle, Set};
use rug::Integer;
use std::path::Path;

/// About this many roots lie between two cuts, and are then held in memory.
const BETWEEN_CUTS: u64 = 1 << 15;

/// A small box within `rectangle` that holds a root which the files lack. They go from left to right.
pub fn locate(
    counting: Counting,
    set: Set,
    rectangle: &Rectangle,
    paths: &[&Path],
) -> Result<Rectangle> {
    let (kind, r) = (census::kind(set), set.default_radii().location);
    let (mut cuts, mut roots, mut last) = (Vec::<Cut>::new(), 0, None::<Point>);
    each_inside(set, rectangle, paths, |point, taken| {
        let is_due = roots >= cuts.last().map_or(0, |cut| cut.roots) + BETWEEN_CUTS;
        if let Some(last) = last.filter(|last| is_due && point.re.saturating_sub(last.re) > 4 * r) {
            cuts.push(Cut { re: last.signed_re().midpoint(point.signed_re()), roots });
        }
        (roots, last) = (roots + u64::from(taken[0]) + u64::from(taken[1]), Some(point));
    })?;
    let progress = Progress::hidden();
    let part =
        counting.with(&progress, |with| narrow_by_cuts(with, kind, rectangle.clone(), &cuts))?;
    let mut listed = Vec::new();
    each_inside(set, &part, paths, |point, taken| {
        let im = Integer::from(if point.im <= r { 0 } else { point.im });
        let both = [im.clone(), -im].into_iter().zip(taken).filter(|(_, taken)| *taken);
        listed.extend(both.map(|(im, _)| [point.signed_re().into(), im]));
    })?;
    Ok(coarse(counting.with(&progress, |with| narrow_by_points(with, kind, part, listed))?))
}

/// Gives each point that a sieve for the rectangle takes, and which of its two roots it takes.
fn each_inside(
    set: Set,
    rectangle: &Rectangle,
    paths: &[&Path],
    mut give: impl FnMut(Point, [bool; 2]),
) -> Result<()> {
    let (sieve, r) = (Sieve::new(set, rectangle), set.default_radii().location);
    let mut points = Vec::new();
    for path in paths {
        let mut reader = nset::Reader::open(path)?;
        while reader.read(&mut points, 1 << 12)? > 0 {
            let taken = points.iter().map(|&point| (point, sieve.takes(point, point.im <= r)));
            taken.filter(|(_, taken)| *taken != [false; 2]).for_each(|(z, taken)| give(z, taken));
        }
    }
    Ok(())
}

/// The same box, a little wider, with sides of few decimal places.
fn coarse(Rectangle { grid_bits, re, im }: Rectangle) -> Rectangle {
    let size = (re.1.clone() - &re.0).max(im.1.clone() - &im.0).significant_bits();
    let places = (f64::from(grid_bits.saturating_sub(size)) * std::f64::consts::LOG10_2) as u32 + 3;
    let scale = Integer::from(Integer::u_pow_u(10, places));
    let down = |side: Integer| {
        (((side * &scale) >> grid_bits) << grid_bits).div_rem_floor(scale.clone()).0
    };
    let outward = |(low, high): (Integer, Integer)| (down(low), -down(-high));
    Rectangle { grid_bits, re: outward(re), im: outward(im) }
}
