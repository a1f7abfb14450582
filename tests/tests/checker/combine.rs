//! `checker combine`.

use crate::lab::{Lab, failure, hyp, mis};
use crate::solver;
use serde_json::json;

const COMBINE: &str = "checker combine reports --allowed-signers signers";

#[track_caller]
fn refused(lab: &Lab, name: &str, cause: &str) {
    let failure =
        failure(lab.run(&format!("{COMBINE} --json --report all.json --sign bob")).says(cause));
    assert_eq!(failure["file"], format!("reports/{name}"));
    assert!(!lab.has("all.json.sig"));
}

#[test]
fn shard_reports_add_up_without_the_data() {
    let lab = Lab::with_reports();
    lab.run(
        "checker verify data/hyp08_1.nset --arithmetic mpfr --shard-reports reports --sign bob",
    )
    .exits(0);
    lab.run("checker verify data --report direct.json").exits(0);
    lab.shell("rm -r data").exits(0);
    let run = lab.run(&format!("{COMBINE} --report all.json --sign bob")).exits(0);
    run.says("COMPLETE Hyp(8)").says("2 reports signed by alice").says("1 report signed by bob");
    let (all, direct) = (lab.report("all.json"), lab.report("direct.json"));
    assert_eq!([&all["command"], &all["arithmetic"]], ["combine", "fixed"]);
    for field in ["proved", "exponents", "median", "files"] {
        assert_eq!(all["sets"][0][field], direct["sets"][0][field]);
    }
    let reliance = &all["sets"][0]["relies_on"][1];
    assert_eq!([&reliance["path"], &reliance["signer"]], ["reports/hyp08_1.json", "bob"]);
    lab.shell("sha256sum reports/hyp08_1.json").says(reliance["sha256"].as_str().unwrap());
    lab.shell("ssh-keygen -lf bob.pub").says(reliance["key"].as_str().unwrap());
}

#[test]
fn reports_may_cover_any_files_and_combine_in_stages() {
    let lab = Lab::with_shards();
    lab.shards("data", mis(3, 2), 1);
    lab.run("checker verify data/hyp08_0.nset data/hyp08_2.nset --report a.json --sign alice")
        .exits(0);
    lab.run("checker verify data/hyp08_1.nset data/mis03-02.nset --report b.json --sign alice")
        .exits(0);
    let combine = |rest: &str| {
        lab.run(&format!("checker combine --allowed-signers signers --sign bob {rest}"))
    };
    combine("a.json --report c.json").exits(1);
    combine("a.json --report c.json --partial").exits(0).says("PARTIAL");
    combine("b.json c.json --report d.json").exits(0).says("2 sets: 2 complete");
    lab.run("checker audit d.json --allowed-signers signers --data data")
        .exits(0)
        .says("3 reports");
    lab.shell("rm a.json").exits(0);
    lab.run("checker audit d.json --allowed-signers signers")
        .exits(1)
        .says("a.json: report refused: it is missing");
}

#[test]
fn the_output_may_lie_among_the_inputs_but_not_replace_one() {
    let lab = Lab::with_shards();
    lab.shards("whole", hyp(5), 1);
    lab.run("checker verify whole --shard-reports reports --sign alice").exits(0);
    for _ in 0..2 {
        lab.run(&format!("{COMBINE} --report reports/all.json --sign bob"))
            .exits(0)
            .says("COMPLETE Hyp(5)");
    }
    lab.shell("rm reports/all.json*").exits(0);
    for input in ["reports/hyp05.json", "reports/hyp05.json.sig", "signers"] {
        lab.run(&format!("{COMBINE} --report {input}")).exits(2).says("would replace");
    }
    lab.run("checker combine data --allowed-signers signers").exits(2).says("no .json file");
    lab.run("checker combine absent.json --allowed-signers signers").exits(2).says("absent.json");
}

#[test]
fn missing_repeated_and_overlapping_reports_are_named() {
    let lab = Lab::with_reports();
    lab.shell(
        "cp reports/hyp08_1.json reports/z.json; cp reports/hyp08_1.json.sig reports/z.json.sig",
    )
    .exits(0);
    refused(&lab, "z.json", "repeated: reports/hyp08_1.json");
    lab.nset("z.nset", &solver::all(hyp(8))[1..3], 0);
    lab.run("checker verify z.nset --shard-reports reports --sign alice").exits(0);
    refused(&lab, "z.json", "overlaps that of reports/hyp08_0.json");
    lab.shell("rm reports/z.json reports/hyp08_2.json").exits(0);
    lab.run(COMBINE).exits(1).says("missing, it seems: hyp08_2.nset");
}

#[test]
fn reports_that_are_not_authentic_passes_are_named() {
    let (lab, name, path) = (Lab::with_reports(), "hyp08_1.json", "reports/hyp08_1.json");
    lab.edit(path, |bytes| bytes.push(b' '));
    refused(&lab, name, "it was edited");
    lab.key("carol");
    lab.rewrite(path, "carol", |_| ());
    refused(&lab, name, "not among the allowed signers");
    lab.rewrite(path, "alice", |report| {
        report["sets"][0]["files"][0]["proved"]["separation"] = json!("0")
    });
    refused(&lab, name, "contradict");
    lab.shell("rm reports/hyp08_1.json.sig").exits(0);
    refused(&lab, name, "unsigned");
    // Text that nobody has signed is not parsed.
    lab.write(path, "{");
    refused(&lab, name, "unsigned");
    let sign = |key| format!("ssh-keygen -Y sign -f {key} -n mandelcert < {path} > {path}.sig");
    lab.shell(&sign("carol")).exits(0);
    refused(&lab, name, "not among the allowed signers");
    lab.shell(&sign("alice")).exits(0);
    refused(&lab, name, "not a mandelcert report");
    lab.shell(&format!("rm {path}")).exits(0);
    lab.edit("data/hyp08_1.nset", |bytes| bytes[99] ^= 1);
    lab.run("checker verify data --shard-reports reports --sign alice").exits(1);
    refused(&lab, name, "its verdict is \"rejected\"");
}

#[test]
fn every_report_below_an_input_must_be_allowed_too() {
    let lab = Lab::with_reports();
    lab.shell("grep bob signers > bob-only").exits(0);
    let combine =
        |rest: &str| lab.run(&format!("checker combine all.json --allowed-signers {rest}"));
    let refusal = failure(combine("bob-only --json").says("not among the allowed signers"));
    assert!(refusal["file"].as_str().unwrap().ends_with("reports/hyp08_0.json"));
    combine("signers").exits(0).says("COMPLETE");
    combine("signers --report reports/hyp08_0.json").exits(2).says("would replace");
    lab.shell("mv reports moved").exits(0);
    combine("signers").exits(1).says("it is missing");
    combine("signers --reports moved").exits(0).says("COMPLETE");
}

#[test]
fn a_report_with_two_entries_for_a_set_is_relied_on_once() {
    let lab = Lab::with_shards();
    lab.shards("whole", hyp(5), 1);
    lab.nset("hyp05_1.nset", &[], 1 << 38);
    lab.run("checker verify whole/hyp05.nset hyp05_1.nset --report reports.json --sign alice")
        .exits(0);
    lab.run("checker combine reports.json --allowed-signers signers --report all.json --sign bob")
        .exits(0);
    lab.run("checker audit all.json --allowed-signers signers").exits(0).says("relies on 1 report");
}

#[test]
fn a_broken_report_backs_none_of_those_that_share_it() {
    let lab = Lab::with_shards();
    lab.shards("data", hyp(5), 1);
    lab.run("checker verify data --shard-reports reports --sign alice").exits(0);
    let combine =
        |rest: &str| lab.run(&format!("checker combine --allowed-signers signers {rest}"));
    combine("reports --report both.json --sign bob").exits(0);
    combine("both.json --sets hyp:5 --report 5.json --sign bob").exits(0);
    combine("both.json --sets hyp:8 --report 8.json --sign bob").exits(0);
    combine("5.json 8.json --sets hyp:5,hyp:8").exits(0);
    lab.shell("rm -r reports").exits(0);
    for inputs in ["5.json 8.json", "8.json 5.json"] {
        let run = combine(&format!("{inputs} --sets hyp:5,hyp:8")).exits(1).says("not backed");
        assert!(!run.stdout.contains("COMPLETE"), "{}", run.stdout);
    }
}

#[test]
fn a_signed_rejection_is_refused_however_late_it_says_so() {
    let lab = Lab::with_shards();
    lab.shell("mkdir reports").exits(0);
    lab.run("checker verify data/hyp08_0.nset --complete --report reports/r.json").exits(1);
    lab.rewrite("reports/r.json", "alice", |r| r["sets"][0]["claim"] = json!(" ".repeat(4096)));
    lab.run(&format!("{COMBINE} --partial")).exits(1).says("its verdict is \"rejected\"");
}
