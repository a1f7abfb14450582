//! Folders that earlier releases wrote, for Hyp(9). They are in `frozen`, and never change.

use crate::{assert_as_searched, files, keygen, scratch, some_shards};
use mandelcert_tests::run;
use std::fs;
use std::path::Path;
use tempfile::TempDir;

fn copy_of(name: &str) -> TempDir {
    let (folder, here) = (scratch(), Path::new(env!("CARGO_MANIFEST_DIR")));
    for (path, bytes) in files(&here.join("tests/search/frozen").join(name)) {
        fs::create_dir_all(folder.path().join(&path).parent().unwrap()).unwrap();
        fs::write(folder.path().join(path), bytes).unwrap();
    }
    folder
}

#[test]
fn a_search_that_it_left_unfinished_ends() {
    for (name, shards) in [("some-jobs", 1), ("killed", 1), ("half-merged", 4), ("given-up", 3)] {
        for command in ["run", "merge"] {
            let folder = copy_of(name);
            run(folder.path(), &format!("search {command} --hyp 9 --out .")).exits(0);
            assert_as_searched(folder.path(), &format!("--hyp 9 --shards {shards}"));
        }
    }
}

#[test]
fn a_lost_shard_of_its_database_comes_back_the_same() {
    for shard in 0..4 {
        let folder = copy_of("finished");
        let (sets, before) = (folder.path().join("hyp"), files(&folder.path().join("hyp")));
        for extension in ["nset", "cert"] {
            fs::remove_file(sets.join(format!("09/hyp09_{shard}.{extension}"))).unwrap();
        }
        some_shards(folder.path(), "--hyp 9 --of 4", [shard]);
        assert!(files(&sets) == before);
    }
}

/// Of four discarded shards, 0 and 1 are proved, 2 is proved but short, and 3 is not begun.
#[test]
fn a_proof_that_was_left_unfinished_ends_with_its_reports_reused() {
    let folder = copy_of("some-proved");
    keygen(folder.path(), "key", "");
    run(folder.path(), "search status .").exits(0).says("3 of 4 done");
    let line = "search prove --hyp 9 --discard --out . --sign key --allowed-signers signer";
    let said = run(folder.path(), line).exits(0).says("1 shard to make").says("hyp09_2: it has");
    assert_eq!(said.stderr.matches("making it again").count(), 1);
    run(folder.path(), "checker audit report.json --allowed-signers signer --sets hyp:9").exits(0);
    assert!(!folder.path().join("work").exists());
}
