//! Jobs: each holds the roots of one arc, sorted. A shard takes from them what it need not search.

use super::draft::Draft;
use super::plan::Plan;
use super::rays::{Rays, pieces};
use super::room::Room;
use super::runs::Runs;
use super::stored::{Condition, ENTRY_BYTES, Stored};
use crate::context::Context;
use crate::error::Result;
use crate::roots::{FAN, Statistics};
use crate::text::write_text;
use mandelcert_certificates::open_regular;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::{BufReader, Read};
use std::sync::Mutex;
use std::time::Instant;

/// How a job went, kept beside it as JSON. It guides the estimates of time, and nothing is lost
/// with it.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Note {
    /// Time spent finding roots, summed over threads.
    pub seconds: f64,
    pub statistics: Statistics,
}

/// The sound jobs of a plan.
pub struct Jobs {
    pub plan: Plan,
    pub count: u64,
    /// The least job that is missing or damaged.
    pub first_lost: u64,
    pub(super) rays: Rays,
    /// The jobs that reach the shards to be made, which were read in full, and their statistics.
    pub(super) needed: Vec<Stored>,
    pub statistics: Statistics,
}

impl Plan {
    pub fn note(&self, job: u64) -> Option<Note> {
        let (file, _) = open_regular(&self.slot(job).path.with_extension("json")).ok()?;
        serde_json::from_reader(BufReader::new(file.take(1 << 16))).ok()
    }

    /// Computes a job afresh.
    pub fn compute(&self, job: u64, context: &Context) -> Result<Stored> {
        let (slot, rays, folder) = (self.slot(job), self.rays(job), self.folder());
        let count = rays.end - rays.start;
        let phase = context.phase(format_args!("{}: searching", self.set), count, "rays");
        let room = Room::for_bytes(count * ENTRY_BYTES, context.memory, &folder);
        let (finder, runs) =
            (context.finder(self.set, self.form), Runs::new(room, context.memory)?);
        let note = Mutex::new(Note::default());
        pieces(rays, FAN).par_bridge().try_for_each(|rays| {
            let start = Instant::now();
            let (entries, statistics) = finder.find(rays, 0);
            let mut note = note.lock().expect("no thread panics");
            note.statistics.add(&statistics);
            note.seconds += start.elapsed().as_secs_f64();
            drop(note);
            phase.advance(statistics.rays)?;
            runs.add(&entries)
        })?;
        let note = serde_json::to_string(&note).expect("a note is plain data");
        write_text(&slot.path.with_extension("json"), &note)?;
        let mut draft = Draft::new(slot, None)?;
        runs.merge(|entries| context.go_on().and_then(|()| draft.append(entries)))?;
        draft.flush()?;
        Ok(draft.seal(context, false)?.0)
    }

    /// The jobs that are there. Of those that are not `needed`, only the headers are read.
    pub fn inspect(
        &self,
        context: &Context,
        needed: impl Fn(&Stored) -> bool + Sync,
    ) -> Result<BTreeMap<u64, Condition>> {
        let (present, label) = (self.present()?, format!("{}: checking", self.set));
        let phase = context.phase(label, present.len() as u64, "jobs");
        let inspect = |job| {
            phase.advance(1)?;
            match self.slot(job).inspect(false)? {
                Condition::Sound(stored) if needed(&stored) => self.slot(job).inspect(true),
                other => Ok(other),
            }
        };
        let conditions = present.into_par_iter().map(|job| Ok((job, inspect(job)?)));
        conditions.filter(|it| !matches!(it, Ok((_, Condition::Missing)))).collect()
    }

    /// The sound ones of those. It says which are damaged.
    pub fn gather(
        &self,
        context: &Context,
        needed: impl Fn(&Stored) -> bool + Sync,
    ) -> Result<Jobs> {
        let (mut sound, mut wanted, mut statistics) = (vec![], vec![], Statistics::default());
        for (job, condition) in self.inspect(context, &needed)? {
            condition.damage().iter().for_each(|cause| context.note(cause));
            let Some(stored) = condition.sound() else { continue };
            sound.push(job);
            if needed(&stored) {
                statistics.add(&self.note(job).unwrap_or_default().statistics);
                wanted.push(stored);
            }
        }
        Ok(Jobs {
            plan: self.clone(),
            count: sound.len() as u64,
            first_lost: (0..).zip(&sound).take_while(|(place, job)| place == *job).count() as u64,
            rays: sound.iter().map(|&job| self.rays(job)).collect(),
            needed: wanted,
            statistics,
        })
    }
}
