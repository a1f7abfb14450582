//! `search slurm` against stand-ins for Slurm's commands, which give the replies of sites that the
//! private cluster cannot play. No job runs.

use crate::plans::slurm_command;
use crate::scratch;
use mandelcert_tests::{Run, run};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use tempfile::TempDir;

/// The file `queue` has a line for each job: its number, its cluster or `-`, its tasks, its script.
const COMMANDS: [(&str, &str); 5] = [
    (
        "sinfo",
        r#"printf '%s\n' 'main* infinite 256000 64' 'brief 20:00 256000 64' 'small 1-00:00:00 1000 4'"#,
    ),
    ("scontrol", "echo 'MaxArraySize            = 1001'"),
    (
        "sbatch",
        r#"echo "$(wc -l <calls) ${to:--} $tasks ${*: -1}" >>queue
           echo "$(wc -l <calls)${to:+;$to}"; exit "${status:-0}""#,
    ),
    (
        "squeue",
        r#"while read -r id where _ script; do
             [[ $where == "$cluster" ]] || continue
             if [[ $* == *%o* ]]; then echo "$id $script"; else echo "$id ${reason:-Priority}"; fi
           done <queue"#,
    ),
    ("scancel", r#"sed -i "/^${*: -1} $cluster /d" queue"#),
];

const PROLOGUE: &str = r#"#!/bin/bash
cd "$(dirname "$0")"
echo "$(basename "$0") $*" >>calls
cluster=- tasks=1
for word; do
  [[ $word != --clusters=* ]] || cluster=${word#*=}
  [[ $word != --array=0-* ]] || tasks=$((${word#*0-} + 1))
done
"#;

struct Site(TempDir);

impl Site {
    /// Each quirk is a command, and shell code that it runs first.
    fn with(quirks: &[(&str, &str)]) -> Site {
        let site = Site(scratch());
        fs::write(site.0.path().join("queue"), "").unwrap();
        site.set(quirks);
        site
    }

    fn set(&self, quirks: &[(&str, &str)]) {
        for (name, body) in COMMANDS {
            let quirk = quirks.iter().find(|quirk| quirk.0 == name).map_or("", |quirk| quirk.1);
            let path = self.0.path().join(name);
            // A file that this process had open for writing might be busy when it is run.
            let text = format!("{PROLOGUE}{quirk}\n{body}\n");
            let mut shell = Command::new("sh");
            Run::of(shell.args(["-c", r#"printf %s "$1" >"$0""#]).arg(&path).arg(text)).exits(0);
            fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
        }
    }

    fn slurm(&self, flags: &str) -> Run {
        self.slurm_with(flags, &[])
    }

    fn slurm_with(&self, flags: &str, variables: &[(&str, &str)]) -> Run {
        Run::of(self.command(flags).envs(variables.iter().copied()))
    }

    fn command(&self, flags: &str) -> Command {
        let path = format!("{}:{}", self.0.path().display(), std::env::var("PATH").unwrap());
        let mut command = slurm_command(self.0.path(), "out", flags);
        command.env("PATH", path);
        command
    }

    /// The last call of `sbatch` for a stage.
    fn asked(&self, stage: &str) -> String {
        let script = format!("/{stage}.sh");
        self.lines("calls").into_iter().rfind(|call| call.ends_with(&script)).unwrap()
    }

    /// The time limit of the array.
    fn minutes(&self) -> u64 {
        let asked = self.asked("prove");
        let mut parts = asked.split_once("--time=").unwrap().1.split(':');
        let mut next = || parts.next().unwrap().parse::<u64>().unwrap();
        60 * next() + next()
    }

    fn lines(&self, file: &str) -> Vec<String> {
        fs::read_to_string(self.0.path().join(file)).unwrap().lines().map(String::from).collect()
    }

    /// The tasks of each job in the queue.
    fn queued(&self) -> Vec<u64> {
        self.lines("queue")
            .iter()
            .map(|job| job.split(' ').nth(2).unwrap().parse().unwrap())
            .collect()
    }
}

const SET: &str = "--hyp 16 --shards 40";
const TIME_OUT: &str = "echo 'error: Socket timed out on send/recv operation' >&2";

#[test]
fn the_paper_is_one_submission() {
    let site = Site::with(&[]);
    site.slurm("--sets paper --discard").exits(0).says("in 999 tasks");
    assert_eq!(site.queued(), [999, 1]);
    let tasks = site.lines("out/slurm/sets/prove.txt");
    let shards: Vec<_> = tasks.iter().flat_map(|task| task.split(' ')).collect();
    assert_eq!(shards.iter().filter(|shard| shard.starts_with("hyp41_")).count(), 16384);
    assert!(shards.contains(&"hyp01") && shards.contains(&"mis34-01_255"));
}

#[test]
fn a_job_on_another_cluster_is_followed_there() {
    let site = Site::with(&[("sbatch", "echo 'Budget left, in hours:'; echo 5000; to=west")]);
    site.slurm(SET).exits(0);
    assert!(site.asked("combine").contains("--clusters=west --dependency=afterok:3 "));
    site.slurm(SET).exits(0).says("Nothing was submitted");
    assert_eq!(site.queued(), [40, 1]);

    site.set(&[("squeue", "reason=QOSMaxWallDurationPerJobLimit")]);
    site.slurm(SET).exits(0).says("can never start");
    assert!(site.lines("queue").iter().all(|job| !job.contains(" west ")));
}

#[test]
fn the_wait_outlasts_a_time_out() {
    let looks = "n=$(grep -c ^squeue calls)";
    let quirk =
        format!("{looks}; if ((n == 2)); then {TIME_OUT}; exit 1; fi; ((n < 3)) || : >queue");
    let site = Site::with(&[("squeue", &quirk)]);
    // No job ran.
    site.slurm(&format!("{SET} --wait")).exits(1).says("asking again").says("did not finish");
}

#[test]
fn a_signal_takes_back_half_a_chain_and_leaves_a_whole_one() {
    let stop =
        |condition: &str| format!("if {condition}; then kill -TERM $PPID; exec sleep 600; fi");
    let stopped = |site: &Site, flags: &str| {
        let done = site.command(flags).output().unwrap();
        assert_eq!(done.status.signal(), Some(15), "{done:?}");
        assert!(String::from_utf8_lossy(&done.stderr).contains("stopped"), "{done:?}");
        site.queued()
    };
    let site = Site::with(&[("sbatch", &stop("[[ -s queue ]]"))]);
    assert_eq!(stopped(&site, SET), [0; 0]);
    let site = Site::with(&[("squeue", &stop("(($(grep -c ^squeue calls) == 4))"))]);
    assert_eq!(stopped(&site, &format!("{SET} --wait")), [40, 1]);
}

#[test]
fn a_limit_on_jobs_gets_a_smaller_chain_or_none() {
    let limit = |most: u32| {
        format!(
            "if (($(awk '{{ n += $3 }} END {{ print n + 0 }}' queue) + tasks > {most})); then
               echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1
             fi"
        )
    };
    let site = Site::with(&[("sbatch", &limit(1))]);
    site.slurm(SET).exits(2).says("QOSMaxSubmitJobPerUserLimit").says("no job is left");
    assert_eq!(site.queued(), [0; 0]);
    site.set(&[("sbatch", &limit(40))]);
    site.slurm(SET).exits(0);
    assert_eq!(site.queued(), [19, 1]);
}

/// A thousand shards of half a minute or more, and of 1.5 GiB.
const LARGE: &str = "--hyp 37 --discard --max-queued 17";
const POLICY: &str =
    "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)";

/// A quirk of `sbatch`, which refuses as a QOS does.
fn refusal(condition: &str, limit: &str) -> String {
    format!(r#"if {condition}; then echo "error: {limit}" >&2; echo "{POLICY}" >&2; exit 1; fi"#)
}

#[test]
fn tasks_ask_for_their_time_and_for_memory_that_holds_a_shard() {
    let site = Site::with(&[]);
    site.slurm(LARGE).exits(0).says("prove: expect about").says("core-hours");
    assert!(site.minutes() > 60 && site.asked("combine").contains(" --time="));
    let asked = site.asked("prove");
    let megabytes = asked.split_once("--mem=").unwrap().1.split_once('M').unwrap().0;
    let memory = megabytes.parse::<u64>().unwrap() * 3 / 4;
    let line =
        format!("search prove --hyp 37 --discard --out o --dry-run --threads 1 --memory {memory}M");
    run(site.0.path(), &line).exits(0).says("and 0 B for shards in the making");
    assert!(memory < 2048);
}

#[test]
fn the_users_time_and_memory_win_however_they_are_given() {
    for (flags, variables, counts) in [
        (" --time 5 --memory 1G", &[][..], [1, 1]),
        (" --sbatch=-t5 --sbatch=--mem-per-cpu=1G", &[], [0, 0]),
        (" --sbatch=--time=0:05:00 --sbatch=--mem=1G", &[], [1, 1]),
        ("", &[("SBATCH_TIMELIMIT", "5"), ("SBATCH_MEM_PER_CPU", "1G")], [0, 0]),
    ] {
        let site = Site::with(&[]);
        let said = site.slurm_with(&format!("{LARGE}{flags}"), variables).exits(0);
        let said = said.says("prove: the time limit of 5 min 00 s is less");
        assert_eq!(said.stderr.contains("through the disk"), flags.contains("--memory"));
        assert_eq!(["--time=", "--mem="].map(|it| site.asked("prove").matches(it).count()), counts);
    }
}

#[test]
fn tasks_ask_no_more_than_the_partition_has() {
    let site = Site::with(&[]);
    site.slurm(&format!("{LARGE} --partition brief")).exits(0).says("allows only 20 min");
    assert_eq!(site.minutes(), 20);
    let site = Site::with(&[]);
    site.slurm_with(LARGE, &[("SBATCH_PARTITION", "small")]).exits(0).says("through the disk");
    assert!(!site.asked("prove").contains("--mem"));
}

#[test]
fn half_the_tasks_get_twice_the_time() {
    let [all, half] = ["false", "((tasks > 8))"].map(|condition| {
        let site = Site::with(&[("sbatch", &refusal(condition, "QOSMaxSubmitJobPerUserLimit"))]);
        site.slurm(LARGE).exits(0);
        (site.queued()[0], site.minutes() - 10)
    });
    assert!((all.0, half.0) == (16, 7) && half.1 >= 2 * all.1, "{all:?} {half:?}");
}

#[test]
fn a_limit_on_time_or_memory_is_not_one_on_jobs() {
    for (option, limit, flag) in [
        ("--time=", "QOSMaxWallDurationPerJobLimit", "--time 600"),
        ("--mem=", "QOSMaxMemoryPerJob", "--memory 9G"),
    ] {
        let site = Site::with(&[("sbatch", &refusal(&format!("[[ $* == *{option}* ]]"), limit))]);
        let said = site.slurm(&format!("{SET} {flag}")).exits(2).says(limit);
        assert!(!said.stderr.contains("trying"), "{said:?}");
        site.slurm(SET).exits(0).says("trying with the site's own");
        assert_eq!(site.queued(), [40, 1]);
    }
    let site = Site::with(&[("sbatch", &refusal("true", "QOSMaxCpuPerJobLimit"))]);
    assert!(!site.slurm(SET).exits(2).stderr.contains("trying"));
}

#[test]
fn a_chain_that_our_own_time_would_keep_waiting_is_replaced() {
    let quirk = "! grep -q -e --time= out/slurm/*/prove.sh || reason=QOSMaxWallDurationPerJobLimit";
    let site = Site::with(&[("squeue", quirk)]);
    site.slurm(SET).exits(0).says("can never start").says("the site's own time limit");
    assert!(site.queued() == [40, 1] && !site.asked("prove").contains("--time"));
}

#[test]
fn a_whole_node_comes_with_its_memory() {
    let site = Site::with(&[]);
    site.slurm(&format!("{LARGE} --whole-node")).exits(0).says("on 64 cores");
    assert!(
        site.asked("prove").contains(" --mem=0 ") && !site.asked("combine").contains("--mem=0")
    );
}

#[test]
fn the_variables_of_a_parent_job_are_not_handed_on() {
    let site = Site::with(&[("sbatch", "env | grep -E '^(SLURM|SBATCH)_' | sort >variables")]);
    let names =
        ["SLURM_JOB_ID", "SLURM_MEM_PER_NODE", "SLURM_NTASKS", "SBATCH_MEM_BIND", "SBATCH_QOS"];
    site.slurm_with(SET, &names.map(|name| (name, "7"))).exits(0);
    let passed = site.lines("variables");
    assert_eq!(
        names.map(|name| passed.contains(&format!("{name}=7"))),
        [false, false, false, false, true]
    );
    assert!(passed.iter().any(|line| line.starts_with("SLURM_CONF=")));
}

#[test]
fn a_job_whose_number_never_came_back_is_not_doubled() {
    let quirk = format!("[[ -e once ]] || {{ : >once; {TIME_OUT}; status=1; exec >/dev/null; }}");
    let site = Site::with(&[("sbatch", &quirk)]);
    site.slurm(SET).exits(0).says("trying again");
    assert_eq!(site.queued(), [40, 1]);
}

#[test]
fn options_for_sbatch_stay_text_and_cannot_break_the_chain() {
    let site = Site::with(&[]);
    site.slurm(&format!(
        "{SET} --sbatch --constraint=[a|b]&c --sbatch=--comment=$(touch${{IFS}}x)"
    ))
    .exits(0);
    let calls = site.lines("calls");
    let passed = |call: &&String| call.contains(" --constraint=[a|b]&c --comment=$(touch${IFS}x) ");
    assert_eq!(calls.iter().filter(passed).count(), 2);
    for option in ["--arr=1-2", "-dafterok:1", "--wrap=true"] {
        site.slurm(&format!("{SET} --sbatch={option}")).exits(2).says("would break the chain");
    }
    site.slurm(&format!("{SET} --sbatch=other.sh")).exits(2).says("write one option");
}
