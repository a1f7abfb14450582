use crate::Desk;

fn parts(line: &str) -> (f64, f64) {
    let (re, im) = line.split_once(", ").unwrap();
    (re.parse().unwrap(), im.parse().unwrap())
}

#[test]
fn a_rectangle_is_taken_from_the_shards_that_meet_it() {
    let desk = Desk::with_shards();
    let all = desk.nset("convert db - --conjugates");
    let is_inside = |line: &&str| {
        let (re, im) = parts(line);
        (-0.6..=0.4).contains(&re) && (-0.7..=0.3).contains(&im)
    };
    let expected: Vec<_> = all.lines().filter(is_inside).collect();
    assert!(expected.len() > 20);
    desk.damage("shards/hyp10_0.nset");
    assert!(desk.nset("extract shards --re -0.6,0.4 --im -0.7,0.3").lines().eq(expected));
    desk.run("nset extract shards --re -1.9,-1.8").exits(1).says("MD5");
    desk.run("nset extract shards --re 1,0").exits(2).says("lower end");
}

#[test]
fn the_nearest_points_come_first() {
    let desk = Desk::with_shards();
    let all = desk.nset("convert db - --conjugates");
    let distance = |line: &str| (parts(line).0 - 0.1).hypot(parts(line).1 + 0.7);
    let mut expected: Vec<_> = all.lines().collect();
    expected.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    expected.truncate(120);
    desk.damage("shards/hyp10_0.nset");
    assert!(desk.nset("extract shards --near 0.1,-0.7 --count 120").lines().eq(expected));
}

#[test]
fn edges_are_included_and_are_finer_than_binary64() {
    let desk = Desk::new();
    desk.write("a.csv", "0.1, 0\n0.1000000000000000000000001, 0\n");
    assert_eq!(desk.nset("extract a.csv --re 0,0.1"), "0.1, 0\n");
}
