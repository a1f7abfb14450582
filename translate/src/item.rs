//! Structs, enums, traits, constants and functions.

use crate::closed::{self, Case, derives};
use crate::layout::indented;
use crate::modules::Module;
use crate::names::{Global, Names, parameters};
use crate::order::{Definition, in_order};
use crate::parts::{Named, Part};
use crate::reading::Reading;
use crate::scope::{Context, Scope};
use crate::source::Source;
use crate::tokens::mentions;
use crate::types::{Type, identifier};
use syn::{Attribute, Fields, Result};

/// The Coq file of a module, given the parts of its Rust file. It adds to `known` and `readings`.
pub fn module(
    module: &Module,
    source: &Source,
    parts: &[Named],
    known: &mut Names,
    readings: &mut Vec<Reading>,
) -> Result<String> {
    let mut items: Vec<_> = parts.iter().filter(|item| (module.takes)(&item.name)).collect();
    items
        .sort_by_key(|item| !matches!(item.part, Part::Struct(_) | Part::Enum(_) | Part::Alias(_)));
    items.iter().try_for_each(|item| known.declare(item, Some(*module)))?;
    let mut definitions = vec![];
    for item in &items {
        let (owner, (made, uses)) = (item.owner.kind.clone(), Default::default());
        let context = Context { known, module, source, owner, readings: made, uses };
        let text = define(&context, item)?;
        readings.extend(context.readings.take());
        let uses = context.uses.take();
        definitions.extend(text.map(|text| Definition { ident: item.ident, text, uses }));
    }
    known.close(module, &items);

    let (body, Module { file, imports, context, .. }) = (in_order(&definitions)?, module);
    let body = match context.starts_with("Context") {
        true => format!("\nSection Generic.\n{context}\n{body}\nEnd Generic.\n"),
        false => format!("{context}{body}"),
    };
    Ok(format!(
        "(** Translated from kernel/src/{file}. Do not edit. *)\n\n\
         From Mandelcert Require Export Rust {imports}.\nLocal Open Scope Z_scope.\n{body}"
    ))
}

fn define(context: &Context, item: &Named) -> Result<Option<String>> {
    let (Named { name, owner, part, .. }, known) = (item, context.known);
    if let Some(block) = owner.block {
        context.written(&block.self_ty)?;
    }
    let mut scope = Scope::new(context);
    Ok(Some(match part {
        Part::Alias(kind) | Part::Constant(kind, None) => {
            return context.written(kind).map(|_| None);
        }
        Part::Function(signature, None) => {
            return scope.signature(&known.globals[name], signature).map(|_| None);
        }
        Part::Class => {
            let members = known.classes[name].iter().map(|member| &known.globals[member]);
            let members = members.map(|it| format!(";\n  {} : {}", it.coq, it.kind.coq()));
            let over = if name == "Long" { " {shorts : Shorts}" } else { "" };
            format!(
                "Class {name}s{over} := {{\n  {name} : Type{}\n}}.",
                members.collect::<String>()
            )
        }
        Part::Instance => instance(known, &item.ident.to_string(), &owner.kind),
        Part::Struct(it) => {
            take_fields(context, &it.fields)?;
            record(known, name, &it.attrs)
        }
        Part::Enum(it) => inductive(context, name, it)?,
        Part::Constant(kind, Some(value)) => {
            let (coq, kind) = (&known.globals[name].coq, context.written(kind)?.coq());
            format!("Definition {coq} : {kind} := {}.", scope.value(value)?.0)
        }
        Part::Function(signature, Some(body)) => {
            let global = &known.globals[name];
            let (head, mut before) = scope.signature(global, signature)?;
            if mentions(parameters(item), "N") {
                before += &scope.width(global, signature)?;
            }
            let body = indented(&(before + &scope.block(&body.stmts)?.0));
            format!("Definition {}{head} :=\n  {body}.", global.coq)
        }
    }))
}

fn take_fields(context: &Context, fields: &Fields) -> Result<()> {
    for field in fields {
        context.source.take(&field.vis);
        field.ident.iter().try_for_each(|it| closed::name(context.source, it, Case::Lower))?;
        context.written(&field.ty)?;
    }
    Ok(())
}

fn instance(known: &Names, class: &str, owner: &Type) -> String {
    let members = known.classes[class].iter().map(|member| {
        let own = member.replacen(class, &owner.name(), 1);
        format!(";\n  {} := {}", known.globals[member].coq, known.globals[&own].coq)
    });
    let (name, members) = (owner.name(), members.collect::<String>());
    format!(
        "#[global] Instance {name}'{class} : {class}s := {{\n  {class} := {}{members}\n}}.",
        owner.coq()
    )
}

fn inductive(context: &Context, name: &str, it: &syn::ItemEnum) -> Result<String> {
    let mut out = format!("Inductive {name} : Set :=");
    for variant in &it.variants {
        closed::name(context.source, &variant.ident, Case::Camel)?;
        take_fields(context, &variant.fields)?;
        let Global { coq, kind, .. } =
            &context.known.globals[&format!("{name}::{}", variant.ident)];
        out += &format!("\n| {coq} : {}", kind.coq());
    }
    out += ".";
    if derives(&it.attrs, "PartialEq") && it.variants.iter().all(|it| it.fields.is_empty()) {
        out += &format!("\nScheme Equality for {name}.");
        out += &format!("\n#[export] Instance {name}'Equal : Equal {name} := {name}_beq.");
    }
    Ok(out)
}

/// A record, the replacement of each field, and the comparisons that it derives.
fn record(known: &Names, name: &str, attributes: &[Attribute]) -> String {
    let (coq, fields) = (identifier(name), &known.fields[name]);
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
        // Coq has not kept the text of a string, so it cannot compare two.
        if derives(attributes, derive) && !fields.iter().any(|(_, kind)| kind.has("str")) {
            let parts = each(&|field, _| format!("{method} ({name}'{field} a) ({name}'{field} b)"));
            out += &format!("\n#[export] Instance {name}'{class} : {class} {coq} := fun a b =>");
            out += &format!("\n  {}.", parts.join(join));
        }
    }
    out
}
