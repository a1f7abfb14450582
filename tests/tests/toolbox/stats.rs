use crate::Desk;

#[test]
fn the_closest_pairs_follow_their_laws() {
    let desk = Desk::with(&["--hyp 12", "--mis 3,8", "--mis 3,9"]);
    let sets = desk.json("stats db --svg plot.svg", 0);
    assert_eq!([&sets[0]["roots"], &sets[0]["real"]], [2010, 170]);
    assert!((sets[0]["scaled_distance"].as_f64().unwrap() - 118.4).abs() < 0.1);
    assert!((sets[2]["shrinking"].as_f64().unwrap() - 8.0).abs() < 0.01);
    let plot = String::from_utf8(desk.read("plot.svg")).unwrap();
    assert!(plot.starts_with("<svg") && plot.contains("Hyp(12)") && plot.contains("Mis(3,9)"));
}

#[test]
fn shards_and_unsorted_text_give_the_same_figures() {
    let desk = Desk::with_shards();
    let text = desk.nset("convert db - --conjugates");
    desk.write("a.csv", text.lines().rev().collect::<Vec<_>>().join("\n"));
    let whole = desk.json("stats db", 0);
    assert_eq!(
        desk.json("stats shards/hyp10_2.nset shards/hyp10_0.nset shards/hyp10_1.nset", 0),
        whole
    );
    assert_eq!(desk.json("stats a.csv", 0), whole);
}

#[test]
fn strips_include_their_right_edge() {
    let desk = Desk::new();
    desk.write("a.csv", "-2.0, 0\n-1.875, 0\n-1.75, 0\n-1.734375, 0\n-1.0, 0.25\n0.5, 0\n");
    let figures = &desk.json("stats a.csv", 0)[0];
    let expected = serde_json::json!([
        { "k": -1, "roots": 1, "least_distance": null },
        { "k": 0, "roots": 3, "least_distance": 0.5 },
        { "k": 1, "roots": 2, "least_distance": 0.125 },
    ]);
    assert_eq!(figures["histogram"], expected);
    assert_eq!(figures["least_distance"], 0.015625);
}
