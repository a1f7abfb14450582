//! Expressions that have no effect.

use crate::item::Global;
use crate::refuse;
use crate::statement::{Scope, indented};
use crate::types::{Bindings, Type};
use quote::ToTokens;
use syn::{Expr, Lit, RangeLimits, Result};

/// A Coq term that can stand as an argument, and its type in Rust.
pub type Value = (String, Type);

impl<'a> Scope<'a> {
    pub fn value(&mut self, expression: &Expr) -> Result<Value> {
        match expression {
            Expr::Lit(it) => self.literal(&it.lit),
            Expr::Paren(it) => self.value(&it.expr),
            Expr::Reference(it) if it.mutability.is_none() => self.value(&it.expr),
            Expr::Unary(it) => self.unary(it),
            Expr::Cast(it) => self.cast(it),
            Expr::Array(it) => {
                let (texts, kinds) = self.values(&it.elems)?;
                let kind = kinds.into_iter().fold(Type::unknown(), Type::or);
                Ok((format!("[{}]", texts.join("; ")), Type::list(kind)))
            }
            Expr::Repeat(it) => {
                let ((item, kind), count) = (self.value(&it.expr)?, self.value(&it.len)?.0);
                Ok((format!("(List_repeat {item} {count})"), Type::list(kind)))
            }
            Expr::Index(it) => {
                let ((items, kind), index) = (self.value(&it.expr)?, self.value(&it.index)?.0);
                Ok((format!("(List_at {items} {index})"), kind.argument(0)))
            }
            Expr::Binary(it) => {
                let operator = it.op.to_token_stream().to_string();
                self.binary(&it.left, &it.op, &operator, &it.right)
            }
            Expr::Path(it) if it.qself.is_none() => match self.local(&it.path) {
                Some(value) => Ok(value),
                None => self
                    .global(&it.path)
                    .map(|found| (found.coq.clone(), found.kind.with(&Bindings::new()))),
            },
            Expr::Field(it) => {
                let whole = self.value(&it.base)?;
                self.field(whole, &it.member)
            }
            Expr::Tuple(it) if it.elems.is_empty() => Ok(("tt".into(), Type::named("()"))),
            Expr::Tuple(it) => {
                let (texts, kinds) = self.values(&it.elems)?;
                Ok((format!("({})", texts.join(", ")), Type("()".into(), kinds)))
            }
            Expr::Struct(it) if it.rest.is_none() => self.structure(it),
            Expr::Range(it) => self.range(it),
            Expr::Closure(it) => self.closure(it, &Type::unknown()),
            Expr::Call(it) => {
                let Expr::Path(name) = &*it.func else { return refuse(it, "this call") };
                if name.path.segments.len() > 1
                    && name.path.segments.last().is_some_and(|it| it.ident == "clone")
                {
                    return self.value(&it.args[0]);
                }
                let function = match self.local(&name.path) {
                    Some(closure) => closure,
                    None => self.global(&name.path).and_then(|found| pure(found, it))?,
                };
                self.call(function, None, &it.args)
            }
            Expr::MethodCall(it) => {
                let receiver = self.value(&it.receiver)?;
                if it.method == "clone" {
                    return Ok(receiver);
                }
                // These use up an iterator, which a variable would remember.
                let is_fresh = matches!(*it.receiver, Expr::MethodCall(_));
                if (it.method == "all" || it.method == "any") && !is_fresh {
                    return refuse(it, "a change inside an expression");
                }
                let method = pure(self.method(&receiver.1, it)?, it)?;
                self.call(method, Some(receiver), &it.args)
            }
            Expr::Match(it) => self.cases(it),
            Expr::Block(it) => self.pure_block(&it.block),
            Expr::If(syn::ExprIf { cond, then_branch, else_branch: Some((_, no)), .. }) => {
                let (test, yes, no) =
                    (self.value(cond)?.0, self.pure_block(then_branch)?, self.value(no)?);
                Ok((format!("(if {test} then {} else {})", yes.0, no.0), yes.1.or(no.1)))
            }
            _ => refuse(expression, "this expression"),
        }
    }

    fn values<'e>(
        &mut self,
        all: impl IntoIterator<Item = &'e Expr>,
    ) -> Result<(Vec<String>, Vec<Type>)> {
        all.into_iter().map(|part| self.value(part)).collect()
    }

    pub fn literal(&self, literal: &Lit) -> Result<Value> {
        Ok(match literal {
            Lit::Int(it) if it.suffix().is_empty() => {
                (it.base10_digits().into(), Type::named("Int"))
            }
            Lit::Int(it) => (it.base10_digits().into(), Type::named(it.suffix())),
            Lit::Float(it) if it.suffix().is_empty() && it.base10_digits().ends_with(".0") => (
                format!("(Int_as_f64 {})", it.base10_digits().replace(".0", "")),
                Type::named("f64"),
            ),
            Lit::Bool(it) => (it.value.to_string(), Type::named("bool")),
            // Only messages are strings.
            Lit::Str(_) => ("tt".into(), Type::named("str")),
            _ => return refuse(literal, "this literal"),
        })
    }

    pub fn field(&self, (text, kind): Value, member: &syn::Member) -> Result<Value> {
        let name = member.to_token_stream().to_string();
        if let ("()", [first, second]) = (&*kind.0, &kind.1[..]) {
            let (part, kind) = if name == "0" { ("fst", first) } else { ("snd", second) };
            return Ok((format!("({part} {text})"), kind.clone()));
        }
        let mut fields = self.known.fields.get(&kind.0).into_iter().flatten();
        match fields.find(|(field, _)| *field == name) {
            Some((_, part)) => Ok((format!("({}'{name} {text})", kind.0), part.clone())),
            None => refuse(member, &format!("this field of `{}`", kind.0)),
        }
    }

    fn structure(&mut self, made: &syn::ExprStruct) -> Result<Value> {
        let kind = Type::of_name(&made.path.require_ident()?.to_string(), &self.owner);
        let mut parts = vec![];
        for field in &made.fields {
            let (name, value) = (field.member.to_token_stream(), self.value(&field.expr)?.0);
            parts.push(format!("{}'{name} := {value}", kind.0));
        }
        Ok((format!("{{| {} |}}", parts.join("; ")), kind))
    }

    fn range(&mut self, range: &syn::ExprRange) -> Result<Value> {
        let mut end = |end: &Option<Box<Expr>>| end.as_ref().map(|end| self.value(end)).transpose();
        let closed = matches!(range.limits, RangeLimits::Closed(_));
        Ok(match (end(&range.start)?, end(&range.end)?) {
            (Some((from, a)), Some((to, b))) => {
                let to = if closed { format!("({to} + 1)") } else { to };
                (format!("(interval {from} {to})"), Type::list(a.or(b)))
            }
            (Some((from, _)), None) => (format!("(Onwards {from})"), Type::named("RangeFrom")),
            (None, Some((to, _))) if !closed => (format!("(Before {to})"), Type::named("RangeTo")),
            _ => return refuse(range, "this range"),
        })
    }

    fn closure(&mut self, closure: &syn::ExprClosure, expected: &Type) -> Result<Value> {
        if let ("&mut", [syn::Pat::Ident(name)]) =
            (&*expected.argument(0).0, &closure.inputs.iter().collect::<Vec<_>>()[..])
        {
            return Ok((
                self.in_place(&name.ident, &expected.argument(0), &closure.body)?,
                expected.clone(),
            ));
        }
        let (mut inner, mut head, mut kinds) = (self.sealed(), "fun".to_string(), vec![]);
        for (index, input) in closure.inputs.iter().enumerate() {
            kinds.push(expected.argument(index));
            head = format!("{head} {}", inner.binder(input, &kinds[index])?);
        }
        let (body, result) = inner.value(&closure.body)?;
        kinds.push(result);
        Ok((format!("({head} => {})", indented(&body)), Type("fn".into(), kinds)))
    }

    pub fn call<'e>(
        &mut self,
        (mut text, kind): Value,
        receiver: Option<Value>,
        arguments: impl IntoIterator<Item = &'e Expr>,
    ) -> Result<Value> {
        let (mut bindings, mut index) = (Bindings::new(), 0);
        if let Some((receiver, actual)) = receiver {
            kind.argument(0).bind(&actual, &mut bindings);
            (text, index) = (format!("{text} {receiver}"), 1);
        }
        for (index, argument) in (index..).zip(arguments) {
            let (argument, actual) = match argument {
                Expr::Closure(it) => self.closure(it, &kind.argument(index).with(&bindings))?,
                _ => self.value(argument)?,
            };
            kind.argument(index).bind(&actual, &mut bindings);
            text = format!("{text} {argument}");
        }
        let result = kind.1.last().map_or_else(Type::unknown, |result| result.with(&bindings));
        Ok((format!("({text})"), result))
    }

    /// What `name` or `Type::name` refers to.
    pub fn global(&self, path: &syn::Path) -> Result<&'a Global> {
        let names: Vec<_> = path.segments.iter().map(|part| part.ident.to_string()).collect();
        let name = match &names[..] {
            [.., owner, name] => format!("{}::{name}", Type::of_name(owner, &self.owner).name()),
            _ => names.join("::"),
        };
        self.known.globals.get(&name).map_or_else(|| refuse(path, &format!("`{name}`")), Ok)
    }

    pub fn method(&self, receiver: &Type, call: &syn::ExprMethodCall) -> Result<&'a Global> {
        let of = |owner: &str| self.known.globals.get(&format!("{owner}::{}", call.method));
        match of(&receiver.0).or(of("Int").filter(|_| receiver.is_integer())) {
            // The type that is collected would decide what the method does.
            Some(_) if call.method == "collect" && call.turbofish.is_some() => {
                refuse(call, "this call")
            }
            Some(found) => Ok(found),
            None => refuse(&call.method, &format!("this method of `{}`", receiver.0)),
        }
    }
}

fn pure(function: &Global, place: impl ToTokens) -> Result<Value> {
    match function.mutates || function.kind.1.iter().any(|input| input.0 == "&mut") {
        true => refuse(place, "a change inside an expression"),
        false => Ok((function.coq.clone(), function.kind.clone())),
    }
}
