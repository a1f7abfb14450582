//! `search spot-check`.

use crate::prove::{desk, prove};
use mandelcert_tests::run;
use serde_json::Value;
use std::fs;

const CHECK: &str = "search spot-check out/report.json --scratch here --seed";

#[test]
fn true_reports_pass_and_the_seed_decides_the_draw() {
    let desk = desk();
    prove(desk.path(), "--sets hyp:12,mis:3-9 --shards 9 --discard").exits(0);
    let drawn = |seed: &str| {
        let line = format!("{CHECK} {seed} --samples 4 --threads 1 --allowed-signers key.signers");
        let said = run(desk.path(), &line).exits(0).says("4 of 18 shards").stdout;
        said.lines().filter(|line| line.starts_with("SAME")).collect::<String>()
    };
    assert!(drawn("1") == drawn("1") && drawn("1") != drawn("2"));
    assert_eq!(fs::read_dir(desk.path().join("here")).unwrap().count(), 0);
}

#[test]
fn a_false_hash_or_figure_is_found() {
    let desk = desk();
    prove(desk.path(), "--hyp 12 --shards 3 --discard").exits(0);
    let path = desk.path().join("out/report.json");
    let report: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    let zeros = "0".repeat(64);
    for (field, value, cause) in [
        ("sha256", &*zeros, "its SHA-256 is"),
        ("cert/sha256", &zeros, "its certificate"),
        ("proved/first/q", "12345", "other figures"),
    ] {
        let mut forged = report.clone();
        *forged.pointer_mut(&format!("/sets/0/files/1/{field}")).unwrap() = value.into();
        fs::write(&path, forged.to_string()).unwrap();
        let said = run(desk.path(), &format!("{CHECK} x")).exits(1).says(cause);
        said.says("DIFFERENT hyp12_1.nset").says("1 of the 3");
    }
    run(desk.path(), &format!("{CHECK} x --allowed-signers key.signers"))
        .exits(1)
        .says("audit fails");
}

#[test]
fn a_shard_that_is_repaired_is_no_fault() {
    let desk = desk();
    prove(desk.path(), "--hyp 12 --shards 3 --discard").exits(0);
    run(desk.path(), &format!("{CHECK} x --starve 1")).exits(0).says("3 of 3");
}

#[test]
fn a_file_that_is_no_shard_of_ours_is_not_passed_over() {
    let desk = desk();
    run(desk.path(), "search run --hyp 8 --out out").exits(0);
    fs::remove_file(desk.path().join("out/hyp/08/hyp08.cert")).unwrap();
    run(desk.path(), "checker verify out --report out/report.json").exits(0);
    run(desk.path(), &format!("{CHECK} x")).exits(2).says("cannot be made again");
}

/// Changes the entries of the files in the report of Hyp(12) in three shards.
fn forged(change: impl Fn(&mut Value)) -> tempfile::TempDir {
    let desk = desk();
    prove(desk.path(), "--hyp 12 --shards 3 --discard").exits(0);
    let path = desk.path().join("out/report.json");
    let mut report: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    change(&mut report["sets"][0]["files"]);
    fs::write(&path, report.to_string()).unwrap();
    desk
}

#[test]
fn a_shard_that_cannot_be_made_hides_no_other() {
    let desk = forged(|files| {
        files[0]["cert"]["shard"][1] = "1048576".into();
        files[1]["sha256"] = "0".repeat(64).into();
    });
    run(desk.path(), &format!("{CHECK} x"))
        .exits(1)
        .says("UNCHECKED hyp12_0.nset: the report states 1,048,576 shards")
        .says("DIFFERENT hyp12_1.nset")
        .says("SAME hyp12_2.nset");
}

#[test]
fn a_name_cannot_start_a_line() {
    let desk = forged(|files| files[0]["name"] = "a\nCOMPLETE Hyp(41)".into());
    let said = run(desk.path(), &format!("{CHECK} x")).exits(0).says("SAME a\\nCOMPLETE");
    assert!(!said.stdout.contains("\nCOMPLETE"));
}

#[test]
fn a_report_of_any_size_is_not_read() {
    let desk = desk();
    fs::create_dir(desk.path().join("out")).unwrap();
    fs::File::create(desk.path().join("out/report.json")).unwrap().set_len(1 << 36).unwrap();
    run(desk.path(), &format!("{CHECK} x")).exits(1).says("too large to be a report");
}
