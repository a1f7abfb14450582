//! The numbers in a report.

use super::Decimal;
use mandelcert_kernel::{GRID_BITS, Point, Radii, Set, Summary};
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use std::collections::BTreeMap;
use std::fmt;

/// The number (-2 + `p` 2^-126) + i `q` 2^-126.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GridPoint {
    /// Grid steps to the right of -2.
    pub p: Decimal<u128>,
    /// Grid steps above the real axis.
    pub q: Decimal<u128>,
}

impl From<Point> for GridPoint {
    fn from(point: Point) -> GridPoint {
        GridPoint { p: Decimal(point.re), q: Decimal(point.im) }
    }
}

impl From<GridPoint> for Point {
    fn from(point: GridPoint) -> Point {
        Point { re: point.p.0, im: point.q.0 }
    }
}

/// Radii in grid steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GridRadii {
    /// The root is nearer to its point than this.
    pub location: Decimal<u128>,
    /// Newton's method converges from this far.
    pub basin: Decimal<u128>,
}

/// The kernel's [`Summary`] of a list of points, without its set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Figures {
    /// Roots in the whole plane: `real` + 2 `non_real`.
    pub roots: Decimal<u128>,
    /// Points whose root is real.
    pub real: Decimal<u64>,
    /// Points whose root is not.
    pub non_real: Decimal<u64>,
    /// The first point, unless there is none.
    pub first: Option<GridPoint>,
    /// The last point.
    pub last: Option<GridPoint>,
    /// The least distance between points, in grid steps and in the sup norm.
    pub separation: Decimal<u128>,
    /// The largest location radius and the smallest basin radius.
    pub weakest: GridRadii,
}

impl From<&Summary> for Figures {
    fn from(summary: &Summary) -> Figures {
        let Radii { location, basin } = summary.radii;
        Figures {
            roots: Decimal(summary.roots()),
            real: Decimal(summary.real),
            non_real: Decimal(summary.non_real),
            first: summary.range.map(|(first, _)| first.into()),
            last: summary.range.map(|(_, last)| last.into()),
            separation: Decimal(summary.separation),
            weakest: GridRadii { location: Decimal(location), basin: Decimal(basin) },
        }
    }
}

impl Figures {
    /// The summary that gives these figures, if one does.
    pub fn summary(&self, set: Set) -> Option<Summary> {
        let summary = Summary {
            set,
            real: self.real.0,
            non_real: self.non_real.0,
            range: self.first.map(Point::from).zip(self.last.map(Point::from)),
            separation: self.separation.0,
            radii: Radii { location: self.weakest.location.0, basin: self.weakest.basin.0 },
        };
        (Figures::from(&summary) == *self).then_some(summary)
    }
}

/// A location radius of at most 2^-`location`, and a basin radius of at least 2^-`basin`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Exponents {
    /// Larger is stronger.
    #[serde(deserialize_with = "read_exponent")]
    pub location: u8,
    /// Smaller is stronger.
    #[serde(deserialize_with = "read_exponent")]
    pub basin: u8,
}

/// How many points have each of the [`Exponents`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Histogram {
    #[serde(deserialize_with = "read_counts")]
    location: Counts,
    #[serde(deserialize_with = "read_counts")]
    basin: Counts,
}

type Counts = BTreeMap<u8, Decimal<u64>>;

fn on_grid<E: Error>(exponent: u8) -> Result<u8, E> {
    match u32::from(exponent) <= GRID_BITS {
        true => Ok(exponent),
        false => Err(E::custom(format_args!("expected an exponent of at most {GRID_BITS}"))),
    }
}

fn read_exponent<'de, D: Deserializer<'de>>(source: D) -> Result<u8, D::Error> {
    on_grid(u8::deserialize(source)?)
}

/// A plain map would keep the last of two counts for one exponent.
fn read_counts<'de, D: Deserializer<'de>>(source: D) -> Result<Counts, D::Error> {
    struct Once;
    impl<'de> Visitor<'de> for Once {
        type Value = Counts;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Counts, A::Error> {
            let mut counts = Counts::new();
            while let Some((Decimal(exponent), count)) = object.next_entry()? {
                if counts.insert(on_grid::<A::Error>(exponent)?, count).is_some() {
                    return Err(Error::custom(format_args!("duplicate exponent {exponent}")));
                }
            }
            Ok(counts)
        }
    }
    source.deserialize_map(Once)
}

fn add(counts: &mut Counts, exponent: u8, points: u64) {
    let Decimal(count) = counts.entry(exponent).or_default();
    *count = count.saturating_add(points);
}

/// The first exponent, from the strongest on, by which half of the points are counted.
fn median<'a>(counts: impl Iterator<Item = (&'a u8, &'a Decimal<u64>)> + Clone) -> Option<u8> {
    let mut counts = counts.map(|(&exponent, count)| (exponent, u128::from(count.0)));
    let (total, mut seen) = (counts.clone().map(|(_, count)| count).sum::<u128>(), 0);
    counts.find_map(|(exponent, count)| {
        seen += count;
        (2 * seen >= total).then_some(exponent)
    })
}

/// Counts points. A radius that is no power of two is rounded to the weaker claim.
impl Extend<Radii> for Histogram {
    fn extend<T: IntoIterator<Item = Radii>>(&mut self, points: T) {
        let exponent = |log2: u32| GRID_BITS.saturating_sub(log2) as usize;
        let [mut location, mut basin] = [[0; GRID_BITS as usize + 1]; 2];
        for radii in points {
            // Nearly every point is proved to one step.
            let log2 = match radii.location {
                ..=1 => 0,
                steps => (steps - 1).ilog2() + 1,
            };
            location[exponent(log2)] += 1;
            basin[exponent(radii.basin.max(1).ilog2())] += 1;
        }
        for (ours, found) in [(&mut self.location, location), (&mut self.basin, basin)] {
            let found = (0..).zip(found).filter(|&(_, points)| points > 0);
            found.for_each(|(exponent, points)| add(ours, exponent, points));
        }
    }
}

impl Histogram {
    /// Counts one point. A radius that is no power of two is rounded to the weaker claim.
    pub fn add(&mut self, radii: Radii) {
        self.extend([radii]);
    }

    /// Counts the points of `other` too.
    pub fn merge(&mut self, other: &Histogram) {
        for (ours, theirs) in
            [(&mut self.location, &other.location), (&mut self.basin, &other.basin)]
        {
            theirs.iter().for_each(|(&exponent, count)| add(ours, exponent, count.0));
        }
    }

    /// For each radius, the strongest claim that holds of at least half of the points.
    pub fn median(&self) -> Option<Exponents> {
        let location = median(self.location.iter().rev())?;
        Some(Exponents { location, basin: median(self.basin.iter())? })
    }
}
