//! Rule `mpfr` needs MPFR's wide exponent range, which other code on a thread can narrow.

use gmp_mpfr_sys::mpfr;
use mandelcert_kernel::{Arithmetic, Prover};

fn a_prover_is_made(least: mpfr::exp_t, greatest: mpfr::exp_t) -> bool {
    let thread = std::thread::spawn(move || {
        // SAFETY: the range belongs to this new thread, which has no number yet.
        assert_eq!(unsafe { [mpfr::set_emin(least), mpfr::set_emax(greatest)] }, [0, 0]);
        std::panic::catch_unwind(|| drop(Prover::new(Arithmetic::Mpfr))).is_ok()
    });
    thread.join().unwrap()
}

#[test]
fn a_narrow_exponent_range_is_refused() {
    let edge = 1 << 29;
    assert!(a_prover_is_made(-edge - 1, edge + 1));
    assert!(!a_prover_is_made(-edge, edge + 1));
    assert!(!a_prover_is_made(-edge - 1, edge));
}
