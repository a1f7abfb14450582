//! Each version of each format, as it was first written. Every later release must read these files,
//! so they are never made again: a new version of a format gets a new folder.

use crate::lab::{Lab, hyp};

fn thawed() -> Lab {
    let lab = Lab::new();
    let frozen = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/checker/frozen/.");
    let copy = std::process::Command::new("cp").args(["-R", frozen]).arg(lab.root()).status();
    assert!(copy.unwrap().success());
    lab
}

#[test]
fn version_1_is_still_read() {
    let lab = thawed();
    let frozen = lab.report("v1/report.json");
    lab.run("checker audit v1/report.json --allowed-signers v1/signers --data v1")
        .exits(0)
        .says("2 reports");
    lab.run("checker verify v1 --report verified.json").exits(0);
    lab.run("checker combine v1/reports --allowed-signers v1/signers --report combined.json")
        .exits(0);
    for name in ["verified.json", "combined.json"] {
        for field in ["verdict", "proved", "exponents", "files"] {
            assert_eq!(lab.report(name)["sets"][0][field], frozen["sets"][0][field]);
        }
    }
}

#[test]
fn a_report_of_version_2_is_still_read_and_written() {
    let lab = thawed();
    let signers = "--allowed-signers v2/signers";
    lab.run(&format!("checker audit v2/report.json {signers} --data v1"))
        .exits(0)
        .says("the signed claim is hyp:5: 1 set with 15 roots");
    lab.run(&format!("checker combine v2/report.json {signers}")).exits(0);
    lab.run(&format!("checker combine v1/reports {signers} --sets hyp:5 --report v2/now.json"))
        .exits(0);
    let (mut now, frozen) = (lab.report("v2/now.json"), lab.report("v2/report.json"));
    now["checker"] = frozen["checker"].clone();
    assert_eq!(now, frozen);
}

#[test]
fn version_1_is_still_written() {
    let lab = thawed();
    lab.shards("now", hyp(5), 2);
    for name in ["hyp05_0.nset", "hyp05_0.cert", "hyp05_1.nset", "hyp05_1.cert"] {
        assert_eq!(lab.read(&format!("now/{name}")), lab.read(&format!("v1/{name}")), "{name}");
    }
}

#[test]
fn claims_of_both_versions_and_a_report_of_version_5_are_still_read() {
    let lab = thawed();
    lab.run("checker audit v5/combined.json --allowed-signers v5/signers --data v5")
        .exits(0)
        .says("checked 1 report")
        .says("PARTIAL single.claims")
        .says("WINDOW lowest.claims: it has every root of Hyp(2)")
        .says("WINDOW half.claims: it has every root of Mis(2,2)");
    lab.run("checker verify v5/single.claims v5/lowest.claims v5/half.claims --report now.json")
        .exits(0);
    let (mut now, frozen) = (lab.report("now.json"), lab.report("v5/report.json"));
    now["checker"] = frozen["checker"].clone();
    assert_eq!(now, frozen);
}

#[test]
fn a_report_of_version_4_is_still_read_and_written() {
    let lab = thawed();
    for (name, claim, word) in
        [("strip", "--strip", "STRIP"), ("box", "--re -2,-1.3 --im -1,0.1", "BOX")]
    {
        lab.run(&format!("checker audit v4/{name}.json --allowed-signers v4/signers --data v1"))
            .exits(0)
            .says(&format!("{word} of Hyp(5): hyp05_0.nset has every root"));
        lab.run(&format!("checker verify v1/hyp05_0.nset {claim} --report now.json")).exits(0);
        let (mut now, frozen) = (lab.report("now.json"), lab.report(&format!("v4/{name}.json")));
        now["checker"] = frozen["checker"].clone();
        assert_eq!(now, frozen);
    }
}
