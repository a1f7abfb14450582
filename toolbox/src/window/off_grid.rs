//! The roots of a window, each proved alone in MPFR: the way for any order and depth.

use super::cell::Guess;
use super::options::{Error, Options, Stage};
use super::subdivision;
use crate::judge::Proved;
use crate::locate::{Precise, Root, Start, Watch, Wide};
use crate::number::bits_for_digits;
use crate::row::Kind;
use mandelcert_counting::Counted;
use mandelcert_kernel::Rectangle;
use rayon::prelude::*;
use rug::{Float, Integer};

/// The logarithms of how near a guess is to its zero, as a share of its radius: mostly, and surely.
const NEAR: (f64, f64) = (-24.0, -10.0);

/// Whether all within 2^`margin` of a point lies in a rectangle, unless only a part does.
pub fn holds(rectangle: &Rectangle, (re, im): &Precise, margin: f64) -> Option<bool> {
    let depth = |part: &Float, (low, high): &(Integer, Integer)| {
        let steps = part.clone() << rectangle.grid_bits;
        Float::with_val(53, &steps - low).min(&Float::with_val(53, high - &steps))
    };
    let depth = depth(re, &rectangle.re).min(&depth(im, &rectangle.im)) >> rectangle.grid_bits;
    (*depth.as_abs() > Wide::exp2(margin).parts().0).then_some(depth > 0)
}

fn conjugate((re, im): &Precise) -> Precise {
    (re.clone(), -im.clone())
}

pub fn converge(guess: &Guess, kind: Kind, accuracy: f64) -> Option<Root> {
    let (point, distance, leash) = (&guess.point, guess.radius + NEAR.0, guess.radius);
    Start { point, distance, leash, accuracy, watch: Watch::default() }.converge(kind)
}

/// Whether a centre or its conjugate lies in a rectangle, or within a step of its sides.
pub fn is_centre_in(guess: &Guess, rectangle: &Rectangle) -> bool {
    let either = |point: &Precise, margin| {
        [point, &conjugate(point)].map(|point| holds(rectangle, point, margin))
    };
    let step = -f64::from(rectangle.grid_bits);
    either(&guess.point, guess.radius + NEAR.1).contains(&Some(true))
        || converge(guess, Kind::centre(guess.order), step - 8.0)
            .is_some_and(|root| either(&root.point, step) != [Some(false); 2])
}

/// The root and its conjugate, as far as they lie in the window. Near a side that takes more bits.
fn inside(mut root: Root, counted: &Counted, watch: Watch) -> Vec<Root> {
    let (counted_in, own) = (&counted.count().census().rectangle, &counted.window().rectangle);
    loop {
        let mirrored = Root { point: conjugate(&root.point), ..root.clone() };
        let both = [root.clone()].into_iter().chain((root.point.1 != 0).then_some(mirrored));
        // The count of a window with a side on the real axis takes in its mirror image.
        let is_on_its_side = |root: &Root| {
            (root.point.1 >= 0 || own.im.0 < 0) && (root.point.1 <= 0 || own.im.1 > 0)
        };
        let placed = both.filter(is_on_its_side).map(|root| {
            let is_inside = holds(counted_in, &root.point, root.accuracy + 2.0)?;
            Some(is_inside.then_some(root))
        });
        if let Some(placed) = placed.collect::<Option<Vec<_>>>() {
            return placed.into_iter().flatten().collect();
        }
        let accuracy = (root.accuracy - 64.0).min(-f64::from(own.grid_bits));
        let (point, distance, leash) = (&root.point, root.accuracy, root.basin);
        let finer = Start { point, distance, leash, accuracy, watch }.converge(root.kind);
        match finer.filter(|_| -accuracy <= 2.0 * f64::from(counted_in.grid_bits)) {
            Some(finer) => root = finer,
            // The kernel's verdict will say if it is missing.
            None => return Vec::new(),
        }
    }
}

/// A root that the kernel has proved, with where it was found.
struct Found {
    point: Precise,
    basin: f64,
    proved: Proved,
}

/// In the order of Re and then Im, each once.
fn distinct(mut found: Vec<Found>) -> Vec<Proved> {
    found.sort_unstable_by(|a, b| {
        a.point.0.total_cmp(&b.point.0).then_with(|| a.point.1.total_cmp(&b.point.1))
    });
    let is_repeat = |index: usize| {
        let (Found { point: (re, im), .. }, near) = (&found[index], found[index].basin - 8.0);
        let near = Wide::exp2(near).parts().0;
        let is_near = |a: &Float, b: &Float| Float::with_val(53, a - b).abs() < near;
        let before = found[..index].iter().rev().take_while(|other| is_near(re, &other.point.0));
        before.into_iter().any(|other| is_near(im, &other.point.1))
    };
    let repeats: Vec<_> = (0..found.len()).map(is_repeat).collect();
    found.into_iter().zip(repeats).filter(|(_, repeat)| !repeat).map(|(it, _)| it.proved).collect()
}

/// Every root of the window, by the kernel's verdict. There are about `expected`, and each is
/// wanted to `digits` places.
pub fn prove(
    counted: &Counted,
    expected: u64,
    digits: u32,
    options: &Options,
) -> Result<Vec<Proved>, Error> {
    let (window, watch) = (counted.window(), Watch::default());
    let kind = Kind { preperiod: window.preperiod, period: window.period };
    let accuracy = -f64::from(bits_for_digits(digits) + 24);
    let settle = |guess: &Guess| {
        options.go_on()?;
        let root = converge(guess, kind, accuracy).filter(|root| root.kind == kind);
        let prove = |root: Root| {
            let proved = Proved::of(&root, watch).map_err(Error::Unproved)?;
            (options.progress)(Stage::Finding, 1, expected);
            Ok(Found { point: root.point, basin: root.basin, proved })
        };
        root.into_iter().flat_map(|root| inside(root, counted, watch)).map(prove).collect()
    };
    let mut found = Vec::new();
    if expected > 0 {
        subdivision::zeros(kind, &window.rectangle, options, |guesses| {
            let settled: Result<Vec<Vec<_>>, Error> = guesses.par_iter().map(settle).collect();
            found.extend(settled?.into_iter().flatten());
            Ok(())
        })?;
    }
    let roots = distinct(found);
    let located = roots.iter().map(|root| (root.located.clone(), root.bits)).collect();
    let progress = |steps, all| (options.progress)(Stage::Judging, steps, all);
    options.counting(progress, |counter| counted.judge(counter, located))?;
    Ok(roots)
}
