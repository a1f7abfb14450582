//! The items of a Rust file.

use crate::types::Type;
use crate::{Module, refuse};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Attribute, ImplItem, Item, Result, TraitItem};

/// An item of a file, a trait or an `impl` block.
pub enum Part<'a> {
    Struct(&'a syn::ItemStruct),
    Enum(&'a syn::ItemEnum),
    Alias(&'a syn::Type),
    /// In a trait, this and the next have no body.
    Constant(&'a syn::Type, Option<&'a syn::Expr>),
    Function(&'a syn::Signature, Option<&'a syn::Block>),
    /// A trait, after its members.
    Class,
    /// The implementation of a trait, after its members.
    Instance(String),
    /// What has a meaning only if it is modelled.
    Opaque,
}

pub struct Named<'a> {
    /// `name`, or `Type::name`.
    pub name: String,
    /// What `Self` is.
    pub owner: Type,
    pub part: Part<'a>,
    code: TokenStream,
}

/// The tokens of some code, without its doc comments.
pub fn tokens(code: impl ToTokens) -> Vec<String> {
    let mut found = vec![];
    for token in code.into_token_stream() {
        let TokenTree::Group(group) = token else {
            found.push(token.to_string());
            continue;
        };
        let inside = tokens(group.stream());
        if group.delimiter() == Delimiter::Bracket && inside.first().is_some_and(|it| it == "doc") {
            found.pop();
        } else {
            found.extend([vec!["(".into()], inside, vec![")".into()]].concat());
        }
    }
    found
}

pub fn mentions(code: impl ToTokens, word: &str) -> bool {
    tokens(code).iter().any(|token| token == word)
}

pub fn derives(attributes: &[Attribute], name: &str) -> bool {
    attributes.iter().any(|it| it.path().is_ident("derive") && mentions(it, name))
}

fn named<'a>(owner: &Type, name: impl ToString, part: Part<'a>, code: impl ToTokens) -> Named<'a> {
    let name = match &*owner.0 {
        "_" => name.to_string(),
        _ => format!("{}::{}", owner.name(), name.to_string()),
    };
    Named { name, owner: owner.clone(), part, code: code.into_token_stream() }
}

fn members_of_trait(it: &syn::ItemTrait) -> Result<Vec<Named<'_>>> {
    let (owner, mut found) = (Type::named(&it.ident.to_string()), vec![]);
    for member in &it.items {
        match member {
            TraitItem::Const(it) if it.default.is_none() => {
                found.push(named(&owner, &it.ident, Part::Constant(&it.ty, None), it));
            }
            TraitItem::Fn(it) if it.default.is_none() => {
                found.push(named(&owner, &it.sig.ident, Part::Function(&it.sig, None), it));
            }
            TraitItem::Type(_) => {}
            _ => return refuse(member, "this item"),
        }
    }
    found.push(named(&Type::unknown(), &it.ident, Part::Class, ""));
    Ok(found)
}

fn members_of_impl(block: &syn::ItemImpl) -> Result<Vec<Named<'_>>> {
    let (owner, mut found) = (Type::of(&block.self_ty, &Type::unknown())?, vec![]);
    for member in &block.items {
        match member {
            ImplItem::Const(it) => {
                found.push(named(&owner, &it.ident, Part::Constant(&it.ty, Some(&it.expr)), it));
            }
            ImplItem::Fn(it) => {
                let part = Part::Function(&it.sig, Some(&it.block));
                found.push(named(&owner, &it.sig.ident, part, it));
            }
            ImplItem::Type(_) => {}
            _ => return refuse(member, "this item"),
        }
    }
    match block.trait_.as_ref().and_then(|(_, path, _)| tokens(path).pop()).as_deref() {
        // These only word a failure.
        Some("Display" | "Error") => found.clear(),
        Some(class @ ("Short" | "Long")) => {
            found.push(named(&owner, class, Part::Instance(class.into()), ""));
        }
        // The compiler calls these where the code does not, so their members have to be modelled.
        Some(_) => found.iter_mut().for_each(|member| member.part = Part::Opaque),
        None => {}
    }
    Ok(found)
}

fn has_attribute(module: &syn::ItemMod, text: &str) -> bool {
    module.attrs.iter().any(|it| tokens(it).concat() == text)
}

/// Refuses a `lib.rs` that brings in code besides `modules`. A name is resolved here by its spelling
/// alone, so such code could stand in for what is proved.
pub fn check_root(rust: &str, modules: &[Module]) -> Result<()> {
    let is_translated = |it: &syn::ItemMod| {
        let file = format!("{}.rs", it.ident);
        let is_plain = it.content.is_none() && tokens(it).first().is_some_and(|word| word == "mod");
        is_plain && modules.iter().any(|module| module.file == file)
    };
    let is_known = |item: &&Item| match item {
        Item::Mod(it) => is_translated(it) || has_attribute(it, "#(cfg(any(test,fuzzing)))"),
        Item::Use(_) => !mentions(item, "as"),
        Item::Macro(it) => it.mac.path.is_ident("compile_error"),
        Item::Fn(it) => it.sig.ident == "gmp_version" || it.sig.ident == "mpfr_version",
        _ => false,
    };
    let file = syn::parse_file(rust)?;
    file.items.iter().find(|item| !is_known(item)).map_or(Ok(()), |item| refuse(item, "this item"))
}

/// The items to translate, once those that are modelled by hand have been found unchanged.
pub fn parts<'a>(file: &'a syn::File, module: &Module) -> Result<Vec<Named<'a>>> {
    let (mut found, mut fingerprint) = (vec![], 0u64);
    for item in &file.items {
        let free = |name: &syn::Ident, part| vec![named(&Type::unknown(), name, part, item)];
        let members = match item {
            Item::Struct(it) => free(&it.ident, Part::Struct(it)),
            Item::Enum(it) => free(&it.ident, Part::Enum(it)),
            Item::Type(it) => free(&it.ident, Part::Alias(&it.ty)),
            Item::Const(it) => free(&it.ident, Part::Constant(&it.ty, Some(&it.expr))),
            Item::Fn(it) => free(&it.sig.ident, Part::Function(&it.sig, Some(&it.block))),
            Item::Macro(it) => free(it.mac.path.require_ident()?, Part::Opaque),
            Item::Trait(it) => members_of_trait(it)?,
            Item::Impl(it) => members_of_impl(it)?,
            Item::Use(_) if !mentions(item, "as") => vec![],
            Item::Mod(it) if has_attribute(it, "#(cfg(test))") => vec![],
            _ => return refuse(item, "this item"),
        };
        for member in members.into_iter().filter(|member| (module.takes)(&member.name)) {
            if module.modelled.contains(&&*member.name) {
                // FNV-1a.
                for byte in tokens(&member.code).join(" ").bytes() {
                    fingerprint = (fingerprint ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
                }
            } else if matches!(member.part, Part::Opaque) || member.name.ends_with("::clone") {
                return refuse(&member.code, "this item");
            } else if mentions(item, "cfg") || mentions(item, "cfg_attr") {
                return refuse(item, "conditional code");
            } else {
                found.push(member);
            }
        }
    }
    if fingerprint != module.fingerprint {
        let message = format!(
            "one of {} has changed. If its model in specs/coq still holds, write the fingerprint \
             {fingerprint:#x} in translate/src/modules.rs",
            module.modelled.join(", ")
        );
        return Err(syn::Error::new_spanned(file.items.first(), message));
    }
    Ok(found)
}
