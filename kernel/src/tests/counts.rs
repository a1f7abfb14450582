//! Rule `count` against exact integer polynomials, and against the paper's totals.

use super::members::sets_up_to;
use crate::Set;
use rug::Integer;
use std::collections::BTreeMap;

/// Coefficients, the constant one first.
type Polynomial = Vec<Integer>;

fn product(a: &Polynomial, b: &Polynomial) -> Polynomial {
    let mut out = vec![Integer::new(); a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate() {
        b.iter().zip(&mut out[i..]).for_each(|(y, sum)| *sum += x * y);
    }
    out
}

/// a + sign b, where b has the lower degree.
fn sum(mut a: Polynomial, sign: i32, b: &Polynomial) -> Polynomial {
    a.iter_mut().zip(b).for_each(|(x, y)| *x += y * sign);
    a
}

/// a / b for a monic b, if there is no remainder.
fn quotient(mut a: Polynomial, b: &Polynomial) -> Option<Polynomial> {
    let mut out = vec![Integer::new(); (a.len() + 1).checked_sub(b.len())?];
    for i in (0..out.len()).rev() {
        out[i] = a[i + b.len() - 1].clone();
        b.iter().zip(&mut a[i..]).for_each(|(y, x)| *x -= y * &out[i]);
    }
    a.iter().all(Integer::is_zero).then_some(out)
}

/// Whether a monic polynomial is prime to its derivative modulo one prime. If so, its roots are
/// simple.
fn has_simple_roots(p: &Polynomial) -> bool {
    const PRIME: u64 = (1 << 31) - 1;
    let mut a: Vec<_> = p.iter().map(|x| u64::from(x.mod_u(PRIME as u32))).collect();
    let mut b: Vec<_> = a.iter().zip(0..).skip(1).map(|(x, k)| x * k % PRIME).collect();
    // Euclid's algorithm, one leading term at a time.
    while let Some(&lead) = b.last() {
        if lead == 0 {
            b.pop();
        } else if a.len() < b.len() {
            std::mem::swap(&mut a, &mut b);
        } else {
            let (shift, factor) = (a.len() - b.len(), PRIME - a[a.len() - 1]);
            for (i, x) in a.iter_mut().enumerate() {
                *x = (*x * lead + if i < shift { 0 } else { factor * b[i - shift] }) % PRIME;
            }
            a.pop();
        }
    }
    a.len() == 1
}

const ORDER: u32 = 7;

fn p(k: u32) -> Polynomial {
    let c = vec![0.into(), 1.into()];
    match k {
        0 => vec![0.into()],
        1 => c,
        _ => sum(product(&p(k - 1), &p(k - 1)), 1, &c),
    }
}

/// The multiplicity of the members of `factor` as roots of p_(l+n) - p_l: Theorems 1 and 2.
fn multiplicity(factor: Set, l: u32, n: u32) -> u32 {
    match factor.preperiod() {
        _ if !n.is_multiple_of(factor.period()) => 0,
        0 if l > 0 => (l - 1) / factor.period() + 2,
        preperiod => u32::from(preperiod <= l),
    }
}

/// For each set, what is left of P when the theorems' other factors are divided out.
fn reduced_polynomials() -> BTreeMap<Set, Polynomial> {
    let mut all = BTreeMap::new();
    for set in sets_up_to(ORDER) {
        let (l, n) = (set.preperiod(), set.period());
        let mut rest = sum(p(l + n), -1, &p(l));
        for (&factor, polynomial) in &all {
            for _ in 0..multiplicity(factor, l, n) {
                rest = quotient(rest, polynomial).expect("the factor divides");
            }
        }
        all.insert(set, rest);
    }
    all
}

#[test]
fn the_polynomials_factor_as_the_theorems_say() {
    let all = reduced_polynomials();
    // No root is repeated or shared. So the multiplicities are exact, and each polynomial has
    // just the roots that no earlier one has: the members of its set.
    assert!(has_simple_roots(&all.values().fold(vec![1.into()], |a, b| product(&a, b))));
    assert!(!has_simple_roots(&sum(p(3), -1, &p(2))));
    for (set, polynomial) in &all {
        assert_eq!(polynomial.len() as u64 - 1, set.count(), "{set}");
    }

    for set in sets_up_to(ORDER) {
        // The lower types vanish at every other root of P, and at no member.
        let divisors = (1..set.period()).filter(|k| set.period() % k == 0);
        let shorter = divisors.map(|k| (set.preperiod() + k, set.preperiod()));
        let earlier = set.preperiod().checked_sub(1).map(|j| (j + set.period(), j));
        let lower: Vec<_> = shorter.chain(earlier).map(|(i, j)| sum(p(i), -1, &p(j))).collect();
        for (&factor, polynomial) in &all {
            if multiplicity(factor, set.preperiod(), set.period()) > 0 {
                let excluded = lower.iter().any(|q| quotient(q.clone(), polynomial).is_some());
                assert_eq!(excluded, factor != set, "{factor} in {set}");
            }
        }
        if let Some(j) = set.preperiod().checked_sub(1) {
            assert!(has_simple_roots(&sum(p(j + set.period()), 1, &p(j))), "F of {set}");
        }
    }
}

#[test]
fn the_counts_add_up_to_the_degree_at_orders_32_and_64() {
    let all: Vec<_> = sets_up_to(Set::MAX_ORDER).map(|set| (set, set.count())).collect();
    for &(set, _) in all.iter().filter(|(set, _)| set.order().is_multiple_of(32)) {
        let (l, n) = (set.preperiod(), set.period());
        let roots =
            all.iter().map(|&(factor, count)| count * u64::from(multiplicity(factor, l, n)));
        assert_eq!(roots.sum::<u64>(), 1 << (set.order() - 1), "{set}");
    }
}

#[test]
fn the_totals_are_the_paper_s() {
    let total = |keep: fn(&Set) -> bool| sets_up_to(41).filter(keep).map(Set::count).sum::<u64>();
    assert_eq!(total(|set| set.preperiod() > 0 && set.order() == 35), 271_590_481_057);
    assert_eq!(total(|set| set.preperiod() == 0 || set.order() <= 35), 2_725_023_424_662);
    assert_eq!(Set::hyp(41).unwrap().count(), (1 << 40) - 1);
}
