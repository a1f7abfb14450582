//! Makes one shard, with nothing but the cuts: follows the rays that reach its strip, counts the
//! strip, and finds any root that the rays have missed.

use super::area::Area;
use super::cuts::Cuts;
use super::draft::Draft;
use super::job::Jobs;
use super::rays::{Rays, pieces};
use super::reach::reach;
use super::repair::{Lack, Repair};
use super::room::Room;
use super::runs::Runs;
use super::shards::Shards;
use super::stored::Stored;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::roots::{FAN, Finder, Form, Polynomial, Statistics};
use mandelcert_cli::grouped;
use std::fs::File;
use std::ops::Range;
use std::sync::Mutex;

/// What the shards of one set are made from.
#[derive(Clone, Copy)]
pub struct Recipe<'a> {
    pub shards: &'a Shards,
    pub form: Form,
    /// Their rays need not be followed. They are of the same form.
    pub jobs: Option<&'a Jobs>,
}

/// A shard whose rays are being followed.
pub struct Making<'a> {
    context: &'a Context<'a>,
    recipe: Recipe<'a>,
    index: u64,
    area: Area,
    /// By the count of the area.
    roots: u64,
    finder: Finder,
    fans: Vec<Range<u64>>,
    runs: Runs<'a>,
    statistics: Mutex<Statistics>,
}

/// A shard that has as many roots as its strip.
pub struct Made {
    pub stored: Stored,
    pub statistics: Statistics,
    /// Its list and its certificate, if they have no names.
    pub files: Option<[File; 2]>,
}

impl<'a> Making<'a> {
    /// Finds the rays and counts the strip. Roots wait in `room` for their merge.
    pub fn begin(
        context: &'a Context<'a>,
        recipe: Recipe<'a>,
        (cuts, index): (&Cuts, u64),
        room: Room<'a>,
    ) -> Result<Making<'a>> {
        let (set, area) = (recipe.shards.set, Area::strip(cuts.strip(index)));
        let runs =
            Runs::new(room, recipe.shards.bytes().min(context.memory / context.threads as u64))?;
        let from_jobs = recipe.jobs.map(|jobs| jobs.rays.clone()).unwrap_or_default();
        for job in recipe.jobs.iter().flat_map(|jobs| &jobs.needed) {
            if cuts.touches(job, &[index]) {
                runs.add_stored(job, &area.re)?;
            }
        }
        let [all, simple] = [recipe.form, Form::Simple].map(|f| Polynomial::new(set, f).rays());
        let wanted = || match from_jobs.len() < all {
            true => reach(set, &area.re, context.margin, context.instructions),
            false => Rays::default(),
        };
        let (wanted, roots) = rayon::join(wanted, || area.roots(set, context.instructions));
        let wanted = wanted.finer(all / simple).without(&from_jobs);
        let fans = wanted.iter().flat_map(|rays| pieces(rays, FAN)).collect();
        let (finder, statistics) = (context.finder(set, recipe.form), Mutex::default());
        Ok(Making { context, recipe, index, area, roots: roots?, finder, fans, runs, statistics })
    }

    /// Follows one of some equal parts of the rays. Parts may run side by side.
    pub fn follow(&self, part: u32, parts: u32) -> Result<()> {
        for rays in self.fans.iter().skip(part as usize).step_by(parts as usize) {
            self.context.go_on()?;
            let (entries, statistics) = self.finder.find_quickly(rays.clone());
            let before =
                entries.partition_point(|entry| *self.area.re.start() > { entry.point.re });
            let end = entries.partition_point(|entry| *self.area.re.end() >= { entry.point.re });
            self.runs.add(&entries[before..end.max(before)])?;
            self.statistics.lock().expect("no thread panics").add(&statistics);
        }
        Ok(())
    }

    /// Merges and repairs, once all parts are followed. With a room, the files get no names.
    pub fn write(self, room: Option<Room>) -> Result<Made> {
        let Making { context, recipe: Recipe { shards, jobs, .. }, index, area, roots, .. } = self;
        let (slot, set) = (shards.slot(index), shards.set);
        let (name, mut draft) = (slot.name(), Draft::new(slot, room)?);
        self.runs.merge(|entries| context.go_on().and_then(|()| draft.append(entries)))?;
        draft.flush()?;
        let state = |listed: u64| {
            let how = if listed < roots { "missing" } else { "too many" };
            let (gap, roots) = (grouped(listed.abs_diff(roots)), grouped(roots));
            format!("{name}: {gap} of {roots} roots are {how}")
        };
        if draft.roots < roots {
            context.note(format_args!("{}: finding them by counts", state(draft.roots)));
            let repair = Repair { context, set, scan: &|re, give| draft.scan(re, give) };
            let found = repair.find(Lack { area, roots, listed: draft.roots })?;
            draft.insert(&found)?;
        }
        if draft.roots != roots {
            let cause = match jobs.filter(|_| draft.roots > roots) {
                Some(jobs) => format!("a job in {} has false points", jobs.plan.folder().display()),
                None => "the repair has failed".into(),
            };
            return Err(Error::Incomplete(format!("{}, as {cause}", state(draft.roots))));
        }
        let was_merged = jobs.is_some_and(|jobs| jobs.plan.marker(index, shards.count).exists());
        let (stored, files) = draft.seal(context, was_merged)?;
        Ok(Made {
            stored,
            statistics: self.statistics.into_inner().expect("no thread panics"),
            files,
        })
    }
}
