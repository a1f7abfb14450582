//! `search slurm` without a cluster: its scripts and its plain commands.

use crate::{flip_a_bit, keygen, scratch, some_shards};
use mandelcert_tests::{Run, program, program_path, run};
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

/// A folder's name that a shell or Slurm would misread.
pub const AWKWARD: &str = "it's \"a\" $(touch x) `b` 100%j; c";

pub fn slurm_command(folder: &Path, out: &str, flags: &str) -> Command {
    let mut search = program("search");
    // Slurm's commands would otherwise ask the site's cluster, or look for one in the DNS.
    if std::env::var_os("MANDELCERT_TEST_CLUSTER").is_none() {
        search.env("SLURM_CONF", "/dev/null");
    }
    search.args(["slurm", "--out", out]).args(flags.split(' ')).current_dir(folder);
    search
}

pub fn slurm(folder: &Path, out: &str, flags: &str) -> Run {
    Run::of(&mut slurm_command(folder, out, flags))
}

/// Runs what `--commands` prints.
fn carry_out(folder: &Path, flags: &str) -> String {
    let plan = slurm(folder, "out", flags).exits(0).stdout;
    Run::of(Command::new("sh").args(["-ec", &plan])).exits(0);
    plan
}

#[test]
fn the_stages_of_the_first_release_still_prove_a_claim() {
    for (claim, report, lines) in [
        ("--hyp 12 --shards 3", "reports/hyp12.json", [3, 0, 0, 3, 1]),
        ("--sets hyp:4..5,mis:4 --discard", "report.json", [0, 0, 0, 4, 1]),
    ] {
        let folder = scratch();
        keygen(folder.path(), "key", "");
        let plan =
            |stage| carry_out(folder.path(), &format!("{claim} --sign key --commands {stage}"));
        let stages = ["search", "parts", "merge", "verify", "combine"];
        assert_eq!(stages.map(|stage| plan(stage).lines().count()), lines);
        run(folder.path(), &format!("checker audit out/{report} --allowed-signers key.signers"))
            .exits(0);
        assert_eq!(stages.map(plan), [""; 5]);
    }
}

#[test]
fn nothing_is_called_proved_without_an_audit_of_what_is_there() {
    let folder = scratch();
    let (out, flags) = (folder.path().join("out"), "--hyp 12 --shards 3");
    let damages: [&dyn Fn(); 5] = [
        &|| (),
        &|| flip_a_bit(&out.join("hyp/12/hyp12_1.nset"), 200),
        &|| fs::write(out.join("reports/hyp12.json.sig"), "no signature").unwrap(),
        &|| flip_a_bit(&out.join("reports/hyp12/hyp12_2.json.sig"), 200),
        &|| fs::remove_file(out.join("hyp/12/hyp12_0.cert")).unwrap(),
    ];
    for damage in damages {
        damage();
        let said =
            slurm(folder.path(), "out", &format!("{flags} --dry-run")).exits(0).says("sbatch");
        assert!(!said.stdout.contains("proved"), "{said:?}");
        carry_out(folder.path(), &format!("{flags} --commands"));
        slurm(folder.path(), "out", &format!("{flags} --dry-run")).exits(0).says("proved complete");
    }
}

#[test]
fn the_plain_commands_prove_a_set_and_then_nothing_is_left() {
    let folder = scratch();
    let flags = "--mis 3,9 --jobs 5 --shards 3 --commands";
    let first = slurm(folder.path(), AWKWARD, &format!("{flags} search")).exits(0).stdout;
    assert_eq!(first.lines().count(), 5);
    Run::of(Command::new("sh").args(["-c", first.lines().nth(2).unwrap()])).exits(0);

    let plan = slurm(folder.path(), AWKWARD, flags).exits(0).stdout;
    assert_eq!(plan.matches(" --index ").count(), 4);
    Run::of(Command::new("sh").args(["-ec", &plan]).current_dir(&folder)).exits(0).says("COMPLETE");
    assert_eq!(slurm(folder.path(), AWKWARD, flags).exits(0).stdout, "");
    assert!(!folder.path().join("x").exists());

    let out = folder.path().join(AWKWARD);
    let audit = "checker audit reports/mis03-09.json --allowed-signers slurm/mis03-09/allowed_signers --data .";
    run(&out, audit).exits(0);
    fs::remove_file(out.join("reports/mis03-09/mis03-09_1.json.sig")).unwrap();
    let rest = slurm(folder.path(), AWKWARD, flags).exits(0).says("--only mis03-09_1").stdout;
    assert_eq!(rest.lines().filter(|line| !line.starts_with('#')).count(), 2);
}

#[test]
fn the_stage_search_takes_a_damaged_shard_for_one_that_is_left() {
    let folder = scratch();
    some_shards(folder.path(), "--hyp 12 --of 3", 0..3);
    fs::write(folder.path().join("hyp/12/hyp12_1.nset"), "").unwrap();
    let plan = slurm(folder.path(), ".", "--hyp 12 --commands search").exits(0).says("--index 1");
    assert_eq!(plan.stdout.lines().count(), 1);
}

#[test]
fn a_submission_that_has_waited_looks_again() {
    let folder = scratch();
    let scripts = folder.path().join("slurm/hyp12");
    fs::create_dir_all(&scripts).unwrap();
    let lock = fs::File::open(&scripts).unwrap();
    lock.lock().unwrap();
    let mut search = slurm_command(folder.path(), ".", "--hyp 12 --dry-run");
    let mut child = search.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.contains("waiting for another search")));
    some_shards(folder.path(), "--hyp 12 --of 3", [0]);
    lock.unlock().unwrap();
    assert!(child.wait().unwrap().success());
    let list = fs::read_to_string(scripts.join("prove.txt")).unwrap();
    assert_eq!(list, "hyp12_0\nhyp12_1\nhyp12_2\n");
}

#[test]
fn a_dry_run_writes_scripts_within_the_cap() {
    let folder = scratch();
    let flags = "--hyp 34 --dry-run --partition long --account a1 --time 4:00:00 --memory 2G --max-queued 50";
    slurm(folder.path(), "out", flags).exits(0).says("--dependency=afterok:");
    let mut tasks = 0;
    for stage in ["prove", "combine"] {
        let script =
            fs::read_to_string(folder.path().join(format!("out/slurm/hyp34/{stage}.sh"))).unwrap();
        for option in ["partition=long", "account=a1", "time=4:00:00", "mem=2048M"] {
            assert!(script.contains(&format!("#SBATCH --{option}\n")), "{script}");
        }
        let last = script.lines().find_map(|line| line.strip_prefix("#SBATCH --array=0-"));
        tasks += last.map_or(1, |last| last.parse::<u32>().unwrap() + 1);
    }
    assert_eq!(tasks, 50);
}

/// `search slurm`, with `search` in a folder of its own and `checker` on the `PATH`.
pub fn slurm_apart(folder: &Path, flags: &str) -> Command {
    let tools = folder.join("the tools");
    fs::create_dir(&tools).unwrap();
    std::os::unix::fs::symlink(program_path("checker"), tools.join("checker")).unwrap();
    Run::of(Command::new("cp").arg(program_path("search")).arg(folder)).exits(0);
    let (mut command, usual) =
        (Command::new(folder.join("search")), slurm_command(folder, "out", flags));
    command
        .args(usual.get_args())
        .envs(usual.get_envs().filter_map(|(name, value)| Some((name, value?))));
    let path = format!("{}:{}", tools.display(), std::env::var("PATH").unwrap());
    command.env("PATH", path).current_dir(folder);
    command
}

#[test]
fn a_task_with_no_environment_finds_the_checker() {
    let folder = scratch();
    Run::of(&mut slurm_apart(folder.path(), "--hyp 8 --dry-run")).exits(0);
    for stage in ["prove", "combine"] {
        let mut task = Command::new("/bin/bash");
        task.arg(folder.path().join(format!("out/slurm/hyp08/{stage}.sh")));
        Run::of(task.env_clear().env("SLURM_ARRAY_TASK_ID", "0")).exits(0);
    }
    assert!(folder.path().join("out/reports/hyp08.json.sig").exists());
}

#[test]
fn a_task_takes_three_quarters_of_its_memory_or_what_the_node_has() {
    let folder = scratch();
    slurm(folder.path(), "out", "--hyp 8 --dry-run --whole-node --sbatch=--mem=0").exits(0);
    let script = fs::read_to_string(folder.path().join("out/slurm/hyp08/prove.sh")).unwrap();
    for (variable, value, flags) in [
        ("SLURM_MEM_PER_NODE", "1000", "--threads 4 --memory 750M --only"),
        ("SLURM_MEM_PER_CPU", "1000", "--threads 4 --memory 3000M --only"),
        ("SLURM_MEM_PER_NODE", "0", "--threads 4 --only"),
        ("SLURM_JOB_ID", "1", "--threads 4 --only"),
    ] {
        let mut task = Command::new("/bin/bash");
        task.args(["-c", &script.replace("\nexec ", "\necho ")]).env_clear();
        task.envs([("SLURM_ARRAY_TASK_ID", "0"), ("SLURM_CPUS_ON_NODE", "4"), (variable, value)]);
        Run::of(&mut task).exits(0).says(flags);
    }
}

#[test]
fn text_that_cannot_stay_text_is_refused() {
    let folder = scratch();
    slurm(folder.path(), "out", "--hyp 5 --dry-run --partition a\nrm")
        .exits(2)
        .says("only letters");
    slurm(folder.path(), "a\nb", "--hyp 5 --dry-run").exits(2).says("control characters");
}

#[test]
fn a_key_that_a_batch_job_cannot_use_is_refused_at_once() {
    let folder = scratch();
    keygen(folder.path(), "key", "secret");
    slurm(folder.path(), "out", "--hyp 5 --dry-run --sign key")
        .exits(2)
        .says("without a passphrase");
    slurm(folder.path(), "out", "--hyp 5 --dry-run --sign absent").exits(2).says("absent");
}
