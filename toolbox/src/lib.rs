//! The library behind `nset`, which inspects, converts, refines, measures and draws lists of roots
//! of the Mandelbrot polynomials. It is outside the trusted code, and has no stable interface: the
//! hidden modules are public for tests and fuzzing.

#[doc(hidden)]
pub mod csv;
#[doc(hidden)]
pub mod mpv;
#[doc(hidden)]
pub mod number;
