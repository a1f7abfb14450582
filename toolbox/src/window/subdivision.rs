//! Finds zeros by cutting a rectangle into cells. It works at any order and depth, and proves
//! nothing: the kernel's count says whether it has missed one.

use super::cell::{Cell, Content, Guess};
use super::chart::Sought;
use super::options::{Error, Options, Stage};
use crate::locate::Precise;
use crate::row::Kind;
use mandelcert_kernel::Rectangle;
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The terms of orbits that are worth working on side by side. Each cell may hold one orbit.
const TERMS_AT_ONCE: u32 = 1 << 17;
/// The most cells that wait to be cut.
const MOST_WAITING: usize = 1 << 20;
/// The lowest period is first sought up to this order, and then up to four times the last.
const FIRST_ORDER: u32 = 256;

/// Examines cells side by side, and pays for them from `left`.
fn examine(
    cells: Vec<Cell>,
    left: &mut u64,
    options: &Options,
) -> Result<Vec<(Cell, Content)>, Error> {
    options.go_on()?;
    let one = |mut cell: Cell| {
        let mut steps = 0;
        let content = cell.examine(&mut steps);
        ((cell, content), steps)
    };
    let (seen, steps): (Vec<_>, Vec<u64>) = cells.into_par_iter().map(one).unzip();
    *left = left.checked_sub(steps.iter().sum()).ok_or(Error::LongSearch)?;
    Ok(seen)
}

/// Gives a guess for each root of this kind in the rectangle, or for its conjugate, a few at a
/// time. Some come twice, lie just outside, or are of a lower type.
pub fn zeros(
    Kind { preperiod, period }: Kind,
    rectangle: &Rectangle,
    options: &Options,
    mut take: impl FnMut(Vec<Guess>) -> Result<(), Error>,
) -> Result<(), Error> {
    let low = preperiod.saturating_sub(1);
    let at_once = (TERMS_AT_ONCE / (low + period)).clamp(1, 256) as usize;
    let mut next = Vec::from_iter(Cell::over(rectangle, Sought::Sum { high: low + period, low }));
    let (mut waiting, mut steps) = (Vec::new(), options.limit);
    while !next.is_empty() {
        let mut guesses = Vec::new();
        for (cell, content) in examine(next, &mut steps, options)? {
            match content {
                Content::Empty => {}
                Content::One(guess) => guesses.push(guess),
                Content::Unclear(_) => waiting.push(cell),
            }
        }
        take(guesses)?;
        // The smallest go first, which keeps few waiting.
        let smallest = waiting.split_off(waiting.len().saturating_sub(at_once));
        next = smallest.iter().flat_map(Cell::parts).collect();
    }
    Ok(())
}

/// As [`zeros`], outward from `point`, which has Im >= 0. `take` answers each guess with the
/// logarithm of the distance beyond which no more is wanted.
pub fn zeros_near(
    Kind { preperiod, period }: Kind,
    rectangle: &Rectangle,
    point: &Precise,
    options: &Options,
    mut take: impl FnMut(Guess) -> f64,
) -> Result<(), Error> {
    let low = preperiod.saturating_sub(1);
    let mut next = Vec::from_iter(Cell::over(rectangle, Sought::Sum { high: low + period, low }));
    let (mut waiting, mut made, mut left) = (BTreeMap::new(), 0u64, options.limit);
    let (key, mut reach) = (|log: f64| (log * 1e9) as i64, f64::MAX);
    while waiting.len() <= MOST_WAITING {
        for (cell, content) in examine(next, &mut left, options)? {
            made += 1;
            match content {
                Content::Empty => {}
                Content::One(guess) => reach = take(guess),
                Content::Unclear(_) => _ = waiting.insert((key(cell.gap(point)), made), cell),
            }
        }
        match waiting.pop_first() {
            Some(((gap, _), cell)) if gap < key(reach) => next = cell.parts().collect(),
            _ => return Ok(()),
        }
    }
    Err(Error::LongSearch)
}

/// The least period of a centre in the rectangle, up to [`Options::max_order`]. A guess counts
/// only if `is_inside` says that its zero is. `is_wanted` must drop a cell that is small
/// enough and holds a zero that does not count, unless that lies outside the rectangle.
pub fn lowest_period(
    rectangle: &Rectangle,
    options: &Options,
    is_inside: impl Fn(&Guess) -> bool,
    is_wanted: impl Fn(&Cell) -> bool,
) -> Result<Option<u32>, Error> {
    let (mut last, mut left) = (FIRST_ORDER.min(options.max_order), options.limit);
    // The whole rectangle, and the steps of its precise orbit, which deep down are most of the work.
    let whole = |last| {
        let cell = Cell::over(rectangle, Sought::Terms(last));
        (cell.as_ref().map_or(0, Cell::chart_steps), Vec::from_iter(cell))
    };
    let ((mut orbit, mut next), mut told) = (whole(last), options.limit);
    // By the first order at which each may have a zero. Among equals, the newest comes first.
    let (mut waiting, mut made, mut best) = (BTreeMap::new(), 0u64, None);
    loop {
        for (cell, content) in examine(next, &mut left, options)? {
            let order = match content {
                Content::Empty => continue,
                Content::One(guess) if is_inside(&guess) => {
                    best = Some(guess.order.min(best.unwrap_or(u32::MAX)));
                    continue;
                }
                Content::One(Guess { order, .. }) | Content::Unclear(order) => order,
            };
            made += 1;
            // One that has passed the last order only shows that there is more to seek.
            waiting.insert((order, Reverse(if order > last { 0 } else { made })), cell);
        }
        // Its length is not known, so it is taken to be half done.
        (options.progress)(Stage::Seeking, told - left, (options.limit - left).saturating_mul(2));
        told = left;
        if waiting.len() > MOST_WAITING {
            return Err(Error::LongSearch);
        }
        next = match waiting.pop_first() {
            Some(((order, _), _)) if best.is_some_and(|best| best <= order) => return Ok(best),
            Some(((order, _), cell)) if order <= last => cell.parts().filter(&is_wanted).collect(),
            Some(_) if last < options.max_order => {
                if orbit.saturating_mul(4) > left {
                    return Err(Error::LongSearch);
                }
                last = last.saturating_mul(4).min(options.max_order);
                let (steps, cells) = whole(last);
                (orbit, left) = (steps, left.saturating_sub(steps));
                cells
            }
            _ => return Ok(best),
        };
    }
}
