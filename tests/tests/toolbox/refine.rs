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
