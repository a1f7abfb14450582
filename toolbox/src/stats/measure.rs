//! The figures of one set.

use super::closest::{Closest, Neighbours};
use crate::lists::{Entry, Item, List, Sorter};
use anyhow::{Result, ensure};
use mandelcert_certificates::{Error, nset};
use mandelcert_kernel::{GRID_BITS, Point, Set};

/// The strip -2 + 4^(-k-1) < Re <= -2 + 4^-k.
pub struct Bin {
    pub k: i32,
    pub roots: u64,
    /// The least distance between two of its roots.
    pub least: Option<f64>,
}

pub struct Figures {
    pub set: Option<Set>,
    pub real: u64,
    /// Conjugates included.
    pub roots: u64,
    pub closest: Option<Neighbours>,
    /// The strips that hold a root, from the right towards -2.
    pub bins: Vec<Bin>,
}

impl Figures {
    pub fn name(&self) -> String {
        crate::legend::set_name(self.set)
    }

    pub fn least(&self) -> Option<f64> {
        self.closest.as_ref().map(|pair| pair.distance)
    }

    pub fn of(set: Option<Set>, mut list: List) -> Result<Figures> {
        let mut figures = Figures { set, real: 0, roots: 0, closest: None, bins: Vec::new() };
        let label = format!("measuring {}", figures.name());
        let real_within: u128 = set.map_or(0, |set| nset::separation(set) / 2).into();
        let (mut overall, mut in_bin) = (Closest::default(), Closest::default());
        in_order(&mut list, &label, |point| {
            let is_real = point.im <= real_within;
            let roots = if is_real { 1 } else { 2 };
            figures.real += u64::from(is_real);
            figures.roots += roots;
            overall.push(point, is_real)?;
            let Some(k) = strip(point) else { return Ok(()) };
            if figures.bins.last().is_none_or(|bin| bin.k != k) {
                figures.bins.push(Bin { k, roots: 0, least: None });
                in_bin = Closest::default();
            }
            in_bin.push(point, is_real)?;
            if let Some(bin) = figures.bins.last_mut() {
                bin.roots += roots;
                bin.least = in_bin.pair.as_ref().map(|pair| pair.distance);
            }
            Ok(())
        })?;
        figures.bins.reverse();
        Ok(Figures { closest: overall.pair, ..figures })
    }
}

/// The k of a point's [`Bin`]. -2 itself is in none.
fn strip(point: Point) -> Option<i32> {
    let log2_up = u128::BITS - point.re.checked_sub(1)?.leading_zeros();
    Some((GRID_BITS as i32 - log2_up as i32).div_euclid(2))
}

/// Visits one point for each pair of conjugates, in order. Shards that follow each other are read
/// in place; any other list is sorted first.
fn in_order(
    list: &mut List,
    label: &str,
    mut visit: impl FnMut(Point) -> Result<()>,
) -> Result<()> {
    list.sources.sort_by_key(|source| source.outline.map(|outline| outline.range));
    let outlines: Option<Vec<_>> = list.sources.iter().map(|source| source.outline).collect();
    let follow = outlines.is_some_and(|outlines| {
        outlines.iter().flat_map(|outline| outline.range).flat_map(<[_; 2]>::from).is_sorted()
    });
    let (progress, mut sorter) = (list.progress(label), Sorter::new());
    let mut last = Point::default();
    for source in &list.sources {
        let skips_below = progress.suspend(|| source.lists_conjugates())?;
        source.visit(&progress, false, |item @ Item { place, .. }| {
            let (entry, outside) = Entry::of(item);
            let name = source.path.display();
            ensure!(outside == 0.0, "{name}: {} is too far out to be a root", item.point.snapped());
            if !follow {
                return if skips_below && entry.below { Ok(()) } else { sorter.push(entry) };
            }
            if entry.point < std::mem::replace(&mut last, entry.point) {
                let cause = format!("point {place} is out of order (`nset convert` sorts)");
                return Err(Error::damaged(&source.path, cause).into());
            }
            visit(entry.point)
        })?;
    }
    drop(progress);
    sorter.finish()?.entries(Some(label))?.try_for_each(|entry| visit(entry?.point))
}
