//! The closed lists: all that the kernel may use besides its own items and those of `standard.rs`.
//!
//! They keep names unambiguous. Nothing can be renamed, no trait brings in a method, and the case of
//! a name says whether it is a variable, a constant or a type.

use crate::source::Source;
use crate::tokens::{refuse, spelling, tokens};
use syn::{Attribute, Ident, Result, UseTree};

/// None changes what code means.
const ATTRIBUTES: &[&str] = &[
    "#![forbid(unsafe_code)]",
    "#[inline]",
    "#[inline(always)]",
    "#[must_use]",
    "#[non_exhaustive]",
];

const DERIVES: &[&str] =
    &["Clone", "Copy", "Debug", "Default", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash"];

/// From other crates.
const IMPORTS: &[&str] = &[
    "rug::Assign",
    "rug::Float",
    "rug::Integer",
    "rug::az::UnwrappedAs",
    "std::cell::RefCell",
    "std::collections::VecDeque",
    "std::fmt",
    "std::marker::PhantomData",
    "std::ops::Deref",
];

/// The modules of other crates whose functions in `standard.rs` are called by their full path.
pub const PATHS: &[&str] = &["rug::float", "std::hint"];

/// With no attribute, and spelt as `spelling` does.
pub const TRAITS: &[&str] = &["trait Short:Clone", "trait Long:Clone"];

/// The trait and the type of each implementation. Coq has one instance for each.
pub const INSTANCES: &[(&str, &str)] =
    &[("Short", "Lanes<N>"), ("Short", "Real"), ("Long", "Pair<N>"), ("Long", "(Float,Float)")];

/// Generic parameters. `Type::of_name` gives their meaning, which depends on the name.
const PARAMETERS: &[&str] =
    &["S", "S:Short", "L", "L:Long", "const N:usize", "A", "B", "T", "Basis", "Basis=Proved", "'a"];

const CONDITIONS: &[&str] = &["Float:Assign<A>+Assign<B>"];

/// The words of a type, besides the names of the kernel's own. No signed type is narrower than i32.
const TYPE_WORDS: &str = "bool u8 u32 u64 u128 usize i32 i64 i128 f64 str \
    Option Result Vec VecDeque PhantomData Integer Float Bound Real Lanes \
    Self S L N A B T Basis Short Long _ impl dyn fn Fn FnMut Iterator Item";

/// The compiler's types for what `Iterator` stands for.
pub const ITERATORS: &[&str] =
    &["Chunks", "Drain", "Enumerate", "Filter", "Iter", "Map", "Range", "RangeInclusive"];

/// The types of `rug` for an operation that is not rounded until it is assigned.
pub const INCOMPLETE: &[&str] = &["AddIncomplete", "SubIncomplete", "MulIncomplete"];

/// Names that mean something to the translator or to the exceptions, though no type is written so.
const RESERVED: &str = "Box Exact Int List RangeFrom RangeTo RefCell String";

pub fn is_type_word(word: &str) -> bool {
    TYPE_WORDS.split(' ').any(|known| known == word)
        || ITERATORS.contains(&word)
        || INCOMPLETE.contains(&word)
        || word == "BorrowInteger"
}

/// How a name is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    /// A variable, a field or a function.
    Lower,
    /// A constant.
    Upper,
    /// A type or a constructor.
    Camel,
}

impl Case {
    pub fn of(name: &str) -> Option<Case> {
        let all = |letter: fn(&u8) -> bool| {
            name.bytes().all(|c| letter(&c) || c.is_ascii_digit() || c == b'_')
        };
        let is_capital = name.starts_with(|c: char| c.is_ascii_uppercase());
        match is_capital {
            false => all(u8::is_ascii_lowercase).then_some(Case::Lower),
            true if all(u8::is_ascii_uppercase) => Some(Case::Upper),
            true => name.bytes().all(|c| c.is_ascii_alphanumeric()).then_some(Case::Camel),
        }
    }
}

pub fn is_reserved(name: &str) -> bool {
    is_type_word(name) || RESERVED.split(' ').any(|known| known == name)
}

/// Takes a name where it is introduced.
pub fn name(source: &Source, name: &Ident, case: Case) -> Result<()> {
    if Case::of(&name.to_string()) != Some(case) {
        return refuse(name, "a name in this case");
    }
    source.take(name);
    Ok(())
}

/// Takes the attributes that are listed.
pub fn attributes(source: &Source, attributes: &[Attribute]) {
    for attribute in attributes {
        let text = spelling(attribute);
        let derived = text.strip_prefix("#[derive(").and_then(|rest| rest.strip_suffix(")]"));
        if ATTRIBUTES.contains(&&*text)
            || derived.is_some_and(|all| all.split_terminator(',').all(|it| DERIVES.contains(&it)))
        {
            source.take(attribute);
        }
    }
}

/// Takes the parameters and the conditions that are listed.
pub fn generics(source: &Source, generics: &syn::Generics) {
    let parameters = generics.params.iter();
    parameters.filter(|it| PARAMETERS.contains(&&*spelling(it))).for_each(|it| source.take(it));
    if let Some(clause) = &generics.where_clause
        && clause.predicates.iter().all(|it| CONDITIONS.contains(&&*spelling(it)))
    {
        source.take(clause);
    }
}

/// Takes the imports that are listed, and those of the kernel's items under their own names.
pub fn imports(source: &Source, before: &str, tree: &UseTree) -> Result<()> {
    match tree {
        UseTree::Group(it) => it.items.iter().try_for_each(|it| imports(source, before, it)),
        UseTree::Path(it) => {
            source.take(&it.ident);
            imports(source, &format!("{before}{}::", it.ident), &it.tree)
        }
        UseTree::Name(it) => {
            let path = format!("{before}{}", it.ident);
            let is_own = match path.split("::").collect::<Vec<_>>()[..] {
                ["crate", _] => true,
                ["crate", module, _] => Case::of(module) == Some(Case::Lower),
                _ => false,
            };
            if !is_own && !IMPORTS.contains(&&*path) {
                return refuse(it, "this import");
            }
            source.take(it);
            Ok(())
        }
        UseTree::Rename(_) | UseTree::Glob(_) => refuse(tree, "this import"),
    }
}

pub fn derives(attributes: &[Attribute], name: &str) -> bool {
    attributes.iter().any(|it| it.path().is_ident("derive") && tokens(it).contains(&name.into()))
}
