//! The part of `checker verify` that asks whether a root is missing in a strip or a box.

use crate::args::Verify;
use crate::common::judgement::{Ground, Judgement};
use crate::common::{failure, files, places, words};
use crate::proving::census::{self, Counting};
use crate::proving::input::Input;
use crate::proving::inside::Parts;
use crate::proving::instructions::Engine;
use crate::proving::lost;
use crate::proving::plan::Group;
use crate::proving::prove::Passed;
use anyhow::{Context, Result, bail};
use mandelcert_certificates::report::{
    Failure, RectangleReport, SetName, SetReport, Step, Verdict,
};
use mandelcert_cli::Progress;
use mandelcert_counting::Sides;
use mandelcert_kernel::{Count, Set, Shard};
use std::collections::btree_map::{BTreeMap, Entry};
use std::path::Path;

/// A strip that nobody asked for may take these steps, and one orbit for each point of its file.
const STEPS_UNASKED: u64 = 1 << 28;

/// What the command line asks about rectangles.
pub struct Question<'a> {
    args: &'a Verify,
    counting: Counting,
    /// If a box is claimed, its count for each set.
    boxes: BTreeMap<Set, Count>,
}

/// What is found of the rectangles of one entry.
#[derive(Default)]
pub struct Findings<'a> {
    /// Those in which none is missing: the file of a strip, by its place in the entry, and the count.
    proved: Vec<(Option<usize>, Count)>,
    failures: Vec<Failure>,
    /// The files with no point, which span no strip.
    empty: Vec<&'a Path>,
    /// Lines on strips that were not claimed.
    remarks: Vec<String>,
    /// The parts of each file in the box.
    inside: Vec<(&'a Path, Parts<Shard>)>,
}

impl<'a> Question<'a> {
    /// A box is counted first, so that one that costs too much is refused before the long work.
    pub fn new(args: &'a Verify, engine: Engine, groups: &mut [Group]) -> Result<Self> {
        let (counting, mut boxes) = (Counting { engine, limit: args.limit.get() }, BTreeMap::new());
        let Some(region) = args.region.get() else { return Ok(Question { args, counting, boxes }) };
        for input in groups.iter_mut().flat_map(|group| &mut group.inputs) {
            let Some(set) = input.set else { continue };
            if let Entry::Vacant(entry) = boxes.entry(set) {
                let counts = counting.count(&[census::kind(set)], &region);
                entry.insert(counts.with_context(|| set.to_string())?.remove(0));
            }
            input.rectangle = Some(boxes[&set].census().rectangle.clone());
        }
        Ok(Question { args, counting, boxes })
    }

    /// Whether a rectangle is claimed.
    pub fn is_claim(&self) -> bool {
        self.args.strip || self.args.region.get().is_some()
    }

    /// Takes in a file that passed, which has this place in its entry. `complete` says whether the
    /// entry is claimed to be the whole set.
    pub fn add_file(
        &self,
        findings: &mut Findings<'a>,
        (input, place): (&'a Input, usize),
        passed: &Passed,
        complete: bool,
        progress: &Progress,
    ) -> Result<()> {
        let (path, shard) = (&*input.path, &passed.shard);
        findings.inside.extend(passed.inside.map(|shards| (path, shards)));
        let unasked = input.shard && !complete && !self.args.no_strip && !self.is_claim();
        if !(unasked || self.args.strip) {
            return Ok(());
        }
        let (set, name) = (shard.summary().set, files::name(path));
        let Some(region) = census::strip(shard) else {
            findings.empty.extend(self.args.strip.then_some(path));
            findings.remarks.extend(unasked.then(|| format!("{name}: {}", places::NO_STRIP)));
            return Ok(());
        };
        let mut counting = self.counting;
        if unasked && self.args.limit.given().is_none() {
            counting.limit = STEPS_UNASKED.saturating_add(input.points * u64::from(set.order()));
        }
        let count =
            counting.with(progress, |counter| counter.count_one(census::kind(set), &region));
        let count = match count.map_err(|refusal| counting.explain(refusal, &region)) {
            Ok(count) => count.missing_from(shard, shard)?,
            Err(cause) if unasked => {
                findings.remarks.push(format!("{name}: its strip is not counted, as {cause}"));
                return Ok(());
            }
            Err(cause) => bail!("{}: {cause}", path.display()),
        };
        match unasked {
            true => findings.remarks.push(places::strip(&name, count.census())),
            false => self.judge(findings, (set, Some(place)), count, &[path]),
        }
        Ok(())
    }

    /// The claim holds only if the kernel finds that none is missing.
    fn judge(
        &self,
        findings: &mut Findings,
        (set, file): (Set, Option<usize>),
        count: Count,
        paths: &[&Path],
    ) {
        let census = count.census();
        if census.missing == 0 {
            return findings.proved.push((file, count));
        }
        let place = match lost::locate(self.counting, set, &census.rectangle, paths) {
            Ok(small) => format!("one lies in {}", Sides::of(&small).flags()),
            Err(cause) => format!("none could be located: {cause:#}"),
        };
        let message = format!("{}; {place}", places::missing(census));
        findings.failures.push(*match paths {
            [path] => failure::of_file(Step::Complete, path, message),
            _ => failure::general(Step::Complete, message),
        });
    }

    /// Judges the box, and rejects the entry if a claim on a rectangle fails. Gives the rectangles
    /// of an entry that passes, which has this place in its report, and the remarks on it.
    pub fn conclude(
        &self,
        mut findings: Findings,
        Judgement { ground, entry }: &mut Judgement,
        place: usize,
    ) -> Result<(Vec<RectangleReport>, Vec<String>)> {
        // With no figures, a file has failed or the files overlap, and the entry says so.
        let Some(SetName(set)) = entry.set.filter(|_| entry.proved.is_some()) else {
            return Ok(Default::default());
        };
        if let Some(count) = self.boxes.get(&set) {
            let mut parts = std::mem::take(&mut findings.inside);
            let start =
                |all: &Parts<Shard>| all[1].iter().filter_map(|it| it.summary().range).min();
            parts.sort_by_key(|(_, all)| start(all));
            let join = |size: usize, half: usize| {
                Shard::join(set, &Vec::from_iter(parts.iter().map(|(_, all)| all[size][half])))
            };
            let joined = [[join(0, 0)?, join(0, 1)?], [join(1, 0)?, join(1, 1)?]];
            let count = self.counting.missing(count, set, &joined)?;
            let paths: Vec<_> = parts.iter().map(|(path, _)| *path).collect();
            self.judge(&mut findings, (set, None), count, &paths);
        }
        // A whole set may have a shard with no point. On its own, such a file would pass for nothing.
        for path in findings.empty.iter().filter(|_| entry.verdict != Verdict::Complete) {
            findings.failures.push(*failure::of_file(Step::Complete, path, places::NO_STRIP));
        }
        if !findings.failures.is_empty() {
            entry.failures.append(&mut findings.failures);
            (*ground, entry.verdict) = (Ground::Rejected, Verdict::Rejected);
            entry.claim = words::claim(entry.verdict, None, &entry.failures);
        }
        if entry.verdict == Verdict::Rejected {
            return Ok(Default::default());
        }
        let report = |(file, count): &(_, Count)| report((place, *file), set, count, entry);
        Ok((findings.proved.iter().map(report).collect(), findings.remarks))
    }
}

impl Findings<'_> {
    /// The strip of the file at `place`, if it is proved, for a report with that file `alone`.
    pub fn strip_alone(&self, place: usize, alone: &SetReport) -> Vec<RectangleReport> {
        let strip = self.proved.last().filter(|(file, _)| *file == Some(place));
        let passed = alone.set.filter(|_| alone.verdict != Verdict::Rejected);
        Vec::from_iter(
            strip.zip(passed).map(|((_, count), set)| report((0, Some(0)), set.0, count, alone)),
        )
    }
}

/// `place` is that of the entry in its report, and that of a strip's file in the entry.
fn report(
    place: (usize, Option<usize>),
    set: Set,
    count: &Count,
    entry: &SetReport,
) -> RectangleReport {
    let census = count.census();
    let roots = census.members.to_u64().expect("they are as many as the roots in files");
    let mut report = RectangleReport::new(place, SetName(set), census.rectangle.clone(), roots);
    report.claim = places::claim(&report, entry);
    report
}
