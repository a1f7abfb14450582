//! The way that other Unix systems take round the calls of Linux.

use crate::files;
use crate::prove::{assert_discarded, desk, prove};
use mandelcert_tests::{Run, program_path, shell};
use std::fs;
use std::path::Path;

/// Runs a copy of the search, beside a checker that notes its arguments and what a list's name is.
fn portably(folder: &Path, line: &str) -> Run {
    shell(folder, &format!("MANDELCERT_PORTABLE=1 TMPDIR=$PWD/tmp bin/search {line}"))
}

#[test]
fn it_gives_the_same_reports_and_leaves_nothing() {
    let desk = desk();
    let (folder, flags) = (desk.path(), "--sets hyp:13,mis:3-9 --shards 3 --discard");
    let [search, checker] = ["search", "checker"].map(program_path);
    shell(folder, &format!("mkdir bin tmp && cp '{}' bin", search.display())).exits(0);
    let spy = format!(
        "#!/bin/sh\necho \"$@\" $(readlink \"$2\") >>seen\nexec '{}' \"$@\"\n",
        checker.display()
    );
    fs::write(folder.join("spy"), spy).unwrap();
    shell(folder, "install spy bin/checker").exits(0);

    portably(folder, &format!("prove --out out --sign key {flags}"))
        .exits(0)
        .says("COMPLETE hyp:13");
    assert_discarded(folder);
    let check = "spot-check out/report.json --allowed-signers key.signers --seed 1";
    portably(folder, check).exits(0).says("5 of 6");
    portably(folder, "deposit out --allowed-signers key.signers --sign key --out deposit").exits(0);
    let seen = fs::read_to_string(folder.join("seen")).unwrap();
    assert!(seen.contains("hyp13_2.nset") && !seen.contains("/proc/"), "{seen}");
    assert_eq!(fs::read_dir(folder.join("tmp")).unwrap().count(), 0);

    fs::rename(folder.join("out"), folder.join("portable")).unwrap();
    prove(folder, flags).exits(0);
    assert!(files(&folder.join("out")) == files(&folder.join("portable")));
}
