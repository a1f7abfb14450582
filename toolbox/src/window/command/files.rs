//! The files of `--claims` and `--out`.

use super::args::Args;
use crate::facts::warn;
use crate::lists::{Format, Item, List, Output, Style, keep, write_certified};
use crate::number::{Complex, Real};
use crate::window::listing::{Listing, Member};
use anyhow::{Result, ensure};
use mandelcert_certificates::{AtomicFile, claims};
use mandelcert_cli::Progress;
use mandelcert_kernel::{GRID_BITS, Set};
use std::collections::HashSet;
use std::path::Path;

pub struct Files<'a> {
    claims: Option<&'a Path>,
    out: Option<(&'a Path, Format)>,
}

impl<'a> Files<'a> {
    /// Fails now, and not after the work, if a file cannot be written.
    pub fn check(args: &'a Args) -> Result<Files<'a>> {
        let (claims, out) = (args.claims.as_deref(), args.out.as_deref());
        let format = out.map(Format::of_output).transpose()?;
        if let Some(path) = claims {
            let is_named = path.extension().is_some_and(|end| end == "claims");
            ensure!(is_named, "{}: the name for --claims must end in .claims", path.display());
            keep::only_over(path, "a .claims file", &[claims::MAGIC])?;
        }
        let view = args.view.as_ref().and_then(|view| view.canonicalize().ok());
        for path in claims.into_iter().chain(out).filter(|path| !Format::is_stream(path)) {
            let is_view = view.is_some() && path.canonicalize().ok() == view;
            ensure!(!is_view, "{}: the output would replace an input", path.display());
            AtomicFile::create(path)?;
        }
        Ok(Files { claims, out: out.zip(format) })
    }

    pub fn write(&self, listing: &mut Listing) -> Result<()> {
        if let Some(path) = self.claims {
            let mut writer = claims::Writer::of_window(AtomicFile::create(path)?, &listing.window)?;
            for member in listing.members()? {
                let Member { claim, bits, .. } = member?;
                writer.write(&claim, bits)?;
            }
            writer.commit()?;
        }
        let Some((path, format)) = self.out else { return Ok(()) };
        let (set, roots) = (listing.kind().set(), listing.roots());
        if let Some(set) = set.filter(|_| format == Format::Nset)
            && let Some(entries) = listing.entries(set)?
        {
            let entries = entries.map(|entry| Ok(entry.map(|it| (it.point, it.record))?));
            return write_certified(path, set, roots == set.count(), entries);
        }
        write_list(path, format, set, listing)
    }
}

fn write_list(path: &Path, format: Format, set: Option<Set>, listing: &mut Listing) -> Result<()> {
    let digits = listing.digits;
    let mut style = Style { set, ..Style::default() };
    if format == Format::Mpv {
        let most =
            |most: u32, member: Result<Member, _>| member.map(|it| most.max(it.places(digits)));
        style.digits = Some(listing.members()?.try_fold(digits, most)?);
    }
    // The bits after the point that the format keeps, if they are fixed.
    let kept = match format {
        Format::Nset | Format::Tmap => Some(GRID_BITS),
        Format::Npy => Some(f64::MANTISSA_DIGITS - 1),
        _ => None,
    };
    let (no_input, progress) =
        (List::default(), Progress::new("writing", listing.roots(), "roots"));
    let mut output = Output::create(path, &no_input, style)?;
    let (mut is_coarse, mut below) = (false, HashSet::new());
    for (member, place) in listing.members()?.zip(0..) {
        let member = member?;
        progress.advance(1);
        let basin = member.claim.grid_bits.saturating_sub(member.claim.basin.significant_bits());
        is_coarse |= kept.is_some_and(|kept| basin >= kept);
        let mut point = member.point();
        if format == Format::Csv {
            point = rounded(&point, member.places(digits));
        } else if kept == Some(GRID_BITS) {
            // These formats hold one point for a pair of conjugates, whose real parts are equal.
            below.retain(|(re, _)| *re == member.claim.re);
            if !below.insert((member.claim.re, member.claim.im.abs())) {
                continue;
            }
        }
        output.write(&Item::new(point, place))?;
    }
    drop(progress);
    output.finish()?;
    if format == Format::Nset {
        let cause = "beyond the search's limits, its points are only rounded from the proved roots";
        warn(
            path,
            &format!(
                "{cause}, and the checker may reject them: give --claims for a file that it proves"
            ),
        );
    }
    if is_coarse {
        warn(
            path,
            "this format has too few digits to single out some of the roots: .csv has enough",
        );
    }
    Ok(())
}

/// With no digit that is not proved.
fn rounded(Complex { re, im }: &Complex, places: u32) -> Complex {
    let part = |part: &Real| {
        let mut text = String::new();
        part.write(Some(places), &mut text);
        Real::parse(&text).expect("it is a decimal number")
    };
    Complex { re: part(re), im: part(im) }
}
