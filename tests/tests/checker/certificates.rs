//! A certificate can strengthen a claim, and do nothing else.

use crate::lab::{ARITHMETICS, Lab, RECORD, failure, hyp, mis, parse, shard};
use crate::solver;
use mandelcert_certificates::cert::{Part, Record, Role};
use serde_json::json;

#[test]
fn records_are_replayed_whatever_their_hints() {
    let (lab, set) = (Lab::new(), mis(3, 4));
    let points = solver::all(set);
    let mut records = vec![Record { basin: 30, ..RECORD }; points.len()];
    records[0] = Record { location: 120, basin: 50, precision: u16::MAX };
    records[1] = Record { location: 126, basin: 25, precision: 1 };
    lab.certified("any.nset", shard(set, 0, 1), &points, &records);
    for arithmetic in ARITHMETICS {
        let run = lab.run(&format!("checker verify any.nset --json --arithmetic {arithmetic}"));
        let run = run
            .exits(0)
            .says("COMPLETE Mis(3,4)")
            .says("weakest radii: location 2^-120, basin 2^-50");
        let report = parse(&run.says("median radii: location 2^-126, basin 2^-30").stdout);
        assert_eq!(report["sets"][0]["median"], json!({"location": 126, "basin": 30}));
        lab.shell("sha256sum any.cert")
            .says(report["sets"][0]["files"][0]["cert"]["sha256"].as_str().unwrap());
    }
}

#[test]
fn a_wrong_certificate_is_refused_by_name() {
    let (lab, set) = (Lab::new(), hyp(6));
    let (points, whole) = (solver::all(set), shard(set, 0, 1));
    let records = vec![RECORD; points.len()];
    let write = || lab.certified("hyp06.nset", whole, &points, &records);
    let refused = |step: &str, cause: &str| {
        let failure = failure(lab.run("checker verify hyp06.nset --json").says(cause));
        assert_eq!([&failure["step"], &failure["file"]], [step, "hyp06.cert"]);
        failure
    };

    let mut nudged = points.clone();
    nudged[4].re += 3;
    write();
    lab.nset("hyp06.nset", &nudged, 1 << 38);
    refused("certificate", "stale or for another file");
    lab.certified("hyp06.nset", whole, &nudged, &records);
    assert_eq!(refused("certificate", "overstates")["index"], "4");

    let mut wide = records.clone();
    wide[7].basin = 2;
    lab.certified("hyp06.nset", whole, &points, &wide);
    assert_eq!(refused("certificate", "overstates")["index"], "7");
    wide[7].basin = 125;
    lab.certified("hyp06.nset", whole, &points, &wide);
    refused("format", "record 7");

    for count in [points.len() - 1, points.len() + 1] {
        lab.certified("hyp06.nset", whole, &points, &vec![RECORD; count]);
        refused("certificate", &format!("it has {count} records"));
    }
    lab.certified("hyp06.nset", shard(hyp(7), 0, 1), &points, &records);
    refused("certificate", "Hyp(7)");
    lab.shards("other", hyp(5), 1);
    lab.write("hyp06.cert", lab.read("other/hyp05.cert"));
    refused("certificate", "for another file");

    write();
    lab.edit("hyp06.cert", |bytes| bytes.truncate(bytes.len() - 4));
    refused("format", "damaged file");
    write();
    lab.edit("hyp06.cert", |bytes| bytes[105] += 1);
    refused("format", "checksum");
}

#[test]
fn no_certificate_makes_a_false_set_pass() {
    let (lab, set) = (Lab::new(), hyp(6));
    let mut points = solver::all(set);
    // Within these radii the moved point does have its root, but they claim less than the default.
    let lax = vec![Record { location: 60, basin: 40, precision: 0 }; points.len()];
    lab.certified("hyp06.nset", shard(set, 0, 1), &points, &lax);
    lab.run("checker verify hyp06.nset").exits(0).says("location about 1.0e-30");

    // Nor does a true certificate of another set excuse a false name.
    lab.certified("hyp07.nset", shard(set, 0, 1), &points, &lax);
    lab.run("checker verify hyp07.nset").exits(1).says("holds Hyp(6)");

    points[3].re += 1 << 40;
    lab.certified("hyp06.nset", shard(set, 0, 1), &points, &lax);
    let failure = failure(lab.run("checker verify hyp06.nset --json"));
    assert_eq!([&failure["step"], &failure["file"]], ["location", "hyp06.nset"]);
}

#[test]
fn only_the_certificate_of_a_sole_shard_claims_completeness() {
    let (lab, set) = (Lab::new(), hyp(6));
    let some = &solver::all(set)[1..];
    let write = |part| lab.certified("jobs/some.nset", part, some, &vec![RECORD; some.len()]);
    write(Part { role: Role::Job, ..shard(set, 0, 1) });
    let run = lab.run("checker verify jobs/some.nset --json").exits(0).says("PARTIAL");
    assert_eq!(parse(&run.stdout)["sets"][0]["files"][0]["cert"]["shard"], json!(null));
    lab.run("checker verify jobs").exits(1).says("26 roots, but the set has 27");
    write(shard(set, 0, u64::MAX));
    lab.run("checker verify jobs/some.nset").exits(0).says("PARTIAL");
    lab.run("checker verify jobs").exits(1).says("more");
    write(shard(set, 0, 1));
    lab.run("checker verify jobs/some.nset").exits(1).says("26 roots, but the set has 27");
}

#[test]
fn a_certificate_bears_on_its_own_file_and_on_the_set_that_it_states() {
    let lab = Lab::with_shards();
    lab.shell("rm data/hyp08_1.cert").exits(0);
    let run = lab.run("checker verify data --threads 1 --json").exits(0);
    let weakest = &parse(&run.stdout)["sets"][0]["files"][1]["proved"]["weakest"];
    assert_eq!(weakest["location"], hyp(8).default_radii().location.to_string());

    let points = solver::all(hyp(3));
    lab.certified("data/x.nset", shard(hyp(8), 0, 3), &points, &vec![RECORD; points.len()]);
    lab.run("checker verify data --sets hyp:8").exits(1).says("x.nset");
}
