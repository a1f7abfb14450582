//! A short count names the shards at fault, and they are made again.

use crate::{assert_as_searched, drop_a_point, files, scratch, some_shards};
use mandelcert_tests::{Run, run};
use std::path::Path;

/// Runs the search to its end, and returns the shards that it wrote to.
fn repaired(folder: &Path, set: &str) -> (Vec<usize>, Run) {
    let written = || {
        let certificates =
            files(folder).into_keys().filter(|path| path.to_str().unwrap().ends_with(".cert"));
        certificates
            .map(|path| folder.join(path).metadata().unwrap().modified().unwrap())
            .collect::<Vec<_>>()
    };
    let before = written();
    let search =
        run(folder, &format!("search run {set} --out .")).exits(0).says("roots are missing");
    let changed = written().into_iter().enumerate().filter(|(shard, time)| before[*shard] != *time);
    (changed.map(|(shard, _)| shard).collect(), search)
}

/// Of 10 shards, 3 holds the neck at -3/4, and 7 the cusp. The faulty one is made first, so that it
/// cannot see the count.
#[test]
fn only_the_shard_at_fault_is_made_again() {
    for (fault, remedy) in [("--margin 0.1", "left out"), ("--starve 1", "in doubt")] {
        for faulty in [3, 7] {
            let folder = scratch();
            some_shards(folder.path(), &format!("--hyp 16 --of 10 {fault}"), [faulty]);
            some_shards(
                folder.path(),
                "--hyp 16 --of 10",
                (0..10).filter(|&shard| shard != faulty),
            );
            let (shards, search) = repaired(folder.path(), "--hyp 16");
            assert_eq!(shards, [faulty as usize], "{fault}");
            search.says(remedy);
            assert_as_searched(folder.path(), "--hyp 16 --shards 10");
        }
    }
}

/// With a margin below 0, some rays are followed by no shard at all.
#[test]
fn a_run_mends_its_own_faults() {
    for fault in
        ["--margin 0", "--margin=-0.1", "--starve 1", "--starve 2 --margin 0 --polynomial full"]
    {
        let folder = scratch();
        let line = format!("search run --mis 3,12 --shards 5 {fault} --out .");
        run(folder.path(), &line).exits(0).says("roots are missing");
        assert_as_searched(folder.path(), "--mis 3,12 --shards 5");
    }
}

#[test]
fn a_shard_that_replaces_a_lost_one_is_held_to_the_count() {
    let folder = scratch();
    run(folder.path(), "search run --hyp 14 --shards 3 --out .").exits(0);
    let (sets, before) = (folder.path().join("hyp"), files(&folder.path().join("hyp")));
    for fault in ["--starve 1", "--margin 0"] {
        for name in ["14/hyp14_1.nset", "14/hyp14_1.cert"] {
            std::fs::remove_file(sets.join(name)).unwrap();
        }
        let _ = std::fs::remove_dir_all(folder.path().join("work"));
        run(folder.path(), &format!("search shard --hyp 14 --index 1 --of 3 {fault} --out ."))
            .exits(0)
            .says("making 1 of 3 shards again");
        assert!(files(&sets) == before, "{fault}");
    }
}

#[test]
fn a_shard_that_its_ledger_does_not_describe_is_suspected_first() {
    let folder = scratch();
    some_shards(folder.path(), "--hyp 13 --of 4", 0..4);
    drop_a_point(&folder.path().join("hyp/13/hyp13_2.nset"));
    let (shards, search) = repaired(folder.path(), "--hyp 13");
    assert_eq!(shards, [2]);
    search.says("set aside");
    run(folder.path(), "checker verify .").exits(0).says("COMPLETE");
}

#[test]
fn a_search_that_cannot_finish_says_how_many_are_missing_and_keeps_its_work() {
    let folder = scratch();
    let line = "search run --hyp 12 --shards 2 --out .";
    run(folder.path(), &format!("{line} --starve 9")).exits(1).says("of 2,010 roots are missing");
    run(folder.path(), "checker verify hyp").exits(1);
    run(folder.path(), "search status .").exits(1);
    run(folder.path(), line).exits(0).says("2 of 2 shards again, once more");
    assert_as_searched(folder.path(), "--hyp 12 --shards 2");
}
