use crate::Desk;

#[test]
fn a_map_is_written_described_coarsened_and_drawn() {
    let desk = Desk::with(&["--hyp 10"]);
    desk.nset("convert db fine.tmap");
    let info = &desk.json("info fine.tmap", 0)[0];
    assert_eq!([&info["points"], &info["squares"], &info["level"]], [273, 273, 30]);

    desk.nset("convert db direct.tmap --level 4");
    desk.nset("convert fine.tmap coarse.tmap --level 4");
    desk.nset("convert db both.csv --conjugates");
    desk.nset("convert both.csv both.tmap --level 4");
    assert!(desk.read("coarse.tmap") == desk.read("direct.tmap"));
    assert!(desk.read("both.tmap") == desk.read("direct.tmap"));
    let table = desk.nset("convert coarse.tmap -");
    let counts = table.lines().skip(1).map(|line| line.rsplit_once(' ').unwrap().1);
    assert_eq!(counts.map(|count| count.parse::<u32>().unwrap()).sum::<u32>(), 273);

    for (input, counts) in [("db", "a.csv"), ("fine.tmap", "b.csv")] {
        let line =
            format!("render {input} --kind density --size 64x49 --out a.png --counts {counts}");
        assert_eq!(desk.json(&line, 0)["roots_in_view"], 495);
    }
    assert_eq!(desk.read("a.csv"), desk.read("b.csv"));
}

#[test]
fn a_map_is_no_list_of_points() {
    let desk = Desk::with(&["--hyp 5"]);
    desk.nset("convert db a.tmap --level 8");
    desk.run("nset identify a.tmap").exits(2).says("holds counts, not points");
    desk.run("nset convert a.tmap a.nset").exits(2).says("holds counts");
    desk.run("nset convert a.tmap b.tmap --level 10").exits(2).says("its level is only 8");
    desk.damage("a.tmap");
    desk.run("nset info a.tmap").exits(1).says("damaged file: byte");
}
