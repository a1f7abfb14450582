//! `--sets`: a whole database as one claim.

use crate::lab::{Lab, hyp, mis, parse};
use mandelcert_certificates::report::Report;
use mandelcert_tests::Run;
use serde_json::{Value, json};

const SETS: &str = "--sets hyp:6..8,mis:3..4";
const WHOLE: &str =
    "COMPLETE hyp:6..8,mis:3..4: 6 sets with 216 roots, all proved; none is missing";
const COMBINE: &str = "checker combine reports --allowed-signers signers";
const AUDIT: &str = "checker audit r.json --allowed-signers signers";

/// The six sets of [`SETS`] under `data`, and alice's shard reports.
fn database() -> Lab {
    let lab = Lab::with_shards();
    for set in [hyp(6), hyp(7), mis(2, 1), mis(2, 2), mis(3, 1)] {
        lab.shards("data", set, 1);
    }
    lab.run("checker verify data --shard-reports reports --sign alice").exits(0);
    lab
}

#[track_caller]
fn ends(run: Run, status: i32, end: &str) -> Run {
    let run = run.exits(status);
    assert!(run.stdout.ends_with(&format!("{end}\n")), "{}", run.stdout);
    run
}

#[test]
fn the_claim_is_signed_and_audit_shows_it() {
    let lab = database();
    for command in ["checker verify data", COMBINE] {
        ends(lab.run(&format!("{command} {SETS} --report r.json --sign bob")), 0, WHOLE);
        let report = lab.report("r.json");
        assert_eq!(report["version"], 2);
        assert_eq!(
            report["claim"],
            json!({"sets": "hyp:6..8,mis:3..4", "count": "6", "roots": "216"})
        );
        ends(lab.run(AUDIT), 0, WHOLE).says("the signed claim is hyp:6..8,mis:3..4");
        assert_eq!(parse(&lab.run(&format!("{AUDIT} --json")).exits(0).stdout), report);
        // The type that has no claim gives a sound report of version 1.
        assert_eq!(parse(&Report::parse(&lab.read("r.json")).unwrap().to_json())["version"], 1);
    }
    lab.run("checker combine r.json --allowed-signers signers --report s.json --sign bob").exits(0);
    assert_eq!(lab.report("s.json")["version"], 1);
    ends(lab.run(&format!("checker audit s.json --allowed-signers signers {SETS}")), 0, WHOLE);
}

#[test]
fn a_set_that_is_absent_or_short_is_named() {
    let lab = database();
    lab.shell("rm data/hyp07.* reports/hyp07.* data/hyp08_1.* reports/hyp08_1.*").exits(0);
    for command in ["checker verify data", COMBINE] {
        let run = lab.run(&format!("{command} {SETS} --report r.json --sign bob"));
        ends(run, 1, "is not proved; absent: hyp:7; rejected: hyp:8").says("REJECTED Hyp(7)");
        let absent = &lab.report("r.json")["sets"][1];
        assert_eq!([&absent["set"], &absent["failures"][0]["step"]], ["Hyp(7)", "complete"]);
        assert!(Report::parse(&lab.read("r.json")).is_ok() && !lab.has("r.json.sig"));
        ends(lab.run(&format!("{command} --sets hyp:9")), 1, "absent: hyp:9");
    }
    lab.shell("mkdir none").exits(0);
    for command in ["verify none", "combine none --allowed-signers signers"] {
        ends(lab.run(&format!("checker {command} --sets paper")), 1, "absent: hyp:1..41,mis:3..35");
    }
    // Shards that are given as files are claimed to be all, too.
    lab.run("checker verify data/hyp08_0.nset --sets hyp:8").exits(1).says("hyp08_1.nset");
    lab.run(&format!("{COMBINE} {SETS} --partial")).exits(2);
    lab.run("checker verify data --sets hyp:8..6").exits(2).says("the range is empty");
}

#[test]
fn sets_outside_the_claim_are_passed_over_but_not_unknown_files() {
    let lab = database();
    lab.write("data/hyp07.nset", "junk");
    lab.write("reports/hyp07.json", "junk");
    lab.shell("mv data/hyp06.nset data/six.nset; mv data/hyp06.cert data/six.cert").exits(0);
    for command in ["checker verify data", COMBINE] {
        let run = lab.run(&format!("{command} --sets hyp:8 --report r.json --sign bob"));
        run.exits(0).says("passed over hyp:6..7,mis:3..4: not in --sets");
        lab.run(AUDIT).exits(0).says("1 set with 120 roots");
        lab.run(&format!("{command} --sets hyp:7..8")).exits(1);
    }
    lab.write("data/x.nset", "junk");
    lab.write("reports/x.json", "junk");
    for command in ["checker verify data", COMBINE] {
        ends(lab.run(&format!("{command} --sets hyp:8")), 1, "is not proved")
            .says("COMPLETE Hyp(8)");
    }
}

#[test]
fn part_of_a_report_can_be_combined() {
    let lab = database();
    lab.run("checker verify data --report all.json --sign alice").exits(0);
    let combine = "checker combine all.json --allowed-signers signers --report r.json --sign bob";
    lab.run(&format!("{combine} --sets hyp:7..8")).exits(0);
    lab.run(&format!("{AUDIT} --data data")).exits(0).says("2 sets with 183 roots");
}

#[test]
fn an_auditor_may_ask_more_than_was_signed() {
    let lab = database();
    let files = "data/hyp06.nset data/hyp08_0.nset";
    lab.run(&format!("checker verify {files} --report data/r.json --sign bob")).exits(0);
    let flags = "data/r.json --allowed-signers signers";
    lab.shell("rm data/hyp08_[12].*").exits(0);
    for command in ["audit", "archive --data data --sign bob"] {
        let run = lab.run(&format!("checker {command} {flags} --sets hyp:6..8"));
        ends(run, 1, "absent: hyp:7; rejected: hyp:8");
        lab.run(&format!("checker {command} {flags} --sets hyp:8")).exits(1);
        assert!(!lab.has("data/SHA256SUMS"));
        let run = lab.run(&format!("checker {command} {flags} --sets hyp:6"));
        ends(run, 0, "COMPLETE hyp:6: 1 set with 27 roots, all proved; none is missing");
    }
}

#[test]
fn a_signed_claim_must_be_what_the_entries_prove() {
    let lab = database();
    lab.run(&format!("checker verify data {SETS} --report r.json --sign bob")).exits(0);
    let genuine = lab.read("r.json");
    let refused = |cause: &str, change: &dyn Fn(&mut Value)| {
        let mut report = serde_json::from_slice(&genuine).unwrap();
        change(&mut report);
        lab.write("r.json", report.to_string());
        lab.shell("ssh-keygen -Y sign -f bob -n mandelcert < r.json > r.json.sig").exits(0);
        assert!(!lab.run(AUDIT).exits(1).says(cause).stdout.contains("COMPLETE"));
    };
    refused("its claim", &|r| _ = r["sets"].as_array_mut().unwrap().pop());
    refused("its claim", &|r| r["claim"]["sets"] = json!("hyp:5..7,mis:3..4"));
    refused("its claim", &|r| r["claim"]["count"] = json!("602"));
    refused("its claim", &|r| r["claim"]["roots"] = json!("217"));
    refused("fewest ranges", &|r| r["claim"]["sets"] = json!("hyp:6,hyp:7..8,mis:3..4"));
    refused("is partial", &|r| {
        r["verdict"] = json!("partial");
        r["sets"][2] = lab.report("reports/hyp08_0.json")["sets"][0].clone();
    });
    refused("not the worst", &|r| r["verdict"] = json!("partial"));
    refused("unknown field `claim`", &|r| r["version"] = json!(1));
    refused("unknown field `claim`", &|r| r["version"] = json!(3));
    refused("unknown field `claim`", &|r| r["version"] = json!(4));
    refused("version 5", &|r| r["version"] = json!(5));
    refused("version 6", &|r| r["version"] = json!(6));
}

#[test]
fn the_summary_shows_a_gap_and_counts_a_copy_once() {
    let lab = database();
    lab.shell("rm data/hyp07.*; mkdir data/copy; cp data/hyp06.* data/copy").exits(0);
    let summary = "5 sets: 5 complete, 0 partial, 0 rejected; complete: hyp:6,hyp:8,mis:3..4";
    ends(lab.run("checker verify data --report r.json --sign bob"), 0, summary);
    ends(lab.run(AUDIT), 0, summary);
    lab.run("checker verify data --sets hyp:6").exits(0).says("1 set with 27 roots");
    lab.write("data/copy/hyp06.nset", "junk");
    let summary =
        "5 sets: 4 complete, 0 partial, 1 rejected; complete: hyp:8,mis:3..4; rejected: hyp:6";
    ends(lab.run("checker verify data"), 1, summary);
    lab.run("checker verify data --sets hyp:6").exits(1);
}

#[test]
fn count_ends_with_the_total() {
    let lab = Lab::new();
    ends(lab.run("checker count --sets paper"), 0, "total of 602 sets\t2725023424662")
        .says("Hyp(5)\t15\n");
    let printed = lab.run("checker count --sets hyp:3,mis:2-2 --json").exits(0).stdout;
    let sets = json!([{"set": "Hyp(3)", "roots": "3"}, {"set": "Mis(2,2)", "roots": "2"}]);
    assert_eq!(
        printed.parse::<Value>().unwrap(),
        json!({"sets": sets, "count": "2", "roots": "5"})
    );
    lab.run("checker count --sets paper --hyp 3").exits(2);
}
