//! `.claims` files with a window, and their reports.

use crate::lab::{ARITHMETICS, Lab, hyp, mis, parse, validate};
use crate::solver;
use mandelcert_certificates::AtomicFile;
use mandelcert_certificates::claims::{Window, Writer};
use mandelcert_kernel::{Claim, GRID_BITS, Rectangle, Set};
use rug::{Float, Integer};
use serde_json::{Value, json};

fn steps(x: f64) -> Integer {
    (Float::with_val(53, x) << GRID_BITS).to_integer().unwrap()
}

fn window(set: Set, sides: [f64; 4]) -> Window {
    let [left, right, low, high] = sides.map(steps);
    let rectangle = Rectangle { grid_bits: GRID_BITS, re: (left, right), im: (low, high) };
    Window { preperiod: set.preperiod(), period: set.period(), rectangle, lowest: false }
}

/// The members of a whole set, conjugates too: those in a box, and the others.
fn roots(set: Set, sides: [f64; 4]) -> (Vec<Claim>, Vec<Claim>) {
    let claim = |re: i128, im: Integer| Claim {
        preperiod: set.preperiod(),
        period: set.period(),
        grid_bits: GRID_BITS,
        re: re.into(),
        im,
        location: 4.into(),
        basin: (1u64 << 60).into(),
    };
    let both = solver::all(set).into_iter().flat_map(|z| {
        let parts = [Integer::from(z.im), -Integer::from(z.im)].into_iter();
        parts.take(1 + usize::from(z.im > 0)).map(move |im| claim(z.signed_re(), im))
    });
    let [left, right, low, high] = sides.map(steps);
    both.partition(|z| left <= z.re && z.re <= right && low <= z.im && z.im <= high)
}

fn write(lab: &Lab, name: &str, window: &Window, roots: &[Claim]) {
    let file = AtomicFile::create(&lab.path(name)).unwrap();
    let mut writer = Writer::of_window(file, window).unwrap();
    roots.iter().for_each(|root| writer.write(root, 191).unwrap());
    writer.commit().unwrap();
}

/// Hyp(5) in the upper half of a box, which alice has verified.
fn lab() -> Lab {
    let (lab, sides) = (Lab::new(), [-1.875, 0.125, 0.0, 1.0]);
    write(&lab, "data/w.claims", &window(hyp(5), sides), &roots(hyp(5), sides).0);
    lab.write("signers", format!("alice {}", lab.key("alice")));
    lab.run("checker verify data/w.claims --report data/r.json --sign alice").exits(0).says(
        "WINDOW w.claims: it has every root of Hyp(5) that lies in Re -1.875 to 0.125, Im 0 to 1, \
         rounded outward to multiples of 2^-126, each once and no other: 5 roots, 2 real",
    );
    lab
}

#[track_caller]
fn rejected(lab: &Lab, step: &str, said: &str) {
    let run = lab.run("checker verify b.claims --json").exits(1).says("REJECTED b.claims");
    let failure = &parse(&run.stdout)["claims"][0]["failures"][0];
    assert_eq!(failure["step"], step, "{failure}");
    assert!(failure["message"].as_str().unwrap().contains(said), "{failure}");
}

#[test]
fn a_root_that_is_dropped_repeated_or_outside_is_a_rejection() {
    let lab = Lab::new();
    for (set, sides) in [
        (hyp(7), [-1.9, 0.1, -0.3, 0.9]),
        (hyp(7), [-1.9, 0.1, 0.0, 0.9]),
        (hyp(6), [-1.9, -1.1, -1e-12, 1e-12]),
        (mis(3, 3), [-1.9, 0.1, -0.9, 0.0]),
    ] {
        let (window, (inside, outside)) = (window(set, sides), roots(set, sides));
        write(&lab, "b.claims", &window, &inside);
        for arithmetic in ARITHMETICS {
            let run = lab.run(&format!("checker verify b.claims --json --arithmetic {arithmetic}"));
            let report = parse(&run.exits(0).stdout);
            assert_eq!(report["claims"][0]["proved"]["count"], inside.len().to_string());
            assert_eq!(report["arithmetic"], arithmetic);
        }
        for index in [0, inside.len() - 1] {
            let mut list = inside.clone();
            let root = list.remove(index);
            write(&lab, "b.claims", &window, &list);
            rejected(&lab, "complete", "missing in Re -1.");
            // Each of these has as many lines as the window has roots.
            let line = format!("line {}: ", inside.len() + 4);
            let twin = Claim { re: list[0].re.clone() + 1, ..list[0].clone() };
            write(&lab, "b.claims", &window, &[&list[..], &[twin]].concat());
            rejected(&lab, "distinct", &format!("{line}it may repeat"));
            let is_image = |z: &&Claim| z.re == root.re;
            let stray = outside.iter().find(is_image).unwrap_or(&outside[0]).clone();
            write(&lab, "b.claims", &window, &[&list[..], &[stray]].concat());
            rejected(&lab, "complete", &format!("{line}its root is not proved to lie in"));
        }
    }
}

#[test]
fn a_window_may_have_no_root_and_may_claim_the_lowest_period() {
    let (lab, sides) = (Lab::new(), [-0.3, 0.0, 0.6, 0.9]);
    let lowest = |period| Window { lowest: true, ..window(hyp(period), sides) };
    write(&lab, "b.claims", &lowest(2), &[]);
    let run = lab.run("checker verify b.claims --json").exits(0).says("no root of Hyp(2) lies in");
    assert_eq!(parse(&run.stdout)["claims"][0]["proved"]["count"], "0");
    write(&lab, "b.claims", &lowest(3), &roots(hyp(3), sides).0);
    lab.run("checker verify b.claims").exits(0).says("no centre of a lower period lies there");
    write(&lab, "b.claims", &lowest(3), &[]);
    rejected(&lab, "complete", "1 of the 1 roots is missing");
    write(&lab, "b.claims", &lowest(6), &roots(hyp(6), sides).0);
    rejected(&lab, "complete", "lower period 3");
    write(&lab, "b.claims", &window(hyp(6), sides), &roots(hyp(6), sides).0);
    assert!(!lab.run("checker verify b.claims").exits(0).stdout.contains("lower"));
    write(&lab, "b.claims", &window(hyp(6), sides), &roots(hyp(3), sides).0);
    rejected(&lab, "exact-type", "line 5: its type is not the window's");
}

#[test]
fn a_report_on_a_window_is_signed_audited_and_archived() {
    let lab = lab();
    let report = lab.report("data/r.json");
    assert_eq!([&report["version"], &report["verdict"]], [&json!(5), &json!("partial")]);
    assert_eq!(report["claims"][0]["window"]["im"], json!(["0", steps(1.0).to_string()]));
    let audit = "checker audit data/r.json --allowed-signers signers --data data";
    lab.run(audit)
        .exits(0)
        .says("WINDOW w.claims: it has every root")
        .says("SHA-256 of 1 file")
        .says("attested");
    assert_eq!(parse(&lab.run(&format!("{audit} --json")).stdout), report);
    lab.run(&format!("{audit} --sets hyp:5")).exits(1);
    lab.run("checker combine data/r.json --allowed-signers signers --sets hyp:5").exits(1);
    lab.run("checker archive data/r.json --allowed-signers signers --data data --sign alice")
        .exits(0);
    lab.shell("cd data; sha256sum -c SHA256SUMS").exits(0).says("w.claims: OK");

    lab.write("plain.claims", "claims v01\n0 1 128 30 0 0 3 1024\nend 1\n");
    lab.run("checker verify plain.claims data/w.claims --report both.json --sign alice").exits(0);
    assert_eq!(lab.report("both.json")["claims"][0].get("window"), Some(&Value::Null));
    lab.run("checker audit both.json --allowed-signers signers")
        .exits(0)
        .says("PARTIAL plain.claims")
        .says("WINDOW w.claims");
    lab.edit("data/w.claims", |bytes| bytes.push(b'\n'));
    lab.run(audit).exits(1).says("data differs");
}

#[test]
fn reports_on_windows_are_combined_and_the_result_must_be_backed() {
    let (lab, signers) = (lab(), "--allowed-signers signers");
    lab.write("signers", [lab.read("signers"), format!("bob {}", lab.key("bob")).into()].concat());
    write(&lab, "data/none.claims", &window(hyp(2), [0.1, 0.2, 0.1, 0.2]), &[]);
    lab.write("data/plain.claims", "claims v01\n0 1 128 30 0 0 3 1024\nend 1\n");
    for name in ["none", "plain"] {
        lab.run(&format!("checker verify data/{name}.claims --report data/{name}.json --sign bob"))
            .exits(0);
    }
    lab.run(&format!("checker combine data data/r.json {signers} --report all.json --sign alice"))
        .exits(0)
        .says("WINDOW none.claims: no root of Hyp(2)")
        .says("attested: this takes the word of a report signed by bob");
    assert_eq!(lab.report("all.json")["claims"].as_array().unwrap().len(), 3);
    lab.run(&format!("checker combine all.json {signers} --report top.json --sign bob")).exits(0);
    lab.run(&format!("checker audit top.json {signers} --data data"))
        .exits(0)
        .says("checked 4 reports")
        .says("SHA-256 of 3 files");

    let (audit, honest) = (format!("checker audit all.json {signers}"), lab.read("all.json"));
    for (place, value, said) in [
        ("/claims/2/window/lowest", json!(true), "does not say what"),
        ("/claims/2/window/re/1", json!("1"), "does not say what"),
        ("/claims/2/proved/count", json!("4"), "does not say what"),
        ("/claims/2/name", json!("other.claims"), "does not say what"),
        ("/arithmetic", json!("mpfr"), "does not say what"),
        ("/claims/2/relies_on", json!(null), "only verify proves claims"),
        ("/command", json!("verify"), "only combine takes them"),
    ] {
        lab.write("all.json", &honest);
        lab.rewrite("all.json", "alice", |r| *r.pointer_mut(place).unwrap() = value);
        lab.run(&audit).exits(1).says(said);
        lab.run(&format!("checker combine all.json {signers}")).exits(1).says(said);
    }
    lab.write("all.json", &honest);
    lab.rewrite("all.json", "alice", |_| {});
    lab.edit("data/none.json", |bytes| bytes.push(b' '));
    lab.run(&audit).exits(1);
    let run = lab.run(&format!("checker combine data {signers}")).exits(1);
    assert!(!run.stdout.contains("WINDOW"));
}

#[test]
fn a_signed_report_that_contradicts_itself_is_refused() {
    let (lab, audit) = (lab(), "checker audit data/r.json --allowed-signers signers");
    let honest = lab.read("data/r.json");
    // The schema can tell the first six.
    for (index, (place, value)) in [
        ("/verdict", json!("complete")),
        ("/version", json!(3)),
        ("/command", json!("combine")),
        ("/claims/0/window", json!(null)),
        ("/claims/0/window/grid_bits", json!(u32::MAX)),
        ("/claims/0/window/preperiod", json!(1)),
        ("/claims/0/window/period", json!(6)),
        ("/claims/0/window/period", json!(u32::MAX)),
        ("/claims/0/window/real", json!("6")),
        ("/claims/0/window/re", json!(["1", "0"])),
    ]
    .into_iter()
    .enumerate()
    {
        lab.write("data/r.json", &honest);
        lab.rewrite("data/r.json", "alice", |r| *r.pointer_mut(place).unwrap() = value);
        let report = serde_json::from_slice(&lab.read("data/r.json")).unwrap();
        assert_eq!(validate(&report).is_err(), index < 6, "{place}");
        lab.run(audit).exits(1).says("report refused");
    }
}

#[test]
fn a_damaged_window_is_rejected() {
    let (lab, one) = (Lab::new(), steps(1.0));
    let sound = format!("claims v02\n\nwindow 0 3 126 {one} {one} 1 {one}\nend 0\n");
    lab.write("b.claims", &sound);
    lab.run("checker verify b.claims").exits(0);
    for (from, to, said) in [
        ("v02", "v01", "line 3: a window stands only at the start"),
        ("end", "window 0 1 126 0 0 0 0\nend", "line 4: a window stands only"),
        ("window", "# window", "line 4: expected \"window\""),
        ("window 0 3", "window 3", "seven numbers"),
        ("window 0", "window 1", "preperiod 1"),
        ("window 0", "lowest 2", "only a window of centres"),
        ("0 3 126", "0 10000001 126", "beyond the limit"),
        ("3 126", "3 125", "at least 126 bits"),
        ("3 126", "3 524289", "beyond the limit"),
        ("126 ", "126 9", "wrong order"),
        ("126 ", "126 -9999999", "beyond the limit of 2^21"),
        (" 1 ", " 0.1 ", "not a whole number"),
        ("end 0\n", "", "cut short"),
    ] {
        lab.write("b.claims", sound.replace(from, to));
        rejected(&lab, "format", said);
    }
    // The left side passes through -1, the centre of period 2.
    write(&lab, "b.claims", &window(hyp(3), [-1.0, -0.5, -0.5, 0.5]), &[]);
    rejected(&lab, "complete", "a side of the window meets a root");
}

#[test]
fn a_costly_window_is_refused_until_the_limit_is_raised() {
    let lab = Lab::new();
    let wide = window(hyp(1), [-1.2345, -0.1234, -2.0, 2.0]);
    write(&lab, "b.claims", &Window { period: 100_000, ..wide.clone() }, &[]);
    lab.run("checker verify b.claims --report r.json").exits(2).says("steps: raise --limit");
    assert!(!lab.has("r.json"));
    write(&lab, "b.claims", &Window { period: 10_000_000, ..wide }, &[]);
    lab.run("checker verify b.claims").exits(2).says("b.claims: the memory for this window");

    // One fine grid would make every root take that much memory.
    let (window, (root, _)) = (window(hyp(1), [-0.1, 0.1, -0.1, 0.1]), roots(hyp(1), [0.0; 4]));
    let fine = Claim { grid_bits: 500_000, ..root[0].clone() };
    write(&lab, "b.claims", &window, &[vec![root[0].clone(); 1000], vec![fine]].concat());
    lab.run("checker verify b.claims").exits(2).says("the memory for this window");
    write(&lab, "b.claims", &window, &root);
    lab.run("checker verify b.claims --limit 36799").exits(2).says("raise --limit to 36800");
    lab.run("checker verify b.claims --limit 36800").exits(0);
}
