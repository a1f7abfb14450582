//! Whole sets: they are complete, and the same however they are found.

use crate::{files, scratch, searched};
use mandelcert_certificates::nset;
use mandelcert_kernel::Point;
use mandelcert_tests::run;
use std::path::Path;

#[test]
fn small_sets_of_both_families_are_proved_complete() {
    let folder = scratch();
    let hyp = (1..=16).map(|n| format!("--hyp {n}"));
    let mis =
        (3..=10).flat_map(|order| (2..order).map(move |l| format!("--mis {l},{}", order - l)));
    for set in hyp.chain(mis) {
        run(folder.path(), &format!("search run {set} --out .")).exits(0).says("found all");
    }
    run(folder.path(), "checker verify .")
        .exits(0)
        .says("52 sets: 52 complete")
        .says("location 2^-126");

    let mut points = Vec::new();
    nset::Reader::open(&folder.path().join("mis/02-02/mis02-02.nset"))
        .unwrap()
        .read(&mut points, 9)
        .unwrap();
    assert_eq!(points, [Point { re: 2 << 126, im: 1 << 126 }], "exactly i");
}

/// The digest is that of the file which the paper's authors publish.
#[test]
fn hyp_21_is_the_authors_file() {
    let folder = scratch();
    run(folder.path(), "search run --hyp 21 --out .").exits(0).says("in descents").says("binary64");
    let digests =
        nset::Reader::open(&folder.path().join("hyp/21/hyp21.nset")).unwrap().finish().unwrap();
    let hex: String = digests.sha256.iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!(hex, "06232de6d7e60b557ee01a603d19ef0dc965cc43afc83364bff8f180596d0e4f");
}

#[test]
fn the_files_do_not_depend_on_how_they_are_found() {
    let mut ways = vec![
        "--threads 1",
        "--threads 5",
        "--instructions portable",
        "--arithmetic double-double",
        "--arithmetic triple-double",
        "--polynomial full",
        "--memory 16M",
    ];
    #[cfg(target_arch = "x86_64")]
    {
        ways.push("--arithmetic fp80");
        ways.extend(is_x86_feature_detected!("avx2").then_some("--instructions avx2"));
        ways.extend(is_x86_feature_detected!("avx512f").then_some("--instructions avx512"));
    }
    for set in ["--hyp 15", "--mis 3,12", "--mis 7,6", "--mis 12,1"] {
        let expected = searched(set);
        assert_eq!(expected.len(), 2);
        for way in &ways {
            assert!(searched(&format!("{set} {way}")) == expected, "{set} {way}");
        }
    }
}

#[test]
fn a_shard_too_large_for_the_memory_spills_to_disk() {
    assert!(searched("--hyp 20 --memory 16M") == searched("--hyp 20"));
}

#[test]
fn shards_are_balanced_and_keep_their_number() {
    let folder = scratch();
    run(folder.path(), "search run --hyp 18 --shards 12 --out .").exits(0).says("12 shards");
    run(folder.path(), "checker verify .").exits(0).says("COMPLETE");
    let found = files(folder.path());
    let size = |i: u32| found[Path::new(&format!("hyp/18/hyp18_{i:02}.nset"))].len();
    let mean = (0..12).map(size).sum::<usize>() / 12;
    assert!((0..12).all(|i| size(i) < mean * 3 / 2));

    run(folder.path(), "search run --hyp 18 --out .").exits(0).says("12 shards");
    run(folder.path(), "search run --hyp 18 --shards 2 --out .")
        .exits(2)
        .says("is not among the 2 shards");
    assert!(files(folder.path()) == found);
}

#[test]
fn more_jobs_and_shards_than_roots_do_no_harm() {
    let folder = scratch();
    run(folder.path(), "search run --hyp 3 --jobs 9 --shards 6 --out .").exits(0);
    run(folder.path(), "checker verify .").exits(0).says("COMPLETE");
}

#[test]
fn a_small_set_may_have_thousands_of_shards() {
    let folder = scratch();
    run(folder.path(), "search shard --hyp 12 --index 1999 --of 2000 --out .").exits(0);
    run(folder.path(), "search status .").exits(0).says("1 of 2,000 done");
}

#[test]
fn what_cannot_be_done_is_refused_before_anything_is_written() {
    let folder = scratch();
    for (line, cause) in [
        ("run --hyp 48", "periods 1 to 47"),
        ("run --hyp 0", "at least 1"),
        ("run --mis 3,38", "up to 40"),
        ("run --mis 1,5", "preperiod must be at least 2"),
        ("run", "--hyp"),
        ("run --hyp 5 --memory 1M", "at least 16"),
        ("run --hyp 5 --memory lots", "such as 512M"),
        ("run --hyp 5 --jobs 0", "--jobs"),
        ("run --hyp 47", "not enough disk space"),
        ("run --hyp 12 --shards 1048576", "the limit for Hyp(12) is 65,536"),
        ("run --hyp 5 --shards many", "write `peer`, or a number"),
        ("run --mis 3,33 --shards peer", "does not read Mis(3,33)"),
        ("shard --hyp 5 --index 4 --of 4", "no shard 4 of 4"),
        ("shard --hyp 34 --index 127 --of peer", "no shard 127 of 127"),
        ("job --hyp 5 --index 4 --of 4", "no job 4 of 4"),
        ("merge --hyp 5", "no such jobs"),
    ] {
        run(folder.path(), &format!("search {line} --out out")).exits(2).says(cause);
        assert!(!folder.path().join("out").exists(), "{line}");
    }
    std::fs::write(folder.path().join("file"), "kept").unwrap();
    run(folder.path(), "search run --hyp 5 --out file").exits(2).says("file/hyp/05");
    run(folder.path(), "search status nowhere").exits(2).says("nowhere");
}
