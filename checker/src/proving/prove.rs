//! One pass over an `.nset` file and its certificate: the bytes hashed are the bytes proved.

use crate::common::failure::{self, Judged, unless_damaged};
use crate::common::{files, words};
use crate::proving::plan::Input;
use anyhow::Result;
use mandelcert_certificates::cert::{self, Record, Role};
use mandelcert_certificates::report::{CertReport, Decimal, FileReport, Hex, Histogram, Step};
use mandelcert_certificates::{Error, nset};
use mandelcert_cli::{Progress, set_of};
use mandelcert_kernel::{Arithmetic, Failure, Point, Prover, Root, Set, Shard, Tally};
use rayon::prelude::*;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Points for each thread in the first batch, which nothing overlaps with. Batches then double, as
/// the threads wait for each other at the end of each. Two are in memory, with their proofs.
const FIRST_BATCH_PER_THREAD: usize = 1024;
const LARGEST_BATCH: usize = 1 << 16;
/// Points that a thread takes at a time: few, so that the threads end a batch together.
const POINTS_PER_TASK: usize = 64;

/// What became of one file.
pub struct Checked {
    /// `None` if the file is damaged.
    pub file: Option<FileReport>,
    pub outcome: Judged<(Shard, Histogram)>,
}

/// Points, and their records if there is a certificate.
#[derive(Default)]
struct Batch {
    points: Vec<Point>,
    records: Vec<Record>,
}

/// The proof of each point of a batch. Those after a failure may be left out.
type Proofs = Vec<Option<Result<Root, Failure>>>;

/// The first point of a file that the kernel refused.
struct Refusal {
    index: u64,
    point: Point,
    failure: Failure,
}

/// The two files. Trouble with the certificate is kept until the `.nset` is known to be intact.
struct Source {
    nset: nset::Reader,
    cert: Option<Result<cert::Reader, Error>>,
}

impl Source {
    /// Gives no more points once the certificate is of no use.
    fn read(&mut self, batch: &mut Batch, most: usize) -> Result<(), Error> {
        let count = self.nset.read(&mut batch.points, most)?;
        if let Some(Ok(reader)) = &mut self.cert
            && let Err(error) = reader.read(&mut batch.records, count)
        {
            self.cert = Some(Err(error));
        }
        let fits = |reader: &cert::Reader| reader.header().records == self.nset.header().points;
        if self.cert.as_ref().is_some_and(|cert| !cert.as_ref().is_ok_and(fits)) {
            batch.points.clear();
        }
        Ok(())
    }
}

/// Proves files on the threads of the current pool.
pub struct Provers {
    arithmetic: Arithmetic,
    /// One for each thread, which makes its own so that no two share a cache line.
    provers: Vec<Mutex<Option<Prover>>>,
}

impl Provers {
    pub fn new(arithmetic: Arithmetic) -> Provers {
        let provers = (0..rayon::current_num_threads()).map(|_| Mutex::new(None)).collect();
        Provers { arithmetic, provers }
    }

    /// Of several faults it names the first of: damage, a certificate that is not this file's, a
    /// point that is not proved. Each can be the cause of the next.
    pub fn check(&self, input: &Input, progress: &Progress) -> Result<Checked> {
        let pass = || {
            let nset = nset::Reader::open(&input.path)?;
            let mut source = Source { nset, cert: input.cert.as_deref().map(cert::Reader::open) };
            let proved = input.set.map(|set| self.prove_all(set, &mut source, progress));
            let (proved, points) = (proved.transpose()?, source.nset.header().points);
            Ok((proved, points, source.nset.finish()?, source.cert))
        };
        let (proved, points, digests, cert) = match unless_damaged(pass())? {
            Ok(read) => read,
            Err(damage) => return Ok(Checked { file: None, outcome: Err(damage) }),
        };
        let cert = match cert.zip(input.cert.as_deref()) {
            Some((reader, path)) => finish_cert(reader, path, input, points, &digests)?.map(Some),
            None => Ok(None),
        };
        let outcome = match (&cert, input.set.zip(proved)) {
            (Err(fault), _) => Err(fault.clone()),
            (_, Some((set, proved))) => proved.map_err(|refusal| self.blame(input, set, refusal)),
            (_, None) => Err(failure::of_file(Step::Set, &input.path, words::NO_SET)),
        };
        let file = FileReport {
            name: files::name(&input.path),
            size: Decimal(digests.size),
            sha256: Hex(digests.sha256),
            md5: Hex(digests.md5),
            cert: cert.unwrap_or(None),
            proved: outcome.as_ref().ok().map(|(shard, _)| shard.summary().into()),
        };
        Ok(Checked { file: Some(file), outcome })
    }

    /// While one batch is proved, one thread first tallies the batch before and reads the next.
    fn prove_all(
        &self,
        set: Set,
        source: &mut Source,
        progress: &Progress,
    ) -> Result<Result<(Shard, Histogram), Refusal>, Error> {
        let mut size = (FIRST_BATCH_PER_THREAD * self.provers.len()).min(LARGEST_BATCH);
        let mut tally = Tally::new(set, source.nset.header().separation.into());
        let (mut histogram, mut tallied) = (Histogram::default(), 0);
        let mut count = |batch: &Batch, proofs: &Proofs| {
            for (&point, proof) in batch.points.iter().zip(proofs) {
                let root = proof.expect("a proof is left out only after a failure");
                let radii = root.and_then(|root| tally.push(&root).map(|()| root.radii()));
                histogram.add(radii.map_err(|failure| Refusal {
                    index: tallied,
                    point,
                    failure,
                })?);
                tallied += 1;
            }
            progress.advance(batch.points.len() as u64);
            Ok(())
        };
        let (mut batch, mut proofs) = (Batch::default(), Proofs::new());
        let (mut other, mut earlier_proofs) = (Batch::default(), Proofs::new());
        source.read(&mut batch, size)?;
        loop {
            let last_round = batch.points.is_empty();
            size = (2 * size).min(LARGEST_BATCH);
            let ((counted, read), all_proved) = rayon::join(
                || (count(&other, &earlier_proofs), source.read(&mut other, size)),
                || self.prove_batch(set, &batch, &mut proofs),
            );
            read?;
            let counted = counted.and_then(|()| match all_proved {
                true => Ok(()),
                false => count(&batch, &proofs),
            });
            if counted.is_err() || last_round {
                return Ok(counted.map(|()| (tally.finish(), histogram)));
            }
            std::mem::swap(&mut batch, &mut other);
            std::mem::swap(&mut proofs, &mut earlier_proofs);
        }
    }

    /// Returns whether every point is proved.
    fn prove_batch(&self, set: Set, batch: &Batch, proofs: &mut Proofs) -> bool {
        let (default, first_failure) = (set.default_radii(), AtomicUsize::new(usize::MAX));
        let own_prover = || {
            let thread = rayon::current_thread_index().unwrap_or(0);
            self.provers[thread].lock().expect("no proof panics")
        };
        let points = batch.points.par_iter().enumerate().with_max_len(POINTS_PER_TASK);
        let proved = points.map_init(own_prover, |prover, (index, &point)| {
            if index > first_failure.load(Relaxed) {
                return None;
            }
            // A record can only strengthen the default claim.
            let (radii, hint) = batch.records.get(index).map_or((default, 0), |record| {
                (record.radii().strongest(default), record.precision.into())
            });
            let prover = prover.get_or_insert_with(|| Prover::new(self.arithmetic));
            let proof = prover.prove(set, point, radii, hint);
            if proof.is_err() {
                first_failure.fetch_min(index, Relaxed);
            }
            Some(proof)
        });
        proved.collect_into_vec(proofs);
        first_failure.into_inner() == usize::MAX
    }

    /// The certificate is at fault if the point is proved without it.
    fn blame(&self, input: &Input, set: Set, refusal: Refusal) -> Box<failure::Failure> {
        let Refusal { index, point, failure } = refusal;
        let (step, cause) = failure::explain(failure);
        let alone = Prover::new(self.arithmetic).prove(set, point, set.default_radii(), 0);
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
