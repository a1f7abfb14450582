use crate::{Desk, HYP10};
use mandelcert_tests::{Run, program};
use std::fs::File;

#[test]
fn a_tour_of_the_formats_loses_nothing() {
    let desk = Desk::with(&["--hyp 10", "--mis 3,5"]);
    for original in [HYP10, "db/mis/03-05/mis03-05.nset"] {
        for tour in [&["a.csv"][..], &["a.mpv"], &["a.csv", "b.mpv", "c.csv"], &["a.mpv", "b.mpv"]]
        {
            [tour, &["back.nset"]].concat().iter().fold(original, |from, to| {
                desk.nset(&format!("convert {from} {to}"));
                to
            });
            assert_eq!(desk.read("back.nset"), desk.read(original), "{tour:?}");
        }
    }
}

#[test]
fn digits_ranges_and_conjugates() {
    let desk = Desk::with(&["--hyp 3"]);
    let all = "-1.75488, 0\n-0.12256, 0.74486\n-0.12256, -0.74486\n";
    assert_eq!(desk.nset("convert db - --digits 5 --conjugates"), all);
    assert_eq!(desk.nset("convert db - --digits 2 --start 1"), "-0.12, 0.74\n");
    assert_eq!(desk.nset("convert db - --digits 2 --count 1"), "-1.75, 0\n");
    desk.write("all.csv", all);
    assert_eq!(desk.nset("convert all.csv - --conjugates"), all);
    desk.run("nset convert all.csv all.nset").exits(0).says("conjugates or repeats of others: 1");
    desk.run("nset convert db - --start 2").exits(2).says("past the last of its 2 points");
}

#[test]
fn a_range_runs_across_shards_and_skips_the_others() {
    let desk = Desk::with_shards();
    desk.damage("shards/hyp10_0.nset");
    let range = "- --start 190 --count 20";
    assert_eq!(
        desk.nset(&format!("convert shards {range}")),
        desk.nset(&format!("convert db {range}"))
    );
}

#[test]
fn npy_holds_complex_doubles() {
    let desk = Desk::new();
    desk.write("a.csv", "0.1, -0.3\n");
    desk.nset("convert a.csv a.npy");
    let bytes = desk.read("a.npy");
    assert_eq!(bytes[..10], *b"\x93NUMPY\x01\x00\x76\x00");
    let header = String::from_utf8_lossy(&bytes[10..128]);
    assert_eq!(header.trim(), "{'descr': '<c16', 'fortran_order': False, 'shape': (1,), }");
    assert_eq!(bytes[128..], *[0.1, -0.3].map(f64::to_le_bytes).as_flattened());
}

#[test]
fn a_failure_writes_nothing_and_replaces_nothing() {
    let desk = Desk::with(&["--hyp 10"]);
    desk.write("bad.csv", "0.1, 0.2\n0.3, x\n");
    desk.write("far.csv", "0.1, 0.2\n-2.5, 0\n");
    desk.write("old.csv", "kept");
    desk.run("nset convert bad.csv old.csv").exits(1).says("bad.csv").says("line 2");
    desk.run("nset convert far.csv new.nset")
        .exits(2)
        .says("line 2 of the input is 5.00e-1 outside");
    desk.run("nset convert far.csv ./far.csv").exits(2).says("would replace an input");
    desk.run("nset convert far.csv new.xyz").exits(2).says("must end in");
    desk.run("nset convert far.csv new.npy --digits 3").exits(2).says("--digits is for");
    desk.run("nset convert none.csv old.csv").exits(2).says("none.csv");
    desk.damage(HYP10);
    desk.run("nset convert db old.csv --count 1").exits(1).says("MD5");
    assert_eq!(desk.read("old.csv"), b"kept");
    assert!(!desk.has("new.nset"));
}

#[test]
fn standard_input_is_read_and_headings_are_reported() {
    let desk = Desk::new();
    desk.write("a.csv", "My roots\n0,5;0,25\n");
    let input = File::open(desk.0.path().join("a.csv")).unwrap();
    let run = Run::of(program("nset").args(["convert", "-", "-", "--conjugates"]).stdin(input));
    assert_eq!(run.stdout, "0.5, 0.25\n0.5, -0.25\n");
    assert_eq!(run.stderr, "nset: standard input: line 1 is a heading: \"My roots\"\n");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let desk = Desk::with(&["--hyp 10"]);
    for line in ["convert db -", "info db", "stats db", "compare db db", "extract db --re -2,2"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run =
            Run::of(program("nset").args(line.split(' ')).current_dir(&desk.0).stdout(writer));
        assert_eq!(run.exits(0).stderr, "");
    }
}

#[test]
fn an_mpv_file_is_real_when_told_and_never_paired_in_silence() {
    let desk = Desk::new();
    desk.write("a.csv", "-1.5, -0.25\n");
    desk.nset("convert a.csv a.mpv");
    let run = |flag| desk.run(&format!("nset convert a.mpv - --digits 2 {flag}")).exits(0);
    assert_eq!(run("").says("read as pairs").stdout, "-1.50, -0.25\n");
    assert_eq!(run("--complex").stderr, "");
    assert_eq!(run("--real").stdout, "-1.50, 0\n-0.25, 0\n");
    assert_eq!(desk.json("info a.mpv --real", 0)[0]["real_points"], 2);
}

#[test]
fn what_is_assumed_of_columns_is_said() {
    let desk = Desk::new();
    for (text, said) in [
        ("3 -1.75\n", "if one is a period, add a header"),
        ("3 -1.75 0 1.9e-2\n", "after the point and its label are passed over"),
        ("1. -0.12 + 0.74i\n", "to number the rows"),
    ] {
        desk.write("a.txt", text);
        desk.run("nset convert a.txt -").exits(0).says(said);
    }
}
