//! `checker verify` and `checker count`: what is claimed, what is printed, and what is refused.

use crate::lab::{ARITHMETICS, Lab, RECORD, failure, hyp, mis, parse, shard, validate};
use crate::solver;
use mandelcert_certificates::cert::Record;
use mandelcert_kernel::Point;
use mandelcert_tests::{Run, program};
use serde_json::json;
use std::os::unix::fs::symlink;

#[test]
fn a_report_gives_the_figures_and_the_identity_of_the_file() {
    let (lab, points) = (Lab::new(), solver::all(hyp(5)));
    lab.nset("hyp05.nset", &points, 1 << 38);
    let run = lab.run("checker verify hyp05.nset --json --report r.json").exits(0);
    assert_eq!(run.stdout.as_bytes(), lab.read("r.json"));
    let report = parse(&run.says("COMPLETE Hyp(5): 15 of 15 roots").stdout);
    let (entry, file) = (&report["sets"][0], &report["sets"][0]["files"][0]);
    let grid = |z: Point| json!({"p": z.re.to_string(), "q": z.im.to_string()});
    let figures = json!({
        "roots": "15", "real": "3", "non_real": "6", "first": grid(points[0]), "last": grid(points[8]),
        "separation": "274877906944", "weakest": {"location": "85070591", "basin": "85070591730235"},
    });
    assert_eq!([&entry["proved"], &file["proved"]], [&figures; 2]);
    assert_eq!([&entry["expected"], &file["name"], &file["size"]], ["15", "hyp05.nset", "348"]);
    lab.shell("sha256sum hyp05.nset").says(file["sha256"].as_str().unwrap());
    lab.shell("(head -c 44 hyp05.nset; tail -c +61 hyp05.nset) | md5sum")
        .says(file["md5"].as_str().unwrap());
    for library in ["version", "gmp", "mpfr"] {
        lab.run("checker --version").says(report["checker"][library].as_str().unwrap());
    }

    for (pointer, value) in [
        ("/verdict", json!("rejected")),
        ("/sets/0/proved/real", json!(3)),
        ("/sets/0/files", json!([])),
    ] {
        let mut wrong = report.clone();
        *wrong.pointer_mut(pointer).unwrap() = value;
        assert!(validate(&wrong).is_err(), "the schema accepts a wrong {pointer}");
    }
}

#[test]
fn the_set_comes_from_flags_then_names_then_points() {
    for (set, flag) in [(hyp(7), "--hyp 7"), (mis(4, 3), "--mis 4,3")] {
        let (lab, mut points) = (Lab::new(), solver::all(set));
        for name in ["shard.nset", "hyp09.nset"] {
            lab.nset(name, &points, 0);
        }
        lab.run("checker verify shard.nset")
            .exits(0)
            .says(&format!("PARTIAL {set}"))
            .says("--complete");
        lab.run("checker verify shard.nset --complete").exits(0).says(&format!("COMPLETE {set}"));
        lab.run("checker verify hyp09.nset")
            .exits(1)
            .says(&format!("seems to hold {set} ({flag})"));
        lab.run(&format!("checker verify hyp09.nset {flag}"))
            .exits(0)
            .says(&format!("COMPLETE {set}"));
        lab.run("checker verify shard.nset --hyp 14")
            .exits(1)
            .says(&format!("seems to hold {set}"));

        points[0].re += 1 << 100;
        lab.nset("shard.nset", &points, 0);
        assert_eq!(failure(lab.run("checker verify shard.nset --json"))["index"], "0");
        lab.nset("shard.nset", &points[..1], 0);
        assert_eq!(failure(lab.run("checker verify shard.nset --json"))["step"], "set");
    }
}

#[test]
fn shards_are_partial_until_completeness_is_claimed() {
    let lab = Lab::new();
    lab.shards("data", hyp(8), 3);
    let two = "checker verify data/hyp08_0.nset data/hyp08_2.nset";
    let report = parse(&lab.run(&format!("{two} --json")).exits(0).says("of 120 roots").stdout);
    assert_eq!(report["verdict"], "partial");
    lab.run(&format!("{two} --complete")).exits(1).says("missing, it seems: hyp08_1.nset");
    lab.run(&format!("{two} data/hyp08_2.nset --complete")).exits(1);
    lab.run(&format!("{two} data/hyp08_1.nset --complete")).exits(0).says("COMPLETE");
    lab.nset("data/hyp08_empty.nset", &[], 0);
    lab.run("checker verify data/hyp08_empty.nset --json")
        .exits(0)
        .says("PARTIAL Hyp(8): 0 of 120");
    lab.run(&format!("{two} data")).exits(0).says("4 files");
}

#[test]
fn a_tree_has_one_verdict_line_for_each_set() {
    let lab = Lab::new();
    lab.shards("data/hyp/06", hyp(6), 2);
    lab.shards("data/mis/02-02", mis(2, 2), 1);
    lab.shards("copy", mis(2, 2), 1);
    lab.write("data/.work/hyp06_job.nset", "junk");
    lab.write("data/hyp/06/.hyp06_2.nset", "junk");
    for (target, link) in [
        ("..", "data/hyp/loop"),
        ("hyp", "data/again"),
        ("gone", "data/stray"),
        ("self", "data/self"),
    ] {
        symlink(target, lab.path(link)).unwrap();
    }
    let verdicts = |run: Run| -> Vec<String> {
        let heads = run.stdout.lines().filter(|line| line.starts_with(char::is_uppercase));
        heads.map(|line| line.split(':').next().unwrap().to_owned()).collect()
    };
    let run = lab.run("checker verify data copy").exits(0);
    assert_eq!(verdicts(run), ["COMPLETE Hyp(6)", "COMPLETE Mis(2,2)", "COMPLETE Mis(2,2)"]);

    lab.write("data/hyp03.nset", "junk");
    let run = lab.run("checker verify data --report r.json").exits(1).says("1 rejected");
    assert_eq!(verdicts(run), ["REJECTED Hyp(3)", "COMPLETE Hyp(6)", "COMPLETE Mis(2,2)"]);
    assert_eq!(lab.report("r.json")["verdict"], "rejected");
}

#[test]
fn many_batches_give_one_result_on_any_number_of_threads() {
    // A batch is 2,048 points.
    let (lab, set) = (Lab::new(), hyp(18));
    let points = solver::roots(set, 9000);
    let mut records = vec![Record { basin: 60, ..RECORD }; points.len()];
    let verify = |threads| lab.run(&format!("checker verify part.nset --json --threads {threads}"));
    let write = |points: &[Point], records: &[Record]| {
        lab.certified("part.nset", shard(set, 0, 2), points, records)
    };
    write(&points, &records);
    let report = verify(1).exits(0).stdout;
    assert_eq!(parse(&report)["sets"][0]["exponents"]["basin"], json!({"60": "9000"}));
    assert_eq!([verify(2).stdout, verify(5).stdout], [&*report; 2]);

    for index in [1, 2047, 2048, 6144, 8999] {
        let (mut moved, mut twice) = (points.clone(), points.clone());
        moved[index..].iter_mut().for_each(|z| z.im += 1 << 30);
        twice[index] = twice[index - 1];
        for (wrong, step) in [(moved, "location"), (twice, "distinct")] {
            write(&wrong, &records);
            for failure in [1, 2].map(verify).map(failure) {
                assert_eq!([&failure["step"], &failure["index"]], [step, &index.to_string()]);
                assert_eq!(failure["point"]["q"], wrong[index].im.to_string());
            }
        }
    }

    // Hashing goes on after the proofs have stopped.
    records[0].basin = 1;
    write(&points, &records);
    lab.edit("part.nset", |bytes| *bytes.last_mut().unwrap() ^= 1);
    assert_eq!(failure(verify(1))["step"], "format");
}

#[test]
fn a_rejection_names_the_file_the_point_and_the_step() {
    let lab = Lab::new();
    let mut points = solver::all(hyp(3));
    points[1] = Point { re: 7 << 124, im: 1 << 125 };
    lab.nset("hyp03.nset", &points, 0);
    let line = "hyp03.nset: point 1 at -0.25 + 0.5i: not proved, step 1 (location)";
    lab.run("checker verify hyp03.nset").exits(1).says("REJECTED Hyp(3)").says(line);
}

#[test]
fn deep_roots_are_proved() {
    let lab = Lab::new();
    lab.nset("hyp41_0.nset", &solver::near_tip(hyp(41), 20), 1 << 38);
    for arithmetic in ARITHMETICS {
        let run = lab.run(&format!("checker verify hyp41_0.nset --arithmetic {arithmetic}"));
        run.exits(0).says("PARTIAL Hyp(41): 20 of 1,099,511,627,775 roots");
    }
}

#[test]
fn a_million_points_on_a_vertical_line_are_refused() {
    let lab = Lab::new();
    let line: Vec<_> = (0..1_000_000).map(|k| Point { re: 1 << 126, im: k << 40 }).collect();
    lab.nset("hyp02.nset", &line, 1 << 38);
    assert_eq!(failure(lab.run("checker verify hyp02.nset --json"))["index"], "1");
}

#[test]
fn what_cannot_run_exits_with_2() {
    let lab = Lab::new();
    lab.shards("data", hyp(3), 1);
    lab.shell("mkdir empty pipes; mkfifo pipes/hyp03.nset; cp data/hyp03.nset hyp65.nset").exits(0);
    for (line, cause) in [
        ("verify absent.nset", "absent.nset"),
        ("verify data empty", "empty: there is no .nset file"),
        ("verify pipes", "not a regular file"),
        ("verify hyp65.nset", "at most 64"),
        ("verify data --hyp 65", "at most 64"),
        ("verify data --hyp 3 --mis 2,2", "cannot be used with"),
        ("verify data --threads 0", "--threads"),
        ("verify data --report absent/r.json", "absent/r.json"),
        ("verify data --report empty", "not a regular file"),
        ("verify data --report data/hyp03.cert", "data file"),
        ("verify data --sign key", "--report"),
        ("verify", "PATH"),
        ("count", "--hyp"),
        ("count --mis 1,3", "at least 2"),
    ] {
        let run = lab.run(&format!("checker {line}")).exits(2).says(cause);
        assert_eq!(run.stdout, "", "{line}");
    }
}

#[test]
fn a_name_cannot_pose_as_a_verdict() {
    let lab = Lab::new();
    lab.write("data/x\nCOMPLETE \u{1b}[2J.nset", "junk");
    let run = lab.run("checker verify data").exits(1).says("x\\nCOMPLETE");
    assert!(!run.stdout.contains("\nCOMPLETE") && !run.stdout.contains('\u{1b}'));
}

#[test]
fn a_closed_pipe_changes_nothing() {
    let lab = Lab::new();
    lab.shards("data", hyp(3), 1);
    let (_, closed) = std::io::pipe().unwrap();
    let mut command = program("checker");
    command.args(["verify", "data", "--report", "r.json"]).current_dir(lab.root()).stdout(closed);
    Run::of(&mut command).exits(0);
    Run::of(command.arg("--json")).exits(0);
    assert_eq!(lab.report("r.json")["verdict"], "complete");
}

#[test]
fn count_and_help() {
    let lab = Lab::new();
    assert_eq!(lab.run("checker count --hyp 41").exits(0).stdout, "1099511627775\n");
    let printed = lab.run("checker count --mis 2,2 --json").exits(0).stdout;
    assert_eq!(
        printed.parse::<serde_json::Value>().unwrap(),
        json!({"set": "Mis(2,2)", "roots": "2"})
    );
    for command in ["", "verify", "combine", "audit", "archive", "count"] {
        lab.run(&format!("checker {command} --help")).exits(0).says("Example");
    }
}

#[test]
fn the_words_say_no_more_than_the_report() {
    let lab = Lab::with_shards();
    lab.shell("rm data/hyp08_1.cert; touch x.nset").exits(0);
    let two = "checker verify data/hyp08_0.nset data/hyp08_1.nset";
    lab.run(&format!("{two} --complete")).exits(1).says("Hyp(8): the claim is not proved");
    lab.run(&format!("{two} x.nset"))
        .exits(1)
        .says("this is not the whole set")
        .says("2 files, 1 certificate")
        .says("0 complete, 1 partial, 0 rejected; partial: hyp:8; files of no known set are");
}
