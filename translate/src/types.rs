//! As much of Rust's types as it takes to tell which function a call means.

use crate::closed::{INCOMPLETE, ITERATORS};
use crate::tokens::refuse;
use std::collections::HashMap;
use syn::{GenericArgument, PathArguments, Result, ReturnType, TypeParamBound};

/// A name with arguments. A tuple is named `()`, and a function `fn`, with its result last.
#[derive(Clone, Debug, PartialEq)]
pub struct Type(pub String, pub Vec<Type>);

/// What the variables T, U and E of `standard.rs` stand for in one call.
pub type Bindings = HashMap<String, Type>;

impl Type {
    pub fn named(name: &str) -> Type {
        Type(name.into(), vec![])
    }

    pub fn list(item: Type) -> Type {
        Type("List".into(), vec![item])
    }

    pub fn unknown() -> Type {
        Type::named("_")
    }

    /// What the names of its methods start with.
    pub fn name(&self) -> String {
        match &*self.0 {
            "()" => self.1.iter().map(Type::name).collect(),
            name => name.into(),
        }
    }

    pub fn is_integer(&self) -> bool {
        self.is_unsigned() || matches!(&*self.0, "Int" | "Integer" | "i32" | "i64" | "i128")
    }

    pub fn is_unsigned(&self) -> bool {
        matches!(&*self.0, "u8" | "u32" | "u64" | "u128" | "usize")
    }

    fn is_variable(&self) -> bool {
        matches!(&*self.0, "T" | "U" | "E")
    }

    pub fn argument(&self, index: usize) -> Type {
        self.1.get(index).cloned().unwrap_or_else(Type::unknown)
    }

    /// Whether it is this type, or is made of it.
    pub fn has(&self, name: &str) -> bool {
        self.0 == name || self.1.iter().any(|part| part.has(name))
    }

    /// Whether all that is known here is true of the compiler's type.
    pub fn describes(&self, actual: &Type) -> bool {
        let parts = self.1.iter().zip(&actual.1).all(|(part, actual)| part.describes(actual));
        match &*self.0 {
            "_" => true,
            "Int" => actual.is_integer(),
            "()" => actual.0 == "()" && self.1.len() == actual.1.len() && parts,
            name => name == actual.0 && parts,
        }
    }

    /// The better known of two descriptions of one type.
    pub fn or(self, other: Type) -> Type {
        if self.0 == other.0 && self.1.len() == other.1.len() {
            return Type(self.0, self.1.into_iter().zip(other.1).map(|(a, b)| a.or(b)).collect());
        }
        if self.0 == "_" || (self.0 == "Int" && other.0 != "_") { other } else { self }
    }

    /// The type that a path's segment names, where `Self` is `owner`.
    pub fn of_name(name: &str, owner: &Type) -> Type {
        match name {
            "Self" => owner.clone(),
            "Vec" | "VecDeque" | "Iterator" => Type::named("List"),
            _ if ITERATORS.contains(&name) => Type::named("List"),
            _ if INCOMPLETE.contains(&name) => Type::named("Exact"),
            // The kernel's type parameters. A `Bound` is the number that it wraps.
            "S" | "Bound" => Type::named("Short"),
            "L" => Type::named("Long"),
            "A" | "B" | "BorrowInteger" => Type::named("Integer"),
            "PhantomData" => Type::named("()"),
            _ => Type::named(name),
        }
    }

    pub fn of_result(result: &ReturnType, owner: &Type) -> Result<Type> {
        match result {
            ReturnType::Default => Ok(Type::named("()")),
            ReturnType::Type(_, result) => Type::of(result, owner),
        }
    }

    pub fn of(written: &syn::Type, owner: &Type) -> Result<Type> {
        let of = |part| Type::of(part, owner);
        Ok(match written {
            syn::Type::Infer(_) => Type::unknown(),
            syn::Type::Reference(to) if to.mutability.is_none() => of(&to.elem)?,
            syn::Type::Reference(to) => Type("&mut".into(), vec![of(&to.elem)?]),
            syn::Type::Slice(syn::TypeSlice { elem, .. })
            | syn::Type::Array(syn::TypeArray { elem, .. }) => Type::list(of(elem)?),
            syn::Type::Tuple(tuple) => {
                Type("()".into(), tuple.elems.iter().map(of).collect::<Result<_>>()?)
            }
            syn::Type::BareFn(function) => {
                Type::of_function(function.inputs.iter().map(|it| &it.ty), &function.output, owner)?
            }
            syn::Type::Path(path) if path.qself.is_none() => Type::of_path(&path.path, owner)?,
            syn::Type::ImplTrait(syn::TypeImplTrait { bounds, .. })
            | syn::Type::TraitObject(syn::TypeTraitObject { bounds, .. }) => match &bounds[0] {
                TypeParamBound::Trait(bound) => Type::of_path(&bound.path, owner)?,
                bound => return refuse(bound, "this bound"),
            },
            _ => return refuse(written, "this type"),
        })
    }

    fn of_function<'t>(
        inputs: impl IntoIterator<Item = &'t syn::Type>,
        result: &ReturnType,
        owner: &Type,
    ) -> Result<Type> {
        let parts = inputs.into_iter().map(|input| Type::of(input, owner));
        Ok(Type("fn".into(), parts.chain([Type::of_result(result, owner)]).collect::<Result<_>>()?))
    }

    fn of_path(path: &syn::Path, owner: &Type) -> Result<Type> {
        let last = &path.segments[path.segments.len() - 1];
        if let PathArguments::Parenthesized(function) = &last.arguments {
            return Type::of_function(&function.inputs, &function.output, owner);
        }
        let mut found = Type::of_name(&last.ident.to_string(), owner);
        // The arguments of the kernel's own types are erased.
        if let (PathArguments::AngleBracketed(list), "List" | "Option" | "Result") =
            (&last.arguments, &*found.0)
            && !ITERATORS.contains(&&*last.ident.to_string())
        {
            for argument in &list.args {
                found.1.push(match argument {
                    GenericArgument::Type(part) => Type::of(part, owner)?,
                    GenericArgument::AssocType(item) => Type::of(&item.ty, owner)?,
                    _ => return refuse(argument, "this argument"),
                });
            }
        }
        Ok(found)
    }

    /// Learns the variables in `self` from the type of an actual argument.
    pub fn bind(&self, actual: &Type, bindings: &mut Bindings) {
        if self.is_variable() || self.0 == "Int" {
            let known = bindings.remove(&self.0).unwrap_or_else(Type::unknown);
            bindings.insert(self.0.clone(), known.or(actual.clone()));
        }
        for (part, actual) in self.1.iter().zip(&actual.1) {
            part.bind(actual, bindings);
        }
    }

    pub fn with(&self, bindings: &Bindings) -> Type {
        match bindings.get(&self.0) {
            Some(bound) => bound.clone(),
            None if self.is_variable() => Type::unknown(),
            None => Type(self.0.clone(), self.1.iter().map(|part| part.with(bindings)).collect()),
        }
    }

    pub fn coq(&self) -> String {
        let parts: Vec<_> = self.1.iter().map(Type::coq).collect();
        match &*self.0 {
            "()" if parts.is_empty() => "unit".into(),
            "()" if parts.len() == 1 => parts.concat(),
            "()" => format!("({})%type", parts.join(" * ")),
            "&mut" => parts.concat(),
            "fn" => format!("({})", parts.join(" -> ")),
            "List" | "Option" | "Result" => {
                format!("({} {})", self.0.to_lowercase(), parts.join(" "))
            }
            name => identifier(name),
        }
    }
}

/// A name that Coq takes neither for a keyword nor, in a pattern, for a constructor, and that hides
/// nothing that the translation writes.
pub fn identifier(name: &str) -> String {
    const RESERVED: &str = "N Set Type Prop at by cofix end exists fix forall fun then using with \
        cons nil pair left right inl inr tt list option result unit \
        fst snd negb equal less less_or_equal interval for_each";
    // Rust has no prime in a name, so no other name has this form.
    format!("{name}{}", if RESERVED.split(' ').any(|word| word == name) { "'" } else { "" })
}
