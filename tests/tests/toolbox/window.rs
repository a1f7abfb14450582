use crate::Desk;
use serde_json::Value;

/// The points of CSV text, in order.
fn points(text: &str) -> Vec<[String; 2]> {
    let point = |line: &str| line.split_once(", ").map(|(re, im)| [re.to_owned(), im.to_owned()]);
    let mut points: Vec<_> = text.lines().map(|line| point(line).unwrap()).collect();
    points.sort();
    points
}

/// Holds the window against that part of the whole set in `db`, as found on the grid and off it.
/// Returns how many roots it has.
#[track_caller]
fn agrees(desk: &Desk, set: &str, region: &str) -> usize {
    let expected = points(&desk.nset(&format!("extract db {region} --digits 25")));
    for way in ["", "--digits 40"] {
        desk.nset(&format!("window {set} {region} {way} --out w.csv"));
        let found = points(&desk.nset("convert w.csv - --digits 25"));
        assert!(found == expected, "{set} {region} {way}: {found:?} and {expected:?}");
    }
    expected.len()
}

fn first_row(answer: &Value, key: &str) -> String {
    answer["rows"][0][key].as_str().unwrap().to_owned()
}

#[test]
fn windows_are_the_parts_of_whole_sets() {
    for set in ["--hyp 12", "--mis 4,9"] {
        let desk = Desk::with(&[set]);
        for (place, region) in [
            ("the tip", "--re -2,-1.999 --im -0.001,0.001"),
            ("the cusp", "--re 0.25,0.36 --im -0.06,0.08"),
            ("a parabolic neck", "--re -0.85,-0.7 --im -0.25,0.3"),
            ("a minibrot", "--re -1.79,-1.74 --im -0.02,0.015"),
            ("a side on the axis", "--re -1.5,-1.3 --im 0,1"),
            ("the same from below", "--re -1.5,-1.3 --im -1,0"),
            ("below the axis", "--re -0.2,-0.1 --im -1.05,-0.9"),
            ("a thin box", "--re -1.95,-1.8 --im -1e-30,1e-30"),
        ] {
            assert!(agrees(&desk, set, region) > 0, "{set} has no root at {place}");
        }
        for region in ["--re -0.3,0.1 --im -0.2,0.2", "--re -1.756,-1.754 --im 1e-4,1e-3"] {
            assert_eq!(agrees(&desk, set, region), 0);
        }
    }
}

#[test]
fn a_side_through_a_root_keeps_it() {
    let desk = Desk::new();
    for (flags, roots) in [
        ("--hyp 2 --re -1,0 --im 0,1", 1),
        ("--hyp 1 --centre 0,0 --width 0", 1),
        ("--mis 2,2 --re 0,1 --im -1,1", 2),
        ("--mis 2,1 --re -3,-2", 1),
        ("--hyp 6 --im 0,0", 5),
        ("--hyp 100 --re 5,6", 0),
    ] {
        assert_eq!(desk.json(&format!("window {flags}"), 0)["roots"], roots, "{flags}");
    }
}

#[test]
fn rays_give_the_files_of_the_search_and_the_checker_accepts_a_part() {
    let desk = Desk::with(&["--hyp 16"]);
    desk.nset("window --hyp 16 --re -3,3 --out all.nset");
    assert!(desk.read("all.nset") == desk.read("db/hyp/16/hyp16.nset"));
    assert!(desk.read("all.cert") == desk.read("db/hyp/16/hyp16.cert"));

    let region = "--re -1.3,0.1 --im -0.7,1";
    let answer = desk.json(&format!("window --hyp 16 {region} --out part.nset --brief"), 0);
    let listed = desk.nset(&format!("extract db {region}")).lines().count();
    assert!(listed > 5000 && answer["roots"] == listed);
    desk.run(&format!("checker verify part.nset {region}")).exits(0);

    // Roots that were proved off the grid give the same file. Beyond the search, it is only rounded.
    let small = "window --hyp 16 --re -1.45,-1.39 --im -0.1,0.05";
    desk.nset(&format!("{small} --out on.nset"));
    desk.nset(&format!("{small} --digits 45 --out off.nset"));
    assert!(desk.read("on.nset").len() > 100 && desk.read("on.nset") == desk.read("off.nset"));
    let tip = "--re -2,-1.999999999999999999999999999999 --im -1e-35,1e-35";
    desk.run(&format!("nset window --hyp 55 {tip} --out tip.nset")).exits(0).says("only rounded");
}

#[test]
fn rows_are_those_of_identify() {
    let desk = Desk::new();
    for (set, centre) in [("--hyp 5", "-1.256,0.38"), ("--mis 2,2", "0,-1")] {
        for way in ["", "--claims w.claims"] {
            let flags = format!("{set} --centre {centre} --width 0.01 {way}");
            let answer = desk.json(&format!("window {flags}"), 0);
            let known = desk.json(&format!("identify {centre} {set} --tolerance 0.01"), 0);
            assert_eq!(answer["rows"].as_array().unwrap().len(), 1);
            for key in ["preperiod", "period", "re", "im", "location_radius", "not_proved"] {
                assert_eq!(answer["rows"][0][key], known["rows"][0][key], "{flags}: {key}");
            }
        }
    }
}

#[test]
fn a_window_beyond_the_search_is_counted_listed_and_drawn() {
    let (desk, region) = (Desk::new(), "--centre 0,1 --width 2e-21");
    let counted = desk.run(&format!("checker count --hyp 63 {region}")).exits(0).stdout;
    let answer = desk.json(&format!("window --hyp 63 {region} --out w.mpv --claims w.claims"), 0);
    assert_eq!(answer["roots"].to_string(), counted.lines().last().unwrap());
    let roots = answer["rows"].as_array().unwrap().len();
    assert!(roots > 5 && answer["roots"] == roots);
    desk.run("checker verify w.claims").exits(0).says("every root of Hyp(63)");
    let judged = desk.json("identify w.mpv --complex --hyp 63 --tolerance 1e-35", 0);
    assert_eq!(judged["summary"]["proved"], roots);
    let drawn = desk.json(&format!("render w.mpv --complex {region} --size 40x40 --out w.png"), 0);
    assert_eq!(drawn["colours"][0]["roots"], roots);
}

#[test]
fn the_lowest_period_is_found_in_a_box_and_in_a_view() {
    let desk = Desk::new();
    desk.write("view.kfr", "Re: -1.7598171308048478\nIm: -0.0125933107997499\nZoom: 1e14\n");
    let answer = desk.json("window --lowest view.kfr --claims v.claims", 0);
    desk.run("checker verify v.claims").exits(0).says("no centre of a lower period");
    assert_eq!((&answer["period"], &answer["roots"]), (&252.into(), &1.into()));
    assert!(first_row(&answer, "im").starts_with("-0.01259331079"));

    // The centre of period 4 on the axis is just outside.
    let answer = desk.json("window --lowest --re -1.94,-1.8 --im -0.1,0.1", 0);
    assert_eq!((&answer["period"], &answer["roots"]), (&5.into(), &1.into()));
    let answer = desk.json("window --lowest --re -0.2,-0.1", 0);
    assert_eq!((&answer["period"], &answer["roots"]), (&3.into(), &2.into()));
    let inside = "window --lowest --centre 0.1,0.1 --width 0.01 --max-order 300";
    desk.run(&format!("nset {inside}")).exits(0).says("no centre of a period up to 300");
}

#[test]
fn a_deep_window_has_the_digits_that_it_needs_and_is_drawn() {
    let (desk, region) = (Desk::new(), "--centre 0,1 --width 1e-60");
    let answer = desk.json(&format!("window --lowest {region} --out w.csv"), 0);
    assert!(answer["period"].as_u64().unwrap() > 150);
    assert!(first_row(&answer, "re").contains(&"0".repeat(60)));
    let judged = desk.json("identify w.csv", 0);
    assert_eq!(judged["rows"][0]["period"], answer["period"]);
    let drawn = desk.json(&format!("render w.csv {region} --size 40x40 --out w.png"), 0);
    assert_eq!(drawn["colours"][0]["roots"], answer["roots"]);
    desk.run(&format!("nset window --lowest {region} --out w.npy")).exits(0).says("too few digits");
}

#[test]
fn what_cannot_be_done_is_refused_and_leaves_no_file() {
    let desk = Desk::new();
    desk.write("point.csv", "-0.1, 0.9\n");
    for (flags, message) in [
        ("--hyp 41 --re -3,3", "1,099,511,627,775 roots, and the limit is 10,000,000"),
        ("--hyp 10 --re -3,3 --max-roots 494", "raise --max-roots"),
        ("--hyp 500 --re -1.2,-0.1 --im 0.1,1", "centres of the lower period"),
        ("--hyp 30 --re -1.2,-0.1 --im 0.1,1 --limit 1000", "raise --limit"),
        ("--lowest --centre 0,1 --width 1e-3000 --limit 1e6", "the search would take too many"),
        ("--hyp 10", "required"),
        ("--re 0,1", "required"),
        ("--hyp 10 --lowest --re 0,1", "cannot be used with"),
        ("--lowest point.csv", "no zoom or radius"),
        ("--hyp 10 --re 0,1 --claims point.csv", "must end in .claims"),
    ] {
        desk.run(&format!("nset window {flags} --out w.csv")).exits(2).says(message);
        assert!(!desk.has("w.csv"));
    }
    desk.run("nset window --hyp 10 --re -3,3 --dry-run --out w.csv").exits(0).says("495 roots");
    assert!(!desk.has("w.csv"));
}
