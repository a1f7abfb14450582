//! What becomes of each rough point. The search's quick Newton's method settles the plain cases,
//! and the judgement of `identify` the others.

use crate::judge::{Judge, Status, clearly_meant, mislabel};
use crate::locate::Watch;
use crate::number::{Real, STEP, distance};
use crate::row::{Kind, Row, Tolerance};
use anyhow::Result;
use mandelcert_certificates::cert::Record;
use mandelcert_kernel::{Arithmetic, Point, Prover, Set};
use mandelcert_search::{Refined, refine};

/// The highest order at which a point's other type is sought.
const OTHER_ORDER: u32 = 4096;

pub enum Fate {
    /// A root of the set, which the kernel has proved.
    Root(Found),
    /// A root of the set's polynomial that is not in the set.
    Lower(Kind),
    /// A root of another type, and what to say of it.
    Other(String),
    Stray,
}

pub struct Found {
    pub point: Point,
    pub record: Record,
    pub moved: f64,
    /// The root is clearly the one meant, but lies beyond the digits' tolerance.
    pub is_inexact: bool,
    /// The tolerance is wide enough to hold other roots of the set.
    pub is_coarse: bool,
}

/// 0, -1, -2 and ±i are roots themselves, and programs print them as `-2.0`. Such a row is not a
/// rough copy of some root nearby, whatever its tolerance.
fn as_exact(row: &Row) -> Option<Row> {
    let parts = [&row.point.re, &row.point.im];
    let is_short = |part: &&Real| matches!(part, Real::Decimal(_, -1..));
    let is_root = || match parts.map(Real::to_f64) {
        [re, 0.0] => [0.0, -1.0, -2.0].contains(&re),
        [re, im] => re == 0.0 && im.abs() == 1.0,
    };
    (parts.iter().all(is_short) && is_root())
        .then(|| Row { tolerance: Tolerance::radius(Real::ZERO), ..row.clone() })
}

/// `is_strict`: whether a point may not move beyond its tolerance even to the root that it clearly
/// means.
pub fn of_rows(set: Set, rows: &[Row], is_strict: bool) -> Result<Vec<Fate>> {
    let guesses: Vec<_> = rows.iter().map(|row| row.point.folded()).collect();
    let quick = refine(set, &Vec::from_iter(guesses.iter().map(|(point, _)| *point)))?;
    let mut prover = Prover::new(Arithmetic::Fixed);
    let mut fates = Vec::with_capacity(rows.len());
    for ((row, (guess, outside)), quick) in rows.iter().zip(guesses).zip(quick) {
        let exact = as_exact(row);
        let row = exact.as_ref().unwrap_or(row);
        // Both the point and its root have been rounded to the grid.
        let tolerance = row.tolerance_squared().to_f64().sqrt() + 1.5 * STEP;
        let mut found = |refined| {
            let Refined::Root(point, record) = refined else { return None };
            prover.prove(set, point, record.radii(), record.precision.into()).ok()?;
            let moved = distance(guess, point).hypot(outside);
            let is_coarse = tolerance.log2() > 2.0 - f64::from(record.basin);
            Some(Found { point, record, moved, is_inexact: moved > tolerance, is_coarse })
        };
        let is_meant = |found: &Found| {
            found.moved.log2() <= clearly_meant(2.0 - f64::from(found.record.basin))
        };
        if let Some(found) =
            found(quick).filter(|found| !found.is_inexact || (!is_strict && is_meant(found)))
        {
            fates.push(Fate::Root(found));
            continue;
        }
        let (label, judge) = (
            Kind::from(set),
            Judge { digits: 40, max_order: OTHER_ORDER, only: None, watch: Watch::default() },
        );
        let verdict = judge.judge(&Row { label: Some(label), ..row.clone() });
        let is_within = matches!(verdict.status, Status::Proved | Status::Mislabelled);
        fates.push(match verdict.root.as_ref().filter(|_| is_within || !is_strict) {
            Some(root) if root.kind() == label => {
                let settled = refine(set, &[root.point().folded().0])?;
                found(settled[0]).map_or(Fate::Stray, Fate::Root)
            }
            Some(root) if root.kind().divides(label) => Fate::Lower(root.kind()),
            Some(root) if !verdict.could_be_chance => {
                Fate::Other(format!("{}{}", root.kind(), mislabel(root.kind(), label)))
            }
            _ => Fate::Stray,
        });
    }
    Ok(fates)
}
