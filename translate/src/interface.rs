//! What callers of the kernel can reach. Coq has no privacy and erases the `Basis` of a verdict, so
//! `translate/interface.txt` pins these lines instead.

use crate::source::Source;
use crate::tokens::{mentions, spelling};
use quote::{ToTokens, quote};
use syn::{Attribute, ImplItem, Item, Visibility};

fn is_public(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_))
}

fn line(source: &Source, code: impl ToTokens) -> String {
    let text = source.text_of(code).split_whitespace().collect::<Vec<_>>().join(" ");
    text.replace("( ", "(").replace(", )", ")")
}

fn derived(attributes: &[Attribute]) -> String {
    let derives = attributes.iter().filter(|it| it.path().is_ident("derive"));
    derives.map(|it| format!(" {}", spelling(it))).collect()
}

/// The lines for one item, which has parts indented under it.
fn lines(source: &Source, item: &Item, is_exported: impl Fn(&str) -> bool) -> Vec<String> {
    let is_exported = |name: &syn::Ident| is_exported(&name.to_string());
    let part = |code| format!("    {}", line(source, code));
    match item {
        Item::Use(it) if is_public(&it.vis) => vec![line(source, it)],
        // A signature may name any of them.
        Item::Type(it) => vec![line(source, it)],
        Item::Const(syn::ItemConst { const_token, ident, ty, .. }) if is_exported(ident) => {
            vec![line(source, quote!(#const_token #ty))]
        }
        Item::Fn(it) if is_exported(&it.sig.ident) => vec![line(source, &it.sig)],
        Item::Struct(syn::ItemStruct { attrs, struct_token, ident, generics, fields, .. })
            if is_exported(ident) =>
        {
            let head = line(source, quote!(#struct_token #ident #generics)) + &derived(attrs);
            let open = fields.iter().filter(|field| is_public(&field.vis));
            [head].into_iter().chain(open.map(|it| part(quote!(#it)))).collect()
        }
        Item::Enum(it) if is_exported(&it.ident) => {
            let head = format!("enum {}{}", it.ident, derived(&it.attrs));
            let filled = it.variants.iter().filter(|variant| !variant.fields.is_empty());
            [head].into_iter().chain(filled.map(|it| part(quote!(#it)))).collect()
        }
        Item::Impl(syn::ItemImpl { impl_token, self_ty, trait_: None, items, .. }) => {
            let syn::Type::Path(owner) = &**self_ty else { return vec![] };
            if !owner.path.segments.iter().any(|part| is_exported(&part.ident)) {
                return vec![];
            }
            let open = items.iter().filter_map(|member| match member {
                ImplItem::Fn(it) if is_public(&it.vis) => Some(part(it.sig.to_token_stream())),
                ImplItem::Const(syn::ImplItemConst { vis, const_token, ty, .. }) => {
                    is_public(vis).then(|| part(quote!(#const_token #ty)))
                }
                _ => None,
            });
            [line(source, quote!(#impl_token #self_ty))].into_iter().chain(open).collect()
        }
        _ => vec![],
    }
}

/// The first source is `lib.rs`.
pub fn interface(sources: &[Source]) -> String {
    let exports = || sources[0].syntax.items.iter().filter(|item| matches!(item, Item::Use(_)));
    let is_exported = |name: &str| exports().any(|item| mentions(item, name));
    let mut text = String::from("# All that callers of the kernel can reach. `--pin` writes it.\n");
    for source in sources {
        let items = source.syntax.items.iter();
        let found: Vec<_> = items.flat_map(|item| lines(source, item, is_exported)).collect();
        if !found.is_empty() {
            text += &format!("\n# {}\n{}\n", source.file, found.join("\n"));
        }
    }
    text
}
