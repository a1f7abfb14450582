//! Shards that were compressed in place are shards all the same.

use crate::{drop_a_point, files, flip_a_bit, keygen, scratch, searched, some_jobs};
use mandelcert_tests::{run, shell};
use std::fs;
use std::path::Path;
use tempfile::TempDir;

const SET: &str = "--hyp 14 --shards 3";

/// Hyp(14) in three shards, with every format, and a plain file in two of the pairs.
fn packed(change: impl Fn(&Path)) -> TempDir {
    let folder = scratch();
    run(folder.path(), &format!("search run {SET} --out .")).exits(0);
    let shards = folder.path().join("hyp/14");
    change(&shards);
    shell(&shards, "gzip hyp14_0.nset hyp14_1.cert; zstd -q --rm hyp14_2.nset; xz hyp14_2.cert")
        .exits(0);
    folder
}

#[test]
fn they_are_counted_and_left_alone() {
    let folder = packed(|_| ());
    let (folder, before) = (folder.path(), files(&folder.path().join("hyp")));
    for line in ["search status .", "search status . --quick"] {
        let status = run(folder, line).exits(0).says("3 of 3 done").says("all roots found");
        assert!(!status.stdout.contains("passed over"), "{}", status.stdout);
    }
    run(folder, "search run --hyp 14 --out .").exits(0).says("8,127 roots");
    run(folder, "search shard --hyp 14 --index 2 --of 3 --out .").exits(0).says("already there");
    assert!(files(&folder.join("hyp")) == before);
}

#[test]
fn they_keep_another_split_out() {
    let folder = packed(|_| ());
    shell(folder.path(), "gzip hyp/14/hyp14_1.nset hyp/14/hyp14_0.cert").exits(0);
    for line in ["search run --hyp 14 --shards 2 --out .", "search run --hyp 14 --shards 4 --out ."]
    {
        run(folder.path(), line).exits(2).says("is not among the");
    }
}

#[test]
fn a_damaged_or_short_one_is_made_again_and_set_aside() {
    let damaged = packed(|shards| flip_a_bit(&shards.join("hyp14_2.nset"), 500));
    let short = packed(|shards| drop_a_point(&shards.join("hyp14_2.nset")));
    run(damaged.path(), "search status .").exits(1).says("hyp14_2.nset.zst: damaged");
    run(short.path(), "search status .").exits(1).says("wrong number of roots");
    let expected = searched(SET);
    for folder in [damaged.path(), short.path()] {
        let before = files(folder);
        run(folder, "search run --hyp 14 --out .").exits(0);
        let (after, remade) = (files(folder), Path::new("hyp/14/hyp14_2.nset"));
        assert!(after[remade] == expected[remade]);
        assert!(before.values().all(|bytes| after.values().any(|kept| kept == bytes)));
        assert!(after.contains_key(Path::new("hyp/14/hyp14_2.nset.zst.aside")));
        keygen(folder, "key", "");
        run(folder, "search prove --hyp 14 --out . --sign key").exits(0);
        run(folder, "checker audit report.json --allowed-signers signer --data .").exits(0);
        run(folder, "search status .").exits(0).says("all roots found");
        run(folder, "checker verify .").exits(0).says("COMPLETE Hyp(14)");
    }
}

#[test]
fn a_lost_one_is_made_to_fit_the_others() {
    let folder = packed(|_| ());
    fs::remove_file(folder.path().join("hyp/14/hyp14_1.nset")).unwrap();
    run(folder.path(), "search run --hyp 14 --out .").exits(0).says("2 of 3 shards are already");
    run(folder.path(), "checker verify .").exits(0).says("COMPLETE Hyp(14)");
}

#[test]
fn a_compressed_job_is_refused() {
    for script in ["gzip hyp14_job1.nset", "xz hyp14_job1.cert"] {
        let folder = scratch();
        some_jobs(folder.path(), 0..8);
        shell(&folder.path().join("jobs/hyp14_of_8"), script).exits(0);
        run(folder.path(), "search merge --hyp 14 --out .").exits(2).says("compressed job");
    }
}
