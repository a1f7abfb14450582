//! Names of files and folders, as the authors' program expects them (`specs/nset.md`).

use mandelcert_kernel::{InvalidSet, Set};
use std::path::{Path, PathBuf};

/// The private key that the search makes in its folder, if it is given none.
#[doc(hidden)]
pub const OWN_KEY: &str = "signing-key";

/// From this order up a set is split, into 2^(order - 27) shards.
const LAST_UNSPLIT_ORDER: u32 = 27;

fn family_and_numbers(set: Set) -> (&'static str, String) {
    match set.preperiod() {
        0 => ("hyp", format!("{:02}", set.period())),
        l => ("mis", format!("{l:02}-{:02}", set.period())),
    }
}

/// `hyp/21` or `mis/03-16`.
pub fn folder(set: Set) -> PathBuf {
    let (family, numbers) = family_and_numbers(set);
    Path::new(family).join(numbers)
}

/// `hyp21` or `mis03-16`.
pub fn stem(set: Set) -> String {
    let (family, numbers) = family_and_numbers(set);
    format!("{family}{numbers}")
}

/// The number of shards unless the user asks otherwise.
pub fn default_shards(set: Set) -> u64 {
    1 << set.order().saturating_sub(LAST_UNSPLIT_ORDER)
}

/// `hyp21.nset` for the only shard, else `hyp34_000.nset`, the index as wide as `of`.
pub fn shard(set: Set, index: u64, of: u64) -> String {
    match of {
        1 => format!("{}.nset", stem(set)),
        _ => format!("{}_{index:0width$}.nset", stem(set), width = of.to_string().len()),
    }
}

/// The shards that the authors' program reads for Hyp(34) to Hyp(41).
const PEER_HYP: [u16; 8] = [127, 253, 505, 1009, 2016, 4028, 8050, 16091];

/// For Mis of order 28 to 35: how many it reads for most periods, then each period for which it
/// reads another number, with that number.
#[rustfmt::skip]
const PEER_MIS: [(u8, &[(u8, u8)]); 8] = [
    (1, &[]),
    (2, &[(2, 1)]),
    (4, &[(2, 2), (3, 3), (4, 3)]),
    (8, &[(2, 4), (3, 6), (4, 6), (6, 7)]),
    (16, &[(2, 8), (3, 12), (4, 12), (5, 15), (6, 14), (8, 15)]),
    (32, &[(2, 16), (3, 24), (4, 24), (5, 30), (6, 27), (8, 30), (10, 31), (12, 31), (31, 31)]),
    (64, &[(1, 63), (2, 32), (3, 48), (4, 48), (5, 60), (6, 54), (7, 63), (8, 60), (9, 63), (10, 61), (12, 62), (14, 63), (15, 63), (16, 63), (18, 63), (32, 62)]),
    (127, &[(1, 125), (2, 64), (3, 95), (4, 95), (5, 119), (6, 107), (7, 125), (8, 119), (9, 125), (10, 122), (11, 126), (12, 124), (14, 126), (15, 126), (16, 126), (18, 126), (20, 126), (22, 126), (24, 126), (33, 123)]),
];

/// The number of shards that the authors' program reads, unless the set is beyond it.
pub fn peer_shards(set: Set) -> Option<u64> {
    match (set.preperiod(), set.order() as usize) {
        (0, period @ 34..=41) => Some(PEER_HYP[period - 34].into()),
        (0, ..=50) | (_, ..28) => Some(default_shards(set)),
        (0, _) => None,
        (_, order) => {
            let (usual, others) = PEER_MIS.get(order - 28)?;
            let other = others.iter().find(|&&(period, _)| u32::from(period) == set.period());
            Some(other.map_or(*usual, |&(_, count)| count).into())
        }
    }
}

/// The name under which the authors' program reads a shard. Whatever the number of shards, it is
/// the name in the default split.
pub fn peer_shard(set: Set, index: u64) -> String {
    shard(set, index, default_shards(set))
}

/// What a file's name says of its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name {
    /// The set, or why the numbers name none.
    pub set: Result<Set, InvalidSet>,
    /// Whether the name is that of a whole set: it has no `_` and suffix.
    pub whole: bool,
}

/// Reads `hypN`, `misL-N`, or either followed by `_` and anything, before the extension and any
/// `.gz`, `.zst` or `.xz`.
pub fn parse(path: &Path) -> Option<Name> {
    let path = crate::compression::plain(path);
    let stem = path.file_stem()?.to_string_lossy();
    let (head, whole) = stem.split_once('_').map_or((&*stem, true), |(head, _)| (head, false));
    let number = |digits: &str| {
        let is_number = !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit());
        is_number.then(|| digits.parse().unwrap_or(u32::MAX))
    };
    let set = match head.strip_prefix("hyp") {
        Some(period) => Set::hyp(number(period)?),
        None => {
            let (preperiod, period) = head.strip_prefix("mis")?.split_once('-')?;
            Set::mis(number(preperiod)?, number(period)?)
        }
    };
    Some(Name { set, whole })
}

/// What a file is, if it is a by-product of a search and no part of the result: a raw job of the
/// authors' program, or anything in `jobs/hyp21_of_16`. Jobs overlap, and repeat the result.
#[doc(hidden)]
pub fn working_file(path: &Path) -> Option<&'static str> {
    let mut names = path.iter().rev().map(|name| name.to_string_lossy());
    let is_numbered_set = |head: &str, number: &str| {
        number.parse::<u64>().is_ok() && parse(Path::new(head)).is_some_and(|name| name.whole)
    };
    let name = names.next()?;
    if let Some((head, rest)) = name.split_once('_')
        && let Some((family @ ("hyp" | "mis"), numbers)) = head.split_once("Raw")
        && is_numbered_set(&format!("{family}{numbers}"), rest.split('.').next()?)
    {
        return Some("a raw job of the authors' program");
    }
    let folder = names.next()?;
    let (head, jobs) = folder.rsplit_once("_of_")?;
    (names.next()? == "jobs" && is_numbered_set(head.trim_end_matches("_full"), jobs))
        .then_some("a job of a search")
}

/// Whether a path is named as a list or a certificate, compressed or not.
#[doc(hidden)]
pub fn is_data(path: &Path) -> bool {
    crate::compression::plain(path).extension().is_some_and(|end| end == "nset" || end == "cert")
}
