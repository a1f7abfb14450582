use crate::Desk;
use std::io::Cursor;

/// Draws 101 by 101 pixels, and gives the colour at a column and row.
fn draw(desk: &Desk, line: &str) -> impl Fn(usize, usize) -> [u8; 3] + use<> {
    desk.nset(&format!("render {line} --size 101x101 --out a.png"));
    let mut reader = png::Decoder::new(Cursor::new(desk.read("a.png"))).read_info().unwrap();
    let mut bytes = vec![0; 101 * 101 * 3];
    reader.next_frame(&mut bytes).unwrap();
    move |column, row| bytes.as_chunks().0[101 * row + column]
}

const WHITE: [u8; 3] = [255; 3];
/// Pixels of 0.04, with 0 in the middle.
const PLANE: &str = "--centre 0,0 --width 4.04";

#[test]
fn roots_and_conjugates_are_drawn_over_the_set() {
    let desk = Desk::with(&["--hyp 2", "--mis 2,2"]);
    let at = draw(&desk, &format!("db {PLANE}"));
    let (minus_one, i, inside) = (at(25, 50), at(50, 25), at(50, 50));
    assert_eq!((minus_one, i, at(50, 75)), ([0x1f, 0x77, 0xb4], [0xff, 0x7f, 0x0e], i));
    assert!(at(90, 50) == WHITE && ![WHITE, minus_one, i].contains(&inside));
}

#[test]
fn a_window_far_below_binary64_is_resolved() {
    // Only the real axis belongs to the set here, and only from -2 on.
    let at = draw(&Desk::new(), "--centre -2,0 --width 1e-30");
    assert_eq!([at(25, 50), at(75, 25)], [WHITE; 2]);
    assert_ne!(at(75, 50), WHITE);
}

#[test]
fn the_density_counts_every_root() {
    let desk = Desk::with_shards();
    let at = draw(&desk, &format!("shards --kind density {PLANE} --counts a.csv"));
    let text = String::from_utf8(desk.read("a.csv")).unwrap();
    let counts =
        text.lines().skip(1).map(|line| line.rsplit(',').next().unwrap().parse::<u64>().unwrap());
    assert_eq!(counts.sum::<u64>(), 495);
    assert!(at(50, 50) == [0; 3] && at(0, 50) != [0; 3]);
    desk.nset("render db --kind density --size 8x6 --counts a.npy --out a.png");
    let bytes = desk.read("a.npy");
    assert!(String::from_utf8_lossy(&bytes[..128]).contains("(6, 8)"));
    assert_eq!(bytes[128..].as_chunks().0.iter().map(|&x| u64::from_le_bytes(x)).sum::<u64>(), 495);
}

#[test]
fn circles_are_where_they_belong() {
    // |p_1| = 1 and the Julia set of z^2 are both the unit circle.
    let at = draw(&Desk::new(), &format!("--kind levels --hyp 1 --level 1 {PLANE}"));
    assert_eq!(
        [at(75, 50), at(65, 30), at(72, 50), at(78, 50)],
        [[0x1f, 0x77, 0xb4], at(75, 50), WHITE, WHITE]
    );
    let at = draw(&Desk::new(), &format!("--kind julia --c 0,0 {PLANE}"));
    assert!(at(74, 50) == at(50, 50) && at(76, 50) != at(50, 50) && at(76, 50) == at(50, 24));
}

#[test]
fn the_basins_of_a_quadratic_are_half_planes() {
    let at = draw(&Desk::new(), &format!("--kind newton --hyp 2 {PLANE}"));
    assert!(at(45, 45) == at(55, 50) && at(30, 45) == at(20, 50) && at(45, 45) != at(30, 45));
}

#[test]
fn flags_that_would_do_nothing_are_refused() {
    for (flags, message) in [
        ("--kind density", "needs roots"),
        ("--c 0,1", "needs --kind julia"),
        ("--hyp 5", "need --kind levels or newton"),
        ("--size 9000x9000", "4096x4096"),
        ("--width 0", "expected a number"),
    ] {
        Desk::new().run(&format!("nset render --out a.png {flags}")).exits(2).says(message);
    }
}
