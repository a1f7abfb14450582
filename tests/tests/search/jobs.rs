//! Jobs on their own, their merge, and the repair.

use crate::{assert_as_searched, drop_a_point, files, job_file, scratch, some_jobs};
use mandelcert_tests::{Run, program, program_path, run};
use std::process::Command;

#[test]
fn jobs_of_huge_sets_verify_as_shards() {
    for (set, jobs) in [("--hyp 41", 1u64 << 24), ("--mis 3,32", 1 << 20), ("--hyp 47", 1 << 36)] {
        for index in [0, jobs / 7 * 3, jobs - 1] {
            let folder = scratch();
            run(folder.path(), &format!("search job {set} --index {index} --of {jobs} --out ."))
                .exits(0);
            let mut names = files(folder.path()).into_keys();
            let name = names.find(|name| name.extension().unwrap() == "nset").unwrap();
            run(folder.path(), &format!("checker verify {}", name.display()))
                .exits(0)
                .says("PARTIAL");
        }
    }
}

#[test]
fn a_merge_in_parts_gives_the_same_shards() {
    let folder = scratch();
    some_jobs(folder.path(), 0..8);
    for part in [2, 0] {
        run(
            folder.path(),
            &format!("search merge --hyp 14 --shards 7 --part {part} --parts 3 --out ."),
        )
        .exits(0);
    }
    assert!(job_file(folder.path(), 0).exists(), "a part removes no job");
    run(folder.path(), "search status .").exits(0).says("5 of 7 done").says("missing: 2-3");
    run(folder.path(), "search merge --hyp 14 --out .").exits(0);
    assert_as_searched(folder.path(), "--hyp 14 --shards 7");
}

#[test]
fn a_merge_takes_more_files_than_it_may_open() {
    let folder = scratch();
    for job in 0..40 {
        run(folder.path(), &format!("search job --hyp 14 --index {job} --of 40 --out .")).exits(0);
    }
    let script = "ulimit -n 24 && exec \"$0\" merge --hyp 14 --threads 2 --out .";
    Run::of(
        Command::new("sh").args(["-c", script]).arg(program_path("search")).current_dir(&folder),
    )
    .exits(0);
    assert_as_searched(folder.path(), "--hyp 14");
}

#[test]
fn twin_processes_do_no_harm() {
    for line in ["job --hyp 17 --index 1 --of 2 --out .", "run --hyp 17 --jobs 2 --out ."] {
        let folder = scratch();
        std::thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| {
                    Run::of(program("search").args(line.split(' ')).current_dir(&folder)).exits(0)
                });
            }
        });
        run(folder.path(), "search run --hyp 17 --out .").exits(0);
        run(folder.path(), "search job --hyp 17 --index 1 --of 2 --out .")
            .exits(0)
            .says("already complete");
        assert_as_searched(folder.path(), "--hyp 17");
    }
}

#[test]
fn work_of_another_set_or_split_is_never_mixed_in() {
    let folder = scratch();
    some_jobs(folder.path(), 0..7);
    run(folder.path(), "search job --hyp 14 --index 3 --of 4 --out .").exits(0);
    run(folder.path(), "search job --hyp 13 --index 7 --of 8 --out .").exits(0);
    run(folder.path(), "search merge --hyp 14 --out .").exits(2).says("choose one with --jobs");
    for extension in ["nset", "cert"] {
        let foreign = folder.path().join("jobs/hyp13_of_8/hyp13_job7").with_extension(extension);
        std::fs::copy(foreign, job_file(folder.path(), 7).with_extension(extension)).unwrap();
    }
    run(folder.path(), "search merge --hyp 14 --jobs 8 --out .")
        .exits(0)
        .says("part 7 of 8 of Hyp(13)")
        .says("hyp14_of_8: removed the jobs")
        .says("hyp14_of_4: kept these jobs");
    std::fs::remove_dir_all(folder.path().join("jobs/hyp14_of_4")).expect("the other plan's stay");

    std::fs::remove_dir_all(folder.path().join("jobs/hyp13_of_8"))
        .expect("the other set's jobs stay");
    assert_as_searched(folder.path(), "--hyp 14");
}

#[test]
fn a_merge_started_too_early_says_so() {
    let folder = scratch();
    run(folder.path(), "search job --hyp 14 --index 0 --of 40 --out .").exits(0);
    run(folder.path(), "search merge --hyp 14 --out .").exits(1).says("39 of 40 jobs are missing");
    assert!(!folder.path().join("hyp/14/hyp14.nset").exists());
}

#[test]
fn only_the_shard_that_a_short_job_reaches_is_repaired() {
    let folder = scratch();
    run(folder.path(), "search job --hyp 14 --index 0 --of 8 --starve 1 --out .").exits(0);
    some_jobs(folder.path(), 0..8);
    let merge = run(folder.path(), "search merge --hyp 14 --shards 3 --out .").exits(0);
    assert_eq!(merge.stderr.matches("finding them by counts").count(), 1);
    merge.says("hyp14_2: ");
    assert_as_searched(folder.path(), "--hyp 14 --shards 3");
}

#[test]
fn a_root_lost_without_a_trace_is_found_too() {
    let folder = scratch();
    some_jobs(folder.path(), 0..8);
    drop_a_point(&job_file(folder.path(), 7));
    run(folder.path(), "search merge --hyp 14 --out .")
        .exits(0)
        .says("1 of 8,127 roots are missing");
    assert_as_searched(folder.path(), "--hyp 14");
}

#[test]
fn millions_of_jobs_cost_nothing() {
    let folder = scratch();
    run(folder.path(), "search run --hyp 12 --jobs 4000000 --out a").exits(0).says("no effect");
    run(folder.path(), "search job --hyp 12 --index 3999999 --of 4000000 --out b").exits(0);
    run(folder.path(), "search merge --hyp 12 --out b").exits(1).says("3,999,999 of 4,000,000");
    run(folder.path(), "search run --hyp 12 --out b").exits(0).says("1 of 4,000,000 jobs");
    assert_as_searched(&folder.path().join("b"), "--hyp 12");
}

#[test]
fn jobs_of_the_full_polynomial_fit_with_searched_rays() {
    let folder = scratch();
    for job in [0, 2, 3, 6] {
        let line = format!("search job --mis 4,11 --polynomial full --index {job} --of 7 --out .");
        run(folder.path(), &line).exits(0);
    }
    run(folder.path(), "search merge --mis 4,11 --shards 3 --out .").exits(0).says("3 of 7 jobs");
    assert_as_searched(folder.path(), "--mis 4,11 --shards 3");
}
