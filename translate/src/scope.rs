//! Variables and names, as one block sees them.

use crate::closed::{self, Case};
use crate::confirm::arithmetics;
use crate::modules::Module;
use crate::names::{Global, Names};
use crate::reading::{Meaning, Reading};
use crate::source::Source;
use crate::tokens::{refuse, spelling};
use crate::types::{Type, identifier};
use quote::ToTokens;
use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use syn::spanned::Spanned;
use syn::{Expr, Member, Result};

/// A Coq term that can stand as an argument, and its type in Rust.
pub type Value = (String, Type);

/// The item that is being translated.
pub struct Context<'a> {
    pub known: &'a Names,
    pub module: &'a Module,
    pub source: &'a Source,
    /// What `Self` is.
    pub owner: Type,
    pub readings: RefCell<Vec<Reading>>,
    /// The Coq names of the items of its own module that it refers to.
    pub uses: RefCell<BTreeSet<String>>,
}

impl Context<'_> {
    /// Takes a type that is written in the code.
    pub fn written(&self, kind: &syn::Type) -> Result<Type> {
        self.known.vet(kind)?;
        let is_chosen = arithmetics(&spelling(kind)).iter().any(|numbers| *numbers != "Short");
        if is_chosen && self.module.numbers == "Short" {
            return refuse(kind, "a choice of numbers in a generic file");
        }
        self.source.take(kind);
        Ok(Type::of(kind, &self.owner)?.with(&self.known.aliases))
    }
}

/// A variable, or a field within one.
#[derive(Clone)]
pub struct Place(String, Vec<Member>);

#[derive(Clone)]
enum Local {
    Constant(Type),
    /// With the depth of the block that declared it.
    Mutable(Type, usize),
    /// `&mut` of a place.
    Alias(Place),
}

/// What a block is, which says how to leave it.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Function,
    /// Part of an expression: it may neither return nor change anything outside.
    Value,
    /// A branch of an `if` that does not return.
    Branch,
    /// A branch of an `if` that may.
    LeavingBranch,
    Loop,
}

#[derive(Clone)]
pub struct Scope<'a> {
    pub item: &'a Context<'a>,
    locals: HashMap<String, Local>,
    pub role: Role,
    depth: usize,
    /// Variables declared at a lesser depth may not change.
    pub sealed_at: usize,
    /// The `&mut` parameters, which the function or the closure gives back.
    pub borrowed: Vec<String>,
    /// The outer variables that this block has changed.
    pub changed: BTreeSet<String>,
    /// The bytes of the last comparison whose operands were first tested to be finite.
    pub guarded: Range<usize>,
}

impl<'a> Scope<'a> {
    pub fn new(item: &'a Context<'a>) -> Self {
        let (locals, changed, role) = (HashMap::new(), BTreeSet::new(), Role::Function);
        Scope {
            item,
            locals,
            role,
            depth: 0,
            sealed_at: 0,
            borrowed: vec![],
            changed,
            guarded: 0..0,
        }
    }

    pub fn nested(&self, role: Role) -> Self {
        Scope { role, depth: self.depth + 1, changed: BTreeSet::new(), ..self.clone() }
    }

    /// The scope of a part of an expression.
    pub fn sealed(&self) -> Self {
        Scope { sealed_at: self.depth + 1, ..self.nested(Role::Value) }
    }

    pub fn take(&self, token: impl ToTokens) {
        self.item.source.take(token);
    }

    pub fn assume(&self, expression: impl ToTokens, meaning: Meaning, kind: &Type) {
        let Module { file, numbers, .. } = *self.item.module;
        let is_loose = matches!(&meaning, Meaning::Call(it) | Meaning::Path(it) if it.is_loose);
        let (span, kind, numbers) = (expression.span(), kind.clone(), is_loose.then_some(numbers));
        self.item.readings.borrow_mut().push(Reading { file, span, meaning, kind, numbers });
    }

    pub fn declare(&mut self, name: &syn::Ident, kind: &Type, mutable: bool) -> Result<()> {
        let text = name.to_string();
        // A name in another case would be a constant to compare with.
        closed::name(self.item.source, name, Case::Lower)?;
        if self.item.known.is_standard(&text) {
            return refuse(name, "a name that is in use");
        }
        // The end of a block names the variables that it has changed, so none may be hidden.
        if let Some(Local::Mutable(..)) = self.locals.get(&text) {
            return refuse(name, "a name that hides a mutable variable");
        }
        let kind = kind.clone();
        self.locals.insert(
            text,
            if mutable { Local::Mutable(kind, self.depth) } else { Local::Constant(kind) },
        );
        Ok(())
    }

    pub fn declare_alias(&mut self, name: &syn::Ident, place: Place) -> Result<()> {
        self.declare(name, &Type::unknown(), false)?;
        self.locals.insert(name.to_string(), Local::Alias(place));
        Ok(())
    }

    /// Whether this is a variable that holds a `&mut`.
    pub fn is_borrowed(&self, path: &syn::Path) -> bool {
        let name = spelling(path);
        matches!(self.locals.get(&name), Some(Local::Alias(_)))
            || self.borrowed.contains(&identifier(&name))
    }

    pub fn local(&self, path: &syn::Path) -> Result<Option<Value>> {
        self.variable(path).map(|place| self.read(&place)).transpose()
    }

    fn variable(&self, path: &syn::Path) -> Option<Place> {
        let name = path.get_ident()?.to_string();
        let place = match self.locals.get(&name)? {
            Local::Alias(place) => place.clone(),
            _ => Place(name, vec![]),
        };
        self.take(path);
        Some(place)
    }

    fn read(&self, Place(name, members): &Place) -> Result<Value> {
        let (Local::Constant(kind) | Local::Mutable(kind, _)) = &self.locals[name] else {
            unreachable!("a place starts at a variable, and a mutable one is never hidden")
        };
        members
            .iter()
            .try_fold((identifier(name), kind.clone()), |whole, member| self.field(whole, member))
    }

    pub fn field(&self, (text, kind): Value, member: &Member) -> Result<Value> {
        let name = spelling(member);
        self.take(member);
        if let ("()", [first, second]) = (&*kind.0, &kind.1[..]) {
            let (part, kind) = if name == "0" { ("fst", first) } else { ("snd", second) };
            return Ok((format!("({part} {text})"), kind.clone()));
        }
        let mut fields = self.item.known.fields.get(&kind.0).into_iter().flatten();
        match fields.find(|(field, _)| *field == name) {
            Some((_, part)) => Ok((format!("({}'{name} {text})", kind.0), part.clone())),
            None => refuse(member, &format!("this field of `{}`", kind.0)),
        }
    }

    /// What may be changed here.
    pub fn place(&self, expression: &Expr) -> Result<Place> {
        let place = match expression {
            Expr::Path(it) => self.variable(&it.path),
            Expr::Unary(syn::ExprUnary { op: syn::UnOp::Deref(_), expr, .. }) => {
                Some(self.place(expr)?)
            }
            Expr::Field(it) => {
                let Place(name, members) = self.place(&it.base)?;
                Some(Place(name, [members, vec![it.member.clone()]].concat()))
            }
            _ => None,
        };
        let free = |Place(name, _): &Place| match self.locals[name] {
            Local::Mutable(_, depth) => depth >= self.sealed_at,
            _ => false,
        };
        let Some(place) = place.filter(free) else { return refuse(expression, "a change of this") };
        self.read(&place)?;
        Ok(place)
    }

    pub fn note_change(&mut self, name: &str) {
        if matches!(self.locals[name], Local::Mutable(_, depth) if depth < self.depth) {
            self.changed.insert(name.into());
        }
    }

    pub fn assign(&mut self, target: &Expr, mut new: String) -> Result<String> {
        let mut place = self.place(target)?;
        while let Some(member) = place.1.pop() {
            let (whole, kind) = self.read(&place)?;
            new = format!("({}'with_{} {whole} {new})", kind.0, member.to_token_stream());
        }
        self.note_change(&place.0);
        Ok(format!("let {} := {new} in\n", identifier(&place.0)))
    }

    /// What `name`, `file::name` or `Type::name` refers to.
    pub fn global(&self, path: &syn::Path) -> Result<&'a Global> {
        let names: Vec<_> = path.segments.iter().map(|part| part.ident.to_string()).collect();
        let (last, before) = names.split_last().expect("a path has a name");
        let name = match &*before.join("::") {
            "" => last.clone(),
            library if closed::PATHS.contains(&library) => last.clone(),
            "L::Short" => format!("Short::{last}"),
            owner => format!("{}::{last}", Type::of_name(owner, &self.item.owner).name()),
        };
        let Some(found) = self.item.known.globals.get(&name) else {
            return refuse(path, &format!("`{name}`"));
        };
        path.segments.iter().for_each(|part| self.take(&part.ident));
        if let Some(syn::PathArguments::AngleBracketed(types)) =
            path.segments.last().map(|part| &part.arguments)
        {
            self.turbofish(found, types)?;
        }
        Ok(found)
    }

    pub fn method(&self, receiver: &Type, call: &syn::ExprMethodCall) -> Result<&'a Global> {
        let of = |owner: &str| self.item.known.globals.get(&format!("{owner}::{}", call.method));
        let Some(found) = of(&receiver.0).or(of("Int").filter(|_| receiver.is_integer())) else {
            return refuse(&call.method, &format!("this method of `{}`", receiver.0));
        };
        self.take(&call.method);
        call.turbofish.iter().try_for_each(|types| self.turbofish(found, types))?;
        Ok(found)
    }

    /// Those of a standard function are the types of its arguments or of its result. Those of the
    /// kernel's could choose an arithmetic.
    fn turbofish(&self, of: &Global, types: &syn::AngleBracketedGenericArguments) -> Result<()> {
        types.args.iter().try_for_each(|argument| match argument {
            syn::GenericArgument::Type(kind) if of.home.is_none() => {
                self.item.written(kind).map(drop)
            }
            _ => refuse(argument, "this argument"),
        })
    }

    /// Its name in Coq. That of another file is qualified, so that no library's can stand in for it.
    pub fn refer(&self, global: &Global) -> String {
        match global.home {
            Some(home) if home.name != self.item.module.name => {
                return format!("{}.{}", home.name, global.coq);
            }
            Some(_) => drop(self.item.uses.borrow_mut().insert(global.coq.clone())),
            None => {}
        }
        global.coq.clone()
    }
}
