//! `nset identify` on views, whose boxes it searches through and counts.

use crate::Desk;
use crate::identify::verdicts;
use serde_json::{Value, json};

const MINIBROT: &str = "Re: -1.7598171308048478\nIm: -0.0125933107997499\nZoom: 1e14\n";

/// The only row of the output.
#[track_caller]
fn row(view: &str, flags: &str, expected: &str) -> Value {
    let desk = Desk::new();
    desk.write("v.kfr", view);
    let status = i32::from(!expected.starts_with("proved"));
    let output = desk.json(&format!("identify v.kfr {flags}"), status);
    assert_eq!(verdicts(&output), expected);
    output["rows"][0].clone()
}

fn view(re: f64, im: f64, zoom: f64) -> String {
    format!("Re: {re}\nIm: {im}\nZoom: {zoom}\n")
}

fn point(root: &Value) -> [f64; 2] {
    ["re", "im"].map(|part| root[part].as_str().unwrap().parse().unwrap())
}

#[test]
fn a_view_names_its_lowest_centre_and_either_sort_can_be_asked_for() {
    let (any, centre) =
        (row(MINIBROT, "", "proved:49,202"), row(MINIBROT, "--only centres", "proved:0,252"));
    assert_eq!(any["view"]["lowest_centre"]["period"], 252);
    assert_eq!(any["view"]["no_centre_up_to"], 251);
    assert_eq!(point(&any["view"]["lowest_centre"]), point(&centre));
    assert_eq!(
        row(MINIBROT, "--only misiurewicz", "proved:49,202")["view"]["lowest_centre"],
        json!(null)
    );

    let desk = Desk::new();
    desk.write("v.kfr", MINIBROT);
    desk.run("nset identify v.kfr --claims v.claims").exits(0).says("centre (proved) is Hyp(252)");
    desk.run("checker verify v.claims").exits(0).says("1 of 1 claims");
    desk.run("nset identify v.kfr --only bulbs").exits(2).says("centres or misiurewicz");
}

#[test]
fn only_one_sort_is_sought_for_a_point() {
    row("-1.8, 0", "--tolerance 0.1", "proved:0,3");
    row("-1.8, 0", "--tolerance 0.1 --only misiurewicz", "proved:3,2");
    row("0.41, 0.62", "--only centres", "proved:0,7");
    row("-1, 0", "--only misiurewicz", "unknown");
    row("-2, 0", "--only centres", "unknown");
    row("-2, 0", "--tolerance 0.1 --only centres", "proved:0,4");
    // A label says more than the flag does.
    row("2 1 -2 0", "--only centres", "proved:2,1");
}

#[test]
fn of_the_roots_of_one_order_the_nearest_wins() {
    // Mis(2,1) is at -2, and Hyp(3) at -1.75488: halfway is -1.87744.
    for (re, expected) in [(-2.0, "proved:2,1"), (-1.878, "proved:2,1"), (-1.877, "proved:0,3")] {
        assert_eq!(row(&view(re, 0.0, 5.0), "", expected)["view"]["lowest_centre"]["period"], 3);
    }
    // The real centres of period 5 are -1.98542, -1.86078 and -1.62541.
    for (re, nearest) in [(-1.924, -1.98542), (-1.922, -1.86078), (-1.742, -1.62541)] {
        let [found, _] = point(&row(&view(re, 0.0, 5.0), "--hyp 5", "proved:0,5"));
        assert!((found - nearest).abs() < 1e-5, "{re}: {found}");
    }
    // The view has billions of these. The square in the circle through the nearest has none.
    let [x, y] = point(&row(&view(-0.1, 0.95, 16.0), "--hyp 40", "proved:0,40"));
    let desk = Desk::new();
    let width = 0.99 * 2f64.sqrt() * (x + 0.1).hypot(y - 0.95);
    let count = desk.run(&format!("checker count --hyp 40 --centre -0.1,0.95 --width {width:.9}"));
    assert_eq!(count.exits(0).stdout.split_whitespace().last(), Some("0"));
}

#[test]
fn a_centre_in_the_outer_part_of_a_deep_view_is_found() {
    // Both have the centre of period 288 at 0.9 of their radius.
    for (re, im, lowest) in [(-0.7756838321, 0.1364673012, 238), (-0.7756837849, 0.1364672816, 242)]
    {
        let desk = Desk::new();
        desk.write("v.kfr", view(re, im, 2.7e7));
        let found = &desk.json("identify v.kfr --only centres", 0)["rows"][0];
        assert_eq!(found["view"]["lowest_centre"]["period"], lowest);
        let ([x, y], period) = (point(found), found["period"].as_u64().unwrap());
        assert!((lowest..=288).contains(&period) && (x - re).hypot(y - im) <= 2.0 / 2.7e7);
        desk.json("identify v.kfr", 0);
        desk.json("identify v.kfr --hyp 288", 0);
    }
}

#[test]
fn the_count_shows_that_a_view_has_none() {
    for (re, im) in [(0.5, 0.0), (-0.1, 0.1)] {
        let none = json!({ "lowest_centre": null, "no_centre_up_to": 2000, "lacks_label": false });
        assert_eq!(row(&view(re, im, 100.0), "", "unknown")["view"], none);
    }
    let desk = Desk::new();
    desk.write("v.kfr", MINIBROT);
    desk.run("nset identify v.kfr --max-order 200")
        .exits(1)
        .says("proved: the view has no centre of period 200 or less");
    desk.run("nset identify v.kfr --hyp 240").exits(1).says("the view has no root of Hyp(240)");
    // The centre of period 3 lies in a corner of the box, beyond the tolerance.
    desk.write("v.kfr", view(-1.7531, 0.0018, 1000.0));
    assert_eq!(desk.json("identify v.kfr --hyp 3", 1)["rows"][0]["view"]["lacks_label"], false);
}
