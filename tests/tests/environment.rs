//! Rule `environment`: other code on a thread can change how binary64 is rounded.

#![cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]

use mandelcert_kernel::{Arithmetic, Contour, Failure, Point, Prover, Rectangle, Set};
use mandelcert_kernel::{Stretch, binary64_is_standard};
use rug::Integer;
use std::arch::asm;

/// The bits of the processor's control register that choose each mode.
#[cfg(target_arch = "x86_64")]
const MODES: &[(&str, u64)] = &[
    ("downward", 1 << 13),
    ("upward", 2 << 13),
    ("toward zero", 3 << 13),
    ("flush to zero", 1 << 15),
    ("denormals are zero", 1 << 6),
];
#[cfg(target_arch = "aarch64")]
const MODES: &[(&str, u64)] = &[
    ("upward", 1 << 22),
    ("downward", 2 << 22),
    ("toward zero", 3 << 22),
    ("flush to zero", 1 << 24),
];

/// Flips bits of this thread's control register, as `fesetround` or a library's start-up code does.
fn flip(bits: u64) {
    // SAFETY: it touches one local variable and the register. Rust assumes the standard modes, and
    // breaking that assumption is what these tests are for.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        let mut control = 0u32;
        asm!("stmxcsr [{}]", in(reg) &raw mut control);
        control ^= bits as u32;
        asm!("ldmxcsr [{}]", in(reg) &raw const control);
    }
    // SAFETY: likewise.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        asm!("mrs {0}, fpcr", "eor {0}, {0}, {1}", "msr fpcr, {0}", out(reg) _, in(reg) bits);
    }
}

/// Does the work on a new thread, in a mode that this thread does not have.
fn in_mode<T: Send>(bits: u64, work: impl FnOnce() -> T + Send) -> T {
    let changed = || {
        flip(bits);
        work()
    };
    std::thread::scope(|scope| scope.spawn(changed).join().unwrap())
}

#[test]
fn each_mode_is_noticed_for_as_long_as_it_is_set() {
    for &(mode, bits) in MODES {
        let answers = in_mode(0, || {
            [0, bits, bits].map(|bits| {
                flip(bits);
                binary64_is_standard()
            })
        });
        assert_eq!(answers, [true, false, true], "{mode}");
    }
}

/// -1, the one member of Hyp(2), and a point that is too far from it.
const ROOT: Point = Point { re: 1 << 126, im: 0 };
const FALSE: Point = Point { re: ROOT.re + (1 << 27), im: 0 };

/// How many of 1 + 20 true claims need MPFR.
fn fallbacks(mut prover: Prover) -> u64 {
    let (set, mut roots) = (Set::hyp(2).unwrap(), Vec::new());
    let radii = set.default_radii();
    prover.prove(set, ROOT, radii, 0).unwrap();
    prover.prove_all(set, &[(ROOT, radii); 20], &|_| 0, &mut roots).unwrap();
    assert_eq!(roots.len(), 20);
    let fallbacks = prover.fallbacks();
    assert_eq!(prover.prove(set, FALSE, radii, 0).unwrap_err(), Failure::Location);
    fallbacks
}

#[test]
fn points_are_proved_in_mpfr_wherever_the_prover_was_made() {
    assert_eq!(fallbacks(Prover::new(Arithmetic::Fixed)), 0);
    for &(mode, bits) in MODES {
        let prover = Prover::new(Arithmetic::Fixed);
        assert_eq!(in_mode(bits, || fallbacks(prover)), 21, "{mode}");
        assert_eq!(in_mode(bits, || fallbacks(Prover::new(Arithmetic::Mpfr))), 0, "{mode}");
    }
}

/// The members of Hyp(2) in the square that reaches 2^-`depth` from -1, if its 32 pieces are followed.
fn members(depth: u32) -> Option<Integer> {
    let (centre, reach) = (Integer::from(-1) << 200u32, Integer::from(1) << (200 - depth));
    let (re, im) = ((centre.clone() - &reach, centre + &reach), (-reach.clone(), reach));
    let contour = Contour::new(0, 2, Rectangle { grid_bits: 200, re, im }).unwrap();
    let cut = |i: usize| contour.length() * i / 32;
    let pieces: [_; 32] = std::array::from_fn(|i| (cut(i), cut(i + 1)));
    let parts: Vec<Stretch> = contour.follow(&pieces).into_iter().collect::<Option<_>>()?;
    let whole = parts.into_iter().reduce(|a, b| a.join(b).unwrap())?;
    Some(whole.count(2).unwrap().census().members.clone())
}

#[test]
fn pieces_are_followed_in_mpfr() {
    // Only MPFR can follow the smallest square, which shows that it did.
    let counts = || [4, 116, 150].map(members);
    assert_eq!(counts(), [Some(1.into()), Some(1.into()), None]);
    for &(mode, bits) in MODES {
        assert_eq!(in_mode(bits, counts), [1, 1, 1].map(|n| Some(n.into())), "{mode}");
    }
}
