//! No name and no argument can steer the terminal, through a usage error or through JSON.

use mandelcert_tests::{Run, program, run};
use serde_json::Value;
use std::fs;
use std::os::unix::process::CommandExt;

/// C0, DEL, C1 and bidi codes, and a line of its own.
const NAME: &str = "a\x1b[2J\r\x7f\u{9b}\u{202e}\u{2066}\nCOMPLETE";

#[track_caller]
fn assert_plain(run: &Run) {
    for text in [&run.stdout, &run.stderr] {
        assert!(text.chars().all(|c| matches!(c, ' '..='~' | '\n')), "{text:?}");
        assert!(!text.contains("\nCOMPLETE'") && !text.contains("\nCOMPLETE`"), "{text:?}");
    }
}

#[test]
fn usage_errors_escape_what_they_quote() {
    for line in [
        "checker @",
        "checker verify --@",
        "checker verify data --threads @",
        "checker count --sets @",
        "search @",
        "search prove --out out --sets hyp:@",
        "search run --out out --hyp 5 --memory @",
        "search run --out out --hyp 5 --arithmetic @",
        "nset @",
        "nset info --@",
    ] {
        let mut words = line.split(' ').map(|word| word.replace('@', NAME));
        let mut command = program(&words.next().unwrap());
        // On a pipe, clap would strip some of the codes that it sends to a terminal.
        let run = Run::of(command.args(words).env("CLICOLOR_FORCE", "1")).exits(2);
        let run = run.says("a\\u{1b}[2J\\r").says("\n\nFor more information");
        assert_plain(&run);
        assert!(run.stdout.is_empty() && !run.stderr.contains("\nCOMPLETE"), "{run:?}");
    }
}

#[test]
fn help_and_version_are_no_errors() {
    for name in ["checker", "search", "nset"] {
        for flag in ["--help", "--version"] {
            let run = Run::of(program(name).arg0(NAME).args([flag, NAME])).exits(0);
            assert_plain(&run);
            assert!(run.stderr.is_empty() && !run.stdout.is_empty(), "{run:?}");
        }
    }
}

#[test]
fn json_escapes_names_and_means_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    run(folder.path(), "search run --hyp 6 --out .").exits(0);
    run(folder.path(), "search run --hyp 3 --out .").exits(0);
    fs::rename(at("hyp/06"), at(NAME)).unwrap();
    fs::rename(at("hyp/03/hyp03.nset"), at(NAME).join("hyp03.nset")).unwrap();
    fs::write(at(&format!("{NAME}.nset")), "no list").unwrap();
    let json = |line: &str| {
        let mut words = line.split(' ').map(|word| word.replace('@', NAME));
        let run = Run::of(program(&words.next().unwrap()).args(words).current_dir(&folder));
        assert_plain(&run);
        let run = run.says("\\u007f\\u009b\\u202e\\u2066");
        serde_json::from_str::<Value>(&run.stdout).unwrap()
    };
    json("nset info @/hyp06.nset --json");
    json("nset identify @ --json");
    json("checker verify @.nset --report -");
    let printed = json("checker verify @.nset --json --report r.json");
    let written = fs::read_to_string(at("r.json")).unwrap();
    assert!(written.contains("\x7f\u{9b}\u{202e}\u{2066}"));
    assert_eq!(printed, serde_json::from_str::<Value>(&written).unwrap());
}
