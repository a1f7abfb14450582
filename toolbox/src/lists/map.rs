//! Lists and maps to `.tmap` files, and maps to tables.

use super::{Entry, List, Sorted, Sorter};
use crate::tmap::{Cell, Writer};
use anyhow::{Result, ensure};
use mandelcert_certificates::{AtomicFile, Error};
use mandelcert_kernel::Point;
use std::io::Write;

/// The finest map that the authors' `-hypTree` writes.
pub const DEFAULT_LEVEL: u32 = 30;

/// Writes a map of the distinct points.
pub fn from_points(file: AtomicFile, level: u32, sorted: &Sorted) -> Result<()> {
    write(
        file,
        level,
        sorted.distinct(Some("counting"))?.map(|entry| Ok(Cell::of(entry?.point, level))),
    )
}

/// Writes the map `input` again, at its own level or a coarser one.
pub fn from_map(file: AtomicFile, level: Option<u32>, input: &List) -> Result<()> {
    let mut reader = input.sources[0].map(&input.progress("reading"))?;
    let finest = (reader.level.max(0) as u32 & !1).min(crate::tmap::MAX_LEVEL);
    let (level, name) = (level.unwrap_or(finest), input.sources[0].path.display());
    ensure!(level as i32 <= reader.level, "{name}: its level is only {}", reader.level);
    let shift = reader.level - level as i32;
    let coarse =
        |cell: Cell| Cell { level: level as i32, x: cell.x >> shift, y: cell.y >> shift, ..cell };
    write(
        file,
        level,
        std::iter::from_fn(|| reader.read().transpose()).map(|cell| Ok(coarse(cell?))),
    )
}

fn write(
    mut file: AtomicFile,
    level: u32,
    cells: impl Iterator<Item = Result<Cell>>,
) -> Result<()> {
    // An entry carries a cell: its path to sort by, its coordinates, and its count.
    let mut sorter = Sorter::new();
    for cell in cells {
        let cell = cell?;
        let point = Point { re: cell.path(), im: u128::from(cell.x) << 64 | u128::from(cell.y) };
        sorter.push(Entry { point, below: false, place: cell.count, extra: [0; 4] })?;
    }
    let path = file.path().to_owned();
    let (mut writer, mut last) = (Writer::new(file.file(), level), None::<Cell>);
    for entry in sorter.finish()?.entries(Some("writing"))? {
        let Entry { point: Point { im, .. }, place: count, .. } = entry?;
        let cell = Cell { level: level as i32, x: (im >> 64) as u64, y: im as u64, count };
        match &mut last {
            Some(last) if (last.x, last.y) == (cell.x, cell.y) => last.count += count,
            _ => last
                .replace(cell)
                .map_or(Ok(()), |last| writer.write(last))
                .map_err(Error::io(&path))?,
        }
    }
    last.map_or(Ok(()), |last| writer.write(last))
        .and_then(|()| writer.finish())
        .map_err(Error::io(&path))?;
    Ok(file.commit()?)
}

/// The middle and the count of each cell of the map `input`, as CSV.
pub fn to_table(
    out: impl Write,
    path: &std::path::Path,
    digits: Option<u32>,
    input: &List,
) -> Result<()> {
    let mut reader = input.sources[0].map(&input.progress("converting"))?;
    let (mut out, mut text) = (std::io::BufWriter::new(out), "re, im, count\n".to_owned());
    while let Some(cell) = reader.read()? {
        cell.middle().write(digits, &mut text);
        writeln!(out, "{text}, {}", cell.count).map_err(Error::io(path))?;
        text.clear();
    }
    Ok(out.flush().map_err(Error::io(path))?)
}
