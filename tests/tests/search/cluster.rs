//! `search slurm` against real Slurm. `make test-slurm` starts the cluster, whose arrays hold 4 tasks.

use crate::plans::{AWKWARD, slurm, slurm_apart, slurm_command};
use crate::{files, keygen, scratch, searched};
use mandelcert_tests::{Run, program_path, run};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::Command;

fn client(line: &str) -> String {
    assert!(
        std::env::var_os("MANDELCERT_TEST_CLUSTER").is_some(),
        "these tests are for `make test-slurm` only"
    );
    let mut words = line.split(' ');
    Run::of(Command::new(words.next().unwrap()).args(words)).exits(0).stdout
}

/// The numbers of the jobs that a run submitted.
fn jobs(run: &Run) -> Vec<&str> {
    run.stdout.lines().filter_map(|line| line.split_once(": job ")?.1.split(',').next()).collect()
}

#[test]
#[ignore = "needs Slurm"]
fn cluster_chain_survives_a_lost_task() {
    client("sinfo");
    let folder = scratch();
    let out = folder.path().join(AWKWARD);
    let flags = "--hyp 16 --shards 11 --partition test --time 5 --memory 256M";
    let held = slurm(folder.path(), AWKWARD, &format!("{flags} --sbatch=--hold --wait"));
    let held = held.exits(2).says("11 shards in 4 tasks").says("is held");
    let [array, combine] = jobs(&held)[..] else { panic!("{held:?}") };
    client(&format!("scancel {array}_0"));
    client(&format!("scontrol release {array} {combine}"));

    // That task had shards 0, 4 and 8.
    slurm(folder.path(), AWKWARD, &format!("{flags} --wait"))
        .exits(0)
        .says("3 shards in 3 tasks")
        .says("is proved complete");
    let audit = "checker audit reports/hyp16.json --allowed-signers slurm/hyp16/allowed_signers";
    run(&out, &format!("{audit} --data .")).exits(0).says("COMPLETE");
    let searched = searched("--hyp 16 --shards 11");
    assert!(files(&out.join("hyp")).into_values().eq(searched.into_values()));
    assert!(jobs(&slurm(folder.path(), AWKWARD, flags).exits(0)).is_empty());
}

#[test]
#[ignore = "needs Slurm"]
fn cluster_chain_of_jobs_signs_with_the_given_key() {
    client("sinfo");
    let folder = scratch();
    keygen(folder.path(), "key", "");
    slurm(folder.path(), "back\\slash%j", "--mis 4,6 --jobs 5 --sign key --wait")
        .exits(0)
        .says("5 commands in 4 tasks")
        .says("is proved complete");
    let out = folder.path().join("back\\slash%j");
    run(&out, "checker audit reports/mis04-06.json --allowed-signers ../key.signers --data .")
        .exits(0);
}

#[test]
#[ignore = "needs Slurm"]
fn cluster_node_proves_many_sets_in_its_own_scratch_whatever_the_variables() {
    client("sinfo");
    let (folder, local) = (scratch(), scratch());
    let flags =
        "--sets hyp:1..12,mis:3..6 --shards 2 --discard --whole-node --scratch-variable LOCAL";
    let mut command =
        slurm_command(folder.path(), "out", &format!("{flags} --partition test --wait"));
    command.env("LOCAL", local.path().join("node")).env("SQUEUE_STATES", "SUSPENDED");
    command.env("SBATCH_PARTITION", "absent").env("SBATCH_ARRAY_INX", "7-8");
    Run::of(&mut command).exits(0).says("ignoring SBATCH_").says("is proved complete");
    let out = folder.path().join("out");
    let audit = "checker audit report.json --allowed-signers slurm/sets/allowed_signers";
    run(&out, &format!("{audit} --sets hyp:1..12,mis:3..6")).exits(0);
    assert!(local.path().join("node").is_dir() && files(local.path()).is_empty());
    assert!(files(&out).keys().all(|path| path.extension().is_none_or(|end| end != "nset")));
    let mut logs = files(&out.join("slurm/sets/logs")).into_values().map(String::from_utf8);
    assert!(logs.any(|log| log.unwrap().contains("on 2 cores")));
}

#[test]
#[ignore = "needs Slurm"]
fn cluster_job_that_can_never_start_ends_the_wait_and_is_replaced() {
    client("sinfo");
    let folder = scratch();
    let flags = "--hyp 8 --partition short --wait --time";
    let said = slurm(folder.path(), "out", &format!("{flags} 60")).exits(2).stderr;
    // Which of the two Slurm gives depends on whether its scheduler has run.
    let reasons = ["never start (PartitionTimeLimit", "never start (PartitionConfig: more time"];
    assert!(reasons.iter().any(|reason| said.contains(reason)), "{said}");
    slurm(folder.path(), "out", &format!("{flags} 5")).exits(0).says("is proved complete");
    assert_eq!(client("squeue --noheader --partition=short"), "");
}

#[test]
#[ignore = "needs Slurm"]
fn cluster_short_partition_takes_the_default_time_and_tasks_need_no_environment() {
    client("sinfo");
    let folder = scratch();
    let mut command = slurm_apart(folder.path(), "--hyp 8 --partition short --wait");
    Run::of(command.env("SBATCH_EXPORT", "NONE"))
        .exits(0)
        .says("asking for --time=0:05:00 --mem=256M")
        .says("is proved complete");
}

#[test]
#[ignore = "needs Slurm"]
fn cluster_tasks_do_not_take_the_memory_of_a_parent_job() {
    client("sinfo");
    let folder = scratch();
    let flags = "--hyp 8 --whole-node --sbatch=--mem=0 --wait";
    let mut command = slurm_command(folder.path(), "out", flags);
    // This would be enough for only one thread.
    command.env("SLURM_JOB_ID", "99999").env("SLURM_MEM_PER_NODE", "22");
    Run::of(&mut command).exits(0).says("is proved complete");
    let logs = files(&folder.path().join("out/slurm/hyp08/logs"));
    assert!(logs.values().any(|log| String::from_utf8_lossy(log).contains("on 2 cores")));
}

/// Root sees every partition, so this runs as nobody.
#[test]
#[ignore = "needs Slurm"]
fn cluster_chain_in_a_hidden_partition_is_submitted_once() {
    client("sinfo");
    let folder = scratch();
    fs::set_permissions(folder.path(), fs::Permissions::from_mode(0o777)).unwrap();
    for name in ["search", "checker"] {
        fs::copy(program_path(name), folder.path().join(name)).unwrap();
    }
    let mut command = Command::new(folder.path().join("search"));
    command.args("slurm --hyp 8 --out out --partition hidden --sbatch=--begin=now+3600".split(' '));
    command.current_dir(&folder).uid(65534).gid(65534);
    let first = Run::of(&mut command).exits(0);
    Run::of(&mut command).exits(0).says("Nothing was submitted");
    client(&format!("scancel {}", jobs(&first).join(" ")));
}
