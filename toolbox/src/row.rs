//! A row of a list: a point, what it is said to be, and how near the root is said to lie.

use crate::number::{Complex, Real};
use mandelcert_certificates::Error;
use mandelcert_kernel::Set;
use rug::Rational;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// The type of a root, of any order. As a label it may be one that no root has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Kind {
    /// 0 for a centre.
    pub preperiod: u32,
    pub period: u32,
}

impl Kind {
    pub fn centre(period: u32) -> Kind {
        Kind { preperiod: 0, period }
    }

    pub fn is_centre(self) -> bool {
        self.preperiod == 0
    }

    pub fn order(self) -> u32 {
        self.preperiod.saturating_add(self.period)
    }

    /// Whether its roots are roots of the polynomial of `other`.
    pub fn divides(self, other: Kind) -> bool {
        self.preperiod <= other.preperiod && other.period.is_multiple_of(self.period)
    }

    /// The set, if the order is low enough for one.
    pub fn set(self) -> Option<Set> {
        match self.preperiod {
            0 => Set::hyp(self.period).ok(),
            preperiod => Set::mis(preperiod, self.period).ok(),
        }
    }
}

impl From<Set> for Kind {
    fn from(set: Set) -> Kind {
        Kind { preperiod: set.preperiod(), period: set.period() }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.preperiod {
            0 => write!(f, "Hyp({})", self.period),
            preperiod => write!(f, "Mis({preperiod},{})", self.period),
        }
    }
}

/// Where a row's tolerance comes from.
#[derive(Clone, Debug)]
pub enum Tolerance {
    /// The last place of the point's numbers.
    Digits,
    /// The radii of the two parts.
    Radii(Box<[Real; 2]>),
    /// A view of radius 2 over this number, which is positive.
    Zoom(Box<Real>),
}

impl Tolerance {
    pub fn radius(radius: Real) -> Tolerance {
        Tolerance::Radii(Box::new([radius, Real::ZERO]))
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    pub point: Complex,
    pub label: Option<Kind>,
    pub tolerance: Tolerance,
    /// The external angles that the row gives its root, in turns: each in [0, 1).
    pub angles: Vec<Rational>,
    /// Where the label was taken from, as in `column 1 ("n")`, if the list may have meant otherwise.
    pub label_from: Option<Arc<str>>,
    /// Of a view that a fractal program saved: half its width and half its height.
    pub extent: Option<Box<[Rational; 2]>>,
}

impl From<Complex> for Row {
    fn from(point: Complex) -> Row {
        Row {
            point,
            label: None,
            tolerance: Tolerance::Digits,
            angles: Vec::new(),
            label_from: None,
            extent: None,
        }
    }
}

impl Row {
    /// The square of the distance within which the root is said to lie.
    pub fn tolerance_squared(&self) -> Rational {
        match &self.tolerance {
            Tolerance::Radii(radii) => radii.iter().map(|r| r.to_rational().square()).sum(),
            Tolerance::Zoom(zoom) => (zoom.to_rational().recip() * 2u32).square(),
            Tolerance::Digits => {
                // Programs print a small part with more places than they know, and a zero with
                // fewer. So the coarser part that is not zero speaks for both.
                let parts = [&self.point.re, &self.point.im].map(|x| (x.sign().is_ne(), x.unit()));
                let rounded = || parts.iter().filter(|(_, unit)| unit.sign().is_ne());
                let units = rounded().map(|(counts, unit)| (*counts, unit.to_rational()));
                units.max().unwrap_or_default().1.square() * rounded().count() as u32
            }
        }
    }
}

/// What a list is read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Any points. A row that differs from the first may have lost a number.
    Points,
    /// Roots, each to be judged alone.
    Roots,
}

/// A row, or why it holds no point.
#[derive(Clone, Debug)]
pub struct Line {
    /// In text, the line, from 1; else the index, from 0.
    pub line: u64,
    pub row: Result<Row, String>,
}

impl Line {
    /// For commands that stop at a bad row of the file `path`.
    pub fn into_row(self, path: &Path, place_word: &str) -> Result<Row, Error> {
        self.row
            .map_err(|cause| Error::damaged(path, format!("{place_word} {}: {cause}", self.line)))
    }
}
