use crate::{Desk, HYP10};
use rug::Float;

#[test]
fn a_rough_list_becomes_what_the_search_writes() {
    let desk = Desk::with(&["--hyp 10", "--mis 3,5"]);
    for (set, stem) in [("--hyp 10", "db/hyp/10/hyp10"), ("--mis 3,5", "db/mis/03-05/mis03-05")] {
        let text = desk.nset(&format!("convert {stem}.nset - --digits 9 --conjugates"));
        let text = text.replace(", 0\n", ", -3e-11\n");
        desk.write("rough.csv", text.lines().rev().collect::<Vec<_>>().join("\n"));
        let report = desk.json(&format!("refine rough.csv {set} --out a.nset --complete"), 0);
        assert_eq!(report["duplicates"]["count"], 0);
        assert!((4e-10..7.1e-10).contains(&report["largest_move"]["distance"].as_f64().unwrap()));
        assert_eq!(desk.read("a.nset"), desk.read(&format!("{stem}.nset")));
        assert_eq!(desk.read("a.cert"), desk.read(&format!("{stem}.cert")));
        desk.run("checker verify a.nset --complete").exits(0);
    }
}

#[test]
fn the_faults_of_a_list_are_reported() {
    let desk = Desk::new();
    desk.write(
        "a.csv",
        "-1.9408, 0\n-1.94081, 0\n-1.0001, 0\n7.0, 0\n0.3, 0.5\n-0.15652, -1.03225\n",
    );
    let line = "refine a.csv --hyp 4 --out a.nset --tolerance 1e-3";
    let report = desk.json(line, 0);
    assert_eq!(report["duplicates"]["points"][0]["line"], 2);
    assert_eq!(report["of_lower_type"]["points"][0]["line"], 3);
    assert_eq!(report["strays"]["count"], 2);
    assert_eq!([&report["roots_found"], &report["roots_missing"]], [3, 3]);
    desk.run("checker verify a.nset --json").exits(0).says("\"partial\"");
    desk.json(&format!("{line} --complete"), 1);
    desk.run("nset refine a.csv").exits(2).says("say which set");
}

#[test]
fn ten_thousand_digits_are_right() {
    let desk = Desk::with(&["--hyp 3", "--mis 3,1"]);
    // The roots of c^3 + 2c^2 + c + 1, and of c^3 + 2c^2 + 2c + 2.
    for (folder, low) in [("hyp", 1), ("mis", 2)] {
        let text = desk.nset(&format!("refine db/{folder} --digits 10000"));
        assert_eq!(text.lines().count(), 2);
        for line in text.lines() {
            let (re, im) = line.split_once(", ").unwrap();
            assert_eq!(re.split_once('.').unwrap().1.len(), 10_000);
            let [a, b] = [re, im].map(|x| Float::with_val(40_000, Float::parse(x).unwrap()));
            let (mut x, mut y) = (a.clone() + 2u32, b.clone());
            for _ in 0..2 {
                (x, y) = (x.clone() * &a - y.clone() * &b + low, x * &b + y * &a);
            }
            assert!(x.hypot(&y).log10() < -9_999.5);
        }
    }
}

#[test]
fn exact_roots_stay_exact() {
    let desk = Desk::with(&["--mis 2,2"]);
    assert_eq!(desk.nset("refine db --digits 50"), format!("0.{0}, 1.{0}\n", "0".repeat(50)));
    desk.write("tip.csv", "-2.001, 1e-9\n");
    assert_eq!(desk.nset("refine tip.csv --mis 2,1 --digits 3"), "-2.000, 0\n");
}

#[test]
fn the_input_is_never_replaced() {
    let desk = Desk::with(&["--hyp 10"]);
    desk.run(&format!("nset refine db --out {HYP10}")).exits(2).says("would replace an input");
}

/// A centre each of periods 5, 7 and 9.
const MIXED: &str = "-1.25636793006818, 0.38032096347272\n-1.67406609147479, 0\n\
    0.41438183002670, 0.62346285089001\n";

#[test]
fn the_first_point_does_not_choose_the_set() {
    let desk = Desk::new();
    desk.write("a.csv", format!("0, 0\n{MIXED}"));
    desk.run("nset refine a.csv").exits(2).says("say which set").says("Hyp(1), Hyp(5), Hyp(7)");
    assert!(desk.json("info a.csv", 0)[0]["set"].is_null());
    desk.write("b.csv", "0, 0\n-1.25636793006818, 0.38032096347272\n");
    let run = desk.run("nset refine b.csv").exits(0).says("Hyp(5)\nset from           a guess");
    assert!(!run.stderr.contains("\\n"));
    desk.write("c.csv", "-1.25636793006818, 0.38032096347272\n".repeat(300) + MIXED);
    desk.run("nset refine c.csv --out c.nset").exits(2).says("but others are not");
    assert!(!desk.has("c.nset"));
}

#[test]
fn no_point_slides_to_a_root_that_it_does_not_mean() {
    let desk = Desk::new();
    desk.write("a.csv", format!("{MIXED}-2, 0\n-0.1000000, 0.1000000\n-1.98542425305000, 0\n"));
    let report = desk.json("refine a.csv --hyp 5 --out a.nset", 0);
    let others = report["of_another_type"]["points"].as_array().unwrap();
    assert_eq!(Vec::from_iter(others.iter().map(|p| &p["note"])), ["Hyp(7)", "Hyp(9)", "Mis(2,1)"]);
    assert_eq!([&report["duplicates"]["count"], &report["of_lower_type"]["count"]], [0, 0]);
    assert_eq!(report["strays"]["points"][0]["line"], 5);
    assert_eq!(report["inexact"]["points"][0]["line"], 6);
    assert_eq!(report["roots_found"], 3);
    assert_eq!(
        desk.json("refine a.csv --hyp 5 --out a.nset --tolerance 1e-13", 0)["roots_found"],
        2
    );

    desk.write("m.csv", "-1.62927344420483, 0.03869400209622\n");
    let report = desk.json("refine m.csv --mis 6,1 --out m.nset", 0);
    assert_eq!(report["roots_found"], 0);
    let note = report["of_another_type"]["points"][0]["note"].as_str().unwrap();
    assert!(note.starts_with("Mis(7,1)") && note.contains("convention"));
}

#[test]
fn minus_two_is_no_duplicate_however_it_is_written() {
    let desk = Desk::with(&["--hyp 12"]);
    let roots = desk.nset("convert db - --digits 12");
    desk.write("a.csv", roots + "-2, 0\n-2.0, 0.0\n-2.000000000000, 0\n0.0, 1.0\n-1.0, 0.0\n");
    for flags in ["", "--tolerance 1e-9"] {
        let report = desk.json(&format!("refine a.csv --hyp 12 --out a.nset {flags}"), 0);
        let counts =
            ["duplicates", "of_another_type", "of_lower_type"].map(|f| &report[f]["count"]);
        assert_eq!(counts, [0, 4, 1]);
    }
}

#[test]
fn a_closed_pipe_does_not_make_a_list_complete() {
    let desk = Desk::new();
    desk.write("a.csv", MIXED);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut nset = mandelcert_tests::program("nset");
    nset.args(["refine", "a.csv", "--hyp", "5", "--complete"]).current_dir(&desk.0).stdout(writer);
    mandelcert_tests::Run::of(&mut nset).exits(1);
}
