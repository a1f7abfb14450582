//! What the command line claims: which set each file holds, and whether all of it.
//!
//! Nothing here is trusted. The sets are guesses that `prove` puts to the test, on its own pass.

use crate::common::failure::unless_damaged;
use crate::proving::claim;
use crate::proving::find::{self, Found};
use crate::proving::input::Input;
use anyhow::{Context, Result};
use mandelcert_certificates::report::Sets;
use mandelcert_certificates::{cert, names, nset};
use mandelcert_kernel::Set;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The points tried for a file that names no set. A false first point can then be named as such.
const POINTS_TRIED: usize = 2;

/// Files that are judged together: one that says it is a whole set, or all the shards of a set.
#[derive(Default)]
pub struct Group {
    pub set: Option<Set>,
    pub complete: bool,
    pub inputs: Vec<Input>,
}

/// The groups, in the order of their sets. Every file of them has been opened once. The other
/// arguments are those of `--hyp` or `--mis`, `--sets` and `--complete`.
pub fn groups(
    found: &Found,
    flag: Option<Set>,
    sets: Option<&Sets>,
    complete: bool,
) -> Result<Vec<Group>> {
    let (mut groups, mut omitted) = (BTreeMap::<_, Group>::new(), Vec::new());
    for (position, (path, in_folder)) in found.lists.values().enumerate() {
        let named = flag.or_else(|| names::parse(path)?.set.ok());
        if claim::omits(sets, named) {
            omitted.extend(named);
            continue;
        }
        let input = survey(path.clone(), flag)?;
        if claim::omits(sets, input.set) {
            omitted.extend(input.set);
            continue;
        }
        let group = groups.entry((input.set, input.whole.then_some(position))).or_default();
        group.set = input.set;
        group.complete |= complete || sets.is_some() || *in_folder || input.whole;
        group.inputs.push(input);
    }
    claim::say_omitted(&omitted.into_iter().collect());
    Ok(groups.into_values().collect())
}

/// What a file says of itself. `flag` is the set that the user gives.
pub fn survey(path: PathBuf, flag: Option<Set>) -> Result<Input> {
    let reader = unless_damaged(nset::Reader::open(&path))?.ok();
    let points = reader.as_ref().map_or(0, |reader| reader.header().points);
    let cert = find::cert_of(&path)?;
    let part = match &cert {
        Some(cert) => unless_damaged(cert::Reader::open(cert))?.ok().map(|r| r.header().part),
        None => None,
    };
    let name = names::parse(&path);
    // `prove` rejects a certificate of any other set, so none can overrule a name.
    let set = match (flag, name, part) {
        (Some(set), ..) => Some(set),
        (_, Some(name), _) => Some(name.set.with_context(|| misnamed(&path))?),
        (_, _, Some(part)) => Some(part.set),
        _ => reader.and_then(guess_from_points),
    };
    let whole = name.is_some_and(|name| name.whole) || part.is_some_and(|part| part.is_whole());
    let shard = !whole && part.map_or(name.is_some(), |part| part.role == cert::Role::Shard);
    Ok(Input { path, cert, set, whole, shard, points, rectangle: None })
}

fn misnamed(path: &Path) -> String {
    format!("{}: the name states no set that can be checked", path.display())
}

fn guess_from_points(mut reader: nset::Reader) -> Option<Set> {
    let mut points = Vec::new();
    reader.read(&mut points, POINTS_TRIED).ok()?;
    points.into_iter().find_map(mandelcert_cli::set_of)
}
