//! One pass over an `.nset` file and its certificate: the bytes hashed are the bytes proved.

use crate::common::failure::{self, Judged, unless_damaged};
use crate::common::{files, words};
use crate::proving::input::Input;
use crate::proving::inside::{Inside, Parts};
use crate::proving::instructions::Engine;
use anyhow::Result;
use mandelcert_certificates::cert::{self, Record, Role};
use mandelcert_certificates::report::{CertReport, Decimal, FileReport, Hex, Histogram, Step};
use mandelcert_certificates::{Error, nset};
use mandelcert_cli::{Progress, set_of};
use mandelcert_kernel::{Failure, Point, Prover, Radii, Root, Set, Shard, Tally};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, mpsc};

/// Points that a thread reads, proves and tallies at a time: few enough to stay in its cache.
const BATCH: usize = 2048;

/// What became of one file.
pub struct Checked {
    /// `None` if the file is damaged.
    pub file: Option<FileReport>,
    pub outcome: Judged<Passed>,
}

/// The verdict on a file whose points are all proved.
pub struct Passed {
    pub shard: Shard,
    pub histogram: Histogram,
    /// If a box is claimed.
    pub inside: Option<Parts<Shard>>,
}

/// One thread's prover, and its room for a batch.
pub struct Desk {
    engine: Engine,
    prover: Prover,
    points: Vec<Point>,
    /// Empty if there is no certificate.
    records: Vec<Record>,
    claims: Vec<(Point, Radii)>,
    roots: Vec<Root>,
}

impl Desk {
    pub fn new(engine: Engine) -> Desk {
        let (points, records, claims, roots) = Default::default();
        Desk { engine, prover: engine.prover(), points, records, claims, roots }
    }

    pub fn fallbacks(&self) -> u64 {
        self.prover.fallbacks()
    }

    /// Leaves the verdicts in `roots`, up to the first failure.
    fn prove(&mut self, set: Set) -> Result<(), Failure> {
        let (default, records) = (set.default_radii(), &self.records);
        // A record can only strengthen the default claim.
        let radii = |i| records.get(i).map_or(default, |r: &Record| r.radii().strongest(default));
        let hint = |i| records.get(i).map_or(0, |record: &Record| record.precision.into());
        self.claims.clear();
        self.claims.extend(self.points.iter().enumerate().map(|(i, &point)| (point, radii(i))));
        self.roots.clear();
        self.engine.prove(&mut self.prover, set, &self.claims, &hint, &mut self.roots)
    }
}

/// The first point of a file that the kernel refused.
struct Refusal {
    index: u64,
    point: Point,
    failure: Failure,
}

/// The points tallied so far.
struct Tallied {
    tally: Tally,
    inside: Option<Inside>,
    histogram: Histogram,
    points: u64,
}

impl Tallied {
    /// Adds a batch, whose proof ended as `proved` says.
    fn add(mut self, desk: &Desk, proved: Result<(), Failure>) -> Result<Tallied, Refusal> {
        let refusal = |i: usize, failure| Refusal {
            index: self.points + i as u64,
            point: desk.points[i],
            failure,
        };
        for (i, root) in desk.roots.iter().enumerate() {
            self.tally.push(root).map_err(|failure| refusal(i, failure))?;
            if let Some(inside) = &mut self.inside {
                inside.push(root).map_err(|failure| refusal(i, failure))?;
            }
        }
        proved.map_err(|failure| refusal(desk.roots.len(), failure))?;
        self.histogram.extend(desk.roots.iter().map(Root::radii));
        self.points += desk.roots.len() as u64;
        Ok(self)
    }
}

/// The two files. Trouble with the certificate is kept until the `.nset` is known to be intact.
struct Source {
    nset: nset::Reader,
    cert: Option<Result<cert::Reader, Error>>,
    /// Where the count will arrive once the last batch read is added, if a set is claimed. Each
    /// batch takes it from the one before, so they are tallied in order whoever proves them.
    count: Option<Baton>,
}

type Baton = mpsc::Receiver<Result<Tallied, Refusal>>;

impl Source {
    fn open(input: &Input) -> Result<Source, Error> {
        let nset = nset::Reader::open(&input.path)?;
        let count = input.set.map(|set| {
            let tally = Tally::new(set, nset.header().separation.into());
            let (sender, baton) = mpsc::sync_channel(1);
            let inside = input.rectangle.as_ref().map(|rectangle| Inside::new(set, rectangle));
            let _ = sender.send(Ok(Tallied {
                tally,
                inside,
                histogram: Histogram::default(),
                points: 0,
            }));
            baton
        });
        Ok(Source { nset, cert: input.cert.as_deref().map(cert::Reader::open), count })
    }

    /// Whether there is a batch to prove. There is none once the certificate is of no use.
    fn read(&mut self, desk: &mut Desk) -> Result<bool, Error> {
        let count = self.nset.read(&mut desk.points, BATCH)?;
        desk.records.clear();
        if let Some(Ok(reader)) = &mut self.cert
            && let Err(error) = reader.read(&mut desk.records, count)
        {
            self.cert = Some(Err(error));
        }
        let fits = |reader: &cert::Reader| reader.header().records == self.nset.header().points;
        Ok(count > 0 && self.cert.as_ref().is_none_or(|cert| cert.as_ref().is_ok_and(fits)))
    }
}

/// The work on one file, which any number of threads may share.
pub struct Pass<'a> {
    input: &'a Input,
    source: Mutex<Result<Source, Error>>,
    /// A point was refused, so there is no use in proving later ones.
    refused: AtomicBool,
}

impl<'a> Pass<'a> {
    pub fn open(input: &'a Input) -> Pass<'a> {
        Pass { input, source: Mutex::new(Source::open(input)), refused: false.into() }
    }

    /// Reads, proves and tallies the next batch. Returns whether there was one.
    pub fn step(&self, desk: &mut Desk, progress: &Progress) -> bool {
        let Some(set) = self.input.set.filter(|_| !self.refused.load(Relaxed)) else {
            return false;
        };
        let (sender, baton) = mpsc::sync_channel(1);
        let Some(earlier) = self.read(desk, baton) else { return false };
        let proved = desk.prove(set);
        let count =
            earlier.recv().expect("no thread panics").and_then(|so_far| so_far.add(desk, proved));
        self.refused.fetch_or(count.is_err(), Relaxed);
        let _ = sender.send(count);
        progress.advance(desk.points.len() as u64);
        true
    }

    /// Reads a batch, and exchanges `baton` for that of the batch before.
    fn read(&self, desk: &mut Desk, baton: Baton) -> Option<Baton> {
        let mut state = self.source.lock().expect("no thread panics");
        let source = state.as_mut().ok()?;
        match source.read(desk) {
            Ok(more) => more.then(|| source.count.replace(baton))?,
            Err(error) => {
                *state = Err(error);
                None
            }
        }
    }

    /// To be called once `step` has found no batch. Of several faults it names the first of:
    /// damage, a certificate that is not this file's, a point that is not proved. Each can be the
    /// cause of the next.
    pub fn conclude(self, engine: Engine) -> Result<Checked> {
        let input = self.input;
        let read = self.source.into_inner().expect("no thread panics").and_then(|source| {
            let Source { nset, cert, count } = source;
            let count = count.map(|baton| baton.recv().expect("no thread panics"));
            Ok((count, nset.header().points, nset.finish()?, cert))
        });
        let (count, points, digests, cert) = match unless_damaged(read)? {
            Ok(read) => read,
            Err(damage) => return Ok(Checked { file: None, outcome: Err(damage) }),
        };
        let cert = match cert.zip(input.cert.as_deref()) {
            Some((reader, path)) => finish_cert(reader, path, input, points, &digests)?.map(Some),
            None => Ok(None),
        };
        let outcome = match (&cert, input.set.zip(count)) {
            (Err(fault), _) => Err(fault.clone()),
            (_, Some((_, Ok(count)))) => {
                assert_eq!(count.points, points, "every point that was hashed was proved");
                Ok(Passed {
                    shard: count.tally.finish(),
                    histogram: count.histogram,
                    inside: count.inside.map(Inside::finish),
                })
            }
            (_, Some((set, Err(refusal)))) => Err(blame(engine, input, set, refusal)),
            (_, None) => Err(failure::of_file(Step::Set, &input.path, words::NO_SET)),
        };
        let file = FileReport {
            name: files::name(&input.path),
            size: Decimal(digests.size),
            sha256: Hex(digests.sha256),
            md5: Hex(digests.md5),
            cert: cert.unwrap_or(None),
            proved: outcome.as_ref().ok().map(|passed| passed.shard.summary().into()),
        };
        Ok(Checked { file: Some(file), outcome })
    }
}

/// The certificate is at fault if the point is proved without it.
fn blame(engine: Engine, input: &Input, set: Set, refusal: Refusal) -> Box<failure::Failure> {
    let Refusal { index, point, failure } = refusal;
    let (step, cause) = failure::explain(failure);
    let alone = engine.prover().prove(set, point, set.default_radii(), 0);
    let (step, path, message) = match (alone, &input.cert) {
        (Ok(_), Some(cert)) if step != Step::Distinct => {
            (Step::Certificate, cert, format!("its record overstates a radius: {cause}"))
        }
        (Ok(_), _) => (step, &input.path, cause),
        (Err(failure), _) => {
            let (step, cause) = failure::explain(failure);
            let seems = (index == 0).then(|| set_of(point)).flatten();
            (step, &input.path, cause + &seems.map(words::seems_to_hold).unwrap_or_default())
        }
    };
    failure::of_point(step, path, (index, point), message)
}

/// Checks that the certificate at `path` is intact, and is that of the file that was just read.
fn finish_cert(
    reader: Result<cert::Reader, Error>,
    path: &Path,
    input: &Input,
    points: u64,
    nset: &nset::Digests,
) -> Result<Judged<CertReport>> {
    let finished = reader.and_then(|reader| Ok((*reader.header(), reader.finish()?)));
    Ok(unless_damaged(finished)?.and_then(|(header, (size, sha256))| {
        let (part, name) = (header.part, files::name(&input.path));
        let fault = if header.nset_sha256 != nset.sha256 {
            format!("it is stale or for another file: {name} has not the SHA-256 that it states")
        } else if header.records != points {
            format!("it has {} records, but {name} has {points} points", header.records)
        } else if input.set != Some(part.set) {
            format!("it states that {name} holds {}, which is not the set claimed", part.set)
        } else {
            let shard = (part.role == Role::Shard).then_some([part.index, part.of].map(Decimal));
            let (name, size, sha256) = (files::name(path), Decimal(size), Hex(sha256));
            return Ok(CertReport { name, size, sha256, shard });
        };
        Err(failure::of_file(Step::Certificate, path, fault))
    }))
}
