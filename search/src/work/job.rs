//! Computes jobs: each finds the roots of one arc, on its own, and writes them sorted.

use super::blend::{EVERYWHERE, blend};
use super::pair::{Pair, Slot};
use super::{Plan, Settings, in_turn};
use crate::error::{At, Result};
use crate::roots::{Entry, Finder, STRETCH, Statistics};
use mandelcert_cli::Progress;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::io::Read;
use std::ops::Range;
use std::sync::Mutex;
use std::time::Instant;

/// How a job went, kept beside it as JSON. It guides the repair and the estimates of time, and
/// nothing is lost with it.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Note {
    /// The level of care of the latest pass.
    pub care: u8,
    /// Time spent finding roots, summed over threads.
    pub seconds: f64,
    pub statistics: Statistics,
}

impl Plan {
    pub fn note(&self, job: u64) -> Option<Note> {
        let file = std::fs::File::open(self.slot(job).path.with_extension("json")).ok()?;
        serde_json::from_reader(std::io::BufReader::new(file.take(1 << 16))).ok()
    }

    /// Computes jobs afresh, and returns their files in the same order.
    pub fn compute(&self, jobs: &[u64], settings: &Settings) -> Result<Vec<Pair>> {
        self.compute_again(&jobs.iter().map(|&job| (job, None)).collect::<Vec<_>>(), 0, settings)
    }

    /// Computes jobs with the given care, keeping the roots that each had before.
    pub(super) fn compute_again(
        &self,
        jobs: &[(u64, Option<Pair>)],
        care: u8,
        settings: &Settings,
    ) -> Result<Vec<Pair>> {
        std::fs::create_dir_all(self.folder()).at(&self.folder())?;
        let rays = jobs.iter().map(|&(job, _)| self.ray_count(&[job])).sum();
        let finder = Finder::new(self.set, self.form, settings.first_rung, settings.instructions);
        let worker = Worker {
            plan: self,
            finder: finder.starved_below(settings.starved_below),
            care,
            memory: settings.share(jobs.len()),
            progress: Progress::new(format!("{}: searching", self.set), rays, "rays"),
        };
        in_turn(jobs, |(job, before)| worker.compute(*job, before.clone()))
    }
}

struct Worker<'a> {
    plan: &'a Plan,
    finder: Finder,
    care: u8,
    /// For each job.
    memory: u64,
    progress: Progress,
}

/// Splits a range into pieces of at most `length`.
fn pieces(range: Range<u64>, length: u64) -> impl Iterator<Item = Range<u64>> {
    range.clone().step_by(length as usize).map(move |start| start..range.end.min(start + length))
}

impl Worker<'_> {
    fn compute(&self, job: u64, before: Option<Pair>) -> Result<Pair> {
        let (slot, rays) = (self.plan.slot(job), self.plan.rays(job));
        let mut note = Note { care: self.care, ..Note::default() };
        // A ray gives at most one entry, and sorting needs as much again.
        let at_once = (self.memory / (2 * size_of::<Entry>() as u64 * STRETCH)).max(1) * STRETCH;
        if before.is_none() && rays.end - rays.start <= at_once {
            let entries = self.find(rays, &mut note);
            write_note(&slot, &note)?;
            return write(&slot, &entries);
        }
        let folder = self.plan.folder();
        let spills = tempfile::Builder::new()
            .prefix(".spill")
            .suffix(".tmp")
            .tempdir_in(&folder)
            .at(&folder)?;
        let mut pairs = Vec::from_iter(before);
        for rays in pieces(rays, at_once) {
            let spill =
                Slot { path: spills.path().join(format!("{}.nset", rays.start)), part: slot.part };
            pairs.push(write(&spill, &self.find(rays, &mut note))?);
        }
        let pair = blend(&pairs, EVERYWHERE, &slot, self.memory, |_| {})?;
        write_note(&slot, &note)?;
        Ok(pair)
    }

    fn find(&self, rays: Range<u64>, note: &mut Note) -> Vec<Entry> {
        let found = Mutex::new((Vec::with_capacity((rays.end - rays.start) as usize), note));
        pieces(rays, STRETCH).collect::<Vec<_>>().into_par_iter().with_max_len(1).for_each(
            |rays| {
                let start = Instant::now();
                let (entries, statistics) = self.finder.find(rays, self.care);
                let seconds = start.elapsed().as_secs_f64();
                self.progress.advance(statistics.rays);
                let (all, note) = &mut *found.lock().expect("no thread panics");
                all.extend(entries);
                note.statistics.add(&statistics);
                note.seconds += seconds;
            },
        );
        let (mut entries, _) = found.into_inner().expect("no thread panics");
        Entry::sort_distinct(&mut entries);
        entries
    }
}

fn write(slot: &Slot, entries: &[Entry]) -> Result<Pair> {
    let mut writer = slot.create()?;
    writer.write(entries)?;
    writer.commit()
}

/// A note is not worth waiting for the disk: one that a crash cuts short reads as none.
fn write_note(slot: &Slot, note: &Note) -> Result<()> {
    let path = slot.path.with_extension("json");
    std::fs::write(&path, serde_json::to_vec(note).expect("a note is plain data")).at(&path)
}
