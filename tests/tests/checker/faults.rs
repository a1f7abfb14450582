//! Each way in which a list can be wrong, for both families, in both arithmetics and in minicheck.

use crate::lab::{ARITHMETICS, Lab, failure, hyp, mis, parse};
use crate::solver;
use mandelcert_certificates::{names, nset};
use mandelcert_kernel::{Point, Set};

/// A set with its true points. `pair` is the index of a non-real one, and `real` of a real one.
struct Subject {
    lab: Lab,
    set: Set,
    flag: &'static str,
    points: Vec<Point>,
    pair: usize,
    real: usize,
}

fn subjects() -> [Subject; 2] {
    [(hyp(8), "--hyp 8"), (mis(3, 4), "--mis 3,4")].map(|(set, flag)| {
        let points = solver::all(set);
        let pair = points.iter().position(|z| z.im > 0).unwrap();
        let real = points.iter().rposition(|z| z.im == 0).unwrap();
        Subject { lab: Lab::new(), set, flag, points, pair, real }
    })
}

impl Subject {
    fn name(&self) -> String {
        names::shard(self.set, 0, 1)
    }

    /// Writes the edited list, with a header that claims no separation.
    fn write(&self, edit: impl FnOnce(&mut Vec<Point>)) {
        let mut points = self.points.clone();
        edit(&mut points);
        self.lab.nset(&self.name(), &points, 0);
    }

    fn minicheck(&self) -> mandelcert_tests::Run {
        self.lab.run(&format!("minicheck {} {} --complete", self.name(), self.flag))
    }

    #[track_caller]
    fn passes(&self, edit: impl FnOnce(&mut Vec<Point>)) {
        self.write(edit);
        for arithmetic in ARITHMETICS {
            let line = format!("checker verify {} --json --arithmetic {arithmetic}", self.name());
            let report = parse(&self.lab.run(&line).exits(0).stdout);
            assert_eq!([&report["verdict"], &report["arithmetic"]], ["complete", arithmetic]);
        }
        self.minicheck().exits(0).says("COMPLETE");
    }

    #[track_caller]
    fn checker_fails(&self, path: &str, step: &str) {
        for arithmetic in ARITHMETICS {
            let run =
                self.lab.run(&format!("checker verify {path} --json --arithmetic {arithmetic}"));
            assert_eq!(failure(run)["step"], step, "{}", self.set);
        }
    }

    #[track_caller]
    fn fails(&self, step: &str, edit: impl FnOnce(&mut Vec<Point>)) {
        self.write(edit);
        self.checker_fails(&self.name(), step);
        self.minicheck().exits(1).says("REJECTED");
    }

    /// Puts `z` in the place of the last point, which is not real, and sorts.
    fn swap_in(z: Point) -> impl FnOnce(&mut Vec<Point>) {
        move |points| {
            *points.last_mut().unwrap() = z;
            points.sort();
        }
    }
}

#[test]
fn harmless_changes_pass() {
    for s in subjects() {
        s.passes(|_| ());
        s.passes(|points| points[s.pair].re += 3);
        s.passes(|points| points[s.real].im = 1);
    }
}

#[test]
fn points_off_their_roots_fail() {
    for s in subjects() {
        s.fails("location", |points| points[s.pair].im += s.set.default_radii().location * 3 / 2);
        s.fails("location", Subject::swap_in(Point { re: u128::MAX, im: u128::MAX }));
    }
}

#[test]
fn roots_left_out_or_counted_twice_fail() {
    for s in subjects() {
        let z = s.points[s.pair];
        s.fails("complete", |points| _ = points.remove(s.pair));
        s.fails("complete", Vec::clear);
        s.fails("distinct", Subject::swap_in(z));
        s.fails("distinct", Subject::swap_in(Point { re: z.re + 2, ..z }));
        s.fails("distinct", |points| points.swap(s.pair, s.pair + 1));
        // The header now counts this real root twice, which would make up for the one left out.
        s.fails("complete", |points| {
            points[s.real].im = 2;
            points.remove(0);
        });
    }
}

#[test]
fn roots_of_a_lower_type_fail() {
    let [centres, misiurewicz] = subjects();
    let root_of = |set| Subject::swap_in(*solver::all(set).last().unwrap());
    centres.fails("exact-type", root_of(hyp(4)));
    misiurewicz.fails("exact-type", root_of(mis(3, 2)));
    misiurewicz.fails("exact-type", root_of(mis(2, 4)));
    // A centre is a multiple root of the Misiurewicz polynomial.
    misiurewicz.fails("basin", root_of(hyp(4)));
}

#[test]
fn a_header_may_not_overstate_the_separation() {
    let lab = Lab::new();
    // The two points of Hyp(36) nearest -2 are about 2^-65 apart, or 2^61 steps.
    let points = solver::near_tip(hyp(36), 2);
    lab.nset("shard.nset", &points, 1 << 60);
    lab.run("checker verify shard.nset").exits(0).says("PARTIAL Hyp(36)").says("separation 2^-66");
    lab.nset("shard.nset", &points, 1 << 62);
    assert_eq!(failure(lab.run("checker verify shard.nset --json"))["step"], "distinct");
}

#[test]
fn damaged_files_fail() {
    let broken: [fn(&mut Vec<u8>); 5] = [
        |bytes| bytes.truncate(bytes.len() - 20),
        |bytes| bytes.extend([0; 32]),
        // 2^59 more points, whose length wraps to the true one in 64 bits.
        |bytes| bytes[27] += 8,
        |bytes| bytes[0] = b'N',
        Vec::clear,
    ];
    for s in subjects() {
        for damage in broken {
            s.write(|_| ());
            s.lab.edit(&s.name(), damage);
            s.checker_fails(&s.name(), "format");
            s.minicheck().exits(1).says("REJECTED");
        }
        // The first flip leaves a root. The second does not, but damage is what is named.
        for byte in [60, 70] {
            s.write(|_| ());
            s.lab.edit(&s.name(), |bytes| bytes[byte] ^= 1);
            s.checker_fails(&s.name(), "format");
        }
    }
}

#[test]
fn a_false_count_of_real_points_fails() {
    use md5::{Digest, Md5};
    for s in subjects() {
        s.write(|points| _ = points.remove(s.pair));
        s.lab.edit(&s.name(), |bytes| {
            bytes[28] -= 2;
            let md5 = Md5::digest([&bytes[..44], &bytes[60..]].concat());
            bytes[44..60].copy_from_slice(&md5);
        });
        s.checker_fails(&s.name(), "format");
        s.lab.run(&format!("checker verify {}", s.name())).says("byte 28");
        s.minicheck().exits(1);
    }
}

#[test]
fn shards_must_fit_together() {
    for s in subjects() {
        let write = |folder: &str, shards: &[&[Point]]| {
            for (index, points) in (0..).zip(shards) {
                let name = format!("{folder}/{}", names::shard(s.set, index, 3));
                s.lab.nset(&name, points, nset::separation(s.set));
            }
        };
        let (z, last) = (s.points[s.pair], s.points.len() - 1);
        let (left, middle, right) =
            (&s.points[..=s.pair], &s.points[s.pair + 1..last], &s.points[last..]);
        write("any-order", &[right, left, middle]);
        for arithmetic in ARITHMETICS {
            s.lab
                .run(&format!("checker verify any-order --arithmetic {arithmetic}"))
                .exits(0)
                .says("COMPLETE");
        }
        write("missing", &[left, right]);
        s.checker_fails("missing", "complete");
        write("overlap", &[left, middle, &[z]]);
        s.checker_fails("overlap", "distinct");
        write("seam", &[left, &[Point { re: z.re + 2, ..z }], middle]);
        s.checker_fails("seam", "distinct");
    }
}

#[test]
fn minicheck_tells_a_shard_from_a_set_and_usage_from_rejection() {
    let lab = Lab::new();
    lab.nset("part.nset", &solver::all(hyp(8))[..3], 0);
    lab.run("minicheck part.nset --hyp 8").exits(0).says("PARTIAL Hyp(8): 3 of 120 roots");
    lab.run("minicheck part.nset --hyp 7").exits(1).says("point 0");
    for line in
        ["part.nset", "part.nset --hyp 65", "part.nset --mis 1,2", "no --hyp 8", ". --hyp 8"]
    {
        lab.run(&format!("minicheck {line}")).exits(2);
    }
    lab.run("minicheck --help").exits(0).says("example");
}
