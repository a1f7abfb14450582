//! What the commands make of lists that could be misread.

use crate::Desk;

#[test]
fn floating_point_numbers_written_in_full_keep_only_their_bits() {
    let desk = Desk::with(&["--hyp 10"]);
    let exact = desk.nset("convert db -");
    let list = |write: &dyn Fn(f64) -> String| {
        let part = |text: &str| write(text.parse().unwrap());
        let row = |line: &str| line.split(", ").map(part).collect::<Vec<_>>().join(" ") + "\n";
        exact.lines().map(row).collect::<String>()
    };
    for (text, format) in [
        (list(&|x| format!("{x:.18e}")), "binary64"),
        (list(&|x| format!("{x:.16e}")), "binary64"),
        (list(&|x| format!("{x:?}")), "binary64"),
        (list(&|x| format!("{x:.30}")), "binary64"),
        (list(&|x| format!("{:.18e}", f64::from(x as f32))), "binary32"),
    ] {
        desk.write("list.txt", text);
        let run = desk.run("nset identify list.txt --hyp 10").exits(0).says("273 proved");
        assert!(run.stderr.contains(format), "{}", run.stderr);
    }
    desk.write("list.txt", list(&|x| format!("{x:.18e}")));
    assert_eq!(desk.json("refine list.txt --hyp 10 --out a.nset", 0)["inexact"]["count"], 0);

    // An error of 3e-18 is far below the last bit of binary64, and 18 good digits show it.
    let good = desk.nset("convert db - --digits 18");
    let (first, rest) = good.split_once(", ").unwrap();
    let (start, last) = first.split_at(first.len() - 1);
    desk.write("good.txt", format!("{start}{}, {rest}", (last.parse::<u8>().unwrap() + 5) % 10));
    desk.run("nset identify good.txt --hyp 10").exits(1).says("272 proved, 1 inexact");
}

#[test]
fn every_command_takes_columns() {
    let desk = Desk::new();
    desk.write("list.txt", "0.7448617666 7 -0.1225611669\n");
    desk.write("plain.txt", "-0.1225611669, 0.7448617666\n");
    let nset = |line: &str| desk.nset(&format!("{line} --columns im,-,re"));
    assert_eq!(nset("convert list.txt -").as_bytes(), desk.read("plain.txt"));
    assert_eq!(nset("extract list.txt --re -1,0").as_bytes(), desk.read("plain.txt"));
    assert!(nset("identify list.txt").contains("Hyp(3)"));
    assert!(nset("refine list.txt").starts_with("-0.12256116687665"));
    assert!(nset("info list.txt").contains("-0.12256116"));
    nset("compare list.txt list.txt");
    nset("stats list.txt");
    nset("render list.txt --size 8x8 --out a.png");
    desk.run("nset convert list.txt - --columns re,weight").exits(2);
    nset("convert list.txt a.npy");
    assert!(desk.nset("convert a.npy - --columns im,re").starts_with("0.74486176"));
    desk.run("nset convert a.npy - --columns 2,3").exits(1).says("no column 3");
}

#[test]
fn a_wrong_label_is_traced_to_its_place() {
    let desk = Desk::new();
    for (name, text, place) in [
        ("a.txt", "n c_n\n1 -1.754877666247", "column 1 (\"n\")"),
        ("a.txt", "# period 8, 1e9 deep\n-1.754877666247 0", "line 1"),
        ("a.kfr", "Re: -1.754877666\nIm: 0\nZoom: 1e8\nreal: 1\nimag: 1\nPeriod: 8", "Period"),
    ] {
        desk.write(name, text);
        desk.run(&format!("nset identify {name}")).exits(1).says(place).says("--no-labels");
    }
}
