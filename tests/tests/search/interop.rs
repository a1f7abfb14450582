//! Our search against the files of the paper's authors.

use crate::{files, scratch};
use mandelcert_certificates::{names, nset};
use mandelcert_kernel::Point;
use mandelcert_tests::{interop_data, run};
use std::path::Path;

fn points(path: &Path) -> Vec<Point> {
    let mut points = Vec::new();
    nset::Reader::open(path).unwrap().read(&mut points, usize::MAX).unwrap();
    points
}

#[test]
#[ignore = "needs the authors' files"]
fn interop_our_sets_are_the_authors_byte_for_byte() {
    let folder = scratch();
    let mut reference = files(&interop_data().join("reference"));
    reference.retain(|path, _| path.extension().is_some_and(|extension| extension == "nset"));
    assert!(reference.len() > 80);
    for (path, bytes) in reference {
        let set = names::parse(&path).unwrap().set.unwrap();
        let flags = match set.preperiod() {
            0 => format!("--hyp {}", set.period()),
            l => format!("--mis {l},{}", set.period()),
        };
        run(folder.path(), &format!("search run {flags} --out .")).exits(0);
        // Their Mis(2,2) is one step away from i.
        let same = std::fs::read(folder.path().join(&path)).unwrap() == bytes;
        assert_eq!(same, flags != "--mis 2,2", "{set}");
    }
}

#[test]
#[ignore = "needs the authors' files"]
fn interop_the_jobs_at_the_tip_hold_the_closest_pairs() {
    for (set, jobs, deep) in
        [("--hyp 41", 1u64 << 24, "hyp41_00000"), ("--mis 3,32", 1 << 20, "mis03-32_000")]
    {
        let folder = scratch();
        let job = run(
            folder.path(),
            &format!("search job {set} --index {} --of {jobs} --out .", jobs - 1),
        )
        .exits(0);
        let ours = points(&folder.path().join(job.stdout.split_once(':').unwrap().0));
        let theirs = points(&interop_data().join(format!("deep/{deep}.nset")));
        let distance =
            |pair: &&[Point]| (pair[1].re - pair[0].re).max(pair[1].im.abs_diff(pair[0].im));
        let closest = theirs.windows(2).min_by_key(distance).unwrap();
        assert!(closest.iter().all(|point| ours.binary_search(point).is_ok()), "{set}");
    }
}
