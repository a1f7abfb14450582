//! The one view that a file holds.

use super::{ReadArgs, Source};
use crate::number::Complex;
use crate::row::{Kind, Purpose, Tolerance};
use anyhow::{Result, bail, ensure};
use mandelcert_cli::Progress;
use rug::Rational;
use std::path::Path;
use std::rc::Rc;

/// An upright rectangle of the plane, exactly as a file gives it.
pub struct View {
    pub centre: Complex,
    /// Half the width and half the height, both positive. They are equal, the view's radius, unless
    /// the file gives both.
    pub extent: [Rational; 2],
    /// The type that the file gives the root at the centre.
    pub label: Option<Kind>,
}

impl View {
    /// Reads a fractal program's file, or any list of one point with a zoom or a radius.
    pub fn read(path: &Path) -> Result<View> {
        let source = Source::new(path, ReadArgs::default())?;
        let mut rows = source.rows(&Rc::new(Progress::hidden()), Purpose::Roots)?;
        let name = source.path.display();
        let Some((_, row)) = rows.next().transpose()? else { bail!("{name}: it holds no view") };
        if let Some((place, _)) = rows.next().transpose()? {
            bail!("{name}: {} {place} holds a second point: give one view", source.place_word());
        }
        let radius = match &row.tolerance {
            Tolerance::Zoom(zoom) => zoom.to_rational().recip() * 2u32,
            Tolerance::Radii(radii) if radii[1].sign().is_eq() => radii[0].to_rational(),
            _ => Rational::new(),
        };
        let extent = row.extent.map_or_else(|| [radius.clone(), radius], |extent| *extent);
        ensure!(extent[0] > 0, "{name}: it gives a point, but no zoom or radius");
        Ok(View { centre: row.point, extent, label: row.label })
    }
}
