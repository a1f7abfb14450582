//! The cost of proving one point, and of counting it: `cargo bench -p mandelcert-kernel`.

use criterion::{Criterion, Throughput};
use mandelcert_kernel::{Arithmetic, GRID_BITS, Point, Prover, Set, Tally};
use rug::Float;
use std::hint::black_box;

/// The real root that Newton's method finds from -2 + `offset` / 4^order.
fn root_near_tip(set: Set, offset: f64) -> Point {
    let number = |x| Float::with_val(256, x);
    let mut c: Float = (number(offset) >> (2 * set.order())) - 2;
    for _ in 0..100 {
        let mut orbit = vec![(number(0.0), number(0.0))];
        for k in 0..set.order() as usize {
            let (p, slope) = orbit[k].clone();
            orbit.push((p.clone().square() + &c, p * slope * 2 + 1));
        }
        let (last, first) = (orbit[set.order() as usize].clone(), &orbit[set.preperiod() as usize]);
        c -= (last.0 - &first.0) / (last.1 - &first.1);
    }
    let steps: Float = (c + 2) << GRID_BITS;
    Point { re: steps.to_integer().and_then(|n| n.to_u128()).expect("a root"), im: 0 }
}

/// A real root costs MPFR less, as half its numbers are 0. One step up, it costs what others do.
fn typical(set: Set, offset: f64) -> Point {
    Point { im: 1, ..root_near_tip(set, offset) }
}

fn prove(criterion: &mut Criterion) {
    let hyp = [21, 41].map(|n| (Set::hyp(n), 15.0));
    let mis = [16, 32].map(|n| (Set::mis(3, n), 236.0));
    for (set, offset) in hyp.into_iter().chain(mis) {
        let set = set.expect("a set");
        let (point, radii) = (typical(set, offset), set.default_radii());
        let mut group = criterion.benchmark_group(format!("prove {set}"));
        for (name, arithmetic, hint) in [
            ("one lane", Arithmetic::Fixed, 0),
            ("mpfr", Arithmetic::Mpfr, 0),
            ("last attempt", Arithmetic::Mpfr, u32::MAX),
        ] {
            let mut prover = Prover::new(arithmetic);
            let mut prove = || prover.prove(set, black_box(point), radii, hint).expect("a proof");
            group.bench_function(name, |bencher| bencher.iter(&mut prove));
        }
    }
}

fn tally(criterion: &mut Criterion) {
    let (set, mut prover) = (Set::hyp(21).expect("a set"), Prover::new(Arithmetic::Fixed));
    // The k-th root from the tip is near -2 + 14.8 (2k + 1)^2 / 4^n.
    let points = (0..256).map(|k| typical(set, 14.8 * f64::from(2 * k + 1).powi(2)));
    let roots: Result<Vec<_>, _> =
        points.map(|point| prover.prove(set, point, set.default_radii(), 0)).collect();
    let roots = roots.expect("proofs");
    let mut group = criterion.benchmark_group("tally");
    group.throughput(Throughput::Elements(roots.len() as u64)).bench_function("push", |bencher| {
        bencher.iter(|| {
            let mut tally = Tally::new(set, 0);
            black_box(&roots).iter().for_each(|root| tally.push(root).expect("distinct roots"));
            tally.finish()
        });
    });
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    prove(&mut criterion);
    tally(&mut criterion);
    criterion.final_summary();
}
