//! Where nothing may be written. These checks come before the long work.

use crate::common::files::{self, signature_path};
use anyhow::{Result, bail, ensure};
use mandelcert_certificates::report::in_the_way;
use mandelcert_certificates::{AtomicFile, folder_of};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// Linux follows no more links than this in one path.
const MOST_LINKS: usize = 40;

/// The folders whose content someone else may have chosen, links included.
pub struct Untrusted(BTreeSet<PathBuf>);

impl Untrusted {
    /// The folders among `inputs`, and those that hold the files, other than the current one.
    pub fn of(inputs: &[PathBuf]) -> Untrusted {
        let here = Path::new(".").canonicalize().ok();
        let folder = |path: &PathBuf| match path.is_dir() {
            true => path.canonicalize().ok(),
            false => folder_of(path).canonicalize().ok().filter(|real| Some(real) != here.as_ref()),
        };
        Untrusted(inputs.iter().filter_map(folder).collect())
    }

    fn holds(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|real| real.ancestors().any(|above| self.0.contains(above)))
    }

    /// Fails if the way to `folder` takes a link that leads out of these folders.
    pub fn check(&self, folder: &Path) -> Result<()> {
        let mut ways = vec![folder.to_owned()];
        for _ in 0..MOST_LINKS {
            let Some(way) = ways.pop() else { return Ok(()) };
            // Without a final slash, which would have the link followed.
            let way: PathBuf = way.components().collect();
            for (link, target) in way.ancestors().filter_map(|p| Some((p, p.read_link().ok()?))) {
                ensure!(
                    !self.holds(folder_of(link)) || self.holds(link),
                    "{}: it is a link among the inputs that leads out of them, to {}, so nothing is \
                     written through it; if you mean that place, give its own path",
                    link.display(),
                    target.display()
                );
                // The folders above the link have been looked at.
                ways.push(folder_of(link).canonicalize()?.join(target));
            }
        }
        bail!("{}: there are too many links on the way to it", folder.display())
    }
}

/// Fails if `path` or its signature is one of `inputs`.
pub fn spare(path: &Path, inputs: impl IntoIterator<Item = PathBuf>) -> Result<()> {
    let places = [files::place(path)?, files::place(&signature_path(path))?];
    for input in inputs {
        let mut spellings = files::place(&input).into_iter().chain(input.canonicalize());
        let clash = spellings.any(|place| places.contains(&place));
        ensure!(!clash, "{}: writing it would replace {}", path.display(), input.display());
    }
    Ok(())
}

/// Fails unless `path` and its signature can be written.
pub fn writable(path: &Path) -> Result<()> {
    AtomicFile::create(path)?;
    AtomicFile::create(&signature_path(path))?;
    Ok(())
}

/// Fails unless a report can be written at `path`, in the place of nothing but a report and its
/// signature. The name of a shard report comes from the data.
pub fn report(path: &Path, inputs: impl Iterator<Item = PathBuf>, data: &Untrusted) -> Result<()> {
    ensure!(
        !mandelcert_certificates::names::is_data(path),
        "{}: a report may not take the name of a data file",
        path.display()
    );
    spare(path, inputs)?;
    if let Some((occupant, kind)) = in_the_way(path)? {
        bail!(
            "{}: it is not a {kind}, so it is not replaced; \
             if it is a damaged {kind}, remove this file and run again",
            occupant.display()
        );
    }
    data.check(folder_of(path))?;
    writable(path)
}
