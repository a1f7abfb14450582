//! Version 1 of each format, as release 0.1.0 wrote it. Every later release must read these files,
//! so they are never made again: a new version of a format gets a new folder.

use crate::lab::{Lab, hyp};

fn thawed() -> Lab {
    let lab = Lab::new();
    let frozen = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/checker/frozen/v1");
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
fn version_1_is_still_written() {
    let lab = thawed();
    lab.shards("now", hyp(5), 2);
    for name in ["hyp05_0.nset", "hyp05_0.cert", "hyp05_1.nset", "hyp05_1.cert"] {
        assert_eq!(lab.read(&format!("now/{name}")), lab.read(&format!("v1/{name}")), "{name}");
    }
}
