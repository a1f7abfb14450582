//! `search prove` claims nothing without grounds, and redoes nothing without need.

use crate::prove::{assert_discarded, audit, desk, prove};
use crate::{drop_a_point, files, flip_a_bit};
use mandelcert_tests::{program, program_path, run, shell};
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

const SET: &str = "--hyp 12 --shards 3 --discard";
const REPORT: &str = "out/reports/hyp12/hyp12_1.json";

#[test]
fn a_checker_that_does_nothing_proves_nothing() {
    let (desk, real) = (desk(), program_path("checker"));
    shell(desk.path(), &format!("install '{}' search", program_path("search").display())).exits(0);
    for (idle, cause) in
        [("*", "does not answer as"), ("verify", "status 0, but"), ("combine", "status 0, but")]
    {
        let fake =
            format!("#!/bin/sh\ncase $1 in {idle}) exit;; esac\nexec '{}' \"$@\"", real.display());
        fs::write(desk.path().join("fake"), fake).unwrap();
        let line = format!("install fake checker; ./search prove --out out --sign key {SET}");
        shell(desk.path(), &line).exits(2).says(cause);
    }
}

#[test]
fn earlier_reports_do_not_stand_in_for_shards_that_are_wanted() {
    let desk = desk();
    prove(desk.path(), SET).exits(0);
    prove(desk.path(), "--hyp 12 --starve 9").exits(1).says("3 shards could not be made");
    prove(desk.path(), "--hyp 12").exits(0);
    audit(desk.path(), "--data out").exits(0);
}

#[test]
fn a_short_shard_is_not_done_whichever_command_is_asked() {
    let desk = desk();
    let (flags, list) = ("--hyp 12 --shards 3", desk.path().join("out/hyp/12/hyp12_1.nset"));
    prove(desk.path(), flags).exits(0);
    let whole = fs::read(&list).unwrap();
    drop_a_point(&list);
    run(desk.path(), "search status out").exits(1).says("reports    2 of 3");
    prove(desk.path(), &format!("{flags} --only hyp12_1")).exits(0).says("hyp12_1: it has");
    assert!(fs::read(&list).unwrap() == whole);
    audit(desk.path(), "--data out").exits(0);
}

#[test]
fn only_the_shard_of_a_report_that_is_refused_is_done_again() {
    let desk = desk();
    let path = |end: &str| desk.path().join(format!("{REPORT}{end}"));
    let zeros = |end: &str| fs::write(path(end), [0; 700]).unwrap();
    let edit = |from: &str, to: &str| {
        let text = fs::read_to_string(path("")).unwrap();
        assert!(text.contains(from));
        fs::write(path(""), text.replace(from, to)).unwrap();
    };
    prove(desk.path(), SET).exits(0);
    let harms: [&dyn Fn(); 6] = [
        &|| fs::write(path(".sig"), "junk").unwrap(),
        &|| flip_a_bit(&path(".sig"), 250),
        &|| edit("\"roots\": \"", "\"roots\": \"1"),
        &|| edit("\"3\"\n", "\"4\"\n"),
        &|| zeros(".sig"),
        &|| ["", ".sig"].into_iter().for_each(zeros),
    ];
    for (harm, only) in harms.into_iter().zip([" --only hyp12_1", ""].iter().cycle()) {
        harm();
        prove(desk.path(), &format!("{SET}{only}")).exits(0).says("1 shard to make");
        audit(desk.path(), "--sets hyp:12").exits(0);
    }
}

#[test]
fn files_that_a_crash_has_filled_with_zeros_stop_no_run() {
    let desk = desk();
    prove(desk.path(), SET).exits(0);
    for name in ["report.json", "report.json.sig", "signer"] {
        fs::write(desk.path().join("out").join(name), [0; 300]).unwrap();
    }
    prove(desk.path(), SET).exits(0).says("found the reports of 3");
    run(desk.path(), "checker audit out/report.json --allowed-signers out/signer").exits(0);
}

#[test]
fn a_run_that_has_waited_looks_again() {
    let desk = desk();
    prove(desk.path(), SET).exits(0);
    fs::rename(desk.path().join("out/reports/hyp12"), desk.path().join("later")).unwrap();
    let lock = fs::File::open(desk.path().join("out/reports")).unwrap();
    lock.lock().unwrap();
    let mut search = program("search");
    search.args("prove --out out --sign key --hyp 12 --discard".split(' ')).current_dir(&desk);
    let mut child = search.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.next().unwrap().contains("waiting for another search"));
    fs::rename(desk.path().join("later"), desk.path().join("out/reports/hyp12")).unwrap();
    lock.unlock().unwrap();
    assert_eq!(lines.next().unwrap(), "found the reports of 3 shards");
    assert!(!lines.any(|line| line.contains("to make")));
    assert!(child.wait().unwrap().success());
}

#[test]
fn the_sign_of_a_dead_process_does_not_begin_a_set() {
    let desk = desk();
    let plant = "mkdir -p out/hyp/14; touch -d '1 hour ago' out/hyp/14/.busy.all.1.7.far.abcdef";
    shell(desk.path(), plant).exits(0);
    prove(desk.path(), "--hyp 14 --discard --disk 150K").exits(0).says("4 shards to make");
    assert_discarded(desk.path());
}

#[test]
fn a_report_that_cannot_be_written_is_refused_before_the_work() {
    let desk = desk();
    fs::create_dir_all(desk.path().join("out/reports/hyp12")).unwrap();
    let before = files(desk.path());
    for report in ["key", "key.signers", "a.nset", "out", "nowhere/report.json", REPORT] {
        prove(desk.path(), &format!("{SET} --report {report}")).exits(2).says(report);
        assert!(files(desk.path()) == before, "{report}");
    }
}

#[test]
fn keys_and_signers_may_have_any_name_or_be_pipes() {
    let desk = desk();
    let search = program_path("search");
    let script = format!(
        "cp key ./-key; cp key.signers ./-all; S='{}'
        \"$S\" prove --hyp 5 --out out --sign=-key --allowed-signers=-all
        cat key | \"$S\" prove {SET} --out out --sign /dev/stdin
        for file in -all /dev/stdin; do
            cat key.signers | \"$S\" spot-check out/report.json --seed a --allowed-signers=$file
        done",
        search.display()
    );
    shell(desk.path(), &script).exits(0).says("3 of 3");
    run(desk.path(), "search prove --hyp 5 --out out --sign key.signers")
        .exits(2)
        .says("key.signers: ");
}

#[test]
fn status_knows_discarded_shards_from_lost_ones() {
    let desk = desk();
    let status = || run(desk.path(), "search status out");
    prove(desk.path(), &format!("{SET} --only hyp12_0")).exits(0);
    status().exits(0).says("1 of 3 done, 2 missing").says("1 of their shards discarded");
    run(desk.path(), "search shard --hyp 12 --index 1 --of 3 --out out").exits(0);
    prove(desk.path(), SET).exits(0);
    status().exits(0).says("3 of 3 done").says("found and reported").says("2 of their shards");

    prove(desk.path(), "--hyp 11 --shards 3").exits(0);
    fs::remove_file(desk.path().join("out/hyp/11/hyp11_2.nset")).unwrap();
    fs::write(desk.path().join("out/hyp/11/a\nCOMPLETE \u{9b}"), "").unwrap();
    let said = status().exits(1).says("Hyp(11) lacks shards").says("a\\nCOMPLETE");
    let json = run(desk.path(), "search status out --json").stdout;
    assert!(!said.stdout.contains("\nCOMPLETE") && !json.contains('\u{9b}'));
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(json["sets"][0]["passed_over"][0], "out/hyp/11/a\nCOMPLETE \u{9b}");
}
