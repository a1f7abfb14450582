//! Translates the kernel's Rust into Coq, and has the compiler confirm what it took each name for.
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
//! | `assert!`, `black_box` as a statement, a call of a progress callback | nothing |
//! | `for`, `?`, `return`, `continue` | `for_each`, `Return` and `Next` |
//!
//! `standard.rs` declares what the kernel uses of its libraries, and the few items of its own whose
//! meaning is written by hand. `Rust.v`, `Numbers/Binary64.v` and `Numbers/Rug.v` in `specs/coq`
//! give that meaning.
//!
//! | step | modules |
//! | --- | --- |
//! | Every word is translated, on a closed list, or pinned. | `source`, `parts`, `closed`, `exceptions`, `interface` |
//! | The translation, which notes a `reading` for each name, call, operator and cast. | `names`, `item`, `order`, `scope`, `signature`, `statement`, `expression`, `operator`, `pattern` |
//! | The compiler confirms each reading. | `marks`, `compiler`, `mir`, `confirm` |
//! | It also confirms that an overflow panics in every profile. | `profile` |

mod closed;
mod compiler;
mod confirm;
mod exceptions;
mod expression;
mod interface;
mod item;
mod kernel;
mod layout;
mod marks;
mod mir;
mod modules;
mod names;
mod operator;
mod order;
mod parts;
mod pattern;
mod profile;
mod reading;
mod scope;
mod signature;
mod source;
mod statement;
mod tokens;
mod types;
mod workspace;

pub use workspace::Workspace;

#[cfg(test)]
mod tests;
