//! The spot check: makes random shards of a report again, and compares.

use super::checker::{Checker, MemoryFile};
use super::drive::{Task, Work};
use super::goal::Shard;
use super::judge::Judge;
use super::machine::Engine;
use super::reports::{self, place_of};
use super::scratch::Scratch;
use crate::context::Context;
use crate::error::{At, Error, Result};
use crate::limits::supported;
use crate::work::{Shards, free_space};
use mandelcert_certificates::names::default_shards;
use mandelcert_certificates::report::{FileReport, LONGEST_REPORT, Report, Verdict};
use mandelcert_cli::{bytes, counted, duration, grouped};
use mandelcert_kernel::Set;
use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};

/// The cuts take time in proportion to the number of shards that a report states. So a number over
/// both of these limits is believed only if the report lists that many files.
const SHARDS_BELIEVED: u64 = 1024;
const TIMES_THE_DEFAULT: u64 = 16;

#[derive(Clone, Debug)]
pub struct Sampling {
    pub report: PathBuf,
    /// The same seed draws the same shards.
    pub seed: String,
    pub samples: u64,
    /// If given, the checker first audits the report, taking the word of these keys.
    pub allowed_signers: Option<PathBuf>,
    /// For the cuts, and for shards that memory cannot hold.
    pub scratch: PathBuf,
}

/// What became of a shard that was drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sampled {
    /// With the roots that the checker has proved.
    Same(u64),
    /// With what differs.
    Different(String),
    /// With why it could not be made again.
    Unchecked(String),
}

fn roots(file: &FileReport) -> u64 {
    file.proved.map_or(0, |figures| figures.roots.0.try_into().unwrap_or(u64::MAX))
}

/// Draws without replacement. A file's chance goes by its roots, so empty files cannot hide a false
/// one. Draw k takes the first 16 bytes of the SHA-256 of `SEED:k` as a place among the roots left.
fn draw<T>(mut files: Vec<T>, roots: impl Fn(&T) -> u64, seed: &str, count: u64) -> Vec<T> {
    let (weight, mut drawn) = (|file: &T| u128::from(roots(file)) + 1, Vec::new());
    for k in 0..count.min(files.len() as u64) {
        let hash = Sha256::digest(format!("{seed}:{k}"));
        let random = u128::from_be_bytes(hash[..16].try_into().expect("it has 32 bytes"));
        let (place, mut passed) = (random % files.iter().map(weight).sum::<u128>(), 0);
        let position = files.iter().position(|file| {
            passed += weight(file);
            place < passed
        });
        drawn.push(files.remove(position.expect("the place is below the sum")));
    }
    drawn
}

/// Compares a file as reported and as made again. Names do not count.
fn compare(reported: &FileReport, made: &FileReport) -> Sampled {
    let cert = |file: &FileReport| file.cert.as_ref().map(|cert| (cert.size, cert.sha256));
    Sampled::Different(if (reported.size, reported.sha256) != (made.size, made.sha256) {
        format!("its SHA-256 is {}, and the report has {}", made.sha256, reported.sha256)
    } else if cert(reported) != cert(made) {
        "its certificate is not the one in the report".into()
    } else if (reported.md5, reported.proved) != (made.md5, made.proved) {
        "the checker proves other figures of it than the report has".into()
    } else {
        return Sampled::Same(roots(made));
    })
}

impl Engine<'_> {
    /// Gives the name and the fate of each shard that was drawn, and how many the report has.
    pub fn spot_check(&self, sampling: &Sampling) -> Result<(Vec<(String, Sampled)>, usize)> {
        self.within(|context| sampling.run(context))
    }
}

impl Sampling {
    fn report(&self, context: &Context, checker: &Checker) -> Result<Report> {
        let path = std::path::absolute(&self.report).at(&self.report)?;
        let rejected = |cause: &str| Error::Incomplete(format!("{}: {cause}", path.display()));
        let report = match &self.allowed_signers {
            Some(name) => {
                let signers = MemoryFile::read(name)?;
                let answer = checker.audit(&path, &signers, None, None);
                let answer = answer.map_err(|error| signers.named(name, error))?;
                answer.passed.then(|| answer.report()).ok_or(rejected("its audit fails"))??
            }
            None => {
                context.note(
                    "without --allowed-signers, the report's signature and sums are not checked",
                );
                reports::read(&path, LONGEST_REPORT)?
            }
        };
        match report.verdict {
            Verdict::Rejected => Err(rejected("its verdict is \"rejected\"")),
            _ => Ok(report),
        }
    }

    fn run(&self, context: &Context) -> Result<(Vec<(String, Sampled)>, usize)> {
        let checker = &Checker::find(context)?;
        let report = self.report(context, checker)?;
        let entries = report.sets.iter().filter_map(|entry| Some((entry.set?.0, &entry.files)));
        let files =
            entries.flat_map(|(set, all)| all.iter().map(move |file| (set, file, all.len())));
        let files: Vec<_> = files.collect();
        let all = files.len();
        let drawn = draw(files, |(_, file, _)| roots(file), &self.seed, self.samples);
        if drawn.is_empty() {
            return Err(Error::Refused("the report names no shard".into()));
        }
        let scratch = Scratch::new(&self.scratch)?;
        let room = context.memory.max(free_space(&self.scratch)?);
        let place = |&(set, file, listed): &_| place(scratch.path(), set, file, listed, room);
        let places: Vec<_> = drawn.iter().map(place).collect();
        let shards = places.iter().flatten().map(|(shards, index)| Shard { shards, index: *index });
        let tasks =
            &Vec::from_iter(shards.map(|shard| Task { shard, is_there: false, is_kept: false }));
        let work =
            Work { context, tasks, form: None, jobs: None, out: &self.scratch, discard: None };
        let forecast = work.forecast()?;
        let (count, time) = (grouped(drawn.len() as u64), duration(forecast.time));
        context
            .note(format_args!("drew {count} of {}: expect about {time}", counted(all, "shard")));
        work.require_room(&forecast)?;

        let judge = Judge { checker, key: None, scratch: Some(&scratch) };
        let mut outcomes = work.run("check", Some(&judge))?.into_iter();
        let fates = places.into_iter().zip(drawn).map(|(place, (_, file, _))| {
            let fate = match place.and_then(|_| outcomes.next().expect("each task has one")) {
                Ok(done) => compare(file, &done.proof.expect("there is a judge").file),
                Err(cause) => Sampled::Unchecked(cause),
            };
            (file.name.clone(), fate)
        });
        Ok((fates.collect(), all))
    }
}

/// Which shard a file is, of the `listed` ones of its set, or why it cannot be made in `room` bytes.
fn place(
    out: &Path,
    set: Set,
    file: &FileReport,
    listed: usize,
    room: u64,
) -> std::result::Result<(Shards, u64), String> {
    let (shards, index) = place_of(out, supported(set).map_err(|cause| cause.to_string())?, file)
        .ok_or("the report does not say which shard of `search` it is")?;
    let most = SHARDS_BELIEVED.max(TIMES_THE_DEFAULT * default_shards(set)).max(listed as u64);
    if shards.count > most {
        let (count, listed) = (grouped(shards.count), grouped(listed as u64));
        return Err(format!("the report states {count} shards of {set}, and lists only {listed}"));
    } else if shards.most_bytes() > room {
        return Err(format!("it needs {} of memory or disk", bytes(shards.most_bytes())));
    }
    Ok((shards, index))
}

#[cfg(test)]
mod tests {
    use super::draw;

    #[test]
    fn the_draw_follows_the_seed_and_the_roots() {
        let draw = |files: &[u64], seed: &str, count| draw(files.to_vec(), |n| *n, seed, count);
        let files: Vec<_> = (1000..1100).collect();
        assert_eq!(draw(&files, "a", 5), draw(&files, "a", 9)[..5]);
        assert_ne!(draw(&files, "a", 5), draw(&files, "b", 5));
        let mut all = draw(&files, "a", 1000);
        all.sort_unstable();
        assert_eq!(all, files);
        let large = (0..1000).filter(|seed| draw(&[999, 2999, 0], &seed.to_string(), 1) == [2999]);
        assert!((700..800).contains(&large.count()));
    }
}
