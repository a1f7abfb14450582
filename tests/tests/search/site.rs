//! `search slurm` against stand-ins for Slurm's commands, which give the replies of sites that the
//! private cluster cannot play. No job runs.

use crate::plans::slurm_command;
use crate::scratch;
use mandelcert_tests::Run;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use tempfile::TempDir;

/// The file `queue` has a line for each job: its number, its cluster or `-`, its tasks, its script.
const COMMANDS: [(&str, &str); 4] = [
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
            let mut shell = std::process::Command::new("sh");
            Run::of(shell.args(["-c", r#"printf %s "$1" >"$0""#]).arg(&path).arg(text)).exits(0);
            fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
        }
    }

    fn slurm(&self, flags: &str) -> Run {
        let path = format!("{}:{}", self.0.path().display(), std::env::var("PATH").unwrap());
        Run::of(slurm_command(self.0.path(), "out", flags).env("PATH", path))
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
    assert!(
        site.lines("calls").last().unwrap().contains("--clusters=west --dependency=afterok:2 ")
    );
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
