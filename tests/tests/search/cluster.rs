//! `search slurm` against real Slurm. `make test-slurm` starts the cluster, whose arrays hold 4 tasks.

use crate::plans::{AWKWARD, slurm};
use crate::{files, scratch, searched};
use mandelcert_tests::{Run, run};
use std::process::Command;

fn client(line: &str) -> String {
    assert!(
        std::env::var_os("MANDELCERT_TEST_CLUSTER").is_some(),
        "these tests are for `make test-slurm` only"
    );
    let mut words = line.split(' ');
    Run::of(Command::new(words.next().unwrap()).args(words)).exits(0).stdout
}

#[test]
#[ignore = "needs Slurm"]
fn cluster_chain_survives_a_killed_task() {
    let folder = scratch();
    let out = folder.path().join(AWKWARD);
    let flags = "--hyp 16 --jobs 11 --shards 5 --partition test --time 5 --memory 256M";
    // A job waits while a whole run holds this lock, which keeps the tasks alive until one is killed.
    std::fs::create_dir_all(out.join("hyp/16")).unwrap();
    let lock = std::fs::File::open(out.join("hyp/16")).unwrap();
    lock.lock().unwrap();
    client("sinfo");
    slurm(folder.path(), AWKWARD, flags).exits(0).says("11 commands in 4 tasks");
    slurm(folder.path(), AWKWARD, flags).exits(0).says("Nothing was submitted");

    let running = (0..600).find_map(|_| {
        std::thread::sleep(std::time::Duration::from_millis(100));
        client("squeue --noheader --states=RUNNING --format=%i")
            .lines()
            .find(|id| id.ends_with("_0"))
            .map(String::from)
    });
    client(&format!("scancel {}", running.expect("the first task starts")));
    while client("squeue --noheader --format=%i").lines().any(|id| id.ends_with("_0")) {
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
    drop(lock);

    // That task had jobs 0, 4 and 8.
    slurm(folder.path(), AWKWARD, &format!("{flags} --wait"))
        .exits(0)
        .says("3 commands in 3 tasks")
        .says("is proved complete");
    run(
        &out,
        "checker audit reports/hyp16.json --allowed-signers slurm/hyp16/allowed_signers --data .",
    )
    .exits(0)
    .says("COMPLETE");
    assert!(
        files(&out.join("hyp")).into_values().eq(searched("--hyp 16 --shards 5").into_values())
    );
    assert!(files(&out.join("slurm/hyp16/logs")).values().any(|log| log.starts_with(b"COMPLETE")));
    assert!(!slurm(folder.path(), AWKWARD, flags).exits(0).stdout.contains(": job "));
}

#[test]
#[ignore = "needs Slurm"]
fn cluster_chain_of_one_shard_signs_with_the_given_key() {
    let folder = scratch();
    client(&format!("ssh-keygen -q -t ed25519 -N  -f {}/key", folder.path().display()));
    slurm(folder.path(), "back\\slash%j", "--mis 4,6 --sign key --wait")
        .exits(0)
        .says("is proved complete");
    let key = std::fs::read_to_string(folder.path().join("key.pub")).unwrap();
    let out = folder.path().join("back\\slash%j");
    std::fs::write(out.join("signers"), format!("me {key}")).unwrap();
    run(&out, "checker audit reports/mis04-06.json --allowed-signers signers --data .").exits(0);
}
