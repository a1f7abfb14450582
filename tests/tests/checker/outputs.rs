//! Where the checker writes, and that it loses nobody's work there.

use crate::lab::{Lab, parse};
use mandelcert_tests::{Run, program};

const AUDIT: &str = "checker audit all.json --allowed-signers signers";
const KEEP: &str = "checker verify data --shard-reports reports";

#[test]
fn a_report_that_is_relied_on_outlives_later_runs() {
    let lab = Lab::with_reports();
    let combine = "checker combine reports --allowed-signers signers";
    lab.run(&format!("{KEEP} --sign bob")).exits(0).says("as reports/superseded/1/hyp08_0.json");
    lab.run(&format!("{combine} --report bob.json --sign bob"))
        .exits(0)
        .says("3 reports signed by bob");
    for flags in ["--sign bob --arithmetic mpfr", "", "--sign alice"] {
        lab.run(&format!("{KEEP} {flags}")).exits(0);
        lab.run(AUDIT).exits(0).says("3 reports signed by alice");
        lab.run("checker audit bob.json --allowed-signers signers").exits(0);
    }
    assert!(lab.has("reports/superseded/3") && !lab.has("reports/superseded/4"));
    lab.run(combine).exits(0).says("a later report has taken its place");
    lab.edit("data/hyp08_1.nset", |bytes| bytes[99] ^= 1);
    lab.run(&format!("{KEEP} --sign alice")).exits(1);
    lab.run(AUDIT).exits(0);
    lab.run(&format!("{AUDIT} --data data")).exits(1);
}

#[test]
fn a_combined_report_that_is_set_aside_still_finds_its_own() {
    let lab = Lab::with_reports();
    lab.run("checker combine all.json --allowed-signers signers --report top.json --sign bob")
        .exits(0);
    lab.run("checker verify data --report all.json")
        .exits(0)
        .says("set the earlier all.json aside");
    for report in ["top.json", "superseded/1/all.json"] {
        lab.run(&format!("checker audit {report} --allowed-signers signers")).exits(0);
    }
}

#[test]
fn a_kill_while_a_report_is_set_aside_loses_nothing() {
    let lab = Lab::with_reports();
    lab.shell("cd reports; mkdir -p superseded/1; mv hyp08_1.json superseded/1").exits(0);
    lab.run(&format!("{KEEP} --sign bob")).exits(0);
    lab.run(AUDIT).exits(0);
}

#[test]
fn sums_that_this_key_did_not_sign_are_set_aside() {
    let lab = Lab::with_shards();
    lab.run("checker verify data --report data/r.json --sign bob").exits(0);
    let archive = |key| {
        lab.run(&format!(
            "checker archive data/r.json --allowed-signers signers --data data --sign {key}"
        ))
    };
    lab.write("data/SHA256SUMS", "the authors' sums");
    archive("bob").exits(0).says("as data/superseded/1/SHA256SUMS");
    assert_eq!(lab.read("data/superseded/1/SHA256SUMS"), b"the authors' sums");
    let signature = lab.read("data/SHA256SUMS.sig");
    archive("bob").exits(0);
    assert!(!lab.has("data/superseded/2"));
    archive("alice").exits(0);
    assert_eq!(lab.read("data/superseded/2/SHA256SUMS.sig"), signature);
    lab.edit("data/SHA256SUMS", |bytes| bytes.extend(b"a line of mine\n"));
    archive("alice").exits(0).says("superseded/3");

    lab.shell("rm -r data/superseded data/SHA256SUMS*").exits(0);
    archive("bob").exits(0);
    assert!(!lab.has("data/superseded"));
    lab.shell("mkdir mine; ln -s ../mine data/superseded").exits(0);
    archive("alice").exits(2).says("is a link");
    lab.shell("rm data/superseded").exits(0);
    archive("alice").exits(0);
    // A signature whose file is gone is kept too, and replaces no other.
    lab.shell("rm data/SHA256SUMS").exits(0);
    archive("bob").exits(0);
    assert_eq!(lab.read("data/superseded/1/SHA256SUMS.sig"), signature);
    assert!(lab.has("data/superseded/2/SHA256SUMS.sig"));
}

#[test]
fn a_link_in_the_data_does_not_redirect_what_is_written() {
    let lab = Lab::with_reports();
    let links =
        "ln -s ../mine data/out; ln -s ../mine reports/out; ln -s data/out via; ln -s mine own";
    lab.shell(&format!("mkdir mine data/real; ln -s real data/inner; {links}")).exits(0);
    for line in [
        "verify data --shard-reports data/out",
        "verify data --shard-reports data/out/",
        "verify data --shard-reports data/out/new/deeper",
        "verify data --shard-reports via",
        "verify data --report data/out/r.json",
        "verify data/hyp08_0.nset --shard-reports data/out",
        "combine reports --allowed-signers signers --report reports/out/r.json",
    ] {
        lab.run(&format!("checker {line} --sign bob")).exits(2).says("out: it is a link");
        lab.shell("rmdir mine; mkdir mine").exits(0);
    }
    lab.shell("ln -s loop loop").exits(0);
    lab.run("checker verify data --shard-reports loop").exits(2).says("too many links");
    lab.shell("ln -s ../mine reports/superseded").exits(0);
    lab.run(&format!("{KEEP} --sign bob")).exits(2).says("superseded: is a link");
    lab.shell("rmdir mine; mkdir mine; cp data/hyp08_0.nset .").exits(0);
    lab.run(AUDIT).exits(0);
    for line in [
        "data --shard-reports own",
        "hyp08_0.nset --report own/r.json",
        "data --shard-reports data/inner",
    ] {
        lab.run(&format!("checker verify {line}")).exits(0);
    }
}

#[test]
fn a_dash_is_standard_output() {
    let lab = Lab::with_reports();
    for command in ["verify data", "combine reports --allowed-signers signers"] {
        let run = lab.run(&format!("checker {command} --report -")).exits(0);
        assert_eq!(parse(&run.stdout)["verdict"], "complete");
        lab.run(&format!("checker {command} --report - --sign bob")).exits(2).says("needs a file");
    }
    lab.run("checker verify data --shard-reports -").exits(2).says("needs a folder");
    assert!(!lab.has("-"));
}

#[test]
fn output_that_is_lost_is_no_success() {
    let lab = Lab::with_shards();
    lab.write("a.claims", "claims v01\n0 1 128 30 0 0 3 1024\nend 1\n");
    for line in [
        "verify data",
        "verify data --json",
        "verify data --json --sets hyp:8",
        "verify a.claims",
        "verify a.claims --json",
        "signer --sign bob",
    ] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let mut command = program("checker");
        command.args(line.split(' ')).current_dir(lab.root()).stdout(full);
        Run::of(&mut command).exits(2).says("standard output");
    }
}
