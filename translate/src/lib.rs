//! Translates the kernel's Rust into Coq, and refuses any Rust that it does not know.
//!
//! | Rust | Coq |
//! | --- | --- |
//! | an integer | `Z`: overflow panics, so a run that ends has computed these values |
//! | `&T`, `*x`, `x.clone()` | the value |
//! | `Vec`, `VecDeque`, a slice, an iterator | `list` |
//! | `Type::f`, the field `x`, the constructor | `Type_f`, `Type'x`, `mk_Type` |
//! | an assignment | a new `let` |
//! | a method of `&mut self` | a function that gives the new `self`, with its result if it has one |
//! | `for`, `?`, `return`, `continue` | `for_each`, `Return` and `Next` |
//!
//! `standard.rs` declares the part of the standard library that the kernel uses, and
//! `specs/coq/Rust.v` gives its meaning.

mod expression;
mod item;
mod pattern;
mod statement;
mod types;

pub use item::Translator;

/// A Coq file, and the Rust that it is made of.
pub struct Module {
    pub name: &'static str,
    pub file: &'static str,
    /// Whether to translate an item, given its name or `Type::name`.
    pub takes: fn(&str) -> bool,
    /// The Coq files that it needs, besides `Rust`.
    pub imports: &'static [&'static str],
}

/// The kernel, each part after those that it uses.
pub const MODULES: &[Module] = &[
    Module { name: "Grid", file: "grid.rs", takes: |_| true, imports: &[] },
    Module { name: "Failures", file: "failure.rs", takes: |_| true, imports: &["Generated.Grid"] },
    Module {
        name: "Sets",
        file: "set.rs",
        takes: |item| item != "Set::lower_types",
        imports: &["Generated.Grid"],
    },
    Module {
        name: "Roots",
        file: "root.rs",
        takes: |item| item == "Root" || item.starts_with("Root::"),
        imports: &["Generated.Sets"],
    },
    Module {
        name: "Shards",
        file: "shard.rs",
        takes: |_| true,
        imports: &["Generated.Failures", "Generated.Roots"],
    },
];

fn refuse<T>(place: impl quote::ToTokens, what: &str) -> syn::Result<T> {
    Err(syn::Error::new_spanned(place, format!("cannot translate {what}")))
}

#[cfg(test)]
mod tests;
