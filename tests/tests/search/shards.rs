//! `search shard`: each shard stands alone.

use crate::{assert_as_searched, files, flip_a_bit, scratch, searched, some_shards};
use mandelcert_certificates::names;
use mandelcert_kernel::Set;
use mandelcert_tests::run;
use std::fs;

#[test]
fn a_shard_made_in_an_empty_folder_is_that_of_the_whole_run() {
    for (set, of) in [("--hyp 17", 6), ("--mis 3,14", 4), ("--mis 14,1", 3), ("--hyp 2", 3)] {
        let mut expected = searched(&format!("{set} --shards {of}"));
        for shard in 0..of {
            let folder = scratch();
            some_shards(folder.path(), &format!("{set} --of {of}"), [shard]);
            let mut made = files(folder.path());
            made.retain(|path, _| !path.starts_with("work"));
            assert_eq!(made.len(), 2);
            assert!(made.into_iter().all(|(path, bytes)| expected.remove(&path) == Some(bytes)));
        }
        assert!(expected.is_empty());
    }
}

#[test]
fn the_cuts_are_made_again_when_absent_damaged_or_foreign() {
    let folder = scratch();
    let (flags, cuts) = ("--hyp 13 --of 5", folder.path().join("work/hyp13_of_5/cuts"));
    some_shards(folder.path(), flags, [0]);
    let sound = fs::read(&cuts).unwrap();
    let other = scratch();
    some_shards(other.path(), "--hyp 12 --of 5", [0]);
    let harms: [&dyn Fn(); 4] = [
        &|| fs::remove_file(&cuts).unwrap(),
        &|| flip_a_bit(&cuts, 72),
        &|| fs::write(&cuts, &sound[..40]).unwrap(),
        &|| fs::rename(other.path().join("work/hyp12_of_5/cuts"), &cuts).unwrap(),
    ];
    for (shard, harm) in (1..).zip(harms) {
        harm();
        some_shards(folder.path(), flags, [shard]);
        assert_eq!(fs::read(&cuts).unwrap(), sound);
    }
    run(folder.path(), "search run --hyp 13 --out .").exits(0);
    assert_as_searched(folder.path(), "--hyp 13 --shards 5");
}

#[test]
fn a_run_redoes_only_what_is_missing_or_damaged() {
    let folder = scratch();
    let shard = |index: u32| folder.path().join(format!("hyp/14/hyp14_{index}.nset"));
    let written = |index| shard(index).metadata().unwrap().modified().unwrap();
    some_shards(folder.path(), "--hyp 14 --of 5", [0, 2, 3]);
    run(folder.path(), "search status .").exits(0).says("3 of 5 done").says("time left");
    let before = [0, 3].map(written);
    run(folder.path(), "search shard --hyp 14 --of 5 --index 0 --out .").exits(0).says("already");
    flip_a_bit(&shard(2), 999);
    run(folder.path(), "search run --hyp 14 --out .")
        .exits(0)
        .says("hyp14_2.nset: damaged")
        .says("2 of 5 shards are already done");
    assert_eq!([0, 3].map(written), before);
    assert_as_searched(folder.path(), "--hyp 14 --shards 5");
}

#[test]
fn the_peer_has_its_own_counts_and_names() {
    let (hyp, mis) = (|n| Set::hyp(n).unwrap(), |l, n| Set::mis(l, n).unwrap());
    for (set, count, first) in [
        (hyp(27), 1, "hyp27.nset"),
        (hyp(28), 2, "hyp28_0.nset"),
        (hyp(34), 127, "hyp34_000.nset"),
        (hyp(41), 16091, "hyp41_00000.nset"),
        (mis(3, 24), 1, "mis03-24.nset"),
        (mis(3, 25), 1, "mis03-25_0.nset"),
        (mis(27, 2), 1, "mis27-02_0.nset"),
        (mis(3, 28), 8, "mis03-28_00.nset"),
        (mis(2, 33), 123, "mis02-33_000.nset"),
        (mis(33, 2), 64, "mis33-02_000.nset"),
    ] {
        assert_eq!((names::peer_shards(set), &*names::peer_shard(set, 0)), (Some(count), first));
    }
    assert!(searched("--mis 3,5 --shards peer") == searched("--mis 3,5"));

    // The split that was begun is known by its folder alone.
    let folder = scratch();
    fs::create_dir_all(folder.path().join("mis/03-28")).unwrap();
    fs::create_dir_all(folder.path().join("work/mis03-28_of_peer")).unwrap();
    fs::write(folder.path().join("mis/03-28/mis03-28_07.nset"), "").unwrap();
    run(folder.path(), "search status .").exits(1).says("0 of 8 done, 7 missing, 1 damaged");
}
