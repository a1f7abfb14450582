//! Where one shard ends and the next begins.
//!
//! The cuts are quantiles of Re along the level line, whose points are spread as the roots are.
//! They depend on the set and the number of shards alone, so shards that are made apart fit together.

use super::disk::within;
use super::rays::pieces;
use super::room::Room;
use super::runs::Runs;
use super::shards::Shards;
use super::stored::{ENTRY_BYTES, Stored};
use crate::context::Context;
use crate::error::Result;
use crate::roots::{Entry, Evaluations, Form, Polynomial, seeds};
use crate::text::write_text;
use mandelcert_certificates::open_regular;
use mandelcert_kernel::Point;
use rayon::prelude::*;
use sha2::{Digest, Sha256};
use std::ops::{Range, RangeInclusive};
use std::path::Path;

/// Enough for shards within about a quarter of their mean, which is half of what the authors'
/// program reads.
const SAMPLES_PER_SHARD: u64 = 128;
/// The file of the cuts of 2^20 shards takes a third of this.
const LONGEST: u64 = 128 << 20;

/// Whether a ray should end at a real root, as nearly all do close to the tip: doubling its angle
/// never brings it nearer to half a turn than it is itself.
fn ends_on_axis(ray: u64, order: u32) -> bool {
    let from_half =
        |doublings: u32| (((2 * ray + 1) << doublings) % (2 << order)).abs_diff(1 << order);
    (1..order).all(|doublings| from_half(doublings) >= from_half(0))
}

/// The least Re of each shard, in grid steps.
#[derive(Clone, Debug)]
pub struct Cuts(Vec<u128>);

impl Cuts {
    /// Reads them from the work folder, or else works them out and keeps them there.
    pub fn of(shards: &Shards, context: &Context) -> Result<Cuts> {
        if shards.count == 1 {
            return Ok(Cuts(vec![0]));
        }
        let path = shards.work.join("cuts");
        if let Some(starts) = recall(&path) {
            return Ok(Cuts(starts));
        }
        if path.exists() {
            context.note(format_args!("{}: damaged file: making it again", path.display()));
        }
        let starts = starts(shards, context)?;
        let json = serde_json::to_string(&starts).expect("they are plain numbers");
        within(&shards.work, || write_text(&path, &sealed(&path, &json)))?;
        Ok(Cuts(starts))
    }

    /// The range of Re of a shard. It is empty where two cuts coincide.
    pub fn strip(&self, shard: u64) -> RangeInclusive<u128> {
        let shard = shard as usize;
        self.0[shard]..=self.0.get(shard + 1).map_or(u128::MAX, |next| next - 1)
    }

    /// Whether a job has a point in the range of these shards, which are in order, going by its ends.
    pub fn touches(&self, job: &Stored, shards: &[u64]) -> bool {
        job.span.is_some_and(|(first, last)| {
            let next = shards.partition_point(|&shard| shard < self.shard_of(first));
            shards.get(next).is_some_and(|&shard| shard <= self.shard_of(last))
        })
    }

    fn shard_of(&self, re: u128) -> u64 {
        self.0.partition_point(|&start| start <= re) as u64 - 1
    }
}

/// The text of the file of cuts. Its first line is a hash that covers the file's name and its
/// folder's too, so that a file that was copied from another split reads as damaged.
fn sealed(path: &Path, json: &str) -> String {
    let names = path.iter().rev().take(2).map(|name| name.as_encoded_bytes());
    let hash = names.chain([json.as_bytes()]).fold(Sha256::new(), Sha256::chain_update);
    format!("{:x}\n{json}", hash.finalize())
}

/// The cuts in a file, unless it is absent or damaged.
fn recall(path: &Path) -> Option<Vec<u128>> {
    let (file, _) = open_regular(path).ok().filter(|&(_, size)| size <= LONGEST)?;
    let text = std::io::read_to_string(file).ok()?;
    let json = text.split_once('\n')?.1;
    (text == sealed(path, json)).then(|| serde_json::from_str(json).ok())?
}

fn starts(shards: &Shards, context: &Context) -> Result<Vec<u128>> {
    let polynomial = Polynomial::new(shards.set, Form::Simple);
    let samples = shards.count * SAMPLES_PER_SHARD;
    // One ray from each of equal arcs. Its place in the arc is scrambled: rays at simple fractions
    // of a turn end in far corners of the set.
    let ray = |sample: u64| {
        let place = u128::from(sample.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32);
        let scaled = (u128::from(sample) << 32 | place) * u128::from(polynomial.rays());
        ((scaled / u128::from(samples)) >> 32) as u64
    };
    let room = Room::for_bytes(2 * samples * ENTRY_BYTES, context.memory, &shards.work);
    let runs = Runs::new(room, context.memory)?;
    let phase = context.phase(format_args!("{}: cutting", shards.set), samples, "samples");
    let sample = |samples: Range<u64>| {
        let rays: Vec<_> = samples.clone().map(ray).collect();
        let seeds = seeds(&polynomial, &rays, context.instructions, &mut Evaluations::default());
        let mut entries = Vec::new();
        for ((sample, ray), seed) in samples.zip(&rays).zip(seeds) {
            // A real root takes one ray and any other two, so its ray stands for twice as many
            // points. Im only keeps equal samples distinct.
            let copies = 0..=u64::from(ends_on_axis(*ray, polynomial.order()));
            let point = |copy| Point { re: seed.to_point().re, im: u128::from(2 * sample + copy) };
            entries.extend(copies.map(|copy| Entry { point: point(copy), record: <_>::default() }));
        }
        entries.sort_unstable_by_key(|entry| entry.point);
        phase.advance(rays.len() as u64)?;
        runs.add(&entries).map(|()| entries.len() as u64)
    };
    let pieces: Vec<_> = pieces(0..samples, 2048).collect();
    let total = pieces.into_par_iter().map(sample).sum::<Result<u64>>()?;

    let (mut starts, mut seen) = (vec![0], 0);
    runs.merge(|entries| {
        let rank = |shard: u64| total * shard / shards.count;
        let ranks = (starts.len() as u64..shards.count).map(rank);
        starts.extend(
            ranks
                .map_while(|rank| entries.get((rank - seen) as usize))
                .map(|at| at.point.re.max(1)),
        );
        seen += entries.len() as u64;
        Ok(())
    })?;
    Ok(starts)
}
