//! The lanes as users get them: under every set of instructions that this processor has.

use crate::lab::{Lab, RECORD, failure, hyp, mis, parse, shard};
use crate::solver;
use mandelcert_certificates::cert::Record;
use mandelcert_kernel::Point;

const ONE: u128 = 1 << 126;

/// The values of `--instructions` that work here. The others must be refused.
fn available(lab: &Lab) -> Vec<&'static str> {
    lab.shards("probe", hyp(1), 1);
    let works = |name: &&str| {
        let run = lab.run(&format!("checker verify probe --instructions {name}"));
        run.status == Some(0) || run.exits(2).says("this processor has no").status.is_none()
    };
    let names = Vec::from_iter(["avx512", "avx2", "neon", "portable"].into_iter().filter(works));
    assert!(names.contains(&"portable") && !(names.contains(&"avx2") && names.contains(&"neon")));
    names
}

#[test]
fn the_report_depends_on_neither_instructions_nor_threads() {
    let lab = Lab::new();
    lab.shards("data", hyp(8), 5);
    lab.shards("data", mis(3, 4), 2);
    let verify = |flags: &str| lab.run(&format!("checker verify data --json {flags}")).exits(0);
    let expected = verify("").stdout;
    for name in available(&lab) {
        for threads in [1, 3, 16] {
            let run = verify(&format!("--instructions {name} --threads {threads}"));
            assert_eq!(run.stdout, expected);
            run.says(match name == "portable" && cfg!(target_arch = "x86_64") {
                true => "MPFR does all the work",
                false => "lanes, 0 points fell back to MPFR",
            });
        }
    }
    assert!(!verify("--arithmetic mpfr").stderr.contains("lanes"));
}

#[test]
fn a_false_point_is_named_in_every_lane_and_in_a_short_batch() {
    let (lab, set) = (Lab::new(), hyp(12));
    let genuine = solver::near_tip(set, 19);
    let names = available(&lab);
    for lane in 0..genuine.len() {
        let z = genuine[lane];
        for (point, record, step) in [
            (Point { re: z.re + (1 << 27), ..z }, RECORD, "location"),
            (Point { re: 3 * ONE, im: 3 * ONE }, RECORD, "location"),
            (Point { re: ONE, im: 0 }, RECORD, "exact-type"),
            // False by two steps; and a basin so wide that its disks overflow.
            (Point { re: z.re + 2, ..z }, RECORD, "certificate"),
            (z, Record { basin: 0, ..RECORD }, "certificate"),
        ] {
            let (mut points, mut records) = (genuine.clone(), vec![RECORD; genuine.len()]);
            (points[lane], records[lane]) = (point, record);
            lab.certified("x.nset", shard(set, 0, 2), &points, &records);
            let verify =
                |name| lab.run(&format!("checker verify x.nset --json --instructions {name}"));
            let found = Vec::from_iter(names.iter().map(|name| failure(verify(name))));
            assert_eq!(
                (&found[0]["index"], &found[0]["step"]),
                (&lane.to_string().into(), &step.into())
            );
            assert!(found.iter().all(|other| *other == found[0]));
        }
    }
}

#[test]
fn deep_points_stay_on_the_lanes() {
    let (lab, set) = (Lab::new(), hyp(41));
    let (points, record) =
        (solver::near_tip(set, 40), Record { basin: 84, precision: 300, ..RECORD });
    lab.certified("x.nset", shard(set, 0, 2), &points, &[record; 40]);
    for name in available(&lab).into_iter().filter(|&name| name != "portable") {
        let run = lab.run(&format!("checker verify x.nset --instructions {name}"));
        run.exits(0).says("lanes, 0 points fell back");
    }
}

#[test]
fn a_point_that_falls_back_is_counted_and_proved() {
    // It is so barely within its location radius of the root 0 that the lanes cannot tell.
    let (lab, radius) = (Lab::new(), hyp(1).default_radii().location);
    let (re, im) = (radius - 1, (2 * radius - 2).isqrt());
    lab.nset("hyp01.nset", &[Point { re: 2 * ONE + re, im }], 1 << 38);
    for name in available(&lab).into_iter().filter(|&name| name != "portable") {
        let run = lab.run(&format!("checker verify hyp01.nset --json --instructions {name}"));
        assert_eq!(parse(&run.exits(0).says("1 point fell back").stdout)["verdict"], "complete");
    }
}

#[test]
fn files_that_are_proved_at_once_keep_their_own_verdicts() {
    let (lab, set) = (Lab::new(), hyp(29));
    let points = solver::near_tip(set, 7000);
    // The first file is the last to end, and the third is false.
    for (index, range) in [0..6900, 6900..6910, 6910..6950, 6950..7000].into_iter().enumerate() {
        let mut points = points[range].to_vec();
        points[5].im += u128::from(index == 2) << 40;
        lab.nset(&format!("hyp29_{index}.nset"), &points, 1 << 38);
    }
    let files = "hyp29_0.nset hyp29_1.nset hyp29_2.nset hyp29_3.nset";
    let verify = |threads| lab.run(&format!("checker verify {files} --json --threads {threads}"));
    let expected = verify(1);
    assert_eq!(verify(4).stdout, expected.stdout);
    let found = failure(expected);
    assert_eq!((&found["file"], &found["index"]), (&"hyp29_2.nset".into(), &"5".into()));
}
