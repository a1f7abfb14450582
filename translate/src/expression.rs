//! Expressions that have no effect.

use crate::item::Global;
use crate::refuse;
use crate::statement::{Scope, indented};
use crate::types::{Bindings, Type};
use quote::ToTokens;
use syn::{BinOp, Expr, Lit, RangeLimits, Result, UnOp};

/// A Coq term that can stand as an argument, and its type in Rust.
pub type Value = (String, Type);

impl<'a> Scope<'a> {
    pub fn value(&mut self, expression: &Expr) -> Result<Value> {
        match expression {
            Expr::Lit(it) => self.literal(&it.lit),
            Expr::Paren(it) => self.value(&it.expr),
            Expr::Reference(it) if it.mutability.is_none() => self.value(&it.expr),
            Expr::Unary(it) => match (&it.op, self.value(&it.expr)?) {
                (UnOp::Deref(_), value) => Ok(value),
                (UnOp::Not(_), (text, kind)) if kind.0 == "bool" => {
                    Ok((format!("(negb {text})"), kind))
                }
                _ => refuse(it, "this operator"),
            },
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
                let parts = it.elems.iter().map(|part| self.value(part));
                let (texts, kinds): (Vec<_>, _) = parts.collect::<Result<_>>()?;
                Ok((format!("({})", texts.join(", ")), Type("()".into(), kinds)))
            }
            Expr::Struct(it) if it.rest.is_none() => self.structure(it),
            Expr::Range(it) => self.range(it),
            Expr::Closure(it) => self.closure(it, &Type::unknown()),
            Expr::Call(it) => {
                let Expr::Path(name) = &*it.func else { return refuse(it, "this call") };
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

    pub fn literal(&self, literal: &Lit) -> Result<Value> {
        Ok(match literal {
            Lit::Int(it) if it.suffix().is_empty() => {
                (it.base10_digits().into(), Type::named("Int"))
            }
            Lit::Int(it) => (it.base10_digits().into(), Type::named(it.suffix())),
            Lit::Bool(it) => (it.value.to_string(), Type::named("bool")),
            // Only messages are strings.
            Lit::Str(_) => ("tt".into(), Type::named("str")),
            _ => return refuse(literal, "this literal"),
        })
    }

    /// `operator` is the text of `place`, less the `=` of an assignment.
    pub fn binary(
        &mut self,
        left: &Expr,
        place: &BinOp,
        operator: &str,
        right: &Expr,
    ) -> Result<Value> {
        let ((a, left), (b, right)) = (self.value(left)?, self.value(right)?);
        let (kind, test) = (left.clone().or(right), Type::named("bool"));
        let (text, kind) = match (operator, kind.is_integer()) {
            ("&&" | "||", _) => (format!("{a} {operator} {b}"), test),
            ("+" | "-" | "*", true) => (format!("{a} {operator} {b}"), kind),
            ("/", _) if kind.is_unsigned() => (format!("{a} / {b}"), kind),
            // A shift drops bits without a panic, but not the bit of 1.
            ("<<", true) if a == "1" => (format!("2 ^ {b}"), left),
            ("==", true) => (format!("{a} =? {b}"), test),
            ("!=", true) => (format!("negb ({a} =? {b})"), test),
            ("<" | "<=", true) => (format!("{a} {operator}? {b}"), test),
            (">", true) => (format!("{b} <? {a}"), test),
            (">=", true) => (format!("{b} <=? {a}"), test),
            ("==", _) => (format!("equal {a} {b}"), test),
            ("!=", _) => (format!("negb (equal {a} {b})"), test),
            ("<", _) => (format!("less {a} {b}"), test),
            (">", _) => (format!("less {b} {a}"), test),
            ("<=", _) => (format!("less_or_equal {a} {b}"), test),
            (">=", _) => (format!("less_or_equal {b} {a}"), test),
            _ => return refuse(place, &format!("this operator on `{}`", kind.0)),
        };
        Ok((format!("({text})"), kind))
    }

    pub fn field(&self, (text, kind): Value, member: &syn::Member) -> Result<Value> {
        let name = member.to_token_stream().to_string();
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
                (format!("(interval {from} {to})"), Type("List".into(), vec![a.or(b)]))
            }
            (Some((from, _)), None) => (format!("(Onwards {from})"), Type::named("RangeFrom")),
            (None, Some((to, _))) if !closed => (format!("(Before {to})"), Type::named("RangeTo")),
            _ => return refuse(range, "this range"),
        })
    }

    fn closure(&mut self, closure: &syn::ExprClosure, expected: &Type) -> Result<Value> {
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
            [owner, name] => format!("{}::{name}", Type::of_name(owner, &self.owner).0),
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
    match function.mutates {
        true => refuse(place, "a change inside an expression"),
        false => Ok((function.coq.clone(), function.kind.clone())),
    }
}
