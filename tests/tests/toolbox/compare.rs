use crate::Desk;

#[test]
fn order_format_and_conjugates_do_not_matter() {
    let desk = Desk::with_shards();
    let text = desk.nset("convert db - --digits 20 --conjugates");
    desk.write("a.csv", text.lines().rev().collect::<Vec<_>>().join("\n"));
    desk.nset("convert a.csv a.mpv");
    // The widest tolerance is far above the gaps between the roots.
    for line in ["a.csv shards", "db a.mpv", "a.csv db --tolerance 0.1"] {
        let deviation =
            desk.json(&format!("compare {line}"), 0)["largest_deviation"].as_f64().unwrap();
        assert!((5e-21..7.1e-21).contains(&deviation), "{deviation}");
    }
    desk.run("nset compare db a.csv --tolerance 1e-21").exits(1).says("different");
    assert_eq!(desk.json("compare db shards --tolerance 0", 0)["largest_deviation"], 0.0);
    desk.run("nset compare db db --tolerance 1e-50").exits(2).says("the grid's step");
}

#[test]
fn points_on_one_side_only_are_listed() {
    let desk = Desk::new();
    desk.write("a.csv", "0.100, 0\n0.101, 0\n0.102, 0\n9.0, 0\n");
    desk.write("b.csv", "0.102, 0\n0.101, 0\n0.5, 0.5\n");
    let report = desk.json("compare a.csv b.csv --tolerance 0.01", 1);
    let lines = |side: &str| -> Vec<_> {
        report[side]["points"]
            .as_array()
            .unwrap()
            .iter()
            .map(|point| point["line"].clone())
            .collect()
    };
    assert_eq!(lines("only_in_a"), [4, 1]);
    assert_eq!(lines("only_in_b"), [3]);
    assert_eq!(report["largest_deviation"], 0.0);
}

#[test]
fn a_repeated_point_needs_a_second_partner() {
    let desk = Desk::new();
    desk.write("once.csv", "0.1, 0.2\n");
    desk.write("twice.csv", "0.1, 0.2\n0.1, 0.2\n");
    assert_eq!(desk.json("compare once.csv twice.csv", 1)["only_in_b"]["count"], 1);
    desk.nset("compare twice.csv twice.csv");
}

#[test]
fn full_lists_must_agree_on_each_conjugate() {
    let desk = Desk::new();
    desk.write("a.csv", "0.1, 0.2\n0.1, -0.2\n0.3, 0.4\n0.3, -0.4\n");
    desk.write("b.csv", "0.1, 0.2\n0.1, -0.2\n0.3, 0.4\n");
    assert_eq!(desk.json("compare a.csv b.csv", 1)["only_in_a"]["points"][0]["line"], 4);
}

#[test]
fn a_rough_tip_is_measured_from_where_it_is() {
    let desk = Desk::with(&["--mis 2,1"]);
    desk.write("a.csv", "-2.000000000004, -3e-12\n");
    let deviation = desk.json("compare a.csv db --tolerance 1e-9", 0)["largest_deviation"].clone();
    assert!((deviation.as_f64().unwrap() / 5e-12 - 1.0).abs() < 1e-6);
}
