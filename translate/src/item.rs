//! Structs, enums, constants and functions.

use crate::statement::{Scope, indented};
use crate::types::{Type, identifier};
use crate::{Module, refuse};
use quote::ToTokens;
use std::collections::HashMap;
use syn::{Attribute, Fields, FnArg, ImplItem, Item, Result};

/// A function, a constructor or a constant.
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
}

/// An item of a file or of an `impl` block.
enum Part<'a> {
    Struct(&'a syn::ItemStruct),
    Enum(&'a syn::ItemEnum),
    Constant(&'a syn::Type, &'a syn::Expr),
    Function(&'a syn::Signature, &'a syn::Block),
}

struct Named<'a> {
    name: String,
    /// What `Self` is.
    owner: Type,
    part: Part<'a>,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'')
}

/// The words in the attributes of one name, such as `derive`.
fn attribute_words(attributes: &[Attribute], name: &str) -> Vec<String> {
    let named = attributes.iter().filter(|attribute| attribute.path().is_ident(name));
    let text: String = named.map(|attribute| attribute.to_token_stream().to_string()).collect();
    words(&text).filter(|word| !word.is_empty()).map(String::from).collect()
}

/// Whether a word occurs in the code, outside its comments and strings.
fn mentions(code: impl ToTokens, word: &str) -> bool {
    code.into_token_stream().into_iter().any(|token| match token {
        proc_macro2::TokenTree::Ident(name) => name == word,
        proc_macro2::TokenTree::Group(group) => mentions(group.stream(), word),
        _ => false,
    })
}

/// The chosen items of a file.
fn parts(file: &syn::File, takes: fn(&str) -> bool) -> Result<Vec<Named<'_>>> {
    let mut found = vec![];
    for item in &file.items {
        let (before, nobody) = (found.len(), Type::unknown());
        let mut add = |owner: &Type, name: &syn::Ident, part| {
            let name =
                if owner.0 == "_" { name.to_string() } else { format!("{}::{name}", owner.0) };
            if takes(&name) {
                found.push(Named { name, owner: owner.clone(), part });
            }
        };
        match item {
            Item::Struct(it) => add(&nobody, &it.ident, Part::Struct(it)),
            Item::Enum(it) => add(&nobody, &it.ident, Part::Enum(it)),
            Item::Const(it) => add(&nobody, &it.ident, Part::Constant(&it.ty, &it.expr)),
            Item::Fn(it) => add(&nobody, &it.sig.ident, Part::Function(&it.sig, &it.block)),
            // These only word a failure.
            Item::Impl(syn::ItemImpl { trait_: Some((_, name, _)), .. })
                if mentions(name, "Display") || mentions(name, "Error") => {}
            Item::Impl(block) => {
                let owner = Type::of(&block.self_ty, &nobody)?;
                for member in &block.items {
                    match member {
                        ImplItem::Const(it) => {
                            add(&owner, &it.ident, Part::Constant(&it.ty, &it.expr))
                        }
                        ImplItem::Fn(it) => {
                            add(&owner, &it.sig.ident, Part::Function(&it.sig, &it.block))
                        }
                        ImplItem::Type(_) => {}
                        _ => return refuse(member, "this item"),
                    }
                }
            }
            Item::Use(_) if !mentions(item, "as") => {}
            Item::Mod(tests) if attribute_words(&tests.attrs, "cfg") == ["cfg", "test"] => {}
            Item::Trait(it) if !takes(&it.ident.to_string()) => {}
            Item::Macro(_) if !takes("macro") => {}
            _ => return refuse(item, "this item"),
        }
        if found.len() > before && (mentions(item, "cfg") || mentions(item, "cfg_attr")) {
            return refuse(item, "conditional code");
        }
    }
    Ok(found)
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

/// Appends a definition to `out`, after those that it mentions. A line that is not indented defines
/// its second word.
fn in_order(index: usize, left: &mut [Option<String>], out: &mut String) {
    let Some(text) = left[index].take() else { return };
    for word in words(&text).filter(|word| !word.is_empty()) {
        let defines =
            |other: &String| other.lines().any(|line| line.split(' ').nth(1) == Some(word));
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
        let mut translator = Translator { globals: HashMap::new(), fields: HashMap::new() };
        let file = syn::parse_file(include_str!("standard.rs")).expect("standard.rs parses");
        for item in parts(&file, |_| true).expect("standard.rs has plain items") {
            translator.declare(&item).expect("standard.rs has plain types");
        }
        translator
    }

    /// The Coq file of a module, given the text of its Rust file.
    pub fn module(&mut self, module: &Module, rust: &str) -> Result<String> {
        let file = syn::parse_file(rust)?;
        let mut items = parts(&file, module.takes)?;
        items.sort_by_key(|item| !matches!(item.part, Part::Struct(_) | Part::Enum(_)));
        items.iter().try_for_each(|item| self.declare(item))?;
        let define = |item| Ok(Some(self.define(item)?));
        let mut left = items.iter().map(define).collect::<Result<Vec<_>>>()?;

        let imports: String = module.imports.iter().map(|name| format!(" {name}")).collect();
        let mut out =
            format!("(** Translated from kernel/src/{}. Do not edit. *)\n\n", module.file);
        out +=
            &format!("From Mandelcert Require Export Rust{imports}.\nLocal Open Scope Z_scope.\n");
        (0..left.len()).for_each(|index| in_order(index, &mut left, &mut out));
        Ok(out)
    }

    fn declare(&mut self, Named { name, owner, part }: &Named) -> Result<()> {
        let mut global = |name: &str, prefix: &str, kind, mutates| {
            let coq = identifier(&format!("{prefix}{}", name.replace("::", "_")));
            self.globals.insert(name.into(), Global { coq, kind, mutates });
        };
        match part {
            Part::Struct(it) => {
                let fields = field_types(&it.fields, &Type::named(name))?;
                global(name, "mk_", constructor(fields.clone(), Type::named(name)), false);
                self.fields.insert(name.clone(), fields);
            }
            Part::Enum(it) => {
                for variant in &it.variants {
                    let kind = constructor(field_types(&variant.fields, owner)?, Type::named(name));
                    global(&format!("{name}::{}", variant.ident), "", kind, false);
                }
            }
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

    fn define(&self, Named { name, owner, part }: &Named) -> Result<String> {
        let mut scope = Scope::new(self, owner.clone());
        Ok(match part {
            Part::Struct(it) => self.record(name, &attribute_words(&it.attrs, "derive")),
            Part::Enum(it) => {
                let variants = it.variants.iter().map(|variant| {
                    let Global { coq, kind, .. } =
                        &self.globals[&format!("{name}::{}", variant.ident)];
                    format!("\n| {coq} : {}", kind.coq())
                });
                format!("Inductive {} : Set :={}.", identifier(name), variants.collect::<String>())
            }
            Part::Constant(_, value) => {
                let Global { coq, kind, .. } = &self.globals[name];
                format!("Definition {coq} : {} := {}.", kind.coq(), scope.value(value)?.0)
            }
            Part::Function(signature, body) => {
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
        })
    }

    /// A record, the replacement of each field, and the comparisons that it derives.
    fn record(&self, name: &str, derived: &[String]) -> String {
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
            if derived.iter().any(|word| word == derive) {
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
