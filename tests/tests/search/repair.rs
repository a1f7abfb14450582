//! Each shard is held to the count of its strip, and finds what it lacks on its own.

use crate::{assert_as_searched, drop_a_point, files, scratch, searched, some_shards};
use mandelcert_tests::run;

/// Of 10 shards, 0 holds the tip, 3 the neck at -3/4, 6 the roots near i, and 7 the cusp. A margin
/// of 0 loses rays at the seams, and starving loses them everywhere.
#[test]
fn a_shard_alone_finds_what_its_rays_have_lost() {
    let whole = searched("--hyp 14 --shards 10");
    for fault in ["--margin=-0.1", "--starve 1"] {
        let mut repaired = 0;
        for shard in [0, 3, 6, 7] {
            let folder = scratch();
            let line = format!("search shard --hyp 14 --of 10 --index {shard} {fault} --out .");
            repaired += run(folder.path(), &line).exits(0).stderr.matches("by counts").count();
            let mut made = files(folder.path());
            made.retain(|path, _| !path.starts_with("work"));
            assert!(made.len() == 2 && made.iter().all(|(path, bytes)| whole[path] == *bytes));
        }
        assert!(repaired >= 3, "{fault}");
    }
}

#[test]
fn a_run_mends_its_own_faults() {
    for fault in
        ["--margin 0", "--starve 1 --memory 16M", "--starve 2 --margin 0 --polynomial full"]
    {
        let folder = scratch();
        let line = format!("search run --mis 3,11 --shards 5 {fault} --out .");
        run(folder.path(), &line).exits(0).says("roots are missing");
        assert_as_searched(folder.path(), "--mis 3,11 --shards 5");
    }
}

#[test]
fn of_the_shards_that_are_there_only_a_short_one_is_made_again() {
    for command in ["run --shards 4", "shard --of 4 --index 2"] {
        let folder = scratch();
        some_shards(folder.path(), "--hyp 13 --of 4", 0..4);
        drop_a_point(&folder.path().join("hyp/13/hyp13_2.nset"));
        let search = run(folder.path(), &format!("search {command} --hyp 13 --out .")).exits(0);
        assert_eq!(search.stderr.matches("making it again").count(), 1);
        search.says("hyp13_2: it has").says("set aside");
        run(folder.path(), "checker verify .").exits(0).says("COMPLETE");
    }
}

#[test]
fn a_shard_that_cannot_be_completed_says_how_many_are_missing_and_is_not_written() {
    let folder = scratch();
    let line = "search run --hyp 12 --shards 2 --out .";
    run(folder.path(), &format!("{line} --starve 9")).exits(1).says("of 930 roots are missing");
    assert!(files(&folder.path().join("hyp")).is_empty());
    run(folder.path(), line).exits(0);
    assert_as_searched(folder.path(), "--hyp 12 --shards 2");
}
