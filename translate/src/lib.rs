//! Translates the kernel's Rust into Coq, and refuses any Rust that it does not know.
//!
//! | Rust | Coq |
//! | --- | --- |
//! | an integer | `Z`: overflow panics, so a run that ends has computed these values |
//! | `&T`, `*x`, `x.clone()` | the value |
//! | `Vec`, `VecDeque`, an array, a slice, an iterator | `list` |
//! | `Type::f`, the field `x`, the constructor | `Type_f`, `Type'x`, `mk_Type` |
//! | an assignment | a new `let` |
//! | a `&mut` parameter | its new value, given back before the result |
//! | the traits `Short` and `Long` | the classes `Shorts` and `Longs`, with a type of that name |
//! | `assert!`, `black_box`, a call of a progress callback | nothing |
//! | `for`, `?`, `return`, `continue` | `for_each`, `Return` and `Next` |
//!
//! `standard.rs` declares what the kernel uses of its libraries, and the few items of its own whose
//! meaning is written by hand. `Rust.v`, `Numbers/Binary64.v` and `Numbers/Rug.v` in `specs/coq`
//! give that meaning.

mod expression;
mod item;
mod modules;
mod operator;
mod pattern;
mod source;
mod statement;
mod types;

pub use item::Translator;
pub use modules::{MODULES, Module};
pub use source::check_root;

fn refuse<T>(place: impl quote::ToTokens, what: &str) -> syn::Result<T> {
    Err(syn::Error::new_spanned(place, format!("cannot translate {what}")))
}

#[cfg(test)]
mod tests;
