use crate::Desk;
use crate::identify::{judge, note, verdicts};
use rug::{Integer, Rational};
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};

fn rows(output: &Value) -> &[Value] {
    output["rows"].as_array().unwrap()
}

fn angles(row: &Value) -> Vec<&str> {
    let angles = row["not_proved"]["angles"].as_array().unwrap_or_else(|| panic!("{row}"));
    angles.iter().map(|angle| angle.as_str().unwrap()).collect()
}

/// The row's type and point.
fn root(row: &Value) -> String {
    let [re, im] = ["re", "im"].map(|part| row[part].as_str().unwrap());
    format!("{} {} {re} {im}", row["preperiod"], row["period"])
}

fn landings(desk: &Desk, angles: &[impl AsRef<str>], flags: &str) -> Value {
    let angles: String =
        angles.iter().map(|angle| format!(" --angle {}", angle.as_ref())).collect();
    desk.json(&format!("identify{angles} {flags}"), 0)
}

#[test]
fn a_ray_leads_to_a_proved_root() {
    let desk = Desk::new();
    let given = ["9/56", "0.001(010)", "2/14", "1/2", "1/6", "0", "1/1", "3/7"];
    let output = landings(&desk, &given, "--angles --claims rays.claims");
    let kinds = ["4,1", "4,1", "0,3", "2,1", "2,2", "0,1", "0,1", "0,3"];
    assert_eq!(verdicts(&output), kinds.map(|kind| format!("proved:{kind}")).join(" "));
    let rows = rows(&output);
    assert_eq!(root(&rows[0]), "4 1 -0.1010963638456222 0.9562865108091415");
    assert_eq!(angles(&rows[1]), ["9/56", "11/56", "15/56"]);
    assert_eq!(rows[2]["angle"], "1/7");
    assert_eq!(rows[7]["not_proved"]["internal_address"], json!([1, 2, 3]));
    assert_eq!(rows[0]["not_proved"]["internal_address"], Value::Null);
    desk.run("checker verify rays.claims").exits(0);
    desk.run("nset identify --angle 1/7 --angles")
        .exits(0)
        .says("lands at the root of this centre's component (not proved)")
        .says("angles (not proved): 1/7, 2/7")
        .says("internal address (not proved): 1 -> 3");
    assert_eq!(verdicts(&desk.json("identify --angle 9/56 --mis 4,3", 1)), "mislabelled:4,1");
}

#[test]
fn a_bad_angle_is_refused_with_its_cause() {
    let desk = Desk::new();
    for (angle, cause) in [
        ("1/0", "denominator is 0"),
        ("8/7", "at most 1"),
        ("-1/7", "fraction of a turn"),
        ("0.25", "fraction of a turn"),
        ("0.01()", "fraction of a turn"),
        ("1/7 list.txt", "cannot be used with"),
    ] {
        desk.run(&format!("nset identify --angle {angle}")).exits(2).says(cause);
    }
    desk.run("nset identify 9/56").exits(2).says("give --angle");
    // The first has period 4,002, and the second 500,000,003.
    for angle in ["1/4003", "1/1000000007"] {
        desk.run(&format!("nset identify --angle {angle}")).exits(1).says("beyond the limit");
    }
}

#[test]
fn a_column_of_angles_is_checked() {
    let point = "0.12119278610591 0.61061169221075";
    let list = ["17/127", "18/127", "110/127", "19/127", "9/56", "2/7", "1/1000000007"];
    let list = list.map(|angle| format!("{angle} {point}\n")).concat();
    let rows = judge(&list, "", &format!("proved:0,7 proved:0,7{}", " mislabelled:0,7".repeat(5)));
    assert_eq!(rows[1]["not_proved"]["checked_angles"], json!(["18/127"]));
    let causes = ["conjugate", "Hyp(7)", "Mis(4,1)", "rotation number", "no root of Hyp(7)"];
    for (row, cause) in (2..).zip(causes) {
        assert!(note(&rows[row]).contains(cause), "{}", rows[row]);
    }
    judge(&list, "--no-labels", &["proved:0,7"; 7].join(" "));
    // With so few digits, the angle decides which root is meant.
    judge("re,im,angle\n-0.1,0.9,9/56\n-0.1,0.9,1/5", "--tolerance 0.2", "proved:4,1 proved:0,4");
    judge("angle r\n3/7 3.831874055283", "--parameter r", "proved:0,3");
}

/// Whether the kneading sequence of `above`/`below` repeats every `n` entries, in the cycle of
/// length `period` that its doubles enter after `start` steps.
fn repeats(above: u64, below: u64, start: u64, period: u64, n: u64) -> bool {
    let side = |at: u64| (above..above + below).contains(&(2 * ((above << at) % below)));
    (start..start + period).all(|at| side(at) == side(at + n))
}

/// Every angle whose root has at most this order, with that root's type.
fn angles_to_order(order: u64) -> BTreeMap<String, (u64, u64)> {
    let mut kinds = Vec::from_iter((1..=order).map(|n| (0, n, n)));
    for (l, n) in (2..order).flat_map(|l| (1..=order - l).map(move |n| (l, n))) {
        // Where q rays meet, their period is q n. A third ray takes a preperiod above n, and so on.
        kinds.extend((1..=2 + (l - 2) / n).map(|q| (l, n, q * n)));
    }
    let mut angles = BTreeMap::new();
    for (preperiod, n, period) in kinds {
        let (start, whole) = (preperiod.saturating_sub(1), (1u64 << period) - 1);
        let below = whole << start;
        for above in (0..below).filter(|above| start == 0 || above % 2 == 1) {
            let repeats = |n| repeats(above, below, start, period, n);
            if (start == 0 || repeats(n) && !(1..n).any(repeats))
                && (1..period).all(|k| (above << k) % whole != above % whole)
            {
                let angle = Rational::from((above, below));
                angles.insert(format!("{}/{}", angle.numer(), angle.denom()), (preperiod, n));
            }
        }
    }
    angles
}

#[test]
fn to_order_12_each_angle_is_used_once_and_leads_back_to_its_root() {
    let desk = Desk::new();
    let sets = (1..=12).map(|n| format!("--hyp {n}"));
    let pairs = (2..12).flat_map(|l| (1..=12 - l).map(move |n| format!("--mis {l},{n}")));
    for set in sets.chain(pairs) {
        desk.run(&format!("search run {set} --out db --threads 1")).exits(0);
    }
    let (found, mut unused) = (desk.json("identify db --angles", 0), angles_to_order(12));
    let mut rays = Vec::new();
    for row in rows(&found) {
        let kind = ["preperiod", "period"].map(|key| row[key].as_u64().unwrap());
        let mut both = BTreeSet::new();
        for angle in angles(row) {
            rays.push((angle, root(row)));
            // The files leave out the conjugate root, whose angles are the opposites.
            let opposite = (1u32 - angle.parse::<Rational>().unwrap()).rem_floor();
            let opposite = format!("{}/{}", opposite.numer(), opposite.denom());
            assert_eq!(angles(row).contains(&&*opposite), row["is_real"], "{row}");
            both.extend([angle.to_owned(), opposite]);
        }
        for angle in both {
            assert_eq!(unused.remove(&angle), Some(kind.into()), "{angle} of {row}");
        }
    }
    assert_eq!(unused, BTreeMap::new());
    for rays in rays.chunks(4096) {
        let (angles, roots): (Vec<_>, Vec<_>) = rays.iter().cloned().unzip();
        assert_eq!(
            Vec::from_iter(rows(&landings(&desk, &angles, "--digits 38")).iter().map(root)),
            roots
        );
    }
}

#[test]
fn angles_go_both_ways_at_order_1000() {
    let (desk, power) = (Desk::new(), |bits: u32| Integer::from(1) << bits);
    let digits = Integer::from(Integer::u_pow_u(3, 700));
    // A centre, and a Misiurewicz point.
    let given = [
        Rational::from((digits.clone() % power(1000), power(1000) - 1u32)),
        Rational::from((digits % power(999), (power(400) - 1u32) << 599u32)),
    ]
    .map(|angle| angle.to_string());
    let landed = landings(&desk, &given, "--digits 700");
    assert_eq!(verdicts(&landed), "proved:0,1000 proved:600,400");
    desk.write("roots.txt", Vec::from_iter(rows(&landed).iter().map(root)).join("\n"));
    let found = desk.json("identify roots.txt --angles", 0);
    for (row, angle) in rows(&found).iter().zip(&given) {
        assert!(angles(row).contains(&angle.as_str()), "{row}");
    }
}
