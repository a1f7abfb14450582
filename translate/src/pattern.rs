//! Patterns and `match`.

use crate::closed::Case;
use crate::layout::{binder, indented, tuple};
use crate::scope::{Scope, Value};
use crate::tokens::refuse;
use crate::types::{Type, identifier};
use syn::{Expr, ExprMatch, Pat, RangeLimits, Result};

impl Scope<'_> {
    /// A pattern of constructors for a value of this type. It declares the variables.
    pub fn pattern(&mut self, pattern: &Pat, kind: &Type) -> Result<String> {
        match pattern {
            Pat::Wild(it) => {
                self.take(it.underscore_token);
                Ok("_".into())
            }
            Pat::Reference(to) if to.mutability.is_none() => self.pattern(&to.pat, kind),
            Pat::Type(typed) => {
                let written = self.item.written(&typed.ty)?;
                match written.0 == kind.0 || (written.is_integer() && kind.is_integer()) {
                    true => self.pattern(&typed.pat, &kind.clone().or(written)),
                    false if kind.0 == "_" => self.pattern(&typed.pat, &written),
                    false => refuse(typed, "this conversion"),
                }
            }
            Pat::Ident(name) if name.ident == "None" => {
                self.take(&name.ident);
                Ok("None".into())
            }
            Pat::Ident(name) if name.by_ref.is_none() && name.subpat.is_none() => {
                self.take(name.mutability);
                self.declare(&name.ident, kind, name.mutability.is_some())?;
                Ok(identifier(&name.ident.to_string()))
            }
            // Coq would take a constant for a new variable.
            Pat::Path(it) if self.global(&it.path)?.case() == Some(Case::Camel) => {
                Ok(self.refer(self.global(&it.path)?))
            }
            Pat::Tuple(tuple) => {
                let parts = tuple.elems.iter().enumerate();
                let parts = parts.map(|(index, part)| self.pattern(part, &kind.argument(index)));
                Ok(format!("({})", parts.collect::<Result<Vec<_>>>()?.join(", ")))
            }
            Pat::TupleStruct(made) => {
                let constructor = self.global(&made.path)?;
                let (mut text, mut bindings) = (self.refer(constructor), Default::default());
                constructor.kind.argument(made.elems.len()).bind(kind, &mut bindings);
                for (part, kind) in made.elems.iter().zip(&constructor.kind.1) {
                    text = format!("{text} {}", self.pattern(part, &kind.with(&bindings))?);
                }
                Ok(format!("({text})"))
            }
            _ => refuse(pattern, "this pattern"),
        }
    }

    /// A pattern that cannot fail, and what to match it with. That of an array becomes a tuple's.
    pub fn destructure(&mut self, pattern: &Pat, (value, kind): Value) -> Result<(String, String)> {
        let Pat::Slice(array) = pattern else { return Ok((self.pattern(pattern, &kind)?, value)) };
        let (mut names, mut values) = (vec![], vec![]);
        match array.elems.iter().collect::<Vec<_>>()[..] {
            [Pat::Ident(syn::PatIdent { ident, subpat: Some((_, rest)), .. }), last]
                if matches!(**rest, Pat::Rest(_)) =>
            {
                self.declare(ident, &kind, false)?;
                names =
                    vec![identifier(&ident.to_string()), self.pattern(last, &kind.argument(0))?];
                values.push(format!("List_split_last {value}"));
            }
            _ => {
                for (index, part) in array.elems.iter().enumerate() {
                    names.push(self.pattern(part, &kind.argument(0))?);
                    values.push(format!("List_at {value} {index}"));
                }
            }
        }
        Ok((tuple(&names), tuple(&values)))
    }

    /// As `pattern`, where Coq expects a binder.
    pub fn binder(&mut self, pattern: &Pat, kind: &Type) -> Result<String> {
        Ok(binder(&self.pattern(pattern, kind)?))
    }

    /// A `match` on constructors, or on a number or a tuple of numbers.
    pub fn cases(&mut self, cases: &ExprMatch) -> Result<Value> {
        self.take(cases.match_token);
        let subjects = match &*cases.expr {
            Expr::Tuple(tuple) => tuple.elems.iter().map(|part| self.value(part)).collect(),
            subject => self.value(subject).map(|value| vec![value]),
        }?;
        if subjects.iter().all(|(_, kind)| kind.is_integer()) {
            return self.numeric_cases(cases, &subjects);
        }
        let (subject, subject_kind) = self.value(&cases.expr)?;
        let (mut text, mut kind) = (format!("match {subject} with"), Type::unknown());
        for arm in &cases.arms {
            if let Some((guard, _)) = &arm.guard {
                return refuse(guard, "a guard after constructors");
            }
            let mut inner = self.sealed();
            let pattern = inner.pattern(&arm.pat, &subject_kind)?;
            let (body, body_kind) = inner.value(&arm.body)?;
            (text, kind) = (format!("{text}\n| {pattern} => {body}"), kind.or(body_kind));
        }
        Ok((text + "\nend", kind))
    }

    /// One end of a range in a pattern.
    fn end(&self, end: &Expr) -> Result<String> {
        match end {
            Expr::Lit(it) => Ok(self.literal(&it.lit)?.0),
            _ => refuse(end, "this pattern"),
        }
    }

    /// A chain of `if`. The compiler has checked that the last arm takes all that is left.
    fn numeric_cases(&mut self, cases: &ExprMatch, subjects: &[Value]) -> Result<Value> {
        let (mut text, mut kind) = (String::new(), Type::unknown());
        for (index, (subject, _)) in subjects.iter().enumerate() {
            text += &format!("let case'{index} := {subject} in\n");
        }
        for (place, arm) in cases.arms.iter().enumerate() {
            let parts: Vec<_> = match &arm.pat {
                Pat::Tuple(tuple) => tuple.elems.iter().collect(),
                whole if subjects.len() == 1 || matches!(whole, Pat::Wild(_)) => vec![whole],
                whole => return refuse(whole, "this pattern"),
            };
            let (mut inner, mut tests, mut names) = (self.sealed(), vec![], String::new());
            for (index, (part, (_, part_kind))) in parts.into_iter().zip(subjects).enumerate() {
                match part {
                    Pat::Wild(it) => self.take(it.underscore_token),
                    Pat::Lit(it) => {
                        tests.push(format!("(case'{index} =? {})", self.literal(&it.lit)?.0))
                    }
                    Pat::Range(range) => {
                        if let Some(start) = &range.start {
                            tests.push(format!("({} <=? case'{index})", self.end(start)?));
                        }
                        if let Some(end) = &range.end {
                            let sign = if let RangeLimits::Closed(_) = range.limits {
                                "<=?"
                            } else {
                                "<?"
                            };
                            tests.push(format!("(case'{index} {sign} {})", self.end(end)?));
                        }
                    }
                    _ => {
                        names +=
                            &format!("let {} := case'{index} in ", inner.binder(part, part_kind)?)
                    }
                }
            }
            if let Some((if_token, guard)) = &arm.guard {
                self.take(if_token);
                tests.push(format!("({names}{})", inner.value(guard)?.0));
            }
            let (body, body_kind) = inner.value(&arm.body)?;
            kind = kind.or(body_kind);
            text += &match place + 1 == cases.arms.len() {
                true => format!("{names}{body}"),
                false => format!("if {} then {names}{body} else\n", tests.join(" && ")),
            };
        }
        Ok((format!("({})", indented(&text)), kind))
    }
}
