//! The parameters and the result of a function.

use crate::layout::binder;
use crate::names::Global;
use crate::scope::Scope;
use crate::tokens::{mentions, refuse, spelling};
use crate::types::{Type, identifier};
use syn::{FnArg, Pat, Result, ReturnType, Signature};

impl Scope<'_> {
    /// The binders and the result type, and the `let`s that open the body.
    pub fn signature(&mut self, global: &Global, written: &Signature) -> Result<(String, String)> {
        let (mut head, mut before, mut results) = (String::new(), String::new(), vec![]);
        for (index, (input, kind)) in written.inputs.iter().zip(&global.kind.1).enumerate() {
            let name = match input {
                FnArg::Receiver(it) => {
                    self.take(it.mutability);
                    self.declare(&it.self_token.into(), kind, it.mutability.is_some())?;
                    "self".into()
                }
                FnArg::Typed(it) => {
                    self.parameter(it, kind, format!("input'{index}"), &mut before)?
                }
            };
            if kind.0 == "&mut" || (index == 0 && global.mutates) {
                self.borrowed.push(name.clone());
                results.push(kind.clone());
            }
            head += &format!(" ({name} : {})", kind.coq());
        }
        if let ReturnType::Type(_, result) = &written.output {
            self.item.written(result)?;
        }
        results.push(global.kind.argument(written.inputs.len()));
        Ok((format!("{head} : {}", Type("()".into(), results).coq()), before))
    }

    /// The name of its binder, which is `numbered` if a pattern takes it apart.
    fn parameter(
        &mut self,
        input: &syn::PatType,
        kind: &Type,
        numbered: String,
        before: &mut String,
    ) -> Result<String> {
        // The only type that may have `&mut`.
        if let (Pat::Ident(name), syn::Type::Reference(to)) = (&*input.pat, &*input.ty)
            && to.mutability.is_some()
        {
            self.take(to.mutability);
            self.declare(&name.ident, &self.item.written(&to.elem)?, true)?;
            return Ok(identifier(&name.ident.to_string()));
        }
        self.item.written(&input.ty)?;
        if let Pat::Ident(_) = &*input.pat {
            return self.pattern(&input.pat, kind);
        }
        let (names, value) = self.destructure(&input.pat, (numbered.clone(), kind.clone()))?;
        *before += &format!("let {} := {value} in\n", binder(&names));
        Ok(numbered)
    }

    /// For a function of the number of lanes, the `let` that finds N. There is none if its lanes
    /// come from the caller or go to it: a type with other lanes than the caller's is refused there.
    pub fn width(&self, global: &Global, written: &Signature) -> Result<String> {
        let output = &written.output;
        let gives_lanes = spelling(output).contains("<N>") && !mentions(output, "impl");
        let array = written.inputs.iter().find_map(|input| match input {
            FnArg::Typed(syn::PatType { pat, ty, .. }) if matches!(**pat, Pat::Ident(_)) => {
                spelling(ty).ends_with(";N]").then(|| identifier(&spelling(pat)))
            }
            _ => None,
        });
        match array {
            _ if gives_lanes => Ok(String::new()),
            // The other definitions of a section keep its N, whatever a `let` says.
            Some(_) if self.item.module.context.contains(": Width}") => {
                refuse(&written.ident, "a function with other lanes than its file's")
            }
            Some(name) => Ok(format!("let N' : Width := List_len {name} in\n")),
            None if global.kind.1.iter().any(|kind| self.item.known.carries(kind, "Lanes")) => {
                Ok(String::new())
            }
            None => refuse(&written.ident, "a function whose lanes are not known"),
        }
    }
}
