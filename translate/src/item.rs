//! Structs, enums, traits, constants and functions.

use crate::Module;
use crate::modules::whole;
use crate::source::{Named, Part, derives, parts};
use crate::statement::{Scope, indented};
use crate::types::{Bindings, Type, identifier};
use quote::ToTokens;
use std::collections::{HashMap, HashSet};
use syn::{Attribute, Fields, FnArg, Result};

/// A function, a constructor or a constant.
#[derive(Clone)]
pub struct Global {
    pub coq: String,
    /// A function's type lists `self` first.
    pub kind: Type,
    /// Whether it takes `&mut self`.
    pub mutates: bool,
}

/// What the modules so far have declared.
pub struct Translator {
    /// By name, or by `Type::name`.
    pub(crate) globals: HashMap<String, Global>,
    pub(crate) fields: HashMap<String, Vec<(String, Type)>>,
    pub(crate) aliases: Bindings,
    /// The members of each trait.
    classes: HashMap<String, Vec<String>>,
    /// The names that several files have, which mean nothing without the file's.
    ambiguous: HashSet<String>,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'')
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

/// Appends a definition to `out`, after those that it mentions. A line that starts with a capital
/// or a bar defines its second word.
fn in_order(index: usize, left: &mut [Option<String>], out: &mut String) {
    let Some(text) = left[index].take() else { return };
    for word in words(&text).filter(|word| !word.is_empty()) {
        let defines = |other: &String| {
            let mut heads = other.lines().filter(|line| !line.starts_with([' ', '#']));
            heads.any(|line| line.split(' ').nth(1) == Some(word))
        };
        if let Some(used) = left.iter().position(|other| other.as_ref().is_some_and(defines)) {
            in_order(used, left, out);
        }
    }
    out.push_str(&format!("\n{text}\n"));
}

impl Default for Translator {
    fn default() -> Translator {
        Translator::new()
    }
}

impl Translator {
    /// One that knows the standard library alone.
    pub fn new() -> Translator {
        let (globals, fields, classes, ambiguous) = Default::default();
        let aliases = ["T", "U", "E"].map(|name| (name.into(), Type::named(name))).into();
        let mut translator = Translator { globals, fields, aliases, classes, ambiguous };
        let file = syn::parse_file(include_str!("standard.rs")).expect("standard.rs parses");
        for item in parts(&file, &whole("", "", "")).expect("standard.rs has plain items") {
            translator.declare(&item).expect("standard.rs has plain types");
        }
        translator
    }

    /// The Coq file of a module, given the text of its Rust file.
    pub fn module(&mut self, module: &Module, rust: &str) -> Result<String> {
        let file = syn::parse_file(rust)?;
        let mut items = parts(&file, module)?;
        items.sort_by_key(|item| {
            !matches!(item.part, Part::Struct(_) | Part::Enum(_) | Part::Alias(_))
        });
        let names = items.iter().map(|item| item.name.clone());
        self.ambiguous.extend(names.filter(|name| self.globals.contains_key(name)));
        items.iter().try_for_each(|item| self.declare(item))?;
        let mut left = items.iter().map(|item| self.define(item)).collect::<Result<Vec<_>>>()?;

        // Later files may say `file::name`, and must if two files have the name.
        for item in items.iter().filter(|item| item.owner.0 == "_") {
            if let Some(global) = self.globals.get(&item.name) {
                let global =
                    Global { coq: format!("{}.{}", module.name, global.coq), ..global.clone() };
                self.globals
                    .insert(module.file.replace(".rs", &format!("::{}", item.name)), global);
            }
        }
        self.globals.retain(|name, _| !self.ambiguous.contains(name));

        let mut body = String::new();
        (0..left.len()).for_each(|index| in_order(index, &mut left, &mut body));
        let Module { file, imports, context, .. } = module;
        let body = match context.starts_with("Context") {
            true => format!("\nSection Generic.\n{context}\n{body}\nEnd Generic.\n"),
            false => format!("{context}{body}"),
        };
        Ok(format!(
            "(** Translated from kernel/src/{file}. Do not edit. *)\n\n\
             From Mandelcert Require Export Rust {imports}.\nLocal Open Scope Z_scope.\n{body}"
        ))
    }

    fn declare(&mut self, Named { name, owner, part, .. }: &Named) -> Result<()> {
        let mut global = |name: &str, prefix: &str, kind: Type, mutates| {
            let coq = identifier(&format!("{prefix}{}", name.replace("::", "_")));
            self.globals
                .insert(name.into(), Global { coq, kind: kind.with(&self.aliases), mutates });
        };
        if let Part::Constant(_, None) | Part::Function(_, None) = part {
            self.classes.entry(owner.name()).or_default().push(name.clone());
        }
        match part {
            Part::Struct(it) => {
                let fields = field_types(&it.fields, &Type::named(name))?;
                global(name, "mk_", constructor(fields.clone(), Type::named(name)), false);
                let resolved = |(field, kind): (_, Type)| (field, kind.with(&self.aliases));
                self.fields.insert(name.clone(), fields.into_iter().map(resolved).collect());
            }
            Part::Enum(it) => {
                for variant in &it.variants {
                    let kind = constructor(field_types(&variant.fields, owner)?, Type::named(name));
                    global(&format!("{name}::{}", variant.ident), "", kind, false);
                }
            }
            Part::Alias(kind) => drop(self.aliases.insert(name.clone(), Type::of(kind, owner)?)),
            Part::Class | Part::Instance(_) | Part::Opaque => {}
            Part::Constant(kind, _) => global(name, "", Type::of(kind, owner)?, false),
            Part::Function(signature, _) => {
                let inputs = signature.inputs.iter().map(|input| match input {
                    FnArg::Receiver(_) => Ok(owner.clone()),
                    FnArg::Typed(input) => Type::of(&input.ty, owner),
                });
                let all = inputs.chain([Type::of_result(&signature.output, owner)]);
                let mutates =
                    |it: &syn::Receiver| it.reference.is_some() && it.mutability.is_some();
                let kind = Type("fn".into(), all.collect::<Result<_>>()?);
                global(name, "", kind, signature.receiver().is_some_and(mutates));
            }
        }
        Ok(())
    }

    fn define(&self, Named { name, owner, part, .. }: &Named) -> Result<Option<String>> {
        let mut scope = Scope::new(self, owner.clone());
        Ok(Some(match part {
            Part::Alias(_) | Part::Constant(_, None) | Part::Function(_, None) | Part::Opaque => {
                return Ok(None);
            }
            Part::Class => {
                let members = self.classes[name].iter().map(|member| &self.globals[member]);
                let members = members.map(|it| format!(";\n  {} : {}", it.coq, it.kind.coq()));
                let over = if name == "Long" { " {shorts : Shorts}" } else { "" };
                format!(
                    "Class {name}s{over} := {{\n  {name} : Type{}\n}}.",
                    members.collect::<String>()
                )
            }
            Part::Instance(class) => {
                let members = self.classes[class].iter().map(|member| {
                    let own = member.replacen(class, &owner.name(), 1);
                    format!(";\n  {} := {}", self.globals[member].coq, self.globals[&own].coq)
                });
                let (name, members) = (owner.name(), members.collect::<String>());
                format!(
                    "#[global] Instance {name}'{class} : {class}s := {{\n  {class} := {}{members}\n}}.",
                    owner.coq()
                )
            }
            Part::Struct(it) => self.record(name, &it.attrs),
            Part::Enum(it) => {
                let variants = it.variants.iter().map(|variant| {
                    let Global { coq, kind, .. } =
                        &self.globals[&format!("{name}::{}", variant.ident)];
                    format!("\n| {coq} : {}", kind.coq())
                });
                let mut out = format!("Inductive {name} : Set :={}.", variants.collect::<String>());
                if derives(&it.attrs, "PartialEq")
                    && it.variants.iter().all(|it| it.fields.is_empty())
                {
                    out += &format!("\nScheme Equality for {name}.");
                    out +=
                        &format!("\n#[export] Instance {name}'Equal : Equal {name} := {name}_beq.");
                }
                out
            }
            Part::Constant(_, Some(value)) => {
                let Global { coq, kind, .. } = &self.globals[name];
                format!("Definition {coq} : {} := {}.", kind.coq(), scope.value(value)?.0)
            }
            Part::Function(signature, Some(body)) => {
                let global = &self.globals[name];
                let (coq, (head, body)) = (&global.coq, scope.function(global, signature, body)?);
                let body = indented(&body);
                if words(&body).any(|word| word == coq) {
                    format!("Definition {coq}'body ({coq} : Z -> Z){head} :=\n  {body}.\n")
                        + &format!("Definition {coq} := recursive {coq}'body.")
                } else {
                    format!("Definition {coq}{head} :=\n  {body}.")
                }
            }
        }))
    }

    /// A record, the replacement of each field, and the comparisons that it derives.
    fn record(&self, name: &str, attributes: &[Attribute]) -> String {
        let (coq, fields) = (identifier(name), &self.fields[name]);
        let each = |text: &dyn Fn(&str, &Type) -> String| -> Vec<String> {
            fields.iter().map(|(field, kind)| text(field, kind)).collect()
        };
        let declared = each(&|field, kind| format!("{name}'{field} : {}", kind.coq()));
        let mut out = format!("Record {coq} := mk_{name} {{ {} }}.", declared.join("; "));
        for (changed, _) in fields {
            let parts = each(&|field, _| match field == changed {
                true => "new".into(),
                false => format!("({name}'{field} old)"),
            });
            out += &format!(
                "\nDefinition {name}'with_{changed} (old : {coq}) new := mk_{name} {}.",
                parts.join(" ")
            );
        }
        for (derive, class, method, join) in
            [("PartialEq", "Equal", "equal", " && "), ("PartialOrd", "Ordered", "order", " >> ")]
        {
            if derives(attributes, derive) {
                let parts =
                    each(&|field, _| format!("{method} ({name}'{field} a) ({name}'{field} b)"));
                out +=
                    &format!("\n#[export] Instance {name}'{class} : {class} {coq} := fun a b =>");
                out += &format!("\n  {}.", parts.join(join));
            }
        }
        out
    }
}
