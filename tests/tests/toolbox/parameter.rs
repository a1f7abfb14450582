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
