//! What a folder holds besides its data: nothing drops out in silence, and nothing counts twice.

use crate::lab::{Lab, failure, hyp, mis};
use crate::solver;

const AUDIT: &str = "checker audit all.json --allowed-signers signers --data data";

#[test]
fn a_set_that_is_not_read_is_named() {
    for (change, reason) in [
        ("mv hyp07.nset hyp07.nset.part", "hyp07.nset.part: its name does not end in .nset"),
        ("mv hyp07.nset HYP07.NSET", "HYP07.NSET: its name does not end in .nset"),
        ("mv hyp07.nset .hyp07.nset", ".hyp07.nset: it is hidden"),
        ("rm hyp07.nset", "hyp07.cert: it is a certificate with no .nset file"),
        ("rm hyp07.*", "though there is data/hyp/07"),
        ("rm hyp07.*; touch ../../hyp07.tar", "though there is data/hyp07.tar"),
        ("cd ..; mv 07 .07", "data/hyp/.07: it is hidden"),
        ("cd ..; rm -r 07; ln -s gone 07", "data/hyp/07: it is a link that cannot be followed"),
        ("cd ..; rm -r 07; ln -s 07 07", "data/hyp/07: it is a link that cannot be followed"),
    ] {
        let lab = Lab::new();
        lab.shards("data/hyp/06", hyp(6), 1);
        lab.shards("data/hyp/07", hyp(7), 1);
        lab.shell(&format!("cd data/hyp/07; {change}")).exits(0);
        lab.run("checker verify data").exits(0).says(reason).says("not checked: Hyp(7)");
        lab.run("checker verify data --sets hyp:6..7").exits(1).says("absent: hyp:7");
    }
}

#[test]
fn a_tidy_folder_gets_no_remarks() {
    let lab = Lab::with_shards();
    lab.shell("mkdir -p data/hyp/08; mv data/hyp08* data/hyp/08; touch data/hyp08.csv data/.x")
        .exits(0);
    for _ in 0..2 {
        let run = lab.run("checker verify data --shard-reports data/reports --sign bob").exits(0);
        assert!(!run.stderr.contains("passed over") && !run.stdout.contains("not checked"));
    }
}

#[test]
fn jobs_are_passed_over_unless_they_are_named() {
    let lab = Lab::with_reports();
    lab.shards("data", mis(3, 2), 1);
    let (centres, others) = (solver::all(hyp(8)), solver::all(mis(3, 2)));
    lab.nset("data/hypRaw08_7.nset", &centres[..9], 0);
    lab.nset("data/misRaw03-02_0.nset", &others, 0);
    lab.nset("data/jobs/hyp08_of_4/hyp08_job1.nset", &centres[..9], 0);
    lab.nset("data/jobs/mis03-02_full_of_2/mis03-02_job0.nset", &others, 0);
    lab.nset("data/jobs/hyp09_of_4/hyp09_job1.nset", &[], 0);
    let verified = lab.run("checker verify data").exits(0).says("2 sets: 2 complete");
    for run in [verified.says("not checked: Hyp(9)"), lab.run(AUDIT).exits(0)] {
        run.says("passed over data/hypRaw08_7.nset: it is a raw job")
            .says("passed over data/misRaw03-02_0.nset")
            .says("hyp08_job1.nset: it is a job of a search");
    }
    lab.run("checker verify data/jobs/mis03-02_full_of_2").exits(0).says("COMPLETE Mis(3,2)");
    lab.run("checker verify data/hypRaw08_7.nset --report all.json --sign bob").exits(0);
    lab.run(AUDIT).exits(0).says("SHA-256 of 1 file");

    // Other folders of that name hold data like any other.
    lab.shards("theirs/jobs/first", hyp(5), 2);
    lab.run("checker verify theirs").exits(0).says("COMPLETE Hyp(5)");
}

#[test]
fn reports_that_are_not_read_are_named() {
    let lab = Lab::with_reports();
    lab.shell("cd reports; touch hyp07.json.part hyp06.json.sig; ln -s gone more").exits(0);
    let run = lab.run("checker combine reports --allowed-signers signers").exits(0);
    run.says("hyp07.json.part: its name")
        .says("hyp06.json.sig: it is a signature")
        .says("more: it is a link");
}

#[test]
fn a_complete_set_has_no_room_for_another_file() {
    let lab = Lab::with_reports();
    let mut points = solver::all(hyp(8))[..2].to_vec();
    for (name, moved) in
        [("hyp08_3", 0), ("extra", 0), ("deep/hyp08", 0), ("hyp08_3", 1), ("extra", 1)]
    {
        points.iter_mut().for_each(|z| z.re += moved << 100);
        let path = format!("data/{name}.nset");
        lab.nset(&path, &points, 0);
        assert_eq!(failure(lab.run(&format!("{AUDIT} --json")))["file"], path);
        lab.shell(&format!("rm {path}")).exits(0);
    }
    for (name, add) in [
        ("hyp08_3", "cp hyp08_0.nset hyp08_3.nset"),
        ("hyp08_3", "ln -s gone hyp08_3.cert"),
        ("x", "mv hyp08_3.nset x.nset; mv hyp08_3.cert x.cert"),
    ] {
        lab.shell(&format!("cd data; {add}")).exits(0);
        lab.run(AUDIT).exits(1).says(&format!("{name}.nset: data differs"));
    }
    // Junk, another set, a set that is not called complete and a copy of a whole one belie nothing.
    lab.shell("rm data/x.*; echo junk > data/junk.nset").exits(0);
    lab.shards("data", hyp(5), 1);
    lab.run(AUDIT).exits(0).says("says nothing of 3 files");
    lab.shell("cp data/hyp05.nset data/copy.nset").exits(0);
    lab.run("checker verify data/hyp08_0.nset data/hyp05.nset --report all.json --sign bob")
        .exits(0);
    lab.run(AUDIT).exits(0);
}

#[test]
fn a_certificate_or_a_signature_stands_for_its_file() {
    let lab = Lab::with_reports();
    lab.run("checker verify data/hyp08_1.cert").exits(0).says("1 file, 1 certificate");
    lab.run("checker verify data/hyp08_1.cert data/hyp08_1.nset").exits(0).says("1 file,");
    let reports = "reports/hyp08_0.json reports/hyp08_0.json.sig reports/hyp08_1.json.sig";
    let combine = format!("checker combine {reports} --partial --allowed-signers signers");
    lab.run(&combine).exits(0).says("2 files");
    lab.run("checker audit all.json.sig --allowed-signers signers").exits(0);
    lab.shell("rm data/hyp08_1.nset").exits(0);
    lab.run("checker verify data/hyp08_1.cert").exits(2).says("it is a certificate");
}

#[test]
fn a_sound_file_of_another_kind_is_not_called_damaged() {
    let lab = Lab::with_reports();
    lab.shell("tar czf data.tar.gz data; cp data/hyp08_1.cert HYP08.CERT").exits(0);
    for (name, kind) in
        [("data.tar.gz", "tar"), ("HYP08.CERT", "certificate"), ("all.json", "report")]
    {
        lab.run(&format!("checker verify {name}")).exits(2).says(&format!("it is a {kind}"));
    }
}

#[test]
fn a_folder_is_not_passed_over_for_its_name_alone() {
    let lab = Lab::with_reports();
    lab.shell("mv data .data; cd reports; mkdir -p 1 superseded/not").exits(0);
    lab.shell("cd reports; mv hyp08_0* 1; mv hyp08_1* superseded/not").exits(0);
    lab.run("checker combine reports --allowed-signers signers").exits(0);
    lab.run("checker verify .data").exits(0);
}

#[test]
fn what_is_too_much_to_list_is_counted() {
    let lab = Lab::with_shards();
    lab.shell("for n in $(seq 11 22); do touch data/hyp$n.nset.part; done").exits(0);
    lab.run("checker verify data").exits(0).says("2 more files").says("likewise: hyp:21..22");
    let run = lab.run("checker verify data --sets hyp:8,hyp:12").exits(1);
    assert_eq!(run.says("not checked: Hyp(12)").stdout.matches("not checked").count(), 1);
    lab.shell("for n in $(seq 11 22); do touch data/hyp08_$n.nset; done").exits(0);
    lab.run("checker verify data").exits(1).says("and 2 more failures");
}
