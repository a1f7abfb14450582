//! The search's inner loops: one evaluation on each rung and instruction set, and a whole fan.

// The library keeps these modules private, so they are compiled in here. Only a part is timed.
#![allow(dead_code, unused_imports, missing_docs)]
#[path = "../src/numbers/mod.rs"]
mod numbers;
#[path = "../src/roots/mod.rs"]
mod roots;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use mandelcert_kernel::Set;
use numbers::{Instructions, Position, Rung};
use roots::batch::Batch;
use roots::chart::Chart;
use roots::columns::WIDTH;
use roots::{Evaluations, FAN, Finder, Form, Polynomial, seeds};

fn evaluation(criterion: &mut Criterion) {
    let polynomial = Polynomial::new(Set::hyp(21).unwrap(), Form::Simple);
    let rays: Vec<_> = (0..WIDTH as u64).map(|lane| lane * 16_001).collect();
    let points = seeds(&polynomial, &rays, Instructions::best(), &mut Evaluations::default());
    let mut group = criterion.benchmark_group("p_21 and its derivative");
    group.throughput(Throughput::Elements(WIDTH as u64));
    let plain = Chart::plain(Position::default());
    for instructions in Instructions::available() {
        for rung in Rung::ALL.into_iter().filter(|rung| rung.is_available()) {
            let mut batch = Batch::new(&plain, rung, instructions);
            points.iter().enumerate().for_each(|(lane, point)| batch.positions.set(lane, point));
            group.bench_function(format!("{instructions:?}/{rung:?}"), |bencher| {
                bencher.iter(|| std::hint::black_box(&mut batch).evaluate(&polynomial, WIDTH));
            });
        }
    }
}

fn fan(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("rays of one fan");
    group.throughput(Throughput::Elements(FAN));
    for set in [Set::hyp(21), Set::hyp(41), Set::mis(3, 32)].map(Result::unwrap) {
        let finder = Finder::new(set, Form::Simple, Rung::Binary64, Instructions::best());
        let first = Polynomial::new(set, Form::Simple).rays() / 1000 * 371;
        group.bench_function(set.to_string(), |bencher| {
            bencher.iter(|| finder.find(first..first + FAN, 0))
        });
        group.bench_function(format!("{set}, quickly"), |bencher| {
            bencher.iter(|| finder.find_quickly(first..first + FAN))
        });
    }
}

criterion_group!(benches, evaluation, fan);
criterion_main!(benches);
