//! Against the files of the paper's authors, and against MPSolve.

use crate::{Desk, HYP10};
use mandelcert_tests::{Run, interop_data};
use rug::Integer;
use std::process::Command;

/// With their files in `theirs`.
fn desk() -> Desk {
    let desk = Desk::new();
    std::os::unix::fs::symlink(interop_data().join("reference"), desk.0.path().join("theirs"))
        .unwrap();
    desk
}

#[test]
#[ignore = "needs the authors' files"]
fn interop_exports_are_the_same() {
    let desk = desk();
    for (from, export) in [
        ("hyp/10 - --digits 26", "hyp10_26"),
        ("mis/04-04 - --digits 28", "mis04-04_28"),
        ("exports/hyp05_26.mpv - --digits 26", "hyp05_26"),
    ] {
        let text = desk.nset(&format!("convert theirs/{from}"));
        assert_eq!(text.as_bytes(), desk.read(&format!("theirs/exports/{export}.csv")));
    }
    desk.nset("compare theirs/exports/hyp14_26_two_parts.mpv theirs/hyp/14 --tolerance 1e-26");
}

#[test]
#[ignore = "needs the authors' files"]
fn interop_their_fp80_list_is_refined() {
    let desk = desk();
    let report = desk.json("refine theirs/exports/hyp10_19.csv --hyp 10 --out a.nset", 0);
    assert!(report["largest_move"]["distance"].as_f64().unwrap() < 1e-18);
    assert_eq!(desk.read("a.nset"), desk.read("theirs/hyp/10/hyp10.nset"));
}

#[test]
#[ignore = "needs mpsolve"]
fn interop_the_output_of_mpsolve_is_refined() {
    let mut p = vec![Integer::from(0), Integer::from(1)];
    for _ in 1..10 {
        let mut square = vec![Integer::new(); 2 * p.len() - 1];
        for (i, a) in p.iter().enumerate() {
            square[i..].iter_mut().zip(&p).for_each(|(sum, b)| *sum += a * b);
        }
        square[1] += 1;
        p = square;
    }
    let desk = Desk::with(&["--hyp 10"]);
    let coefficients: String = p.iter().map(|coefficient| format!("{coefficient}\n")).collect();
    desk.write("p10.pol", format!("Degree=512;\nMonomial;\nReal;\nInteger;\n{coefficients}"));
    let solved = Run::of(Command::new("mpsolve").args(["-j1", "p10.pol"]).current_dir(&desk.0));
    desk.write("p10.out", solved.exits(0).stdout);
    let report = desk.json("refine p10.out --hyp 10 --out a.nset", 0);
    assert_eq!(report["of_lower_type"]["count"], 17);
    assert_eq!(desk.read("a.nset"), desk.read(HYP10));
}

/// Holds `identify` to the `expected.tsv` of a folder, whose last column may name a parameter.
fn identify_all(folder: &str) {
    let desk = Desk::new();
    std::os::unix::fs::symlink(interop_data().join(folder), desk.0.path().join("in")).unwrap();
    for line in String::from_utf8(desk.read("in/expected.tsv")).unwrap().lines().skip(1) {
        let [file, expected, remark] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let flag = remark.strip_prefix("with ").and_then(|rest| rest.split(':').next());
        if let Some(flag) = flag {
            desk.run(&format!("nset identify in/{file}")).exits(1).says(flag);
        }
        let status = i32::from(!expected.split(' ').all(|row| row.starts_with("proved")));
        let output = desk.json(&format!("identify in/{file} {}", flag.unwrap_or("")), status);
        assert_eq!(crate::identify::verdicts(&output), expected, "{file}");
    }
}

#[test]
#[ignore = "needs the published lists"]
fn interop_published_lists_are_identified() {
    identify_all("lists");
}

#[test]
#[ignore = "needs the saved files"]
fn interop_saved_files_are_identified() {
    identify_all("saved");
}
