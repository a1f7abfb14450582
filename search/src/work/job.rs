//! Jobs: each holds the roots of one arc, sorted. A shard takes from them what it need not search.

use super::pair::{Condition, Pair};
use super::plan::Plan;
use super::rays::{Rays, pieces};
use super::runs::Runs;
use super::settings::Settings;
use crate::error::{At, Result};
use crate::roots::{STRETCH, Statistics};
use mandelcert_certificates::{AtomicFile, open_regular};
use mandelcert_cli::{Progress, note};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::io::{BufReader, Read, Write};
use std::sync::Mutex;
use std::time::Instant;

/// How a job went, kept beside it as JSON. It guides the repair and the estimates of time, and
/// nothing is lost with it.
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
    /// Those that were needed, and so read in full.
    pub(super) needed: Vec<(u64, Pair, Note)>,
}

impl Jobs {
    /// As if the plan had none.
    pub(super) fn none(plan: &Plan) -> Jobs {
        Jobs {
            plan: plan.clone(),
            count: 0,
            first_lost: 0,
            rays: Rays::default(),
            needed: Vec::new(),
        }
    }
}

impl Plan {
    pub fn note(&self, job: u64) -> Option<Note> {
        let (file, _) = open_regular(&self.slot(job).path.with_extension("json")).ok()?;
        serde_json::from_reader(BufReader::new(file.take(1 << 16))).ok()
    }

    /// Computes a job afresh.
    pub fn compute(&self, job: u64, settings: &Settings) -> Result<Pair> {
        let (slot, rays, folder) = (self.slot(job), self.rays(job), self.folder());
        let progress =
            Progress::new(format!("{}: searching", self.set), rays.end - rays.start, "rays");
        let (finder, runs) =
            (settings.finder(self.set, self.form), Runs::new(&folder, settings.share(1)));
        let note = Mutex::new(Note::default());
        pieces(rays, STRETCH).par_bridge().try_for_each(|rays| {
            let start = Instant::now();
            let (entries, statistics) = finder.find(rays, 0);
            let mut note = note.lock().expect("no thread panics");
            note.statistics.add(&statistics);
            note.seconds += start.elapsed().as_secs_f64();
            drop(note);
            progress.advance(statistics.rays);
            runs.add(&entries)
        })?;
        let path = slot.path.with_extension("json");
        let mut file = AtomicFile::create(&path)?;
        file.write_all(&serde_json::to_vec(&note).expect("a note is plain data")).at(&path)?;
        file.commit()?;
        let mut writer = slot.create()?;
        runs.merge(|entries| writer.write(entries))?;
        writer.commit(|_| false)
    }

    /// Looks at the jobs that are there, and says which are damaged. Of those that are not `needed`,
    /// it reads only the headers.
    pub fn gather(&self, needed: impl Fn(&Pair) -> bool + Sync) -> Result<Jobs> {
        let present = self.present()?;
        let progress =
            Progress::new(format!("{}: checking", self.set), present.len() as u64, "jobs");
        let inspect = |&job: &u64| {
            progress.advance(1);
            match self.slot(job).inspect(false)? {
                Condition::Sound(pair) if needed(&pair) => self.slot(job).inspect(true),
                other => Ok(other),
            }
        };
        let conditions: Vec<_> = present.par_iter().map(inspect).collect::<Result<_>>()?;
        drop(progress);
        let mut sound = Vec::new();
        for (job, condition) in present.into_iter().zip(conditions) {
            match condition {
                Condition::Sound(pair) => sound.push((job, pair)),
                Condition::Damaged(cause) => note(cause),
                Condition::Missing => {}
            }
        }
        let noted = |(job, pair)| (job, pair, self.note(job).unwrap_or_default());
        Ok(Jobs {
            plan: self.clone(),
            count: sound.len() as u64,
            first_lost: (0..).zip(&sound).take_while(|(place, (job, _))| place == job).count()
                as u64,
            rays: sound.iter().map(|&(job, _)| self.rays(job)).collect(),
            needed: sound.into_iter().filter(|(_, pair)| needed(pair)).map(noted).collect(),
        })
    }
}
