//! The spot check: makes random shards of a report again, and compares.

use super::checker::Checker;
use super::claim::place_of;
use super::schedule::Share;
use super::workshop::{Scratch, Workshop, discard, disk_for};
use crate::error::{At, Error, Result};
use crate::limits::supported;
use crate::roots::Care;
use crate::text::{one_line, say};
use crate::work::{Shards, require_space};
use mandelcert_certificates::report::{FileReport, Report};
use mandelcert_cli::{Progress, counted, duration, grouped, note};
use mandelcert_kernel::Set;
use sha2::{Digest, Sha256};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

pub struct SpotCheck<'a> {
    pub checker: &'a Checker,
    pub workshop: Workshop,
    pub scratch: Scratch,
}

struct Sample<'a> {
    file: &'a FileReport,
    shards: Shards,
    index: u64,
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

/// What differs between a file as reported and as made again. Names do not count.
fn difference(reported: &FileReport, made: &FileReport) -> Option<String> {
    let cert = |file: &FileReport| file.cert.as_ref().map(|cert| (cert.size, cert.sha256));
    if (reported.size, reported.sha256) != (made.size, made.sha256) {
        Some(format!("its SHA-256 is {}, and the report has {}", made.sha256, reported.sha256))
    } else if cert(reported) != cert(made) {
        Some("its certificate is not the one in the report".into())
    } else {
        let cause = "the checker proves other figures of it than the report has";
        ((reported.md5, reported.proved) != (made.md5, made.proved)).then(|| cause.into())
    }
}

impl SpotCheck<'_> {
    pub fn run(&self, report: &Report, seed: &str, count: u64) -> Result<()> {
        let entries = report.sets.iter().filter_map(|entry| Some((entry.set?.0, &entry.files)));
        let files: Vec<_> =
            entries.flat_map(|(set, files)| files.iter().map(move |file| (set, file))).collect();
        let all = files.len();
        let drawn = draw(files, |(_, file)| roots(file), seed, count);
        let samples =
            drawn.into_iter().enumerate().map(|(k, (set, file))| self.sample(k, set, file));
        let samples = samples.collect::<Result<Vec<_>>>()?;
        if samples.is_empty() {
            return Err(Error::Refused("the report names no shard".into()));
        }

        let (budget, disk) = (&self.workshop.budget, |sample: &Sample| disk_for(&sample.shards));
        let time: Duration = samples.iter().flat_map(|s| self.workshop.cost(&s.shards)).sum();
        let (drawn, time) = (grouped(samples.len() as u64), duration(time / budget.cores as u32));
        note(format_args!("drew {drawn} of {}: expect about {time}", counted(all, "shard")));
        require_space(self.scratch.path(), budget.peak(samples.iter().map(disk)), "the samples")?;
        samples.iter().try_for_each(|sample| self.workshop.maker(&sample.shards).map(drop))?;
        let points = samples.iter().map(|sample| sample.shards.points()).sum();
        let (progress, different) = (Progress::new("check", points, "points"), AtomicUsize::new(0));
        budget.run(&samples, disk, |sample, share| {
            let (name, roots) = (&sample.file.name, grouped(roots(sample.file)));
            let line = match self.compare(sample, share, &progress)? {
                None => {
                    format!("SAME {name}: as reported, and the checker proves its {roots} roots")
                }
                Some(cause) => {
                    different.fetch_add(1, Ordering::Relaxed);
                    format!("DIFFERENT {name}: {cause}")
                }
            };
            progress.suspend(|| say(line))
        })?;
        drop(progress);
        let all = counted(all, "shard");
        match different.into_inner() {
            0 => say(format_args!("{drawn} of {all}, drawn with seed {seed:?}, are as reported")),
            count => {
                Err(Error::Incomplete(format!("{count} of the {drawn} drawn are not as reported")))
            }
        }
    }

    fn sample<'a>(&self, k: usize, set: Set, file: &'a FileReport) -> Result<Sample<'a>> {
        let out = self.scratch.path();
        let (mut shards, index) = place_of(out, supported(set)?, file).ok_or_else(|| {
            Error::Refused(format!(
                "{}: the report does not say which shard of `search` it is, so it cannot be made again",
                file.name
            ))
        })?;
        // A report may hold one name twice.
        shards.folder = out.join(k.to_string());
        std::fs::create_dir(&shards.folder).at(&shards.folder)?;
        Ok(Sample { file, shards, index })
    }

    /// A shard that the repair had made again may need more care to come out the same.
    fn compare(
        &self,
        sample: &Sample,
        share: Share,
        progress: &Progress,
    ) -> Result<Option<String>> {
        let &Sample { file, ref shards, index } = sample;
        self.workshop.within(share, |memory| {
            let mut maker = self.workshop.maker(shards)?;
            let mut made = maker.make(index, memory, &|points| progress.advance(points))?;
            while made.roots() < roots(file) && maker.least_care + 1 < Care::LEVELS {
                maker.least_care += 1;
                discard(shards, index)?;
                made = maker.make(index, memory, &|_| ())?;
            }
            Ok(())
        })?;
        let answer = self.checker.examine(&shards.slot(index).path, share.threads)?;
        discard(shards, index)?;
        let made = answer.report()?.sets.pop().and_then(|mut entry| entry.files.pop());
        Ok(match made.filter(|_| answer.passed) {
            Some(made) => difference(file, &made),
            None => Some(one_line(&answer.stderr)),
        })
    }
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
