//! `checker count` with a box.

use crate::lab::{ARITHMETICS, Lab, hyp, mis};
use crate::solver;
use mandelcert_kernel::{GRID_BITS, Set};
use serde_json::Value;

/// Every root of a small set, conjugates too.
fn roots(set: Set) -> Vec<(f64, f64)> {
    let real = |steps: f64| steps / 2f64.powi(GRID_BITS as i32);
    let points = solver::all(set).into_iter();
    let upper: Vec<_> = points.map(|z| (real(z.signed_re() as f64), real(z.im as f64))).collect();
    let lower = upper.iter().filter(|z| z.1 > 1e-20).map(|&(re, im)| (re, -im));
    lower.chain(upper.iter().copied()).collect()
}

fn total(lab: &Lab, flags: &str) -> String {
    let run = lab.run(&format!("checker count {flags}")).exits(0);
    run.stdout.split_whitespace().last().unwrap().to_owned()
}

#[test]
fn counts_agree_with_the_lists_of_whole_sets() {
    let lab = Lab::new();
    let sets =
        [("hyp:6", hyp(6)), ("hyp:8", hyp(8)), ("mis:3-4", mis(3, 4)), ("mis:5-2", mis(5, 2))];
    let (spec, lists) = (sets.map(|set| set.0).join(","), sets.map(|set| roots(set.1)));
    let mut seed = 1u64;
    let mut range = |low: f64, width: f64| {
        let mut ends = [(); 2].map(|()| {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            low + width * (seed >> 11) as f64 / (1u64 << 53) as f64
        });
        ends.sort_by(f64::total_cmp);
        ends[0]..=ends[1]
    };
    for turn in 0..24 {
        let (re, im) = (range(-2.2, 2.9), range(-1.4, 2.8));
        let flags = format!("--re {},{} --im {},{}", re.start(), re.end(), im.start(), im.end());
        let numbers = ARITHMETICS[turn % 2];
        let run =
            lab.run(&format!("checker count --sets {spec} {flags} --json --arithmetic {numbers}"));
        let counts: Value = serde_json::from_str(&run.exits(0).stdout).unwrap();
        for (index, list) in lists.iter().enumerate() {
            let inside = list.iter().filter(|z| re.contains(&z.0) && im.contains(&z.1));
            assert_eq!(counts["sets"][index]["roots"], inside.count().to_string(), "{flags}");
        }
    }
}

#[test]
fn high_orders_have_counts_of_any_size() {
    let lab = Lab::new();
    assert_eq!(total(&lab, "--hyp 20 --re -1.2345,-0.1234 --im -2.1,2.1"), "165022");
    assert_eq!(total(&lab, "--mis 3,32 --re -0.2282,-0.2281 --im 1.1151,1.1152"), "4775336");
    assert_eq!(total(&lab, "--hyp 41 --centre 0,0 --width 1e6"), hyp(41).count().to_string());
    // 2^130 - 1, as 131 is prime.
    assert_eq!(total(&lab, "--hyp 131 --re -3,3"), "1361129467683753853853498429727072845823");
    assert_eq!(total(&lab, "--hyp 10000000 --re 2.5,9"), "0");
    lab.run("checker count --hyp 65").exits(2).says("at most 64").says("without a box");
    lab.run("checker count --hyp 10000001 --re 0,1").exits(2).says("at most 10,000,000");
}

#[test]
fn a_deep_box_holds_one_centre_of_its_period() {
    // The centre of period 100 that is nearest the tip lies about 1.5 pi^2 4^-100 = 9.2e-60 from it.
    // That of period 99 is four times as far.
    let side = |digit| format!("-1.{}{digit}", "9".repeat(59));
    let flags = format!("--re {},{} --im -1e-60,1e-60", side(1), side(0));
    assert_eq!(total(&Lab::new(), &format!("--hyp 100 {flags}")), "1");
    assert_eq!(total(&Lab::new(), &format!("--hyp 99 {flags}")), "0");
}

#[test]
fn a_side_that_meets_a_root_moves_outward_and_says_so() {
    let lab = Lab::new();
    let moved = "0000000000000000000000000000126";
    lab.run("checker count --hyp 2 --re -1,-0.5 --im -1,1")
        .exits(0)
        .says(&format!("proved for Re -1.{moved}"))
        .says("to -0.5, Im -1 to 1, rounded outward to multiples of 2^-126\n1\n");
    // At the corners lie 0, -1 and i. The centre 0 is of a lower type than all the others.
    let run = lab.run("checker count --sets hyp:1..4,mis:3..4 --re -1,0 --im 0,1").exits(0);
    run.says("Hyp(1)\t1\nHyp(2)\t1\nHyp(3)\t1\nHyp(4)\t0\nMis(2,1)\t0\nMis(2,2)\t1\nMis(3,1)\t0\n");
    assert_eq!(total(&lab, "--hyp 10 --im 0,0"), "51");
    assert_eq!(total(&lab, "--mis 2,2 --centre 0,1 --width 0"), "1");
    assert_eq!(total(&lab, "--hyp 2 --centre -1,1e-50 --width 0"), "0");
}

#[test]
fn the_answer_is_the_same_on_any_threads() {
    let lab = Lab::new();
    let on = |threads| {
        let line =
            format!("checker count --hyp 24 --re -1,0 --im 0.1,2 --json --threads {threads}");
        lab.run(&line).exits(0).stdout
    };
    assert_eq!(on(1), on(5));
}

#[test]
fn a_costly_box_is_refused() {
    let lab = Lab::new();
    for set in ["--hyp 200", "--mis 100,100", "--hyp 10000000"] {
        lab.run(&format!("checker count {set} --re -1.2345,-0.1234"))
            .exits(2)
            .says("over 10,000,000,000 steps: raise --limit");
    }
    lab.run("checker count --hyp 41 --im 0,1").exits(2).says("symmetric about the axis");
    let count = "checker count --hyp 20 --re -1.2345,-0.1234 --limit";
    lab.run(&format!("{count} 1e4")).exits(2).says("over 10,000 steps");
    lab.run(&format!("{count} 1e7")).exits(0).says("165022");
}

#[test]
fn a_bad_box_is_an_error_that_names_its_flag() {
    let lab = Lab::new();
    for (flags, cause) in [
        ("--re 1,0", "the lower end must come first"),
        ("--re 1", "expected two numbers"),
        ("--im 0,x", "\"x\" is not a number"),
        ("--re 0,1e7", "beyond 1e6"),
        ("--centre 0,0", "--width"),
        ("--centre 0,0 --width -1", "may not be negative"),
        ("--centre 0,0 --width 1 --re 0,1", "cannot be used with"),
        ("--re 0,1 --limit 0.5", "expected a whole number"),
    ] {
        lab.run(&format!("checker count --hyp 3 {flags}")).exits(2).says(cause);
    }
}
