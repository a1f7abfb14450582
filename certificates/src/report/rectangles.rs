//! Version 4 of a report: version 1, and rectangles in which no root is missing.

use super::{Arithmetic, Command, Decimal, Figures, SetName, SetReport, Software, Verdict};
use mandelcert_kernel::{GRID_BITS, Point, Rectangle};
use rug::Integer;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

pub(super) const RECTANGLES_VERSION: u32 = 4;
/// The finest grid that the kernel takes.
const MAX_GRID_BITS: u32 = 1 << 24;

/// A rectangle, and the files that have every root of their set that lies in it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct RectangleReport {
    /// The position in `sets` of the entry that has the files.
    pub entry: Decimal<usize>,
    /// That entry's set.
    pub set: SetName,
    /// For a strip, the position of its one file in the entry. `None` stands for all the files.
    pub file: Option<Decimal<usize>>,
    /// The same in words.
    pub claim: String,
    /// The roots in the rectangle, on either side of the real axis.
    pub roots: Decimal<u64>,
    grid_bits: u32,
    re: [Decimal<Integer>; 2],
    im: [Decimal<Integer>; 2],
}

impl RectangleReport {
    /// It has no words yet.
    pub fn new(
        (entry, file): (usize, Option<usize>),
        set: SetName,
        rectangle: Rectangle,
        roots: u64,
    ) -> Self {
        let Rectangle { grid_bits, re, im } = rectangle;
        let [re, im] = [re, im].map(|(low, high)| [Decimal(low), Decimal(high)]);
        let (entry, file, roots) = (Decimal(entry), file.map(Decimal), Decimal(roots));
        RectangleReport { entry, set, file, claim: String::new(), roots, grid_bits, re, im }
    }

    /// Where none is missing.
    pub fn rectangle(&self) -> Rectangle {
        let [re, im] = [&self.re, &self.im].map(|[low, high]| (low.0.clone(), high.0.clone()));
        Rectangle { grid_bits: self.grid_bits, re, im }
    }

    /// Whether it agrees with the entry that it names.
    fn is_coherent(&self, entries: &[SetReport]) -> bool {
        let Some(entry) = entries.get(self.entry.0) else { return false };
        let roots = u128::from(self.roots.0);
        (GRID_BITS..=MAX_GRID_BITS).contains(&self.grid_bits)
            && [&self.re, &self.im].iter().all(|[low, high]| low.0 <= high.0)
            && entry.verdict != Verdict::Rejected
            && entry.set == Some(self.set)
            && match self.file {
                None => entry.proved.is_some_and(|all| roots <= all.roots.0),
                Some(Decimal(index)) => (entry.files.get(index).and_then(|file| file.proved))
                    .is_some_and(|figures| roots == figures.roots.0 && self.spans(figures)),
            }
    }

    /// Whether it holds all that lies between the real parts of the first and the last point.
    fn spans(&self, figures: Figures) -> bool {
        let Some((first, last)) = figures.first.zip(figures.last) else { return false };
        let scaled = |steps: Integer| steps << (self.grid_bits - GRID_BITS);
        let [first, last] = [first, last].map(|z| scaled(Point::from(z).signed_re().into()));
        let two = Integer::from(2) << self.grid_bits;
        self.re[0].0 <= first && last <= self.re[1].0 && two <= self.im[1].0 && self.im[0].0 <= -two
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Version4<'a> {
    pub format: String,
    pub version: u32,
    pub verdict: Verdict,
    pub command: Command,
    pub arithmetic: Arithmetic,
    pub checker: Software,
    pub rectangles: Cow<'a, [RectangleReport]>,
    pub sets: Cow<'a, [SetReport]>,
}

impl Version4<'_> {
    pub fn check(&self) -> Result<(), String> {
        if let Some(index) = self.rectangles.iter().position(|one| !one.is_coherent(&self.sets)) {
            Err(format!("rectangles[{index}] contradicts the entry that it names"))
        } else if self.rectangles.is_empty() {
            Err("it has no entry in its rectangles".into())
        } else if self.command != Command::Verify {
            Err("only verify proves a rectangle".into())
        } else {
            Ok(())
        }
    }
}
