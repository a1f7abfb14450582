//! The algorithm against MPFR and against the kernel. The program has its tests in `tests/`.

use crate::numbers::{Instructions, Position, Rung};
use crate::roots::batch::Batch;
use crate::roots::chart::Chart;
use crate::roots::{Care, Entry, FAN, Finder, Form, Polynomial, Statistics, multiprecision};
use crate::{Refined, refine};
use mandelcert_kernel::{Arithmetic, Point, Prover, Radii, Set, Tally};
use std::ops::Range;

fn hyp(n: u32) -> Set {
    Set::hyp(n).unwrap()
}

fn mis(l: u32, n: u32) -> Set {
    Set::mis(l, n).unwrap()
}

fn finder(set: Set) -> Finder {
    Finder::new(set, Form::Simple, Rung::Binary64, Instructions::best())
}

fn rays(set: Set) -> u64 {
    Polynomial::new(set, Form::Simple).rays()
}

/// The roots of the last rays, at the tip, and of some in the thick of the set.
fn samples(set: Set) -> Vec<Entry> {
    let ends = [rays(set), rays(set) / 1000 * 371, 400];
    ends.into_iter().flat_map(|end| finder(set).find(end - 400..end, 0).0).collect()
}

#[test]
fn positions_hold_grid_points_exactly() {
    let mut state = 1u128;
    for shift in (1..128).cycle().take(20_000) {
        state = state.wrapping_mul(0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645).wrapping_add(1);
        for re in
            [state >> shift, (1 << 127) + (state >> shift >> 1), (1 << 127) - (state >> shift)]
        {
            let point = Point { re, im: state.rotate_left(64) >> shift };
            assert_eq!(Position::from(point).to_point(), point);
        }
    }
}

/// At a grid point nearest a root, P / P' is under a grid step, so what comes out is the rung's noise.
#[test]
fn every_rung_is_as_precise_as_it_says_on_every_instruction_set() {
    let set = mis(4, 9);
    let (polynomial, roots) = (Polynomial::new(set, Form::Simple), samples(set));
    for rung in Rung::ALL.into_iter().filter(|rung| rung.is_available()) {
        let mut results = Vec::new();
        for instructions in Instructions::available() {
            let plain = Chart::plain(Position::default());
            let mut batch = Batch::new(&plain, rung, instructions);
            (0..61).for_each(|lane| batch.positions.set(lane, &roots[lane * 9].point.into()));
            batch.evaluate(&polynomial, 61);
            results.push(
                (0..61).map(|lane| batch.quotient::<f64>(lane).modulus()).collect::<Vec<_>>(),
            );
        }
        let noise = results[0].iter().copied().fold(0.0, f64::max);
        assert!(noise < (8.0 * rung.resolution()).max(2f64.powi(-126)), "{rung:?}: {noise:e}");
        assert!(noise > rung.resolution() / 8.0, "{rung:?} is finer than it says: {noise:e}");
        assert!(results.iter().all(|result| *result == results[0]), "{rung:?}");
    }
}

#[test]
fn points_are_the_nearest_to_their_roots() {
    for set in [hyp(15), hyp(47), mis(3, 37), mis(39, 1)] {
        for entry in samples(set).into_iter().step_by(7) {
            let near = Point { re: entry.point.re + 1000, im: entry.point.im + 1000 };
            let main = Polynomial::new(set, Form::Simple).main;
            assert_eq!(multiprecision::nearest(main, near), { entry.point }, "{set}");
        }
    }
}

#[test]
fn records_hold_and_their_basins_are_within_a_factor_16_of_the_widest() {
    let mut prover = Prover::new(Arithmetic::Fixed);
    for set in
        [hyp(12), hyp(41), hyp(47), mis(2, 12), mis(3, 32), mis(3, 37), mis(39, 1), mis(20, 20)]
    {
        for Entry { point, record } in samples(set) {
            let radii = record.radii();
            assert_eq!(radii.location, 1);
            for claim in [radii, radii.strongest(set.default_radii())] {
                let proof = prover.prove(set, point, claim, record.precision.into());
                assert!(proof.is_ok(), "{set} {point:?} {record:?}: {proof:?}");
            }
            let wider = Radii { basin: radii.basin.saturating_mul(16), ..radii };
            assert!(prover.prove(set, point, wider, 0).is_err(), "{set} {point:?} {record:?}");
        }
    }
}

#[test]
fn rays_run_from_the_right_of_the_set_to_its_tip() {
    for set in [hyp(12), hyp(33), mis(3, 10), mis(3, 32), mis(30, 1)] {
        let leftmost = |ray: u64| finder(set).find(ray..ray + 4, 0).0[0].point.re;
        let re = |ray| leftmost(ray) as f64 / 2f64.powi(126) - 2.0;
        assert!(re(0) > 0.2 && re(rays(set) - 4) < -1.9, "{set}");
    }
}

/// The chart keeps even the deepest fans in binary64, and few roots need a second appraisal.
#[test]
fn deep_fans_stay_on_the_quick_path() {
    for set in [hyp(21), hyp(41), hyp(47), mis(3, 32), mis(30, 10)] {
        for first in [0, rays(set) / 1000 * 371, rays(set) / 1000 * 983] {
            let (entries, statistics) = finder(set).find(first..first + 2000, 0);
            let quick = statistics.descents[Rung::Binary64 as usize];
            assert!(statistics.descents.iter().sum::<u64>() < quick + quick / 20, "{set} {first}");
            let appraisals = statistics.polishing[Rung::TripleDouble as usize] as usize;
            assert!(appraisals < entries.len() * 3 / 2, "{set} {first}: {statistics:?}");
        }
    }
}

#[test]
fn every_care_and_form_finds_the_same_roots() {
    for set in [hyp(10), mis(3, 9), mis(5, 4), mis(8, 1)] {
        let expected = finder(set).find(0..rays(set), 0).0;
        for form in [Form::Simple, Form::Full] {
            let finder = Finder::new(set, form, Rung::Binary64, Instructions::best());
            for care in 0..Care::LEVELS {
                let (entries, statistics) = finder.find(0..Polynomial::new(set, form).rays(), care);
                assert!(entries == expected, "{set} {form:?} {care}");
                // A ray can be lost on its way to a multiple root of the full polynomial.
                assert!(statistics.doubtful == 0 || form == Form::Full, "{set} {care}");
            }
        }
    }
}

/// Along this line, orbits escape ever sooner, so that some overflow in the very last step.
#[test]
fn an_escaping_orbit_is_never_taken_for_a_root() {
    let line = |i: u128| Point { re: (2 << 126) + (26 << 119) + (i << 113), im: 1 << 125 };
    let guesses: Vec<_> = (0..4000).map(line).collect();
    let mut prover = Prover::new(Arithmetic::Fixed);
    for set in [hyp(15), mis(3, 12)] {
        for refined in refine(set, &guesses).unwrap() {
            if let Refined::Root(point, record) = refined {
                assert!(prover.prove(set, point, record.radii(), 0).is_ok(), "{set} {point:?}");
            }
        }
    }
}

/// Near c = i, rays run into critical points, and some roots are the end of none. Newton's method from
/// a fine grid finds those too.
#[test]
fn roots_behind_critical_points_are_found() {
    let (set, middle) = (hyp(47), rays(hyp(47)) / 3);
    let (entries, ends) = finder(set).ends(middle - 1000..middle + 1000, 0);
    let corner = Point { re: (2 << 126) - (1 << 75), im: (1 << 126) - (1 << 75) };
    let guess =
        |i: u128| Point { re: corner.re + ((i % 64) << 70), im: corner.im + ((i / 64) << 70) };
    let mut behind = 0;
    for refined in refine(set, &(0..64 * 64).map(guess).collect::<Vec<_>>()).unwrap() {
        let Refined::Root(point, _) = refined else { continue };
        if point.re.wrapping_sub(corner.re).max(point.im.wrapping_sub(corner.im)) < 1 << 76 {
            let index = entries.binary_search_by_key(&point, |entry| entry.point).unwrap();
            behind += usize::from(!ends.contains(&Some(entries[index])));
        }
    }
    assert!(behind > 0);
}

/// Quick descents stray now and then. Without the tally of each fan, this set would lack roots
/// or have doubtful rays.
#[test]
fn stray_rays_are_noticed_and_followed_again() {
    let set = mis(16, 1);
    let (mut entries, mut total) = (Vec::new(), Statistics::default());
    for first in (0..rays(set)).step_by(FAN as usize) {
        let (found, statistics) = finder(set).find(first..first + FAN, 0);
        entries.extend(found);
        total.add(&statistics);
    }
    assert!(total.strayed > 0 && total.doubtful == 0, "{total:?}");
    entries.sort_by_key(|entry| entry.point);
    entries.dedup();
    let (mut prover, mut tally) = (Prover::new(Arithmetic::Fixed), Tally::new(set, 0));
    for Entry { point, record } in entries {
        tally.push(&prover.prove(set, point, record.radii(), 0).unwrap()).unwrap();
    }
    tally.finish().complete().unwrap();
}

/// The roots that `find` gives for pieces of these rays, sorted and distinct.
fn union(rays: Range<u64>, length: u64, find: impl Fn(Range<u64>) -> Vec<Entry>) -> Vec<Entry> {
    let mut entries = Vec::new();
    for first in rays.clone().step_by(length as usize) {
        let found = find(first..rays.end.min(first + length));
        assert!(found.is_sorted_by(|a, b| { a.point } < { b.point }));
        entries.extend(found);
    }
    entries.sort_by_key(|entry| entry.point);
    entries.dedup();
    entries
}

#[test]
fn the_quick_way_finds_whole_sets() {
    for set in [hyp(1), hyp(2), hyp(7), hyp(18), mis(2, 1), mis(3, 15), mis(9, 8), mis(16, 1)] {
        let expected = union(0..rays(set), FAN, |rays| finder(set).find(rays, 0).0);
        for length in [333, 2001, FAN] {
            let found = union(0..rays(set), length, |rays| finder(set).find_quickly(rays).0);
            assert!(found == expected, "{set} {length}");
        }
    }
}

#[test]
fn the_quick_way_takes_every_form_rung_and_instruction_set() {
    for set in [hyp(9), mis(3, 6)] {
        let expected = finder(set).find(0..rays(set), 0).0;
        for form in [Form::Simple, Form::Full] {
            let all = 0..Polynomial::new(set, form).rays();
            for rung in Rung::ALL.into_iter().filter(|rung| rung.is_available()) {
                for instructions in Instructions::available() {
                    let finder = Finder::new(set, form, rung, instructions);
                    let found = finder.find_quickly(all.clone()).0;
                    assert!(found == expected, "{set} {form:?} {rung:?} {instructions:?}");
                }
            }
        }
        let starved = finder(set).starved_below(1).find_quickly(0..rays(set)).0;
        assert!(starved.len() < expected.len(), "{set}");
    }
}

/// At the cusp, at i, at the neck, on the real axis, at the tip, and in the thick of the set.
#[test]
fn the_quick_way_finds_the_real_roots_and_those_of_odd_rays_in_deep_fans() {
    for set in [hyp(41), mis(3, 32), mis(15, 20), mis(30, 5)] {
        let last = rays(set) - 3000;
        for first in [0, last / 3, last / 3 * 2, last / 1000 * 999, last, last / 1000 * 371] {
            let rays = first..first + 3000;
            let (_, ends) = finder(set).ends(rays.clone(), 1);
            let mut expected = Vec::new();
            for (ray, end) in rays.clone().zip(ends) {
                let Some(entry) = end else { continue };
                expected.extend((ray % 2 == 1 || entry.point.im == 0).then_some(entry));
            }
            expected.sort_by_key(|entry| entry.point);
            for instructions in Instructions::available() {
                let finder = Finder::new(set, Form::Simple, Rung::Binary64, instructions);
                let found = finder.find_quickly(rays.clone()).0;
                assert!(found == expected, "{set} {first} {instructions:?}");
            }
        }
    }
}

#[test]
fn deep_fans_are_walked_by_an_earlier_term_and_most_rays_take_the_shortcut() {
    for set in [hyp(33), hyp(41), hyp(47), mis(3, 32), mis(12, 23), mis(15, 20)] {
        let first = rays(set) / 1000 * 371;
        let (entries, statistics) = finder(set).find_quickly(first..first + FAN);
        let [line, descents] =
            [statistics.line, statistics.descents].map(|all| all.iter().sum::<u64>());
        let roots = entries.len() as u64;
        assert!((1..3 * roots).contains(&line), "{set}: {statistics:?}");
        assert!((1..6 * roots).contains(&descents), "{set}: {statistics:?}");
    }
}

/// The lower term changes ever faster along this row, so that images move, and critical values cross
/// the rays' path. The reference takes pieces so short that they are walked by P, and never leap.
#[test]
fn leaps_find_the_roots_of_descents_while_the_lower_term_drifts() {
    for set in [hyp(30), mis(13, 22), mis(15, 20), mis(17, 18), mis(19, 16)] {
        for share in [77, 143, 290, 371, 555, 702, 810] {
            let first = rays(set) / 1000 * share;
            let find =
                |length| union(first..first + FAN, length, |rays| finder(set).find_quickly(rays).0);
            assert!(find(FAN) == find(FAN / 8), "{set} {share}");
        }
    }
}

#[test]
fn refine_gives_what_the_search_finds() {
    let roots = samples(hyp(14));
    let rough =
        |entry: &Entry| Point { re: entry.point.re >> 70 << 70, im: entry.point.im + (1 << 60) };
    let refined = refine(hyp(14), &roots.iter().map(rough).collect::<Vec<_>>()).unwrap();
    assert_eq!(
        refined,
        roots.iter().map(|root| Refined::Root(root.point, root.record)).collect::<Vec<_>>()
    );

    let (minus_one, far) = (Point { re: 1 << 126, im: 0 }, Point { re: u128::MAX, im: u128::MAX });
    assert_eq!(refine(hyp(14), &[minus_one, far]).unwrap(), [Refined::LowerType, Refined::Lost]);
    assert!(refine(hyp(48), &[]).is_err());
}
