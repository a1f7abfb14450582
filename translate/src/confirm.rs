//! Holds each reading of the translation against what the compiler made of the same expression.

use crate::closed::Case;
use crate::mir::{Body, Resolved, Site, plain_type};
use crate::names::{Global, Names};
use crate::reading::{Meaning, Reading};
use crate::source::placed;
use crate::tokens::words;
use crate::types::Type;
use std::collections::BTreeSet;

/// Whether a `?` passes on its error as it is. Otherwise it calls `From`, which Coq does not.
fn keeps_error(function: &Resolved) -> bool {
    let residual = function.class.and_then(|(_, residual)| residual?.split_once("Infallible"));
    residual.zip(function.owner).is_some_and(|((_, error), result)| result.ends_with(error))
}

/// What the compiler calls where the code has no call: for `*`, indexing, `for`, `?`, `..=` and the
/// message of an assertion. No translated code can implement one of these. And `black_box`.
fn is_implicit(function: &Resolved) -> bool {
    let owner = function.class.map(|(class, _)| class).or(function.owner);
    if owner == Some("FromResidual") {
        return keeps_error(function);
    }
    matches!(
        (owner, function.name),
        (Some("Deref" | "DerefMut" | "Index" | "IndexMut" | "IntoIterator"), _)
            | (Some("Try" | "Arguments"), _)
            | (Some("Iterator"), "next")
            | (Some("RangeInclusive"), "new")
            | (None, "black_box")
    )
}

/// A type of the compiler's, if the kernel may have it.
fn kind(known: &Names, text: &str) -> Result<Type, String> {
    let read = |kind| known.vet(&kind).and_then(|()| Type::of(&kind, &Type::unknown()));
    let kind = syn::parse_str::<syn::Type>(&plain_type(text)).and_then(read);
    kind.map_err(|cause| format!("the compiler has `{text}` here: {cause}"))
}

fn is_global(known: &Names, global: &Global, found: &Resolved) -> Result<bool, String> {
    let owner = found.owner.map(|owner| kind(known, owner)).transpose()?;
    let is_named = match (global.name.split_once("::"), owner) {
        (Some(("Int", name)), Some(owner)) => owner.is_integer() && name == found.name,
        (Some((own, name)), Some(owner)) => own == owner.name() && name == found.name,
        (None, None) => global.name == found.name,
        _ => false,
    };
    let Some(home) = global.home else { return Ok(is_named) };
    let is_at_home =
        found.owner.is_some() || found.module.is_none_or(|it| home.file == format!("{it}.rs"));
    Ok(is_named && is_at_home && global.class.as_deref() == found.class.map(|(class, _)| class))
}

/// Whether a trait's operator does what the translation gives it on the type `on`.
fn is_operator(known: &Names, name: &str, on: &str, found: &Resolved) -> Result<bool, String> {
    let (Some(left), Some((_, right))) = (found.owner, found.class) else { return Ok(false) };
    let (left, right) = (plain_type(left), plain_type(right.unwrap_or(left)));
    let kinds = [kind(known, &left)?, kind(known, &right)?];
    let is_as_modelled = match (on, name) {
        // `&a + b` is neither of these: it is rounded to the precision of b.
        ("Exact", _) => left == "&Float" && right == "&Float",
        ("Float", "add" | "sub" | "mul") => left == "Float" && kinds[1].0 == "Float",
        ("Float", "shl" | "shr") => left == "Float",
        ("Float", _) => kinds.iter().all(|kind| kind.0 == "Float"),
        // `rug` takes a negative count as a shift the other way.
        (_, "shl" | "shr") => kinds[0].is_integer() && kinds[1].is_unsigned(),
        _ => !kinds.iter().any(|kind| kind.has("Float") || kind.has("Exact") || kind.has("str")),
    };
    Ok(is_as_modelled && found.name.trim_end_matches("_assign") == name)
}

/// The arithmetics that a type of the compiler's names.
pub fn arithmetics(kind: &str) -> BTreeSet<&'static str> {
    let arithmetic = |word| match word {
        "S" | "L" => Some("Short"),
        "Lanes" | "Limbs" | "Pair" => Some("Lanes"),
        "Real" | "Float" => Some("Real"),
        _ => None,
    };
    words(kind).filter_map(arithmetic).collect()
}

/// Gives whether the call before the mark is the expression's own.
fn confirm_one(known: &Names, reading: &Reading, site: &Site, call: &str) -> Result<bool, String> {
    let function = Resolved::of(call);
    let class = function.class.map(|(class, _)| class);
    let is_function =
        matches!(&reading.meaning, Meaning::Path(it) if it.case() == Some(Case::Lower));
    let (is_confirmed, found, is_call) = match &reading.meaning {
        Meaning::Value => (true, "", false),
        Meaning::Path(global) => {
            let path = match is_function {
                true => site.kind.strip_suffix('}').and_then(|it| Some(it.rsplit_once(" {")?.1)),
                false => site.constant.as_deref(),
            };
            let path = path.unwrap_or_default();
            (is_global(known, global, &Resolved::of(path))?, path, false)
        }
        Meaning::Call(global) => (is_global(known, global, &function)?, call, true),
        Meaning::Callback => (matches!(class, Some("Fn" | "FnMut")), call, true),
        Meaning::Clone => (class == Some("Clone") && function.name == "clone", call, true),
        // A machine's own operator is no call. One that comes before it belongs to an operand.
        Meaning::Operator(_, on) if call.is_empty() || is_implicit(&function) => {
            (on != "Float" && on != "Exact", "a built-in operator", false)
        }
        Meaning::Operator(name, on) => (is_operator(known, name, on, &function)?, call, true),
    };
    if !is_confirmed {
        return Err(format!("the compiler takes this for `{found}`, and the translation does not"));
    }
    if !is_function && !reading.kind.describes(&kind(known, &site.kind)?) {
        let (found, assumed) = (&site.kind, reading.kind.coq());
        return Err(format!(
            "the compiler has the type `{found}`, and the translation `{assumed}`"
        ));
    }
    // Coq has one arithmetic for a whole call, and erases the types that could name another.
    let mut named = arithmetics(&site.kind);
    named.append(&mut arithmetics(found));
    if named.len() > 1 || reading.numbers.is_some_and(|numbers| named != [numbers].into()) {
        return Err(format!(
            "Coq may choose other numbers than those of `{found}`: `{}`",
            site.kind
        ));
    }
    Ok(is_call)
}

/// Every reading must hold wherever its mark is, and every call beside a mark must be accounted for.
pub fn confirm(known: &Names, sites: &[Vec<&Reading>], bodies: &[Body]) -> Result<(), String> {
    let at = |reading: &Reading, cause: &str| {
        placed(reading.file, &syn::Error::new(reading.span, cause))
    };
    let mut unseen: BTreeSet<_> = (0..sites.len()).collect();
    for body in bodies {
        let mut unexplained: Vec<_> = body.calls.iter().map(Some).collect();
        for site in &body.sites {
            unseen.remove(&site.number);
            let call = site.call.map_or("", |index| &body.calls[index]);
            for reading in &sites[site.number] {
                let is_call =
                    confirm_one(known, reading, site, call).map_err(|it| at(reading, &it))?;
                site.call.filter(|_| is_call).inspect(|&index| unexplained[index] = None);
            }
        }
        if let Some(call) = unexplained.iter().flatten().find(|it| !is_implicit(&Resolved::of(it)))
        {
            let cause = format!("this function calls `{call}`, and its translation does not");
            return Err(at(sites[body.sites[0].number][0], &cause));
        }
    }
    match unseen.first() {
        Some(&number) => Err(at(sites[number][0], "the compiler has no code for this")),
        None => Ok(()),
    }
}
