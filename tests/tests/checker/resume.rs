//! `--shard-reports`: a kept report is reused only if it is authentic and still true.

use crate::lab::{Lab, hyp};
use crate::solver;
use serde_json::json;

/// The reports that a run with these flags relied on.
#[track_caller]
fn reused(lab: &Lab, flags: &str) -> Vec<String> {
    lab.run(&format!("checker verify data --shard-reports reports --report r.json {flags}"))
        .exits(0);
    let report = lab.report("r.json");
    assert_eq!(report["verdict"], "complete");
    let relied_on = report["sets"][0]["relies_on"].as_array().unwrap().iter();
    relied_on.map(|reliance| reliance["path"].as_str().unwrap().to_owned()).collect()
}

const OTHERS: [&str; 2] = ["reports/hyp08_0.json", "reports/hyp08_2.json"];

#[test]
fn an_interrupted_run_goes_on_where_it_stopped() {
    let lab = Lab::with_shards();
    assert_eq!(reused(&lab, "--sign alice").len(), 0);
    let fresh = lab.report("r.json");
    assert_eq!(lab.report("reports/hyp08_1.json")["verdict"], "partial");
    assert_eq!(reused(&lab, "--sign alice").len(), 3);
    for field in ["proved", "exponents", "median", "files"] {
        assert_eq!(lab.report("r.json")["sets"][0][field], fresh["sets"][0][field]);
    }
    // A kill before the report, and one between the report and its signature.
    for lost in ["hyp08_1.json*", "hyp08_1.json.sig"] {
        lab.shell(&format!("rm reports/{lost}")).exits(0);
        assert_eq!(reused(&lab, "--sign alice"), OTHERS);
        lab.run("checker audit r.json --allowed-signers signers --data data")
            .exits(0)
            .says("2 reports");
    }
    let one = "checker verify data/hyp08_1.nset --threads 1 --shard-reports reports --sign alice";
    lab.run(one).exits(0).says("PARTIAL").says("relies on 1 report");
}

#[test]
fn reports_of_others_and_of_nobody_are_not_reused() {
    let lab = Lab::with_reports();
    assert_eq!(reused(&lab, "").len(), 0);
    assert_eq!(reused(&lab, "--sign alice").len(), 3, "a run with no key lost the signatures");
    lab.rewrite("reports/hyp08_1.json", "bob", |_| ());
    assert_eq!(reused(&lab, "--sign alice"), OTHERS);
    lab.edit("reports/hyp08_1.json", |bytes| bytes.push(b'\n'));
    assert_eq!(reused(&lab, "--sign alice"), OTHERS);
    lab.shell("cp reports/hyp08_0.json reports/hyp08_1.json; cp reports/hyp08_0.json.sig reports/hyp08_1.json.sig").exits(0);
    assert_eq!(reused(&lab, "--sign alice"), OTHERS);
    lab.rewrite("reports/hyp08_1.json", "alice", |r| r["checker"]["version"] = json!("0.0.0"));
    assert_eq!(reused(&lab, "--sign alice"), OTHERS);
}

#[test]
fn a_report_stands_only_for_the_same_bytes_and_the_same_claim() {
    let lab = Lab::with_reports();
    assert_eq!(reused(&lab, "--sign alice --arithmetic mpfr").len(), 0);
    assert_eq!(reused(&lab, "--sign alice").len(), 3);
    lab.shell("rm data/hyp08_1.cert").exits(0);
    assert_eq!(reused(&lab, "--sign alice"), OTHERS);

    let verify = "checker verify data --shard-reports reports --sign alice";
    for name in ["hyp08_1.nset", "hyp08_2.cert"] {
        lab.edit(&format!("data/{name}"), |bytes| bytes[110] ^= 1);
        lab.run(verify).exits(1).says(&format!("{name}: damaged file"));
    }
    assert_eq!(lab.report("reports/hyp08_1.json")["verdict"], "rejected");
    assert!(!lab.has("reports/hyp08_1.json.sig"));
    lab.run("checker verify data/hyp08_0.nset --hyp 9 --shard-reports reports --sign alice")
        .exits(1);
}

#[test]
fn a_report_stands_only_for_its_own_set_name_and_verdict() {
    let lab = Lab::with_shards();
    let verify = |rest: &str| {
        lab.run(&format!("checker verify {rest} --shard-reports reports --sign alice"))
    };
    let proved_again = |rest: &str, status| {
        assert!(!verify(rest).exits(status).stderr.contains("reusing"), "{rest}");
    };
    // A shard with no point and no certificate fits any set, so nothing else can refuse its report.
    lab.nset("empty.nset", &[], 1 << 38);
    verify("empty.nset --hyp 8").exits(0);
    verify("empty.nset --hyp 8").exits(0).says("reusing 1");
    proved_again("empty.nset --hyp 9", 0);
    assert_eq!(lab.report("reports/empty.json")["sets"][0]["set"], "Hyp(9)");

    lab.shell("cd reports; cp ../empty.nset ../other.nset; cp empty.json other.json; cp empty.json.sig other.json.sig").exits(0);
    proved_again("other.nset --hyp 9", 0);

    lab.nset("all.nset", &solver::all(hyp(5)), 0);
    lab.run("checker verify all.nset --complete --report reports/all.json --sign alice").exits(0);
    proved_again("all.nset", 0);
    lab.shell("mv reports/all.json* .").exits(0);
    let combine = "combine all.json --partial --allowed-signers signers";
    lab.run(&format!("checker {combine} --report reports/all.json --sign alice")).exits(0);
    proved_again("all.nset", 0);
}

#[test]
fn two_files_cannot_share_a_report() {
    let lab = Lab::new();
    lab.shards("data/a", hyp(3), 1);
    lab.shards("data/b", hyp(3), 1);
    lab.run("checker verify data --shard-reports reports").exits(2).says("the same name");
}

#[test]
fn only_a_report_is_replaced() {
    let lab = Lab::with_shards();
    lab.write("data/settings.nset", "junk");
    lab.shell("mkdir mine; ln -s ../mine data/reports").exits(0);
    for name in ["settings.json", "settings.json.sig"] {
        let (path, precious) = (format!("mine/{name}"), br#"{"format": "mine"}"#);
        lab.write(&path, precious);
        for flag in ["--shard-reports data/reports", "--report data/reports/settings.json"] {
            lab.run(&format!("checker verify data {flag} --sign bob"))
                .exits(2)
                .says(&format!("data/reports/{name}: it is not a"));
            assert_eq!(lab.read(&path), precious);
        }
        lab.shell(&format!("rm {path}")).exits(0);
    }
}

#[test]
fn a_damaged_report_is_replaced_or_else_named() {
    let (lab, path) = (Lab::with_reports(), "reports/hyp08_1.json");
    for length in [100, 0] {
        lab.edit(path, |bytes| bytes.truncate(length));
        assert_eq!(reused(&lab, "--sign alice"), OTHERS);
    }
    lab.write(&format!("{path}.sig"), "junk");
    assert_eq!(reused(&lab, "--sign alice"), OTHERS);
    lab.edit(path, |bytes| bytes.fill(0));
    lab.run("checker verify data --shard-reports reports --sign alice")
        .exits(2)
        .says(path)
        .says("remove this file");
    lab.shell(&format!("rm {path}")).exits(0);
    assert_eq!(reused(&lab, "--sign alice"), OTHERS);
}

#[test]
fn a_report_stands_only_for_a_proof_of_its_own_with_the_same_certificate() {
    let (lab, path) = (Lab::with_reports(), "reports/hyp08_1.json");
    lab.rewrite(path, "alice", |report| report["command"] = json!("combine"));
    assert_eq!(reused(&lab, "--sign alice"), OTHERS);
    let reliances = lab.report("all.json")["sets"][0]["relies_on"].clone();
    lab.rewrite(path, "alice", |report| report["sets"][0]["relies_on"] = reliances);
    assert_eq!(reused(&lab, "--sign alice"), OTHERS);

    lab.shell("rm data/hyp08_1.cert").exits(0);
    assert_eq!(reused(&lab, "--sign alice"), OTHERS);
    lab.write("data/hyp08_1.cert", "junk");
    lab.run("checker verify data --shard-reports reports --sign alice").exits(1);
}
