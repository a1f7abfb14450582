//! What each name of the kernel and of `standard.rs` refers to.

use crate::closed::{self, Case};
use crate::modules::Module;
use crate::parts::{Named, Part, declarations};
use crate::tokens::{is_word, mentions, refuse, tokens};
use crate::types::{Bindings, Type, identifier};
use quote::{ToTokens, quote};
use std::collections::{HashMap, HashSet};
use syn::{Fields, FnArg, Result};

/// A function, a constructor or a constant.
#[derive(Clone)]
pub struct Global {
    /// `name`, or `Type::name`.
    pub name: String,
    pub coq: String,
    /// A function's type lists `self` first.
    pub kind: Type,
    /// None for those of `standard.rs`.
    pub home: Option<Module>,
    /// The trait that it belongs to.
    pub class: Option<String>,
    /// Whether it takes `&mut self`.
    pub mutates: bool,
    /// Whether it works in any numbers, and no argument tells Coq which.
    pub is_loose: bool,
}

impl Global {
    pub fn case(&self) -> Option<Case> {
        self.name.rsplit("::").next().and_then(Case::of)
    }
}

/// What the modules so far have declared.
#[derive(Default)]
pub struct Names {
    /// By name, by `Type::name`, or by `file::name`.
    pub globals: HashMap<String, Global>,
    pub fields: HashMap<String, Vec<(String, Type)>>,
    pub aliases: Bindings,
    /// The members of each trait.
    pub classes: HashMap<String, Vec<String>>,
    types: HashSet<String>,
    /// Each name in Coq, and its file if it is a free function, whose name other files may use too.
    spent: HashMap<String, Option<&'static str>>,
    /// The names that several files have, which mean nothing without the file's.
    ambiguous: HashSet<String>,
}

fn field_types(fields: &Fields, owner: &Type) -> Result<Vec<(String, Type)>> {
    let field = |(member, field): (syn::Member, &syn::Field)| {
        Ok((member.to_token_stream().to_string(), Type::of(&field.ty, owner)?))
    };
    fields.members().zip(fields).map(field).collect()
}

/// A constructor's type.
fn constructor(fields: Vec<(String, Type)>, made: Type) -> Type {
    if fields.is_empty() {
        return made;
    }
    Type("fn".into(), fields.into_iter().map(|(_, kind)| kind).chain([made]).collect())
}

/// The generic parameters of a part, with those of its `impl` block.
pub fn parameters(Named { owner, part, .. }: &Named) -> impl ToTokens {
    let of_block = owner.block.map(|it| &it.generics);
    let own = if let Part::Function(it, _) = part { Some(&it.generics) } else { None };
    quote!(#of_block #own)
}

impl Names {
    /// Those of `standard.rs` alone.
    pub fn standard() -> Names {
        let aliases = ["T", "U", "E"].map(|name| (name.into(), Type::named(name))).into();
        let mut names = Names { aliases, ..Names::default() };
        let file = syn::parse_file(include_str!("standard.rs")).expect("standard.rs parses");
        for item in declarations(&file).expect("standard.rs has plain items") {
            names.declare(&item, None).expect("standard.rs has plain types and no name twice");
        }
        names
    }

    /// Refuses a type with a word that is not known, with `&mut`, or with a number of lanes other
    /// than N. The translation erases the last two.
    pub fn vet(&self, kind: impl ToTokens) -> Result<()> {
        let mut before = String::new();
        for token in tokens(&kind) {
            let is_length = before == ";" && Case::of(&token) != Some(Case::Camel);
            let is_known = closed::is_type_word(&token) || self.types.contains(&token);
            if is_word(&token) && !is_known && !is_length && before != "'" {
                return refuse(kind, &format!("a type with `{token}`"));
            }
            before = token;
        }
        Ok(())
    }

    /// Whether a variable of this name would hide, in Coq, what an operator or a method becomes.
    pub fn is_standard(&self, name: &str) -> bool {
        self.spent.get(name) == Some(&None)
    }

    /// Whether a value of this type always holds one of `numbers`.
    pub fn carries(&self, kind: &Type, numbers: &str) -> bool {
        let fields = self.fields.get(&kind.0).into_iter().flatten().map(|(_, kind)| kind);
        let mut parts = fields.chain(kind.1.iter().filter(|_| kind.0 == "()"));
        kind.0 == numbers || parts.any(|part| self.carries(part, numbers))
    }

    fn spend(&mut self, item: &Named, coq: &str, file: Option<&'static str>) -> Result<()> {
        match (self.spent.insert(coq.into(), file), file) {
            (None, _) => {}
            (Some(Some(old)), Some(new)) if old != new => {
                self.ambiguous.insert(item.name.clone());
            }
            _ => return refuse(item.ident, "a name that is in use"),
        }
        Ok(())
    }

    fn add(&mut self, item: &Named, home: Option<Module>, name: &str, kind: Type) -> Result<()> {
        let prefix = if let Part::Struct(_) = item.part { "mk_" } else { "" };
        let coq = identifier(&format!("{prefix}{}", name.replace("::", "_")));
        let signature = if let Part::Function(it, _) = item.part { Some(it) } else { None };
        let is_free = signature.is_some() && item.owner.kind.0 == "_";
        if self.globals.contains_key(name) && !is_free {
            return refuse(item.ident, "a name that is in use");
        }
        self.spend(item, &coq, home.filter(|_| is_free).map(|it| it.file))?;

        let kind = kind.with(&self.aliases);
        let inputs = &kind.1[..signature.map_or(0, |it| it.inputs.len())];
        // Outside a generic file, Coq fixes the arithmetic whatever the arguments are.
        let inputs = if home.is_some_and(|it| it.numbers == "Short") { inputs } else { &[] };
        let is_loose = match (mentions(parameters(item), "S"), mentions(parameters(item), "L")) {
            (false, false) => false,
            (true, false) => !inputs.iter().any(|input| self.carries(input, "Short")),
            (false, true) => !inputs.iter().any(|input| self.carries(input, "Long")),
            (true, true) => return refuse(item.ident, "an item in two arithmetics"),
        };
        let receiver = signature.and_then(|it| it.receiver());
        let mutates = receiver.is_some_and(|it| it.reference.is_some() && it.mutability.is_some());
        let (name, class) = (name.to_string(), item.owner.class.clone());
        self.globals
            .insert(name.clone(), Global { name, coq, kind, home, class, mutates, is_loose });
        Ok(())
    }

    pub fn declare(&mut self, item: &Named, home: Option<Module>) -> Result<()> {
        let Named { name, owner, part, .. } = item;
        if let (Part::Struct(_) | Part::Enum(_) | Part::Alias(_), Some(_)) = (part, home) {
            if closed::is_reserved(name) {
                return refuse(item.ident, "a name that is in use");
            }
            self.spend(item, name, None)?;
            self.types.insert(name.clone());
        }
        // An alias would give a type members under another name.
        if let (Some(block), None, Some(_)) = (owner.block, &owner.class, home)
            && !self.fields.contains_key(&owner.kind.0)
        {
            return refuse(&block.self_ty, "members of what is not a struct");
        }
        if let (Some(class), None) = (&owner.class, owner.block) {
            self.classes.entry(class.clone()).or_default().push(name.clone());
        }
        let owner = &owner.kind;
        match part {
            Part::Struct(it) => {
                let fields = field_types(&it.fields, &Type::named(name))?;
                self.add(item, home, name, constructor(fields.clone(), Type::named(name)))?;
                let resolved = |(field, kind): (_, Type)| (field, kind.with(&self.aliases));
                self.fields.insert(name.clone(), fields.into_iter().map(resolved).collect());
            }
            Part::Enum(it) => {
                for variant in &it.variants {
                    let kind = constructor(field_types(&variant.fields, owner)?, Type::named(name));
                    self.add(item, home, &format!("{name}::{}", variant.ident), kind)?;
                }
            }
            Part::Alias(kind) => drop(self.aliases.insert(name.clone(), Type::of(kind, owner)?)),
            Part::Class | Part::Instance => {}
            Part::Constant(kind, _) => self.add(item, home, name, Type::of(kind, owner)?)?,
            Part::Function(signature, _) => {
                let inputs = signature.inputs.iter().map(|input| match input {
                    FnArg::Receiver(_) => Ok(owner.clone()),
                    FnArg::Typed(input) => Type::of(&input.ty, owner),
                });
                let all = inputs.chain([Type::of_result(&signature.output, owner)]);
                self.add(item, home, name, Type("fn".into(), all.collect::<Result<_>>()?))?;
            }
        }
        Ok(())
    }

    /// Later files may say `file::name`, and must if two files have the name.
    pub fn close(&mut self, module: &Module, items: &[&Named]) {
        for item in items.iter().filter(|item| item.owner.kind.0 == "_") {
            if let Some(global) = self.globals.get(&item.name) {
                let path = module.file.replace(".rs", &format!("::{}", item.name));
                self.globals.insert(path, global.clone());
            }
        }
        self.globals.retain(|name, _| !self.ambiguous.contains(name));
    }
}
