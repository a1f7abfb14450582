//! Turns rough roots into what the search would have written for them.

use crate::limits::{Unsupported, supported};
use crate::numbers::{Instructions, Rung};
use crate::roots::{Finder, Form, Settled, Statistics};
use mandelcert_certificates::cert::Record;
use mandelcert_kernel::{Point, Set};

/// Where Newton's method went from a guess.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refined {
    /// To a root of the set: the nearest grid point, in the upper half plane, and its record.
    Root(Point, Record),
    /// To a root of a lower period, or to a centre where a Misiurewicz point was wanted.
    LowerType,
    /// Nowhere.
    Lost,
}

/// Runs Newton's method from each guess, on one thread. For Mis(l,n) the polynomial is
/// p_(l+n-1) + p_(l-1), which does not vanish at the points of a lower preperiod.
///
/// ```
/// use mandelcert_kernel::{Point, Set};
/// use mandelcert_search::{Refined, refine};
///
/// let guess = Point { re: (1 << 126) + (1 << 120), im: 1 << 119 };
/// let [Refined::Root(root, _)] = refine(Set::hyp(2)?, &[guess])?[..] else { panic!() };
/// assert_eq!(root, Point { re: 1 << 126, im: 0 }); // -1
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn refine(set: Set, guesses: &[Point]) -> Result<Vec<Refined>, Unsupported> {
    let finder =
        Finder::new(supported(set)?, Form::Simple, Rung::TripleDouble, Instructions::best());
    let refined = |settled| match settled {
        Settled::Root(point, record) => Refined::Root(point, record),
        Settled::LowerType(_) => Refined::LowerType,
        Settled::Lost => Refined::Lost,
    };
    Ok(finder.settle(guesses, &mut Statistics::default()).into_iter().map(refined).collect())
}
