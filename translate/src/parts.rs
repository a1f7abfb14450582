//! Sorts the items of a file: each is an exception, an import, or a part to translate.

use crate::closed::{self, Case};
use crate::exceptions::Exceptions;
use crate::modules::Module;
use crate::source::Source;
use crate::tokens::{refuse, spelling, tokens};
use crate::types::Type;
use quote::{ToTokens, quote};
use syn::{Attribute, Generics, Ident, ImplItem, Item, Result, TraitItem, Visibility};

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
    Instance,
}

/// The trait or the `impl` block that a part is in.
#[derive(Clone)]
pub struct Owner<'a> {
    /// What `Self` is.
    pub kind: Type,
    pub class: Option<String>,
    pub block: Option<&'a syn::ItemImpl>,
}

pub struct Named<'a> {
    /// `name`, or `Type::name`.
    pub name: String,
    pub ident: &'a Ident,
    pub owner: Owner<'a>,
    pub part: Part<'a>,
}

impl<'a> Owner<'a> {
    fn none() -> Self {
        Owner { kind: Type::unknown(), class: None, block: None }
    }

    pub fn of_block(block: &'a syn::ItemImpl) -> Result<Self> {
        let class = block.trait_.as_ref().map(|(_, path, _)| spelling(path));
        Ok(Owner { kind: Type::of(&block.self_ty, &Type::unknown())?, class, block: Some(block) })
    }

    fn member(&self, ident: &'a Ident, part: Part<'a>) -> Named<'a> {
        let name = match &*self.kind.0 {
            "_" => ident.to_string(),
            _ => format!("{}::{ident}", self.kind.name()),
        };
        Named { name, ident, owner: self.clone(), part }
    }
}

/// What an item is called in the list of exceptions.
fn key(item: &Item) -> Option<String> {
    Some(match item {
        Item::Struct(it) => format!("struct {}", it.ident),
        Item::Fn(it) => format!("fn {}", it.sig.ident),
        Item::Mod(it) => format!("mod {}", it.ident),
        Item::Macro(it) => format!("{}!", spelling(&it.mac.path)),
        Item::Impl(it) => {
            format!("impl {} for {}", tokens(&it.trait_.as_ref()?.1).pop()?, spelling(&it.self_ty))
        }
        _ => return None,
    })
}

struct Sorter<'a, 'e> {
    source: &'a Source,
    exceptions: &'e mut Exceptions,
    found: Vec<Named<'a>>,
}

impl<'a> Sorter<'a, '_> {
    /// `head` is that of the `impl` block, which the pin of a member covers too.
    fn is_exception(&mut self, key: &str, head: &str, code: impl ToTokens) -> bool {
        let (key, text) = (format!("{}: {key}", self.source.file), self.source.text_of(&code));
        let is_listed = self.exceptions.covers(&key, &format!("{head}{text}"));
        if is_listed {
            self.source.take(code);
        }
        is_listed
    }

    /// What comes before the name. `interface.rs` gives `pub` its meaning.
    fn head(&self, attributes: &[Attribute], visibility: &Visibility, keyword: impl ToTokens) {
        closed::attributes(self.source, attributes);
        self.source.take(visibility);
        self.source.take(keyword);
    }

    fn add(&mut self, owner: &Owner<'a>, ident: &'a Ident, part: Part<'a>) -> Result<()> {
        let (case, generics): (_, Option<&Generics>) = match part {
            Part::Struct(it) => (Case::Camel, Some(&it.generics)),
            Part::Constant(..) => (Case::Upper, None),
            Part::Function(it, _) => (Case::Lower, Some(&it.generics)),
            _ => (Case::Camel, None),
        };
        closed::name(self.source, ident, case)?;
        generics.inspect(|it| closed::generics(self.source, it));
        self.found.push(owner.member(ident, part));
        Ok(())
    }

    fn function(
        &mut self,
        owner: &Owner<'a>,
        signature: &'a syn::Signature,
        body: Option<&'a syn::Block>,
    ) -> Result<()> {
        self.source.take(signature.constness);
        self.add(owner, &signature.ident, Part::Function(signature, body))
    }

    fn class(&mut self, class: &'a syn::ItemTrait) -> Result<()> {
        let syn::ItemTrait { trait_token, ident, colon_token, supertraits, .. } = class;
        let head = quote!(#trait_token #ident #colon_token #supertraits);
        if !closed::TRAITS.contains(&&*spelling(&head)) {
            return refuse(head, "this trait");
        }
        self.head(&[], &class.vis, head);
        let name = ident.to_string();
        let owner = Owner { kind: Type::named(&name), class: Some(name), block: None };
        for member in &class.items {
            match member {
                TraitItem::Const(it) if it.default.is_none() => {
                    self.source.take(it.const_token);
                    self.add(&owner, &it.ident, Part::Constant(&it.ty, None))?;
                }
                TraitItem::Fn(it) if it.default.is_none() => {
                    self.source.take(it.sig.fn_token);
                    self.function(&owner, &it.sig, None)?;
                }
                TraitItem::Type(it) if spelling(it) == "type Short:Short;" => self.source.take(it),
                _ => return refuse(member, "this item"),
            }
        }
        self.add(&Owner::none(), ident, Part::Class)
    }

    fn block(&mut self, block: &'a syn::ItemImpl) -> Result<()> {
        let syn::ItemImpl { impl_token, self_ty, .. } = block;
        let (owner, head) = (Owner::of_block(block)?, quote!(#impl_token #self_ty));
        if let Some(class) = &owner.class
            && !closed::INSTANCES.contains(&(class, &spelling(self_ty)))
        {
            return refuse(head, "this implementation of a trait");
        }
        self.source.take(impl_token);
        closed::generics(self.source, &block.generics);
        for member in &block.items {
            match member {
                ImplItem::Const(it) => {
                    self.head(&it.attrs, &it.vis, it.const_token);
                    self.add(&owner, &it.ident, Part::Constant(&it.ty, Some(&it.expr)))?;
                }
                ImplItem::Fn(it) => {
                    let key = format!("fn {}::{}", owner.kind.name(), it.sig.ident);
                    if self.is_exception(&key, self.source.text_of(&head), it) {
                        self.source.take(self_ty);
                    } else {
                        self.head(&it.attrs, &it.vis, it.sig.fn_token);
                        self.function(&owner, &it.sig, Some(&it.block))?;
                    }
                }
                // Coq finds it from the types of the members.
                ImplItem::Type(it)
                    if matches!(&*spelling(it), "type Short=Real;" | "type Short=Lanes<N>;") =>
                {
                    self.source.take(it)
                }
                _ => return refuse(member, "this item"),
            }
        }
        if let Some((_, class, for_token)) = &block.trait_ {
            self.source.take(for_token);
            self.add(&owner, class.require_ident()?, Part::Instance)?;
        }
        Ok(())
    }

    fn item(&mut self, item: &'a Item) -> Result<()> {
        let free = Owner::none();
        match item {
            Item::Struct(it) => {
                self.head(&it.attrs, &it.vis, it.struct_token);
                self.add(&free, &it.ident, Part::Struct(it))
            }
            Item::Enum(it) => {
                self.head(&it.attrs, &it.vis, it.enum_token);
                self.add(&free, &it.ident, Part::Enum(it))
            }
            Item::Type(it) if it.generics.const_params().next().is_none() => {
                self.head(&it.attrs, &it.vis, it.type_token);
                closed::generics(self.source, &it.generics);
                self.add(&free, &it.ident, Part::Alias(&it.ty))
            }
            Item::Const(it) => {
                self.head(&it.attrs, &it.vis, it.const_token);
                self.add(&free, &it.ident, Part::Constant(&it.ty, Some(&it.expr)))
            }
            Item::Fn(it) => {
                self.head(&it.attrs, &it.vis, it.sig.fn_token);
                self.function(&free, &it.sig, Some(&it.block))
            }
            Item::Trait(it) => self.class(it),
            Item::Impl(it) => self.block(it),
            Item::Use(it) if it.leading_colon.is_none() => {
                self.source.take(it.use_token);
                closed::imports(self.source, "", &it.tree)
            }
            _ => refuse(item, "this item"),
        }
    }

    /// An item of `lib.rs`, which only names the modules and exports their items.
    fn root_item(&mut self, item: &Item, modules: &[Module]) -> Result<()> {
        let is_module = |name: &Ident| modules.iter().any(|it| it.file == format!("{name}.rs"));
        match item {
            Item::Mod(it) if it.content.is_none() && is_module(&it.ident) => {
                self.source.take(it.mod_token);
                self.source.take(&it.ident);
                Ok(())
            }
            Item::Use(it) if matches!(&it.tree, syn::UseTree::Path(it) if is_module(&it.ident)) => {
                self.head(&[], &it.vis, it.use_token);
                closed::imports(self.source, "crate::", &it.tree)
            }
            _ => refuse(item, "this item"),
        }
    }
}

/// The parts to translate. Their types and bodies are left for the translation to take.
pub fn parts<'a>(
    source: &'a Source,
    modules: &[Module],
    exceptions: &mut Exceptions,
) -> Result<Vec<Named<'a>>> {
    let mut sorter = Sorter { source, exceptions, found: vec![] };
    closed::attributes(source, &source.syntax.attrs);
    for item in &source.syntax.items {
        if key(item).is_some_and(|key| sorter.is_exception(&key, "", item)) {
            continue;
        }
        match &*source.file {
            "lib.rs" => sorter.root_item(item, modules)?,
            _ => sorter.item(item)?,
        }
    }
    Ok(sorter.found)
}

/// The declarations of `standard.rs`.
pub fn declarations(file: &syn::File) -> Result<Vec<Named<'_>>> {
    let (free, mut found) = (Owner::none(), vec![]);
    for item in &file.items {
        match item {
            Item::Struct(it) => found.push(free.member(&it.ident, Part::Struct(it))),
            Item::Const(it) => found.push(free.member(&it.ident, Part::Constant(&it.ty, None))),
            Item::Fn(it) => found.push(free.member(&it.sig.ident, Part::Function(&it.sig, None))),
            Item::Impl(block) => {
                let owner = Owner::of_block(block)?;
                for member in &block.items {
                    found.push(match member {
                        ImplItem::Const(it) => {
                            owner.member(&it.ident, Part::Constant(&it.ty, None))
                        }
                        ImplItem::Fn(it) => {
                            owner.member(&it.sig.ident, Part::Function(&it.sig, None))
                        }
                        _ => return refuse(member, "this item"),
                    });
                }
            }
            _ => return refuse(item, "this item"),
        }
    }
    Ok(found)
}
