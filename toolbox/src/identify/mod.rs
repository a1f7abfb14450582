//! `nset identify`.

mod args;
mod entry;
mod print;

pub use args::Args;

use crate::answer::{Identifier, extent};
use crate::facts::warn;
use crate::judge::Judge;
use crate::lists::{List, Source, keep};
use crate::locate::Watch;
use crate::parameter::Parameter;
use crate::row::{Kind, Line, Purpose, Row, Tolerance};
use crate::values::thread_pool;
use anyhow::{Result, ensure};
use entry::Entry;
use mandelcert_certificates::claims;
use mandelcert_cli::Progress;
use print::Printer;
use rayon::prelude::*;
use serde_json::Value;
use std::rc::Rc;

/// The bits of the rows and roots that are held in memory at once, over all of them.
const BATCH_BITS: u64 = 1 << 22;
/// Up to this many rows, the bar counts the steps of their orbits.
const FEW_ROWS: u64 = 8;

pub fn run(args: &Args) -> Result<u8> {
    let input = open(args)?;
    let mut claims = args
        .claims
        .as_ref()
        .map(|path| {
            keep::only_over(path, "a .claims file", &[claims::MAGIC])?;
            anyhow::Ok(claims::Writer::new(input.create_output(path)?)?)
        })
        .transpose()?;
    let rows = count_rows(&input, args)?;
    let progress = match rows <= FEW_ROWS {
        true => Progress::open_ended("identifying", "steps"),
        false => Progress::new("identifying", rows, "rows"),
    };
    let mut printer = printer(args, &input);
    judge_all(args, &input, &progress, rows <= FEW_ROWS, |source, entries| {
        for root in entries.iter().filter_map(Entry::root) {
            claims.iter_mut().try_for_each(|file| file.write(root.located.claim(), root.bits))?;
        }
        progress.suspend(|| printer.rows(source, &entries))
    })?;
    drop(progress);
    claims.map(claims::Writer::commit).transpose()?;
    printer.finish(args.angle.is_empty().then_some(args.max_order))
}

/// The rows that `--json` would print, as an array. `points` takes the place of the list that the
/// flags name. `progress` counts the steps of orbits.
pub fn identified(args: &Args, points: Option<&[u8]>, progress: &Progress) -> Result<Value> {
    let input = match points {
        Some(text) => List { sources: vec![Source::copied(text, "the points", args.read)?] },
        None => open(args)?,
    };
    count_rows(&input, args)?;
    let (printer, mut rows) = (printer(args, &input), Vec::new());
    judge_all(args, &input, progress, true, |source, entries| {
        rows.extend(entries.iter().map(|entry| printer.record(source, entry)));
        Ok(())
    })?;
    Ok(rows.into())
}

fn open(args: &Args) -> Result<List> {
    if args.angle.is_empty() { args.open() } else { Ok(List::default()) }
}

fn digits(args: &Args) -> u32 {
    args.digits.unwrap_or(print::LEAST_DIGITS)
}

fn printer(args: &Args, input: &List) -> Printer {
    Printer::new(args.json, digits(args), args.write.parameter(args.read), input.sources.len() > 1)
}

/// Hands on the answers in order, a batch at a time. `progress` counts steps if `in_steps`, else rows.
fn judge_all(
    args: &Args,
    input: &List,
    progress: &Progress,
    in_steps: bool,
    mut report: impl FnMut(Option<&Source>, Vec<Entry>) -> Result<()>,
) -> Result<()> {
    let (digits, pool) = (digits(args), thread_pool(args.threads)?);
    let watch = Watch(in_steps.then_some(progress));
    let judge = Judge { digits, max_order: args.max_order, only: args.only, watch };
    let identifier = |parameter| Identifier { judge, parameter, rays: args.angles };
    let advance = |_: &Entry| progress.advance(u64::from(!in_steps));
    if !args.angle.is_empty() {
        let (identifier, rays) = (identifier(Parameter::C), args.angle.par_iter().enumerate());
        let entry =
            |(index, angle)| Entry::of_ray(index as u64 + 1, angle, args.label(), identifier);
        report(None, pool.install(|| rays.map(entry).inspect(advance).collect()))?;
    }
    for source in &input.sources {
        let identifier = identifier(source.parameter());
        let mut lines = lines(source, args, progress)?;
        loop {
            let batch = batch(&mut lines, digits, pool.current_num_threads())?;
            if batch.is_empty() {
                break;
            }
            let entries =
                batch.into_par_iter().with_max_len(8).map(|line| Entry::of_line(line, identifier));
            report(Some(source), pool.install(|| entries.inspect(advance).collect()))?;
        }
    }
    Ok(())
}

/// A first pass, so that a damaged file is known before any row is judged.
fn count_rows(input: &List, args: &Args) -> Result<u64> {
    let (progress, mut rows) = (input.progress("reading"), args.angle.len() as u64);
    for source in &input.sources {
        source.lines(&progress, Purpose::Roots)?.try_for_each(|line| line.map(|_| rows += 1))?;
    }
    ensure!(rows > 0, "{}: there is no row to identify", input.sources[0].path.display());
    Ok(rows)
}

/// The rows, with the labels and the tolerance that the flags choose.
fn lines<'a>(
    source: &'a Source,
    args: &'a Args,
    progress: &'a Progress,
) -> Result<impl Iterator<Item = Result<Line>>> {
    let named = source.outline.and_then(|_| source.named_set()).map(|(set, _)| Kind::from(set));
    let (given, mut is_said) = (args.label(), false);
    let mut relabel = move |row: Row| {
        let own = row.label.or(named).filter(|_| !args.no_labels);
        if let Some(given) = given.filter(|&given| own.is_some_and(|own| own != given) && !is_said)
        {
            is_said = true;
            progress
                .suspend(|| warn(&source.path, &format!("{given} replaces the list's own labels")));
        }
        // A view stays one, with the tolerance as its radius.
        let extent = match args.tolerance.as_ref().filter(|_| extent(&row).is_some()) {
            Some(radius) => Some(Box::new([(); 2].map(|()| radius.to_rational()))),
            None => row.extent,
        };
        let tolerance = args.tolerance.clone().map_or(row.tolerance, Tolerance::radius);
        let angles = if args.no_labels { Vec::new() } else { row.angles };
        let label_from = row.label_from.filter(|_| given.is_none());
        Row { label: given.or(own), tolerance, angles, label_from, extent, ..row }
    };
    let lines = source.lines(&Rc::new(Progress::hidden()), Purpose::Roots)?;
    Ok(lines.map(move |line| {
        let Line { line, row } = line?;
        Ok(Line { line, row: row.map(&mut relabel) })
    }))
}

/// The next rows: as many as fit [`BATCH_BITS`], and at least one for each thread.
fn batch(
    lines: &mut impl Iterator<Item = Result<Line>>,
    digits: u32,
    threads: usize,
) -> Result<Vec<Line>> {
    let (mut batch, mut bits) = (Vec::new(), 0);
    while batch.len() < threads || bits < BATCH_BITS {
        let Some(line) = lines.next().transpose()? else { break };
        let written = line.row.as_ref().map_or(0, |row| row.point.re.span() + row.point.im.span());
        bits += 1024 + u64::from(written) + 8 * u64::from(digits);
        batch.push(line);
    }
    Ok(batch)
}
