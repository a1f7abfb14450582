//! Whatever stops a search, running it again redoes only what was lost and gives the same bytes.

use crate::{assert_as_searched, drop_a_point, flip_a_bit, job_file, scratch, some_jobs};
use mandelcert_tests::{Run, program, program_path, run};
use serde_json::{Value, json};
use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

#[test]
fn it_survives_being_killed_at_any_moment() {
    let folder = scratch();
    let line = "run --hyp 18 --shards 3 --out .";
    // Each life is a little longer, until one is long enough.
    for life in 0.. {
        let mut command = program("search");
        command
            .args(line.split(' '))
            .current_dir(&folder)
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        std::thread::sleep(Duration::from_millis(3 * life));
        child.kill().unwrap();
        if let Some(status) = child.wait().unwrap().code() {
            assert_eq!(status, 0);
            break;
        }
    }
    assert_as_searched(folder.path(), "--hyp 18 --shards 3");
}

#[test]
fn a_write_that_fails_leaves_the_jobs_and_no_shard() {
    let folder = scratch();
    some_jobs(folder.path(), 0..8);
    // A limit on the size of files stands in for a full disk: the jobs fit, and the shard does not.
    let script = "trap '' XFSZ; ulimit -f 100 && exec \"$0\" run --hyp 14 --jobs 8 --out .";
    let mut command = Command::new("sh");
    command.args(["-c", script]).arg(program_path("search")).current_dir(&folder);
    Run::of(&mut command).exits(2).says("hyp14.nset");
    assert_eq!(fs::read_dir(folder.path().join("hyp/14")).unwrap().count(), 0);
    run(folder.path(), "search run --hyp 14 --out .").exits(0).says("8 of 8 jobs are already done");
    assert_as_searched(folder.path(), "--hyp 14");
}

#[test]
fn damaged_and_missing_jobs_are_shown_and_redone() {
    for command in ["run", "merge"] {
        let folder = scratch();
        some_jobs(folder.path(), [0, 1, 2, 3, 4, 7]);
        flip_a_bit(&job_file(folder.path(), 1), 3000);
        flip_a_bit(&job_file(folder.path(), 2).with_extension("cert"), 205);
        fs::write(job_file(folder.path(), 3), "nset v01").unwrap();
        fs::write(job_file(folder.path(), 4).with_extension("json"), "{").unwrap();

        run(folder.path(), "search status .")
            .exits(1)
            .says("missing: 5-6")
            .says("hyp14_job1.nset")
            .says("time left");
        let status: Value =
            serde_json::from_str(&run(folder.path(), "search status . --json").exits(1).stdout)
                .unwrap();
        let jobs = &status["sets"][0]["jobs"][0];
        assert_eq!([&jobs["done"], &jobs["missing_ranges"]], [&json!(3), &json!([[5, 6]])]);
        let damaged: Vec<_> =
            jobs["damaged"].as_array().unwrap().iter().map(|job| &job["index"]).collect();
        assert_eq!(damaged, [1, 2, 3]);
        assert!(jobs["core_seconds_left"].as_f64().unwrap() > 0.0);

        let said = if command == "run" {
            "3 of 8 jobs are already done"
        } else {
            "5 of 8 jobs are missing or damaged"
        };
        run(folder.path(), &format!("search {command} --hyp 14 --out .")).exits(0).says(said);
        assert_as_searched(folder.path(), "--hyp 14");
        run(folder.path(), "search status .").exits(0).says("all roots found");
    }
}

#[test]
fn a_shard_damaged_before_the_jobs_go_is_merged_again() {
    let folder = scratch();
    some_jobs(folder.path(), 0..8);
    run(folder.path(), "search merge --hyp 14 --shards 2 --part 0 --parts 1 --out .").exits(0);
    flip_a_bit(&folder.path().join("hyp/14/hyp14_1.nset"), 5000);
    run(folder.path(), "search merge --hyp 14 --out .").exits(0);
    assert_as_searched(folder.path(), "--hyp 14 --shards 2");
}

#[test]
fn a_finished_set_is_left_alone_and_a_damaged_one_is_found_again() {
    let folder = scratch();
    let (line, shard) = ("search run --hyp 12 --out .", folder.path().join("hyp/12/hyp12.nset"));
    run(folder.path(), line).exits(0);
    let written = shard.metadata().unwrap().modified().unwrap();
    run(folder.path(), line).exits(0);
    assert_eq!(shard.metadata().unwrap().modified().unwrap(), written);
    flip_a_bit(&shard, 5000);
    run(folder.path(), "search status .").exits(1).says("Hyp(12) has damaged shards");
    run(folder.path(), "search status . --quick").exits(0).says("only headers were read");
    run(folder.path(), line).exits(0);
    assert_as_searched(folder.path(), "--hyp 12");
}

#[test]
fn status_names_what_is_amiss() {
    let folder = scratch();
    let path = |name: &str| folder.path().join(name);
    let status = || run(folder.path(), "search status .");
    run(folder.path(), "search run --hyp 7 --out .").exits(0);
    run(folder.path(), "search run --hyp 8 --out .").exits(0);
    status().exits(0).says("all roots found, not proved");

    fs::rename(path("hyp/07/hyp07.nset"), path("hyp/07/hyp07.nset.part")).unwrap();
    status().exits(1).says("Hyp(7) lacks shards").says("no shard: ./hyp/07/hyp07.nset.part");
    run(folder.path(), "search run --hyp 7 --out .").exits(0).says("hyp07.nset.part: passed over");
    drop_a_point(&path("hyp/07/hyp07.nset"));
    status().exits(1).says("Hyp(7) has the wrong number of roots");

    fs::rename(path("hyp/07"), path("hyp/7")).unwrap();
    status().exits(0).says("hyp/7: passed over");
    std::os::unix::fs::symlink("nowhere", path("hyp/07")).unwrap();
    status().exits(1).says("Hyp(7) lacks shards");
}
