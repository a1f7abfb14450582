//! Nothing drops out of a folder in silence, and no output destroys other work.

use crate::{Desk, HYP10};

fn shell(desk: &Desk, script: &str) {
    mandelcert_tests::shell(desk.0.path(), script).exits(0);
}

#[test]
fn what_is_left_out_is_named() {
    for (change, said) in [
        ("mv hyp07.nset hyp07.nset.part", "hyp/07/hyp07.nset.part"),
        ("mv hyp07.nset .hyp07.nset", "(hidden): hyp/07/.hyp07.nset"),
        ("rm hyp07.nset", "hyp07.cert: the .nset file of this certificate is missing"),
        ("echo 0 > more.csv", "more.csv"),
        ("cp hyp07.nset twin.nset", "(second copies): hyp/07/twin.nset"),
        ("gzip -k hyp07.nset", "(second copies): hyp/07/hyp07.nset.gz"),
    ] {
        let desk = Desk::with(&["--hyp 5", "--hyp 7"]);
        shell(&desk, &format!("cd db/hyp/07; {change}"));
        desk.run("nset stats db").exits(0).says(said);
    }
    let desk = Desk::with(&["--hyp 5"]);
    shell(&desk, "ln -s nowhere db/hyp/07");
    desk.run("nset stats db").exits(2).says("hyp/07: the link cannot be followed");
}

#[test]
fn a_half_merged_folder_says_what_it_lacks() {
    let desk = Desk::new();
    desk.run("search run --hyp 10 --shards 3 --out db --threads 1").exits(0);
    desk.run("search job --hyp 10 --index 0 --of 2 --out early --threads 1").exits(0);
    desk.run("nset stats early").exits(0).says("read 1 job, not yet merged");
    shell(&desk, "rm db/hyp/10/hyp10_1.*; mv early/jobs db/late");
    desk.run("nset stats db")
        .exits(0)
        .says("Hyp(10) has only 2 of its 3 shards")
        .says("left out 1 file (jobs of Hyp(10), which has shards)");
}

#[test]
fn raw_jobs_of_the_authors_are_passed_over_unless_they_are_all() {
    let desk = Desk::with(&["--hyp 5", "--hyp 7"]);
    shell(&desk, "rm db/hyp/07/*.cert; mv db/hyp/07/hyp07.nset db/hyp/07/hypRaw34_7.nset");
    let run = desk.run("nset convert db -").exits(0);
    let run = run.says("(raw jobs of the authors' program): hyp/07/hypRaw34_7.nset");
    assert_eq!(run.stdout, desk.nset("convert db/hyp/05 -"));
    desk.run("nset convert db/hyp/07 -").exits(0).says("read 1 job, not yet merged");
}

#[test]
fn compressed_files_are_read_as_they_are() {
    let desk = Desk::with_shards();
    desk.nset("convert db a.csv");
    let commands = ["convert shards -", "stats shards", "extract shards --near 0,1 --count 3"];
    let before = commands.map(|line| desk.nset(line));
    shell(&desk, "gzip shards/* a.csv db/hyp/10/*");
    assert_eq!(commands.map(|line| desk.nset(line)), before);
    desk.nset("compare a.csv.gz db --tolerance 0");
    let files = desk.json("info db", 0);
    assert_eq!(files[0]["nset_sha256"], files[1]["sha256"]);
    assert_eq!(desk.json("refine db --out b.nset", 0)["set_from"], "its certificate");
    desk.run("nset convert db b.nset.gz").exits(2).says("must end in");
}

#[test]
fn other_work_is_set_aside_or_left_alone() {
    let desk = Desk::with(&["--hyp 10"]);
    let (points, certificate) = (desk.read(HYP10), desk.read("db/hyp/10/hyp10.cert"));
    desk.nset("convert db all.csv");
    desk.nset("convert db few.csv --count 3");
    assert_eq!(desk.run(&format!("nset refine all.csv --out {HYP10}")).exits(0).stderr, "");
    desk.run(&format!("nset refine few.csv --out {HYP10}")).exits(0).says("is kept as");
    assert!(desk.read(&format!("{HYP10}.aside")) == points);
    assert!(desk.read("db/hyp/10/hyp10.cert.aside") == certificate);

    desk.write("site.cert", "-----BEGIN CERTIFICATE-----");
    desk.nset("refine few.csv --out site.nset");
    assert_eq!(desk.read("site.cert.aside"), b"-----BEGIN CERTIFICATE-----");
    desk.run("nset stats few.csv --svg all.csv").exits(2).says("is not an SVG picture");
    desk.write("tax.claims", "mine");
    desk.run("nset identify few.csv --claims tax.claims").exits(2).says("is not a .claims file");
}
