//! A folder that others write to: their files stay, and only the litter of the dead goes.

use crate::{assert_as_searched, drop_a_point, files, scratch, searched, some_shards};
use mandelcert_tests::run;
use std::fs::{self, File};
use std::path::Path;
use std::time::{Duration, SystemTime};

fn plant(path: &Path, minutes_old: u64) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    let time = SystemTime::now() - Duration::from_secs(60 * minutes_old);
    File::create(path).unwrap().set_modified(time).unwrap();
}

#[test]
fn a_sound_file_in_the_way_is_set_aside() {
    let folder = scratch();
    let (line, list) = ("search run --hyp 9 --out .", folder.path().join("hyp/09/hyp09.nset"));
    run(folder.path(), line).exits(0);
    // The same list with no certificate, as the authors' program writes it, only gains one.
    fs::remove_file(list.with_extension("cert")).unwrap();
    File::open(&list).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    run(folder.path(), line).exits(0);
    assert_eq!(list.metadata().unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
    assert_as_searched(folder.path(), "--hyp 9");

    for aside in ["aside", "aside2"] {
        drop_a_point(&list);
        let theirs = ["nset", "cert"].map(|kind| fs::read(list.with_extension(kind)).unwrap());
        run(folder.path(), line)
            .exits(0)
            .says(&format!("set aside as ./hyp/09/hyp09.nset.{aside}"));
        let kept = ["nset", "cert"]
            .map(|kind| fs::read(list.with_extension(format!("{kind}.{aside}"))).unwrap());
        assert_eq!(kept, theirs);
    }
    let found = files(folder.path());
    assert!(searched("--hyp 9").iter().all(|(path, bytes)| found[path] == *bytes));
}

#[test]
fn two_splits_never_mix() {
    let folder = scratch();
    some_shards(folder.path(), "--hyp 10 --of 2", [0]);
    let before = files(folder.path());
    for line in
        ["run --shards 3", "shard --of 3 --index 0", "shard --of 3 --index 2", "run --shards 1"]
    {
        run(folder.path(), &format!("search {line} --hyp 10 --out ."))
            .exits(2)
            .says("is not among");
    }
    assert!(files(folder.path()) == before);

    let folder = scratch();
    plant(&folder.path().join("hyp/10/.busy.all.2.77.other-node.abcdef"), 0);
    run(folder.path(), "search run --hyp 10 --shards 3 --out .").exits(2).says("with --shards 2");

    let folder = scratch();
    let start =
        |shards| run(folder.path(), &format!("search run --hyp 15 --shards {shards} --out ."));
    let mut statuses = std::thread::scope(|scope| {
        [2, 12]
            .map(|shards| scope.spawn(move || start(shards)))
            .map(|run| run.join().unwrap().status)
    });
    statuses.sort();
    assert_eq!(statuses, [Some(0), Some(2)]);
    run(folder.path(), "checker verify .").exits(0).says("COMPLETE");
}

#[test]
fn files_that_another_node_is_writing_stay() {
    let folder = scratch();
    let path = |name: &str| folder.path().join("hyp/10").join(name);
    let (live, silent) =
        (".busy.hyp10_0.3.77.other-node.abcdef", ".busy.hyp10_1.3.78.other-node.abcdef");
    let litter = [0, 1, 2].map(|shard| format!(".hyp10_{shard}.nset.abcdef.tmp"));
    litter.iter().for_each(|name| plant(&path(name), 30));
    plant(&path(live), 1);
    plant(&path(silent), 20);
    run(folder.path(), "search run --hyp 10 --shards 3 --out .").exits(0);
    assert_eq!(litter.map(|name| path(&name).exists()), [true, false, false]);
    assert_eq!([live, silent].map(|name| path(name).exists()), [true, false]);

    plant(&path(live), 20);
    run(folder.path(), "search run --hyp 10 --out .").exits(0);
    assert_as_searched(folder.path(), "--hyp 10 --shards 3");
}

#[test]
fn litter_goes_before_the_disk_is_found_too_small() {
    let folder = scratch();
    for (line, litter) in [
        ("run", "hyp/47/.hyp47_0000001.nset.abcdef.tmp"),
        ("run", "jobs/hyp47_of_2/.spillabcdef.tmp/0.nset"),
        ("shard --index 0 --of 2", "hyp/47/.hyp47_0.nset.abcdef.tmp"),
        ("job --index 0 --of 2", "jobs/hyp47_of_2/.hyp47_job0.nset.abcdef.tmp"),
    ] {
        plant(&folder.path().join(litter), 2);
        run(folder.path(), &format!("search {line} --hyp 47 --out ."))
            .exits(2)
            .says("not enough disk");
        assert!(files(folder.path()).is_empty(), "{line}");
    }
}
