//! Proves each line of a `.claims` file. No line bears on another, and none on a whole set.

use crate::common::failure::{self, Failure, Judged, unless_damaged};
use anyhow::{Result, ensure};
use mandelcert_certificates::claims::{Entry, Reader, Window};
use mandelcert_certificates::report::{ClaimsFigures, Decimal, Hex, Step};
use mandelcert_cli::Progress;
use mandelcert_kernel::Located;
use rayon::prelude::*;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The bits of the claims that are held in memory at once, over all of them.
const BATCH_BITS: u64 = 1 << 22;
/// Steps of an orbit between two reports of progress.
const STRIDE: u32 = 256;

/// What a first reading tells of the work on a file.
#[derive(Default)]
pub struct Outline {
    pub window: Option<Window>,
    pub claims: u64,
    /// The finest grid of any claim.
    pub grid_bits: u32,
    /// The steps of all the orbits.
    steps: u64,
}

/// Refuses a file that is damaged or beyond the limits before any proof is begun.
pub fn outline(path: &Path) -> Result<Judged<Outline>> {
    unless_damaged(Reader::open(path).and_then(|mut reader| {
        let mut outline = Outline { window: reader.window().cloned(), ..Outline::default() };
        while let Some(Entry { claim, .. }) = reader.read()? {
            outline.claims += 1;
            outline.grid_bits = outline.grid_bits.max(claim.grid_bits);
            outline.steps = outline.steps.saturating_add((claim.preperiod + claim.period).into());
        }
        Ok(outline)
    }))
}

/// Hands each proved root to `keep`, with its line and its bits. The figures name the very bytes
/// that were proved, and those have the window of the outline.
pub fn check(
    path: &Path,
    outline: &Outline,
    mut keep: impl FnMut(u64, Located, u32),
) -> Result<Judged<ClaimsFigures>> {
    let mut reader = match unless_damaged(Reader::open(path))? {
        Ok(reader) => reader,
        Err(failure) => return Ok(Err(failure)),
    };
    let changed = || format!("{}: it has changed while it was read", path.display());
    ensure!(reader.window() == outline.window.as_ref(), changed());
    let progress = &Progress::new("verify", outline.steps, "steps");
    let (mut figures, mut has_ended) = (ClaimsFigures::default(), false);
    while !has_ended {
        let (mut batch, mut bits) = (Vec::new(), 0);
        while bits < BATCH_BITS && !has_ended {
            match unless_damaged(reader.read())? {
                Ok(Some(entry)) => batch.push(entry),
                Ok(None) => has_ended = true,
                Err(failure) => return Ok(Err(failure)),
            }
            bits += batch.last().map_or(0, weight);
        }
        // Only the first failure is named, so lines after any failure need no proof.
        let failed = AtomicU64::new(u64::MAX);
        let prove = |entry: Entry| {
            let line = Some(entry.line).filter(|&line| line < failed.load(Relaxed))?;
            let bits = entry.bits;
            let outcome = prove(entry, path, progress).map(|located| (line, located, bits));
            Some(outcome.inspect_err(|_| _ = failed.fetch_min(line, Relaxed)))
        };
        for outcome in batch.into_par_iter().with_max_len(8).filter_map(prove).collect::<Vec<_>>() {
            match outcome {
                Ok((line, located, bits)) => {
                    add(&mut figures, &located);
                    let is_foreseen = located.claim().grid_bits <= outline.grid_bits;
                    ensure!(is_foreseen && figures.count.0 <= outline.claims, changed());
                    keep(line, located, bits);
                }
                Err(failure) => return Ok(Err(failure)),
            }
        }
    }
    if figures.count.0 == 0 && outline.window.is_none() {
        return Ok(Err(failure::of_file(Step::Format, path, "it holds no claim")));
    }
    let (size, sha256) = reader.digest();
    (figures.size, figures.sha256) = (Decimal(size), Hex(sha256));
    Ok(Ok(figures))
}

fn weight(Entry { claim, .. }: &Entry) -> u64 {
    let numbers = [&claim.re, &claim.im, &claim.location, &claim.basin];
    numbers.iter().map(|number| 256 + u64::from(number.significant_bits())).sum()
}

fn prove(
    Entry { line, claim, bits }: Entry,
    path: &Path,
    progress: &Progress,
) -> Result<Located, Box<Failure>> {
    progress.advance(((claim.preperiod + claim.period) % STRIDE).into());
    let advance = |k: u32| {
        if k.is_multiple_of(STRIDE) {
            progress.advance(STRIDE.into());
        }
    };
    claim.prove(bits, advance).map_err(|refusal| {
        let (step, message) = failure::explain(refusal);
        failure::of_file(step, path, format!("line {line}: {message}"))
    })
}

/// Only the kernel's verdict counts a claim.
fn add(figures: &mut ClaimsFigures, located: &Located) {
    let (claim, [least, greatest]) = (located.claim(), figures.orders);
    let order = claim.preperiod + claim.period;
    let rounded_up =
        claim.location.significant_bits() - u32::from(claim.location.is_power_of_two());
    figures.count.0 += 1;
    figures.orders = [least.min(order), greatest.max(order)];
    figures.location = figures.location.min(claim.grid_bits as i32 - rounded_up as i32);
}
