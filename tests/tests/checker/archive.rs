//! `checker archive`, and the recipe of `docs/archives.md` that needs only stock tools.

use crate::lab::Lab;

const ARCHIVE: &str =
    "checker archive data/report.json --allowed-signers signers --data data --sign bob";

/// The recipe as the manual prints it, for bob.
fn recipe() -> String {
    let mut blocks = include_str!("../../../docs/archives.md").split("```sh\n").skip(1);
    let block = blocks.find(|block| block.contains("sha256sum --check")).unwrap();
    block.split("```").next().unwrap().replace("me@example.org", "bob")
}

#[test]
fn stock_tools_check_an_archive() {
    let lab = Lab::with_reports();
    lab.shell("mkdir 'data/odd\\ name\n'; mv data/hyp08_1.* data/odd*").exits(0);
    let combine = "--allowed-signers signers --report data/report.json --sign bob";
    lab.run(&format!("checker combine reports {combine}")).exits(0);
    lab.run(ARCHIVE).exits(2).says("move it into data");
    lab.shell("mv reports data").exits(0);
    lab.run(ARCHIVE).exits(0).says("lists 14 files");
    lab.shell(&recipe()).exits(0).says(r#""verdict": "complete""#);

    for name in
        ["hyp08_0.nset", "hyp08_2.cert", "reports/hyp08_1.json", "report.json", "SHA256SUMS"]
    {
        let path = format!("data/{name}");
        let genuine = lab.read(&path);
        lab.edit(&path, |bytes| bytes[110] ^= 1);
        assert_ne!(lab.shell(&recipe()).status, Some(0), "{name}");
        lab.write(&path, genuine);
    }
}

#[test]
fn no_sums_are_signed_for_data_that_fails_its_audit() {
    let lab = Lab::with_shards();
    lab.run("checker verify data --report data/report.json --sign bob").exits(0);
    lab.write("data/SHA256SUMS.sig", lab.read("signers"));
    lab.run(&ARCHIVE.replace(" signers", " data/SHA256SUMS.sig")).exits(2).says("would replace");
    lab.edit("data/hyp08_0.nset", |bytes| bytes[110] ^= 1);
    lab.run(ARCHIVE).exits(1).says("hyp08_0.nset");
    assert!(!lab.has("data/SHA256SUMS"));
}
