use crate::Desk;
use crate::identify::{judge, note};

const LOGISTIC: &str = "3.627557529516\n3.701769153538\n3.899468950971\n";
const POSITIVE: &str = "1.476014642728\n1.574889139752\n1.851730049411\n";
const KINDS: &str = "proved:0,6 proved:0,7 proved:0,8";

#[test]
fn identify_takes_and_gives_each_parameter() {
    let row = &judge(LOGISTIC, "--parameter r", KINDS)[0];
    assert_eq!([&row["parameter"], &row["re"], &row["im"]], ["r", "3.6275575295155232", "0"]);
    assert_eq!(row["c"]["re"], "-1.4760146427284299");
    assert_eq!(judge(POSITIVE, "--parameter a", KINDS)[0]["re"], "1.4760146427284299");
    assert_eq!(judge(POSITIVE, "--parameter a --out-parameter c", KINDS)[0]["re"], row["c"]["re"]);
    // r and 2 - r name one c, and the row's own is kept.
    let rows = judge(
        "4\n-2\n2\n0\n3",
        "--parameter r",
        "proved:2,1 proved:2,1 proved:0,1 proved:0,1 unknown",
    );
    assert_eq!([&rows[0]["re"], &rows[1]["re"]], ["4.0000000000000000", "-2.0000000000000000"]);
    let view = "Re: -1.7549\nIm: 0\nZoom: 1e4";
    assert!(note(&judge(view, "--parameter r", "unread")[0]).contains("--out-parameter"));
    assert_eq!(judge(view, "--out-parameter r", "proved:0,3")[0]["re"], "3.8318740552833156");
    // The centre of period 2 is at r = 1 + sqrt(5).
    Desk::new()
        .run("nset identify --angle 1/3 --parameter r --digits 30")
        .exits(0)
        .says("r = 3.236067977499789696409173668731");
}

#[test]
fn the_tolerance_is_one_of_the_rows_parameter() {
    // 1 + sqrt(5) is 2.2500210e-8 from this. In c the distance is 1.118 times that.
    judge("3.236068", "--parameter r --hyp 2 --tolerance 2.250022e-8", "proved:0,2");
    judge("3.236068", "--parameter r --hyp 2 --tolerance 2.250020e-8", "inexact:0,2");
    // About r = 2, c moves half as fast on the left as r does, and faster on the right.
    judge("2.01", "--parameter r --hyp 1 --tolerance 0.010001", "proved:0,1");
    judge("2.01", "--parameter r --hyp 1 --tolerance 0.009999", "inexact:0,1");
}

#[test]
fn a_list_that_fits_another_parameter_says_which() {
    let desk = Desk::new();
    let in_c = POSITIVE.replace("1.", "-1.");
    for (list, flags, meant) in [
        (LOGISTIC, "", "r"),
        (POSITIVE, "", "a"),
        (LOGISTIC, "--parameter a", "r"),
        (&in_c, "--parameter a", "c"),
    ] {
        desk.write("list.txt", list);
        let run = desk.run(&format!("nset identify list.txt {flags}")).exits(1);
        assert!(run.stderr.contains(&format!("give --parameter {meant}")), "{}", run.stderr);
        assert_eq!(run.stderr.lines().count(), 1);
    }
    let rows = judge(
        "3.831874055283\n0.300000000001\n-1.500000000001",
        "--max-order 20",
        "unknown unknown unknown",
    );
    assert!(note(&rows[0]).contains("with --parameter r it is a root of Hyp(3)"));
    assert!(!note(&rows[1]).contains("parameter") && !note(&rows[2]).contains("parameter"));
}

#[test]
fn a_converted_list_keeps_its_tolerance() {
    let desk = Desk::with(&["--hyp 7"]);
    desk.nset("convert db r.csv --parameter r --digits 12 --conjugates");
    desk.nset("convert r.csv a.csv --parameter r --out-parameter a");
    desk.nset("convert a.csv c.csv --parameter a --out-parameter c");
    desk.nset("convert c.csv again.csv --out-parameter r");
    desk.nset("convert db r.npy --parameter r");
    for (name, parameter) in [("r.csv", "r"), ("a.csv", "a"), ("c.csv", "c"), ("again.csv", "r")] {
        let output = desk.json(&format!("identify {name} --parameter {parameter} --hyp 7"), 0);
        assert_eq!(output["summary"]["proved"], 63);
        desk.nset(&format!("compare db {name} --parameter {parameter} --tolerance 1e-9"));
    }
    desk.nset("compare db r.npy --parameter r --tolerance 2e-15");
    // As `numpy.savetxt` prints it, with three digits that mean nothing.
    desk.write("full.txt", format!("{:.18e}", 3.831_874_055_283_315_5));
    assert_eq!(
        desk.nset("convert full.txt - --parameter r --out-parameter c"),
        "-1.75487766624669, 0\n"
    );
    desk.run("nset convert full.txt - --parameter r")
        .exits(0)
        .says("3.83187")
        .says("--out-parameter c");
    desk.run("nset convert db r.nset --out-parameter r").exits(2).says("only values of c");
}

#[test]
fn refine_and_extract_work_in_the_parameter() {
    let desk = Desk::with(&["--hyp 2", "--hyp 5"]);
    desk.nset("convert db/hyp/05 r.csv --parameter r --digits 8");
    desk.nset("refine r.csv --parameter r --complete --out back.nset");
    assert_eq!(desk.read("back.nset"), desk.read("db/hyp/05/hyp05.nset"));
    desk.write("two.txt", "3.236068");
    let refine = "refine two.txt --parameter r --hyp 2 --digits 40 --tolerance";
    let root = "3.2360679774997896964091736687312762354406, 0\n";
    assert_eq!(desk.nset(&format!("{refine} 2.3e-8")), root);
    assert_eq!(desk.nset(&format!("{refine} 2.2e-8")), "");
    for (flags, expected) in [
        ("r --re 3.7,3.95 --im 0,0", "3.90571, 0\n3.73891, 0\n"),
        ("r --near 3.99,0", "3.99027, 0\n"),
        ("a --re 1.6,1.7", "1.62541, 0\n"),
    ] {
        assert_eq!(desk.nset(&format!("extract db --digits 5 --parameter {flags}")), expected);
    }
    for command in ["refine r.csv", "refine r.csv --hyp 5", "compare db/hyp/05 r.csv"] {
        desk.run(&format!("nset {command}")).says("give --parameter r");
    }
}
