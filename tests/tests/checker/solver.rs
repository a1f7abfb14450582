//! Roots by Newton's method from random starts, independent of the search and of the kernel's
//! arithmetic: first in binary64, then polished in MPFR.

use mandelcert_kernel::{GRID_BITS, Point, Set};
use rug::Float;
use std::collections::{BTreeSet, HashSet};
use std::f64::consts::PI;
use std::ops::{Add, Div, Mul, Sub};

trait Real:
    Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn of(x: f64) -> Self;
}

impl Real for f64 {
    fn of(x: f64) -> f64 {
        x
    }
}

impl Real for Float {
    fn of(x: f64) -> Float {
        Float::with_val(192, x)
    }
}

fn add<T: Real>([a, b]: [T; 2], [c, d]: [T; 2]) -> [T; 2] {
    [a + c, b + d]
}

fn mul<T: Real>([a, b]: [T; 2], [c, d]: [T; 2]) -> [T; 2] {
    [a.clone() * c.clone() - b.clone() * d.clone(), a * d + b * c]
}

/// p_k(c) and its derivative, for k from 0 to `last`.
fn orbit<T: Real>(c: &[T; 2], last: u32) -> Vec<[[T; 2]; 2]> {
    let real = |x| [T::of(x), T::of(0.0)];
    let next = |[p, dp]: &[[T; 2]; 2]| {
        let slope = add(mul(add(p.clone(), p.clone()), dp.clone()), real(1.0));
        Some([add(mul(p.clone(), p.clone()), c.clone()), slope])
    };
    std::iter::successors(Some([real(0.0), real(0.0)]), next).take(last as usize + 1).collect()
}

/// One step on p_n for Hyp(n), and on p_(l+n-1) + p_(l-1) for Mis(l,n): their roots are simple.
fn newton<T: Real>(set: Set, c: [T; 2]) -> [T; 2] {
    let (l, back) = (set.preperiod(), set.preperiod().min(1));
    let orbit = orbit(&c, set.order() - back);
    let sum =
        |k: usize| add(orbit[orbit.len() - 1][k].clone(), orbit[(l - back) as usize][k].clone());
    let (value, [a, b]) = (sum(0), sum(1));
    let norm = a.clone() * a.clone() + b.clone() * b.clone();
    add(c, mul(value, [(T::of(0.0) - a) / norm.clone(), b / norm]))
}

fn distance([a, b]: [f64; 2], [c, d]: [f64; 2]) -> f64 {
    (a - c).hypot(b - d)
}

/// The root of exact type that Newton's method finds from `c`, if it finds one.
fn descend(set: Set, mut c: [f64; 2]) -> Option<[f64; 2]> {
    for _ in 0..50 {
        let (before, order) = (c, set.order() as usize);
        c = newton(set, c);
        if distance(c, before) < 1e-14 {
            let orbit = orbit(&c, set.order());
            let repeats = |i: usize| (0..i).any(|j| distance(orbit[i][0], orbit[j][0]) < 1e-7);
            let closes = distance(orbit[order][0], orbit[set.preperiod() as usize][0]) < 1e-7;
            return (closes && !(0..order).any(repeats)).then_some([c[0], c[1].abs()]);
        } else if !c[0].is_finite() {
            break;
        }
    }
    None
}

fn nearest_grid_point(set: Set, c: [Float; 2]) -> Point {
    let [re, im] = (0..4).fold(c, |c, _| newton(set, c));
    let steps = |x: Float| (x << GRID_BITS).to_integer().unwrap().to_u128().unwrap();
    Point { re: steps(re + 2), im: steps(im.abs()) }
}

/// The points of a set in order: all of them, or `most` if there are more.
pub fn roots(set: Set, most: usize) -> Vec<Point> {
    let mut state = 1u64;
    let mut random = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    };
    let (mut starts, mut seen) = (vec![[-2.0, 0.0], [0.0, 1.0]], HashSet::new());
    let (mut points, mut count) = (BTreeSet::new(), 0);
    while count < set.count() && points.len() < most {
        // Roots lie near roots, at every scale.
        let near = starts[(random() * starts.len() as f64) as usize];
        let scale = 2.0 * 1e-4f64.powf(random());
        let Some(c) = descend(set, near.map(|x| x + scale * (random() - 0.5))) else { continue };
        if seen.insert(c.map(|x| (x * 1e11).round() as i64)) {
            let point = nearest_grid_point(set, c.map(Float::of));
            if points.insert(point) {
                count += if point.im == 0 { 1 } else { 2 };
                starts.push(c);
            }
        }
    }
    points.into_iter().collect()
}

/// Every point of a small set.
pub fn all(set: Set) -> Vec<Point> {
    roots(set, usize::MAX)
}

/// The `count` centres of a high period that lie nearest -2, in order.
pub fn near_tip(set: Set, count: u32) -> Vec<Point> {
    // There p_n(-2 + t) is close to 2 cos(2^(n-1) sqrt(2t/3)).
    let start = |k| 1.5 * ((f64::from(k) + 0.5) * PI / 2f64.powi(set.period() as i32 - 1)).powi(2);
    (0..count).map(|k| nearest_grid_point(set, [Float::of(start(k)) - 2, Float::of(0.0)])).collect()
}
