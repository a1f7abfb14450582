use crate::Desk;
use rug::Float;
use serde_json::Value;

const NINE: &str = "0.4143818300266990 0.6234628508900054";
/// A Misiurewicz point of preperiod 7 and period 1.
const SEVEN_ONE: &str = "-1.62927344420483 0.03869400209622";

/// Each row as `status:preperiod,period`.
pub fn verdicts(output: &Value) -> String {
    let row = |row: &Value| match (row["status"].as_str().unwrap(), &row["period"]) {
        (status, Value::Null) => status.to_owned(),
        (status, period) => format!("{status}:{},{period}", row["preperiod"]),
    };
    output["rows"].as_array().unwrap().iter().map(row).collect::<Vec<_>>().join(" ")
}

/// The output for a list. The exit status must be 0 exactly if all its rows are proved.
#[track_caller]
pub fn judge(text: &str, flags: &str, expected: &str) -> Value {
    let desk = Desk::new();
    desk.write("list.txt", text);
    let status = i32::from(!expected.split(' ').all(|row| row.starts_with("proved")));
    let output = desk.json(&format!("identify list.txt {flags}"), status);
    assert_eq!(verdicts(&output), expected);
    output["rows"].clone()
}

pub fn note(row: &Value) -> &str {
    row["note"].as_str().unwrap_or_default()
}

#[test]
fn each_row_gets_its_own_status() {
    let wrong_digit = NINE.replace("00266", "00566");
    let text = format!("9 {NINE}\n10 {NINE}\n18 {NINE}\n9 {wrong_digit}\n9\n9 -0.25000001 0.125\n");
    let expected = "proved:0,9 mislabelled:0,9 mislabelled:0,9 inexact:0,9 unread unknown";
    let rows = judge(&text, "", expected);
    assert_eq!(rows[3]["right_digits"], 10);
    assert_eq!(rows[3]["re"], "0.4143818300266990");
    assert_eq!(rows[4]["line"], 5);
    judge(&format!("9 {wrong_digit}"), "--tolerance 1e-10", "proved:0,9");
    judge(&format!("10 {NINE}"), "--hyp 9", "proved:0,9");
    judge(&format!("10 {NINE}"), "--no-labels", "proved:0,9");
    assert!(note(&judge(&wrong_digit, "", "unknown")[0]).contains("Hyp(9) has one 3.0e-11 away"));
}

#[test]
fn a_bare_integer_is_exact() {
    let expected = "proved:0,1 proved:0,2 proved:2,1 proved:2,2 proved:2,2 unknown";
    judge("0, 0\n-1, 0\n-2, 0\n0, 1\n0, -1\n-1, 1\n", "", expected);
    // Hyp(114) has a root 3e-68 from -2.
    judge("-2, 0", "--hyp 114", "mislabelled:2,1");
    judge("-1.0000000000000000000001, 0", "--hyp 2 --tolerance 0", "inexact:0,2");
}

#[test]
fn the_tolerance_is_held_exactly() {
    // The real centre of period 3 is 2.4669276e-10 to the left of this.
    judge("-1.754877666, 0", "--hyp 3 --tolerance 2.466928e-10", "proved:0,3");
    judge("-1.754877666, 0", "--hyp 3 --tolerance 2.466927e-10", "inexact:0,3");
    judge("[-1.754877666 +/- 2.5e-10]\n[-1.754877666 +/- 2.4e-10]", "", "proved:0,3 unknown");
    judge("Re: -1.7549\nIm: 0\nZoom: 8e4\nRe: -1.7549\nIm: 0\nZoom: 1e5", "", "proved:0,3 unknown");
}

#[test]
fn the_other_count_of_preperiods_is_named() {
    let text =
        format!("7 1 {SEVEN_ONE}\n6 1 {SEVEN_ONE}\n8 1 {SEVEN_ONE}\n7 2 {SEVEN_ONE}\n1 1 -2 0");
    let expected = "proved:7,1 mislabelled:7,1 mislabelled:7,1 mislabelled:7,1 mislabelled:2,1";
    let rows = judge(&text, "", expected);
    let named = [0, 1, 2, 3, 4].map(|row| note(&rows[row]).contains("convention"));
    assert_eq!(named, [false, true, false, false, true]);
    let rows = judge(&format!("1 7 {SEVEN_ONE}"), "", "mislabelled:7,1");
    assert!(note(&rows[0]).contains("the period first"));
}

#[test]
fn sizes_multipliers_and_chance_are_told_apart_from_proofs() {
    // The last is a centre of period 9 to two digits, but 0.4130 + 0.6241i has the order 7. It is
    // nearer than 0.4129 + 0.6148i, the centre of that order.
    let rows = judge(
        "-1.7548776662, 0\n0, 1\n0.41, 0.62",
        "--max-order 9",
        "proved:0,3 proved:2,2 proved:6,1",
    );
    assert_eq!(rows[0]["not_proved"]["size"], "1.90355e-2");
    assert_eq!(rows[1]["not_proved"]["multiplier"]["im"], "4.00000e0");
    assert_eq!([0, 1, 2].map(|row| note(&rows[row]).contains("chance")), [false, false, true]);
}

#[test]
fn every_root_of_small_sets_is_found_without_its_label() {
    let desk = Desk::with(&["--hyp 11", "--mis 5,4", "--mis 2,9", "--mis 9,1"]);
    for (folder, kind) in
        [("hyp/11", "0,11"), ("mis/05-04", "5,4"), ("mis/02-09", "2,9"), ("mis/09-01", "9,1")]
    {
        desk.nset(&format!("convert db/{folder} fine.csv --digits 14 --conjugates"));
        let found = verdicts(&desk.json("identify fine.csv", 0));
        assert!(found.split(' ').all(|row| row == format!("proved:{kind}")), "{found}");
        // With four digits, Newton's method alone misses many.
        desk.nset(&format!("convert db/{folder} rough.csv --digits 4"));
        desk.nset(&format!("identify rough.csv --mis {kind}"));
    }
    desk.nset("identify db");
}

/// The real centre of this period that is nearest to -2, by bisection.
fn tip(period: u32, digits: usize) -> String {
    let bits = 4 * digits as u32;
    let value = |c: &Float| (0..period).fold(Float::new(bits), |z, _| z.square() + c);
    let (mut low, mut width) =
        (Float::with_val(bits, -2), Float::with_val(bits, 32) >> (2 * period));
    for _ in 2 * period..bits {
        width >>= 1u32;
        if value(&(low.clone() + &width)) > 0 {
            low += &width;
        }
    }
    format!("{low:.digits$}")
}

#[test]
fn periods_and_digits_go_far_beyond_the_grid() {
    let centre = tip(600, 800);
    let rows = judge(&format!("{} 0", &centre[..500]), "--digits 780", "proved:0,600");
    assert_eq!(rows[0]["re"].as_str().unwrap()[..778], centre[..778]);
    assert_eq!(rows[0]["location_radius"], "1e-780");
    judge(&format!("Re: {centre}\nIm: 1e-701\nZoom: 1e700"), "", "proved:0,600");
    judge(&format!("{centre} 0"), "--max-order 599", "unknown");
    // The bulb of period 5,000 at the cusp, from the point where it meets the cardioid.
    judge("5000 0.250000394784 0.000000000496", "--tolerance 1e-10", "proved:0,5000");
}

#[test]
fn the_limits_are_refused_at_once() {
    let text = format!(
        "20000000 {NINE}\n9 0.{} 0.5\n9000000 0.{} 0\n",
        "3".repeat(200_000),
        "2".repeat(9_000)
    );
    let rows = judge(&text, "", "unknown unknown unknown");
    assert!((0..3).all(|row| note(&rows[row]).contains("beyond the limit")));
    let desk = Desk::new();
    desk.run("nset identify 0 --hyp 10000001").exits(2).says("limit");
    desk.run("nset identify 0 --digits 100001").exits(2).says("100000");
    desk.write("empty.txt", "");
    desk.run("nset identify empty.txt").exits(2).says("no row");
}

#[test]
fn one_point_may_stand_on_the_command_line() {
    let desk = Desk::new();
    for point in [
        "-0.12256117+0.74486177i",
        "-0.12256117,-0.74486177",
        "-0.12256117 - 0.74486177i",
        "--hyp 3 -0.12256117 0.74486177",
    ] {
        assert_eq!(verdicts(&desk.json(&format!("identify {point}"), 0)), "proved:0,3");
    }
    desk.run("nset identify -2")
        .exits(0)
        .says("Mis(2,1)")
        .says("(not proved)")
        .says("1 row: 1 proved");
    desk.run("nset identify -0.1x,3").exits(1).says("unread");
    desk.run("nset identify absent.txt").exits(2).says("absent.txt");
    desk.run("nset identify 0 --jsno").exits(2).says("no flag --jsno");
}

#[test]
fn a_view_that_shows_a_whole_component_finds_its_centre() {
    // The bulb of the fraction 38197/100003 on the cardioid, which has the diameter 2.1e-10.
    judge(
        "Re: -0.39050163966\nIm: 0.58680726201\nZoom: 1.9e10",
        "--max-order 110000",
        "proved:0,100003",
    );
    // The view's middle is outside the set, 30 diameters from a small copy of it.
    judge("Re: 0.41438183\nIm: 0.62354\nZoom: 2e4", "", "proved:0,9");
}
