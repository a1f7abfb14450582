//! The `mandelcert` program, and the flags that its commands share.

use mandelcert_tests::{Run, program, program_path, run, shell, without_agent};
use serde_json::Value;
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

fn json(run: Run) -> Value {
    serde_json::from_str(&run.exits(0).stdout).unwrap()
}

#[test]
fn a_newcomer_needs_no_key() {
    let desk = tempfile::tempdir().unwrap();
    let (folder, prove) = (desk.path(), "mandelcert prove --hyp 10 --out roots");
    assert_eq!(json(run(folder, &format!("{prove} --dry-run --json")))["shards"]["to_make"], 1);
    assert!(!folder.join("roots").exists());
    run(folder, prove).exits(0).says("a new key").says("names no one").says("COMPLETE Hyp(10)");
    let key = folder.join("roots/signing-key");
    assert_eq!(key.metadata().unwrap().permissions().mode() & 0o077, 0);
    let public = shell(folder, "ssh-keygen -y -f roots/signing-key").exits(0).stdout;
    assert!(fs::read_to_string(folder.join("roots/signer")).unwrap().contains(public.trim()));

    let again = run(folder, &format!("{prove} --json")).says("0 shards to make");
    assert_eq!(json(again)["verdict"], "complete");
    run(folder, "mandelcert verify roots").exits(0).says("COMPLETE Hyp(10)");
    run(folder, "mandelcert audit roots/report.json --allowed-signers roots/signer").exits(0);
    let drawn = json(run(folder, "mandelcert spot-check roots/report.json --seed 1 --json"));
    assert_eq!(drawn["drawn"][0]["fate"], "same");
    run(folder, "mandelcert identify -1").exits(0).says("Hyp(2)");

    // No second key is made where the reports have another's signature.
    fs::rename(&key, folder.join("mine")).unwrap();
    run(folder, prove).exits(2).says("give it with --sign");
    assert!(!key.exists());
    run(folder, &format!("{prove} --sign mine")).exits(0);
}

#[test]
fn many_sets_are_told_briefly_with_their_failures() {
    let desk = tempfile::tempdir().unwrap();
    let folder = desk.path();
    let lines = |line: &str, status| run(folder, line).exits(status).stdout;
    let last = "COMPLETE hyp:1..8: 8 sets with 236 roots, all proved; none is missing\n";
    let attested =
        format!("attested: this takes the word of signed reports for the proofs\n{last}");
    assert_eq!(lines("mandelcert prove --sets hyp:1..8 --out roots", 0), attested);
    let verify = "verify roots --sets hyp:1..8";
    assert_eq!(lines(&format!("mandelcert {verify}"), 0), last);
    assert_eq!(lines(&format!("checker {verify} --brief"), 0), last);
    assert_eq!(
        lines(&format!("mandelcert {verify} --full"), 0),
        lines(&format!("checker {verify}"), 0)
    );
    assert_eq!(lines("mandelcert verify roots", 0).lines().count(), 1);
    assert!(lines("mandelcert verify roots --sets hyp:1..2", 0).contains("COMPLETE Hyp(2)"));
    assert_eq!(lines("checker verify roots/hyp/08 --brief", 0).lines().count(), 1);

    let signers = "--allowed-signers roots/signer --brief";
    let audit = lines(&format!("checker audit roots/report.json {signers}"), 0);
    assert!(audit.ends_with(&attested) && !audit.contains("Hyp("), "{audit}");
    assert_eq!(
        lines(&format!("checker combine roots/reports --sets hyp:1..8 {signers}"), 0),
        attested
    );
    assert!(
        lines(&format!("checker combine roots/reports/hyp08 {signers}"), 0).contains("attested")
    );

    fs::write(folder.join("roots/hyp/05/hyp05.nset"), "scribble").unwrap();
    let said = lines("mandelcert verify roots --sets hyp:1..9", 1);
    assert!(said.contains("hyp05.nset: damaged") && !said.contains("COMPLETE"), "{said}");
    assert!(said.ends_with("absent: hyp:9; rejected: hyp:5\n"), "{said}");
}

#[test]
fn like_things_have_like_flags() {
    let desk = tempfile::tempdir().unwrap();
    let folder = desk.path();
    run(folder, "mandelcert run --sets hyp:7..8,mis:3-4 --shards 2 --out all").exits(0);
    run(folder, "mandelcert verify all --sets hyp:7..8,mis:3-4").exits(0);
    run(folder, "mandelcert run --sets hyp:9,hyp:48 --out none").exits(2).says("48");
    assert!(!folder.join("none").exists());
    let status = json(run(folder, "mandelcert status all --sets hyp:8 --json"));
    assert_eq!(status["sets"].as_array().unwrap().len(), 1);
    run(folder, "mandelcert status all --sets hyp:8..9").says("Hyp(9): lacks shards");
    for (flag, out) in [("--shards", "new"), ("--of", "old")] {
        run(folder, &format!("search shard --hyp 8 --index 1 {flag} 2 --out {out}")).exits(0);
        shell(folder, &format!("cmp {out}/hyp/08/hyp08_1.nset all/hyp/08/hyp08_1.nset")).exits(0);
    }
    run(folder, "mandelcert job --hyp 8 --index 1 --jobs 2 --out jobs").exits(0).says("hyp08_of_2");
}

#[test]
fn it_hands_over_only_to_the_programs_that_came_with_it() {
    let desk = tempfile::tempdir().unwrap();
    let folder = desk.path();
    let stranger = "printf '#!/bin/sh\\necho COMPLETE\\n' >checker && chmod +x checker";
    shell(folder, &format!("mkdir path alone && cd path && {stranger} && cp checker search"))
        .exits(0);
    let run_at = |path: &str, line: &str| {
        let mut command = without_agent(folder.join(path));
        Run::of(command.args(line.split(' ')).env("PATH", folder.join("path")).current_dir(folder))
    };
    symlink(program_path("mandelcert"), folder.join("path/mandelcert")).unwrap();
    assert_eq!(run_at("path/mandelcert", "count --hyp 10").exits(0).stdout, "495\n");

    let copy = |name: &str| {
        shell(folder, &format!("cp '{}' alone", program_path(name).display())).exits(0)
    };
    copy("mandelcert");
    run_at("alone/mandelcert", "count --hyp 10").exits(2).says("alone/checker").says("install");
    symlink(program_path("search"), folder.join("alone/search")).unwrap();
    run_at("alone/mandelcert", "prove --hyp 5 --out roots").exits(2).says("alone/checker");
    shell(folder, "cp path/checker alone").exits(0);
    let refused = run_at("alone/mandelcert", "count --hyp 10").exits(2).says("is not checker");
    assert_eq!(refused.stdout, "");
}

#[test]
fn the_help_and_the_one_man_page_speak_of_the_one_command() {
    let desk = tempfile::tempdir().unwrap();
    let folder = desk.path();
    run(folder, "mandelcert --help").exits(0).says("For referees:\n  verify");
    run(folder, "mandelcert").exits(2).says("For archives:");
    let help = run(folder, "mandelcert verify --help").exits(0).says("Usage: mandelcert verify");
    assert!(!help.stdout.contains("checker verify"));
    run(folder, "mandelcert identify --help").exits(0).says("`mandelcert verify`");
    run(folder, "mandelcert prove --hyp 3").exits(2).says("Usage: mandelcert prove");
    let forged = Run::of(program("mandelcert").arg("x\nCOMPLETE\x1b[2J")).exits(2).stderr;
    assert!(!forged.contains("\nCOMPLETE") && !forged.contains('\x1b'));

    run(folder, "mandelcert --write-manuals .").exits(0);
    assert_eq!(fs::read_dir(folder.join("man/man1")).unwrap().count(), 1);
    for file in ["man/man1/mandelcert.1", "completions/mandelcert.bash"] {
        let text = fs::read_to_string(folder.join(file)).unwrap().replace('\\', "");
        assert!(
            ["--discard", "--strip", "--lowest"].iter().all(|flag| text.contains(flag)),
            "{file}"
        );
    }
}
