//! That no root is missing in the strip of a shard, or in a box: said, claimed, signed and audited.

use crate::lab::{ARITHMETICS, Lab, RECORD, failure, hyp, mis, parse, shard};
use crate::solver;
use mandelcert_certificates::cert::{Part, Role};
use mandelcert_certificates::nset;
use mandelcert_kernel::{GRID_BITS, Point, Set};
use serde_json::{Value, json};

const AUDIT: &str = "checker audit strip.json --allowed-signers signers";

fn without(points: &[Point], index: usize) -> Vec<Point> {
    [&points[..index], &points[index + 1..]].concat()
}

fn write(lab: &Lab, name: &str, set: Set, points: &[Point]) {
    lab.nset(name, points, nset::separation(set));
}

/// Asserts that a rejection names a small box that holds the point or its conjugate.
#[track_caller]
pub fn assert_names_a_box_around(failure: &Value, lost: Point) {
    assert_eq!(failure["step"], "complete");
    let flags = failure["message"].as_str().unwrap().split_once("one lies in --re ").unwrap().1;
    let sides = flags.split([',', ' ']).filter_map(|word| word.parse().ok());
    let [left, right, low, high] = Vec::<f64>::from_iter(sides)[..] else { panic!("{flags}") };
    let step = 0.5f64.powi(GRID_BITS as i32);
    let (re, im) = (lost.signed_re() as f64 * step, lost.im as f64 * step);
    assert!((left..=right).contains(&re) && [im, -im].iter().any(|y| (low..=high).contains(y)));
    assert!(right - left < 1e-9 && high - low < 1e-9, "{flags}");
}

#[test]
fn a_shard_gets_one_more_line_unasked() {
    let lab = Lab::new();
    let points = &solver::all(hyp(8))[40..60];
    for (points, lack) in
        [(points.to_vec(), "none is missing"), (without(points, 7), "2 are MISSING")]
    {
        write(&lab, "hyp08_1.nset", hyp(8), &points);
        let plain = lab.run("checker verify hyp08_1.nset --no-strip --report plain.json").exits(0);
        let run = lab.run("checker verify hyp08_1.nset --report report.json").exits(0);
        let more = run.stdout.strip_prefix(&plain.stdout).unwrap();
        assert!(more.starts_with(&format!("  hyp08_1.nset: {lack} of the 40 roots in its strip")));
        assert_eq!(more.lines().count(), 1);
        assert_eq!(lab.read("report.json"), lab.read("plain.json"));
    }
    lab.run("checker verify hyp08_1.nset --limit 100").exits(0).says("its strip is not counted");
}

#[test]
fn only_a_shard_of_a_set_that_is_not_claimed_whole_gets_it() {
    let lab = Lab::with_shards();
    let points = &solver::all(hyp(8))[..9];
    write(&lab, "list.nset", hyp(8), points);
    let job = Part { role: Role::Job, ..shard(hyp(8), 0, 4) };
    lab.certified("hyp08_job0.nset", job, points, &[RECORD; 9]);
    lab.certified("part.nset", shard(hyp(8), 0, 4), points, &[RECORD; 9]);
    for (path, lines) in [("data", 0), ("list.nset", 0), ("hyp08_job0.nset", 0), ("part.nset", 1)] {
        let run = lab.run(&format!("checker verify {path}")).exits(0);
        assert_eq!(run.stdout.matches("in its strip").count(), lines, "{path}");
    }
}

#[test]
fn a_strip_fails_without_any_one_inner_point() {
    let lab = Lab::new();
    for (set, name) in [(hyp(6), "hyp06_0.nset"), (mis(3, 3), "mis03-03_0.nset")] {
        let points = &solver::all(set)[1..];
        write(&lab, name, set, points);
        for arithmetic in ARITHMETICS {
            let line = format!("checker verify {name} --strip --arithmetic {arithmetic}");
            let run = lab.run(&line).exits(0).says(&format!("\nSTRIP of {set}: {name} has every"));
            assert!(run.stdout.starts_with("PARTIAL") && !run.stdout.contains("COMPLETE"));
        }
        for index in 1..points.len() - 1 {
            write(&lab, name, set, &without(points, index));
            let run = lab.run(&format!("checker verify {name} --strip --json"));
            assert_names_a_box_around(&failure(run), points[index]);
        }
    }
}

#[test]
fn a_root_is_located_among_many() {
    let lab = Lab::new();
    lab.run("search run --hyp 18 --out .").exits(0);
    let mut points = Vec::new();
    nset::Reader::open(&lab.path("hyp/18/hyp18.nset")).unwrap().read(&mut points, 1 << 20).unwrap();
    for index in [5, 40_000, 69_000] {
        write(&lab, "hyp18_0.nset", hyp(18), &without(&points, index));
        let run = lab.run("checker verify hyp18_0.nset --strip --json");
        assert_names_a_box_around(&failure(run), points[index]);
    }
}

#[test]
fn a_strip_at_the_tip_holds_no_root_of_its_neighbours() {
    let lab = Lab::new();
    let points = solver::near_tip(hyp(41), 9);
    write(&lab, "hyp41_0.nset", hyp(41), &points[1..8]);
    lab.run("checker verify hyp41_0.nset --strip").exits(0).says(": 7 in all");
    write(&lab, "hyp41_0.nset", hyp(41), &without(&points, 4));
    lab.run("checker verify hyp41_0.nset --strip").exits(1).says("1 of the 9 roots is missing");
}

#[test]
fn a_file_with_no_point_has_no_strip_to_claim() {
    let lab = Lab::with_shards();
    write(&lab, "hyp08_9.nset", hyp(8), &[]);
    lab.run("checker verify hyp08_9.nset").exits(0).says("spans no strip");
    lab.run("checker verify hyp08_9.nset --strip").exits(1).says("spans no strip");
    lab.run("checker verify data hyp08_9.nset --strip").exits(0).says("COMPLETE");
}

#[test]
fn a_box_takes_only_the_files_that_have_roots_in_it() {
    let lab = Lab::with_shards();
    let (two, all) = ("data/hyp08_1.nset data/hyp08_2.nset", solver::all(hyp(8)));
    for im in ["-2,2", "0.7,2", "-2,-0.7", "-0.7,0.2", "0,1", "0,0"] {
        let flags = format!("--re -1.2,0.1 --im {im}");
        let count = lab.run(&format!("checker count --hyp 8 {flags}")).exits(0).stdout;
        let report =
            parse(&lab.run(&format!("checker verify {two} {flags} --json")).exits(0).stdout);
        assert_eq!(report["rectangles"][0]["roots"], count.lines().last().unwrap());
        assert_eq!((&report["verdict"], &report["version"]), (&json!("partial"), &json!(4)));
    }
    lab.run(&format!("checker verify {two} --re -2,0"))
        .exits(1)
        .says("are missing in Re -2 to 0.0");

    // The last point lies to the right of 0.4, above the axis.
    let last = all.len() - 1;
    write(&lab, "hyp08_5.nset", hyp(8), &all[..last]);
    lab.run("checker verify hyp08_5.nset --re -2,0.4").exits(0).says("BOX of Hyp(8)");
    for im in ["0.01,2", "-2,-0.01"] {
        let run = lab.run(&format!("checker verify hyp08_5.nset --re 0.4,1 --im {im} --json"));
        assert_names_a_box_around(&failure(run), all[last]);
    }
}

#[test]
fn a_point_too_near_a_side_to_tell_is_taken_in() {
    let lab = Lab::new();
    write(&lab, "hyp02_0.nset", hyp(2), &solver::all(hyp(2)));
    for side in ["-1.00000000000000000000000000000001", "-0.99999999999999999999999999999999"] {
        lab.run(&format!("checker verify hyp02_0.nset --re {side},-0.5"))
            .exits(0)
            .says("Re -1.00000000000000000000000000000")
            .says(": 1 in all");
    }
    // The wider box also reaches the real axis, and so holds the real root.
    write(&lab, "hyp03_0.nset", hyp(3), &solver::all(hyp(3)));
    let flags = "--re -2,-0.12256116687665361997524555182073565 --im 1e-31,2";
    lab.run(&format!("checker verify hyp03_0.nset {flags}")).exits(0).says(": 2 in all");
}

#[test]
fn a_rectangle_does_not_excuse_other_claims() {
    let lab = Lab::with_shards();
    write(&lab, "hyp08.nset", hyp(8), &solver::all(hyp(8))[1..]);
    lab.run("checker verify hyp08.nset --strip").exits(1).says("but the set has 120");
    lab.run("checker verify data --strip --sets hyp:8").exits(2);
    lab.run("checker verify data --re 0,1 --sets hyp:8").exits(2);
    lab.run("checker verify data --strip --re 0,1").exits(2);
    lab.write("roots.claims", "");
    lab.run("checker verify roots.claims --strip").exits(2).says("do not go with it");
    lab.run("checker verify data/hyp08_1.nset --strip --limit 100").exits(2).says("raise --limit");
}

fn with_strip() -> Lab {
    let lab = Lab::with_shards();
    lab.run("checker verify data/hyp08_1.nset --strip --report strip.json --sign alice").exits(0);
    lab
}

#[test]
fn a_claim_is_signed_and_audited_and_is_no_whole_set() {
    let lab = with_strip();
    lab.rewrite("strip.json", "alice", |report| report["rectangles"][0]["claim"] = json!("FORGED"));
    let run = lab.run(&format!("{AUDIT} --data data")).exits(0).says("\nSTRIP of Hyp(8): hyp08_1");
    assert!(!run.stdout.contains("COMPLETE") && !run.stdout.contains("FORGED"));
    let audited = parse(&lab.run(&format!("{AUDIT} --json")).exits(0).stdout);
    assert_eq!(audited["rectangles"][0]["re"], lab.report("strip.json")["rectangles"][0]["re"]);
    lab.run(&format!("{AUDIT} --sets hyp:8")).exits(1);
    let combine = "checker combine strip.json --allowed-signers signers --json";
    lab.run(combine).exits(1);
    assert_eq!(parse(&lab.run(&format!("{combine} --partial")).exits(0).stdout)["version"], 1);
}

#[test]
fn a_rectangle_that_contradicts_its_entry_is_refused() {
    let lab = with_strip();
    let genuine = lab.read("strip.json");
    let sides = lab.report("strip.json")["rectangles"][0]["re"].clone();
    let edits = [
        json!({"entry": "1"}),
        json!({"file": "1"}),
        json!({"set": "Hyp(9)"}),
        json!({"roots": "1"}),
        json!({"file": null, "roots": "121"}),
        json!({"grid_bits": 125}),
        json!({"grid_bits": 4_000_000_000u32}),
        json!({"re": [sides[0], sides[0]]}),
        json!({"re": [sides[1], sides[1]]}),
        json!({"im": ["0", "1"]}),
        json!({"file": null, "im": ["1", "0"]}),
    ];
    for edit in edits {
        lab.write("strip.json", &genuine);
        lab.rewrite("strip.json", "alice", |report| {
            let fields = report["rectangles"][0].as_object_mut().unwrap();
            fields.extend(edit.as_object().unwrap().clone());
        });
        lab.run(AUDIT).exits(1).says("rectangles[0] contradicts the entry");
    }
    for (field, value) in
        [("rectangles", json!([])), ("command", json!("combine")), ("version", json!(1))]
    {
        lab.write("strip.json", &genuine);
        lab.rewrite("strip.json", "alice", |report| report[field] = value);
        lab.run(AUDIT).exits(1).says("report refused");
    }
}

#[test]
fn shard_reports_have_their_strips_and_still_combine() {
    let lab = Lab::with_shards();
    let verify = "checker verify data --shard-reports reports --sign alice";
    lab.run(verify).exits(0);
    let run = lab.run(&format!("{verify} --strip")).exits(0).says("no shard report is reused");
    assert_eq!(run.stdout.matches("STRIP").count(), 3);
    assert_eq!(lab.report("reports/hyp08_2.json")["rectangles"][0]["file"], "0");
    lab.run("checker combine reports --allowed-signers signers")
        .exits(0)
        .says("COMPLETE")
        .says("of 3 reports are not carried over");
    lab.run(verify).exits(0).says("reusing 3 shard reports");
}

#[test]
fn a_verdict_that_rests_on_reports_says_so() {
    let lab = Lab::with_reports();
    let rests = |line: &str| lab.run(line).exits(0).stdout.contains("\n  attested: ");
    assert!(!rests("checker verify data"));
    assert!(rests("checker verify data --shard-reports reports --sign alice"));
    assert!(rests("checker combine reports --allowed-signers signers"));
    assert!(rests("checker audit reports/hyp08_0.json --allowed-signers signers"));
}
