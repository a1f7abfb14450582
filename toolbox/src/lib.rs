//! The library behind `nset`, which identifies, inspects, converts, refines, measures and draws
//! lists of roots of the Mandelbrot polynomials. It is outside the trusted code, and has no stable
//! interface: the hidden modules are public for tests and fuzzing.
//!
//! Each command has a module of its name, whose `run` returns the exit status. They read and write
//! through `lists`, which rests on a module for each format.

mod advice;
mod angles;
mod answer;
#[doc(hidden)]
pub mod columns;
mod command;
mod compare;
mod convert;
mod extract;
mod facts;
mod identify;
mod info;
mod judge;
mod legend;
mod lists;
mod locate;
#[doc(hidden)]
pub mod mpv;
#[doc(hidden)]
pub mod npy;
#[doc(hidden)]
pub mod number;
mod parameter;
mod precision;
mod refine;
mod render;
#[doc(hidden)]
pub mod row;
mod stats;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod tmap;
mod values;
#[doc(hidden)]
pub mod window;

#[doc(hidden)]
pub use command::{grammar, main};
#[doc(hidden)]
pub use identify::{Args as IdentifyArgs, identified};
#[doc(hidden)]
pub use lists::View;
#[doc(hidden)]
pub use text as csv;
