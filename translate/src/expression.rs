//! Expressions that have no effect.

use crate::closed::Case;
use crate::layout::indented;
use crate::names::Global;
use crate::operator::is_assignment;
use crate::reading::Meaning;
use crate::scope::{Scope, Value};
use crate::tokens::{refuse, spelling};
use crate::types::{Bindings, Type};
use quote::ToTokens;
use syn::{Expr, Lit, RangeLimits, Result};

impl Scope<'_> {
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
                let ((item, kind), count) = (self.value(&it.expr)?, self.length(&it.len)?);
                Ok((format!("(List_repeat {item} {count})"), Type::list(kind)))
            }
            Expr::Index(it) => self.index(it),
            Expr::Binary(it) if is_assignment(&it.op) => {
                refuse(it, "a change inside an expression")
            }
            Expr::Binary(it) => self.binary(it),
            // A change through the copy would not reach the caller.
            Expr::Path(it) if self.is_borrowed(&it.path) => {
                refuse(it, "a second name for a `&mut`")
            }
            Expr::Path(it) if it.qself.is_none() => self.path(&it.path),
            Expr::Field(it) => {
                let whole = self.base(&it.base)?;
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
            Expr::Call(it) => self.function_call(it),
            Expr::MethodCall(it) => self.method_call(it),
            Expr::Match(it) => self.cases(it),
            Expr::Block(it) => self.pure_block(&it.block),
            Expr::If(syn::ExprIf {
                if_token,
                cond,
                then_branch,
                else_branch: Some((else_token, no)),
                ..
            }) => {
                self.take(if_token);
                self.take(else_token);
                let (test, yes, no) =
                    (self.value(cond)?.0, self.pure_block(then_branch)?, self.value(no)?);
                Ok((format!("(if {test} then {} else {})", yes.0, no.0), yes.1.or(no.1)))
            }
            _ => refuse(expression, "this expression"),
        }
    }

    /// As `value`, for what is dereferenced: the base of a field, an index or a method, or `*`.
    pub fn base(&mut self, expression: &Expr) -> Result<Value> {
        match expression {
            Expr::Path(it) if it.qself.is_none() => self.path(&it.path),
            _ => self.value(expression),
        }
    }

    fn path(&self, path: &syn::Path) -> Result<Value> {
        if let Some(value) = self.local(path)? {
            return Ok(value);
        }
        let found = self.global(path)?;
        let kind = found.kind.with(&Bindings::new());
        let is_constructor = found.case() == Some(Case::Camel);
        self.assume(
            path,
            if is_constructor { Meaning::Value } else { Meaning::Path(found.clone()) },
            &kind,
        );
        Ok((self.refer(found), kind))
    }

    /// One item of a sequence, or its part `a..b`.
    fn index(&mut self, it: &syn::ExprIndex) -> Result<Value> {
        let (items, kind) = self.base(&it.expr)?;
        let Expr::Range(range) = &*it.index else {
            return Ok((
                format!("(List_at {items} {})", self.value(&it.index)?.0),
                kind.argument(0),
            ));
        };
        let (Some(from), RangeLimits::HalfOpen(_), Some(to)) =
            (&range.start, range.limits, &range.end)
        else {
            return refuse(range, "this range");
        };
        Ok((format!("(List_part {items} {} {})", self.value(from)?.0, self.value(to)?.0), kind))
    }

    /// The length of an array. It cannot be marked, but no two constants have one name.
    fn length(&self, length: &Expr) -> Result<String> {
        match length {
            Expr::Lit(it) => Ok(self.literal(&it.lit)?.0),
            Expr::Path(it) if it.path.get_ident().is_some() => {
                Ok(self.refer(self.global(&it.path)?))
            }
            _ => refuse(length, "this length"),
        }
    }

    fn function_call(&mut self, call: &syn::ExprCall) -> Result<Value> {
        let Expr::Path(syn::ExprPath { qself: None, path, .. }) = &*call.func else {
            return refuse(call, "this call");
        };
        let (value, meaning) = if let Some(closure) = self.local(path)? {
            (self.call(closure, None, &call.args)?, Meaning::Callback)
        } else if let ("S::clone" | "L::Short::clone", Some(original)) =
            (&*spelling(path), call.args.first())
        {
            self.take(path);
            (self.value(original)?, Meaning::Clone)
        } else {
            let function = pure(self.global(path)?, call)?;
            return self.apply(call, function, None, &call.args);
        };
        self.assume(call, meaning, &value.1);
        Ok(value)
    }

    fn method_call(&mut self, call: &syn::ExprMethodCall) -> Result<Value> {
        let receiver = self.base(&call.receiver)?;
        if call.method == "clone" {
            self.take(&call.method);
            self.assume(call, Meaning::Clone, &receiver.1);
            return Ok(receiver);
        }
        // These use up an iterator, which a variable would remember.
        let is_fresh = matches!(*call.receiver, Expr::MethodCall(_));
        if (call.method == "all" || call.method == "any") && !is_fresh {
            return refuse(call, "a change inside an expression");
        }
        let method = pure(self.method(&receiver.1, call)?, call)?;
        self.apply(call, method, Some(receiver), &call.args)
    }

    /// The call of a function or a constructor, which is the expression `place`.
    pub fn apply<'e>(
        &mut self,
        place: impl ToTokens,
        function: &Global,
        receiver: Option<Value>,
        arguments: impl IntoIterator<Item = &'e Expr>,
    ) -> Result<Value> {
        let value =
            self.call((self.refer(function), function.kind.clone()), receiver, arguments)?;
        let is_constructor = function.case() == Some(Case::Camel);
        let meaning = if is_constructor { Meaning::Value } else { Meaning::Call(function.clone()) };
        self.assume(place, meaning, &value.1);
        Ok(value)
    }

    fn values<'e>(
        &mut self,
        all: impl IntoIterator<Item = &'e Expr>,
    ) -> Result<(Vec<String>, Vec<Type>)> {
        all.into_iter().map(|part| self.value(part)).collect()
    }

    pub fn literal(&self, literal: &Lit) -> Result<Value> {
        self.take(literal);
        Ok(match literal {
            Lit::Int(it) if it.suffix().is_empty() => {
                (it.base10_digits().into(), Type::named("Int"))
            }
            // The lexer takes `1f32` for an integer too.
            Lit::Int(it) if Type::named(it.suffix()).is_integer() => {
                (it.base10_digits().into(), Type::named(it.suffix()))
            }
            Lit::Float(it) if it.suffix().is_empty() && it.base10_digits().ends_with(".0") => (
                format!("(Int_as_f64 {})", it.base10_digits().replace(".0", "")),
                Type::named("f64"),
            ),
            Lit::Bool(it) => (it.value.to_string(), Type::named("bool")),
            // Of CR LF in a literal, the compiler drops the CR, and this lexer may keep it.
            Lit::ByteStr(it) if !it.token().to_string().contains(char::is_control) => {
                let bytes: Vec<_> = it.value().iter().map(u8::to_string).collect();
                (format!("[{}]", bytes.join("; ")), Type::list(Type::named("u8")))
            }
            // Only messages are strings.
            Lit::Str(_) => ("tt".into(), Type::named("str")),
            _ => return refuse(literal, "this literal"),
        })
    }

    fn structure(&mut self, made: &syn::ExprStruct) -> Result<Value> {
        let kind = Type::of_name(&made.path.require_ident()?.to_string(), &self.item.owner);
        self.take(&made.path);
        self.assume(made, Meaning::Value, &kind);
        let mut parts = vec![];
        for field in &made.fields {
            self.take(&field.member);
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
        // It changes nothing that it captures, so a copy is as good as a reference.
        self.take(closure.capture);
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

    fn call<'e>(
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
}

fn pure(function: &Global, place: impl ToTokens) -> Result<&Global> {
    match function.mutates || function.kind.1.iter().any(|input| input.0 == "&mut") {
        true => refuse(place, "a change inside an expression"),
        false => Ok(function),
    }
}
