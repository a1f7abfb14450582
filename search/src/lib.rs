//! Finds every root of a Mandelbrot polynomial, with a certificate for each. Nothing here is
//! trusted: the checker proves what it writes.
//!
//! The `search` program is the way to use it. The library offers only [`refine`].

mod child;
mod commands;
mod context;
mod deposit;
#[doc(hidden)]
pub mod engine;
mod error;
mod limits;
mod numbers;
mod refine;
mod roots;
#[doc(hidden)]
pub mod slurm;
mod system;
#[cfg(test)]
mod tests;
mod text;
#[doc(hidden)]
pub mod window;
mod work;

#[doc(hidden)]
pub use commands::{grammar, main};
pub use limits::Unsupported;
pub use refine::{Refined, refine};
