//! The laws on seeded random bytes.

use super::laws;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::Cell;

/// Runs a test on the same strings of bytes every time, unless the environment says otherwise.
pub fn on_random_bytes(test: impl Fn(&[u8])) {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    let outcome = TestRunner::new(config).run(&any::<[u128; 16]>(), |words| {
        test(words.map(u128::to_le_bytes).as_flattened());
        Ok(())
    });
    outcome.unwrap();
}

/// One test for each law of `laws::arithmetic`, by the byte that chooses it.
macro_rules! arithmetic_tests {
    ($($name:ident = $law:literal),*) => {$(
        #[test]
        fn $name() {
            on_random_bytes(|bytes| laws::arithmetic(&[&[$law], bytes].concat()));
        }
    )*};
}

arithmetic_tests!(
    short = 0,
    long = 1,
    bound = 2,
    around = 3,
    difference = 4,
    chain = 5,
    compare = 6,
    orbit = 7,
    enclose = 8,
    reading = 9,
    against = 10,
    label = 11
);

/// Runs a law that says whether its claim passed. Many must, and many must not.
fn at_the_edge_of_truth(law: fn(&[u8]) -> bool) {
    let (accepted, all) = (Cell::new(0), Cell::new(0));
    on_random_bytes(|bytes| {
        accepted.set(accepted.get() + u32::from(law(bytes)));
        all.set(all.get() + 1);
    });
    let share = f64::from(accepted.get()) / f64::from(all.get());
    assert!((0.1..0.9).contains(&share), "{share} of the claims pass: they miss the edge of truth");
}

#[test]
fn accepted_points_hold_at_higher_precision() {
    at_the_edge_of_truth(laws::point);
}

#[test]
fn labels_hold_all_over_their_disk() {
    at_the_edge_of_truth(laws::labels);
}

#[test]
fn labels_do_not_depend_on_other_lanes() {
    on_random_bytes(laws::neighbours);
}

#[test]
fn a_batch_is_judged_as_its_points_are() {
    on_random_bytes(laws::batch);
}
