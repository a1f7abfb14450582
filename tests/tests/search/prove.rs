//! `search prove`.

use crate::{files, flip_a_bit, keygen, scratch, searched};
use mandelcert_tests::{Run, program, program_path, run};
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use tempfile::TempDir;

/// A folder with a key.
pub fn desk() -> TempDir {
    let folder = scratch();
    keygen(folder.path(), "key", "");
    folder
}

pub fn prove(folder: &Path, flags: &str) -> Run {
    run(folder, &format!("search prove --out out --sign key {flags}"))
}

pub fn audit(folder: &Path, flags: &str) -> Run {
    run(folder, &format!("checker audit out/report.json --allowed-signers key.signers {flags}"))
}

/// Asserts that only reports are left.
#[track_caller]
pub fn assert_discarded(folder: &Path) {
    let names = fs::read_dir(folder.join("out")).unwrap().map(|entry| entry.unwrap().file_name());
    let mut names: Vec<_> = names.collect();
    names.sort();
    assert_eq!(names, ["report.json", "report.json.sig", "reports", "signer"]);
}

#[test]
fn a_set_is_made_proved_and_mended() {
    let desk = desk();
    let (folder, flags) = (desk.path(), "--hyp 14 --shards 3");
    prove(folder, flags).exits(0).says("3 shards to make").says("COMPLETE Hyp(14)");
    let report = fs::read(folder.join("out/report.json")).unwrap();

    flip_a_bit(&folder.join("out/hyp/14/hyp14_0.nset"), 500);
    fs::remove_file(folder.join("out/hyp/14/hyp14_1.nset")).unwrap();
    fs::write(folder.join("out/reports/hyp14/hyp14_2.json"), "scribble").unwrap();
    let aside = |end| folder.join(format!("out/reports/hyp14/hyp14_2.json.{end}"));
    fs::write(aside("aside"), "earlier").unwrap();
    prove(folder, "--hyp 14").exits(0).says("making the shard again").says("is no report");
    let kept = ["aside", "aside2"].map(|end| fs::read_to_string(aside(end)).unwrap());
    assert_eq!(kept, ["earlier", "scribble"]);
    audit(folder, "--data out --sets hyp:14").exits(0);
    assert!(files(&folder.join("out/hyp")).into_values().eq(searched(flags).into_values()));
    assert!(fs::read(folder.join("out/report.json")).unwrap() == report);
}

#[test]
fn a_claim_of_many_sets_leaves_only_reports_and_can_grow() {
    let desk = desk();
    prove(desk.path(), "--sets hyp:1..9,mis:3..7 --discard").exits(0).says("24 sets");
    assert_discarded(desk.path());
    prove(desk.path(), "--sets hyp:1..10,mis:3..7 --discard").exits(0).says("1 shard to make");
    audit(desk.path(), "--sets hyp:1..10,mis:3..7").exits(0);
    // Without --discard, the shards are wanted.
    prove(desk.path(), "--hyp 9").exits(0);
    audit(desk.path(), "--data out").exits(0);
}

#[test]
fn shards_that_were_there_are_never_discarded() {
    let desk = desk();
    run(desk.path(), "search shard --hyp 12 --index 1 --of 3 --out out").exits(0);
    let before = files(&desk.path().join("out/hyp"));
    prove(desk.path(), "--hyp 12 --discard").exits(0).says("2 shards to make and 3 to check");
    assert!(files(&desk.path().join("out/hyp")) == before);
}

#[test]
fn a_short_shard_is_repaired_before_it_is_discarded() {
    for flags in ["--shards 5 --starve 1", "--shards 5 --margin 0", "--starve 1"] {
        let desk = desk();
        prove(desk.path(), &format!("--hyp 14 --discard {flags}"))
            .exits(0)
            .says("roots are missing");
        audit(desk.path(), "--sets hyp:14").exits(0);
        assert_discarded(desk.path());
    }
}

#[test]
fn a_set_that_stays_short_is_the_checkers_to_reject() {
    for shards in [1, 2] {
        let desk = desk();
        let flags = format!("--hyp 12 --discard --shards {shards}");
        let said = prove(desk.path(), &format!("{flags} --starve 9")).exits(1).says("REJECTED");
        assert!(
            !said.stdout.contains("COMPLETE") && !desk.path().join("out/report.json.sig").exists()
        );
        prove(desk.path(), &flags).exits(0);
    }
}

#[test]
fn a_killed_run_goes_on() {
    let desk = desk();
    let flags = "--hyp 19 --shards 24 --discard --threads 2";
    let mut search = program("search");
    search.args("prove --out out --sign key".split(' ').chain(flags.split(' ')));
    let mut child = search.current_dir(&desk).stderr(Stdio::null()).spawn().unwrap();
    while !desk.path().join("out/reports/hyp19/hyp19_03.json.sig").exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    prove(desk.path(), flags).exits(0).says("found the reports of");
    audit(desk.path(), "--sets hyp:19").exits(0);
    assert_discarded(desk.path());
}

#[test]
fn a_write_that_fails_stops_the_run_and_loses_nothing() {
    let desk = desk();
    // No file may pass 100 KiB, as on a disk that is full.
    let line = "trap '' XFSZ; ulimit -f 100; \"$0\" prove --out out --sign key --hyp 16 --discard";
    let mut shell = Command::new("bash");
    Run::of(shell.args(["-c", line]).arg(program_path("search")).current_dir(&desk)).exits(2);
    prove(desk.path(), "--hyp 16 --discard").exits(0);
    assert_discarded(desk.path());
}

#[test]
fn the_disk_allowed_decides_the_shards() {
    let desk = desk();
    prove(desk.path(), "--hyp 16 --discard --disk 200K --shards 2").exits(2).says("--disk is");
    prove(desk.path(), "--hyp 16 --discard --disk 200K").exits(0).says("16 shards to make");
    prove(desk.path(), "--hyp 16 --discard --shards 3").exits(2).says("begun with --shards 16");
    prove(desk.path(), "--hyp 47 --shards 1 --discard").exits(2).says("not enough disk");
}

#[test]
fn only_the_given_keys_word_is_taken() {
    let desk = desk();
    let folder = desk.path();
    keygen(folder, "other", "secret");
    fs::write(folder.join("phrase"), "secret\n").unwrap();
    let other = "search prove --out out --sign other --hyp 10 --shards 2 --discard";
    run(folder, other).exits(2).says("passphrase");
    run(folder, &format!("{other} --passphrase-file phrase")).exits(0);

    prove(folder, "--hyp 10 --discard").exits(2).says("another key");
    prove(folder, "--hyp 10 --discard --allowed-signers other.signers")
        .exits(0)
        .says("reports of 2");
    audit(folder, "").exits(1);
    run(folder, "checker audit out/report.json --allowed-signers out/signer").exits(0);
    fs::remove_file(folder.join("out/signer")).unwrap();
    let before = files(&folder.join("out"));
    prove(folder, "--hyp 10 --discard").exits(2).says("another key");
    assert!(files(&folder.join("out")) == before);
}

#[test]
fn single_shards_are_proved_apart() {
    let desk = desk();
    let flags = "--mis 3,9 --shards 12 --discard --only";
    prove(desk.path(), &format!("{flags} mis03-09_12")).exits(2).says("no such shard");
    prove(desk.path(), &format!("{flags} mis03-09_00 mis03-09_7")).exits(0).says("PARTIAL");
    assert!(!desk.path().join("out/report.json").exists());
    prove(desk.path(), "--mis 3,9 --discard").exits(0).says("10 shards to make");
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_checker_is_held_to_the_instructions_asked_for() {
    let desk = desk();
    // `search` takes the checker beside it, which here notes its arguments first.
    let spy = format!(
        "#!/bin/sh\necho \"$*\" >>calls\nexec '{}' \"$@\"",
        program_path("checker").display()
    );
    fs::write(desk.path().join("spy"), spy).unwrap();
    let copy =
        format!("install spy checker; install '{}' search", program_path("search").display());
    mandelcert_tests::shell(desk.path(), &copy).exits(0);
    let proof = |line: &str| {
        mandelcert_tests::shell(desk.path(), &format!("rm -f calls; ./search {line}")).exits(0);
        mandelcert_tests::shell(desk.path(), "grep ^verify calls").exits(0).stdout
    };
    let lines =
        ["prove --out out --sign key --hyp 9", "spot-check out/report.json --seed a --scratch ."];
    // Portable instructions are less than the best only where there are better ones.
    let has_better = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
    for line in lines {
        let held = proof(&format!("{line} --instructions portable"));
        assert_eq!(held.contains("--instructions=portable"), has_better, "{held}");
        assert!(!proof(line).contains("--instructions"));
    }
}
