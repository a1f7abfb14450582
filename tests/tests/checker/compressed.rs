//! Data as archives keep it. Reports name the uncompressed bytes.

use crate::lab::{Lab, failure};

const PACK: &str =
    "cd data; gzip hyp08_0.nset hyp08_1.cert; zstd -q --rm hyp08_1.nset; xz hyp08_2.*";
const AUDIT: &str = "checker audit all.json --allowed-signers signers --data data";

#[test]
fn compressing_changes_no_report() {
    let lab = Lab::with_reports();
    let plain = lab.run("checker verify data --json").exits(0).stdout;
    lab.shell(PACK).exits(0);
    assert_eq!(lab.run("checker verify data --json").exits(0).stdout, plain);
    lab.run(AUDIT).exits(0).says("SHA-256 of 6 files");
    lab.run("checker verify data --shard-reports reports --sign alice").exits(0).says("reusing 3");
    lab.run("checker verify data --shard-reports again --sign alice").exits(0);
    lab.shell("diff -r reports again").exits(0);
    for name in ["hyp08_0.nset.gz", "hyp08_1.cert.gz", "hyp08_2.nset.xz"] {
        lab.run(&format!("checker verify data/{name}")).exits(0).says("1 file, 1 certificate");
    }
    lab.run("checker verify data --report data/hyp08_0.cert.gz").exits(2).says("data file");
}

#[test]
fn damage_to_a_compressed_file_is_found_by_every_command() {
    let lab = Lab::with_reports();
    lab.shell(PACK).exits(0);
    let damage: [fn(&mut Vec<u8>); 3] =
        [|bytes| bytes[60] ^= 1, |bytes| _ = bytes.pop(), |bytes| bytes.extend(b"more")];
    for name in ["hyp08_0.nset.gz", "hyp08_1.nset.zst", "hyp08_2.cert.xz"] {
        let path = format!("data/{name}");
        let genuine = lab.read(&path);
        for damage in damage {
            lab.edit(&path, damage);
            assert_eq!(failure(lab.run(&format!("{AUDIT} --json")))["file"], path);
            lab.shell("rm -rf kept; cp -r reports kept").exits(0);
            let verify = "checker verify data --shard-reports kept --sign alice --json";
            assert_eq!(failure(lab.run(verify))["file"], path);
            lab.write(&path, &genuine);
        }
    }
    lab.shell("echo more | gzip >> data/hyp08_0.nset.gz").exits(0);
    lab.run(AUDIT).exits(1).says("its size");
}

#[test]
fn a_file_in_two_forms_is_proved_once_and_audited_in_both() {
    let lab = Lab::with_reports();
    lab.shell("gzip -k data/hyp08_0.*").exits(0);
    let run = lab.run("checker verify data").exits(0).says("3 files, 3 certificates");
    run.says("passed over data/hyp08_0.nset.gz");
    lab.run(AUDIT).exits(0).says("SHA-256 of 8 files");
    lab.shell("gzip < data/hyp08_1.nset > data/hyp08_0.nset.gz").exits(0);
    lab.run(AUDIT).exits(1).says("hyp08_0.nset.gz: data differs");
}

#[test]
fn the_sums_of_an_archive_are_of_the_files_as_stored() {
    let lab = Lab::with_shards();
    lab.run("checker verify data --report data/r.json --sign bob").exits(0);
    lab.shell(PACK).exits(0);
    lab.run("checker archive data/r.json --allowed-signers signers --data data --sign bob")
        .exits(0);
    lab.shell("cd data; sha256sum --check --strict SHA256SUMS")
        .exits(0)
        .says("hyp08_1.nset.zst: OK");
}
