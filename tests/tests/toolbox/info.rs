use crate::{Desk, HYP10};

#[test]
fn each_format_is_described() {
    let desk = Desk::with(&["--hyp 10"]);
    desk.nset("convert db a.mpv");
    desk.write("b.nset", desk.read(HYP10));
    let files = desk.json("info b.nset db/hyp/10/hyp10.cert a.mpv", 0);
    let (nset, cert, mpv) = (&files[0], &files[1], &files[2]);
    for file in [nset, cert, mpv] {
        assert_eq!(file["set"], "Hyp(10)");
    }
    assert_eq!([&nset["roots"], &nset["points"], &nset["real_points"]], [495, 273, 51]);
    assert_eq!([&mpv["reals"], &mpv["points"], &cert["records"]], [546, 273, 273]);
    assert!(nset["sha256"].is_string() && cert["nset_sha256"] == nset["sha256"]);
    assert!(nset["first"]["re"].as_str().unwrap().starts_with("-1.99998588"));
    assert_eq!(mpv["least_re"], nset["first"]["re"]);
}

#[test]
fn a_damaged_file_does_not_hide_the_others() {
    let desk = Desk::with_shards();
    desk.damage("shards/hyp10_1.nset");
    let files = desk.json("info shards", 1);
    assert!(files[1]["error"].as_str().unwrap().contains("MD5"));
    assert_eq!(files[2]["points"], 73);
}

#[test]
fn a_name_cannot_drive_the_terminal() {
    let run = Desk::new().run("nset info \x1b[2J.nset").exits(2).says("\\u{1b}[2J.nset");
    assert!(!run.stdout.contains('\x1b') && !run.stderr.contains('\x1b'));
}
