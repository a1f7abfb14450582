//! Statements: assignments, loops and early returns, as `let` and `match`.

use crate::layout::{binder, indented, tuple};
use crate::names::Global;
use crate::operator::is_assignment;
use crate::reading::Meaning;
use crate::scope::{Role, Scope, Value};
use crate::tokens::{mentions, refuse, spelling};
use crate::types::{Type, identifier};
use quote::ToTokens;
use std::collections::BTreeSet;
use syn::punctuated::Punctuated;
use syn::{Block, Expr, Pat, Result, Stmt, Token};

/// Stands for the variables that a nested block changes, until they are all known.
const STATE: &str = "<state>";

/// A part of a sequence, `whole[range]`, as the whole and the range.
fn whole_of(receiver: &Expr) -> (&Expr, Option<&Expr>) {
    match receiver {
        Expr::Index(part) if matches!(*part.index, Expr::Range(_)) => {
            (&part.expr, Some(&part.index))
        }
        whole => (whole, None),
    }
}

/// Whether the code may leave the function.
fn leaves(code: impl ToTokens) -> bool {
    mentions(&code, "return") || mentions(&code, "?")
}

impl<'a> Scope<'a> {
    pub fn pure_block(&self, block: &Block) -> Result<Value> {
        let (text, kind) = self.sealed().block(&block.stmts)?;
        Ok((if block.stmts.len() == 1 { text } else { format!("({})", indented(&text)) }, kind))
    }

    /// Leaves the function with `result`, which already holds the `&mut` parameters.
    fn leave(&self, place: impl ToTokens, result: &str) -> Result<String> {
        match self.role {
            Role::Function => Ok(result.into()),
            Role::LeavingBranch | Role::Loop if self.sealed_at == 0 => {
                Ok(format!("Return {result}"))
            }
            _ => refuse(place, "a return from inside an expression"),
        }
    }

    fn give(&self, place: impl ToTokens, value: &str) -> Result<String> {
        self.leave(place, &tuple(&[&self.borrowed[..], &[value.into()]].concat()))
    }

    pub fn block(&mut self, statements: &[Stmt]) -> Result<Value> {
        let Some((first, rest)) = statements.split_first() else {
            let end = match self.role {
                Role::Function => self.give("", "tt")?,
                Role::Value => "tt".into(),
                Role::Branch => STATE.into(),
                Role::LeavingBranch | Role::Loop => format!("Next {STATE}"),
            };
            return Ok((end, Type::named("()")));
        };
        let (before, after) = match (first, self.role) {
            (
                Stmt::Expr(
                    Expr::Return(syn::ExprReturn { return_token, expr: Some(result), .. }),
                    _,
                ),
                _,
            ) => {
                self.take(return_token);
                let value = self.value(result)?.0;
                return Ok((self.give(first, &value)?, Type::unknown()));
            }
            (Stmt::Expr(Expr::Continue(it), _), Role::Loop) => {
                self.take(it.continue_token);
                return self.block(&[]);
            }
            (Stmt::Expr(last, None), Role::Function | Role::Value) if rest.is_empty() => {
                let (text, kind) = self.value(last)?;
                return Ok((
                    if self.role == Role::Value { text } else { self.give(last, &text)? },
                    kind,
                ));
            }
            (Stmt::Macro(it), _) if it.mac.path.is_ident("assert") => {
                self.assertion(&it.mac)?;
                (String::new(), "")
            }
            (Stmt::Local(local), _) => self.binding(local)?,
            (Stmt::Expr(effect, _), _) => self.effect(effect)?,
            _ => return refuse(first, "this statement"),
        };
        let (rest, kind) = self.block(rest)?;
        Ok((format!("{before}{rest}{after}"), kind))
    }

    /// It can only end the run, so it is left out, once it is known to have no other effect.
    fn assertion(&self, assertion: &syn::Macro) -> Result<()> {
        self.take(&assertion.path);
        let parts = assertion.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated)?;
        parts.iter().try_for_each(|part| self.sealed().value(part).map(drop))
    }

    /// `std::hint::black_box((&mut a, &mut b))`, which is the identity.
    fn black_box(&self, call: &syn::ExprCall) -> Result<()> {
        let Some(Expr::Tuple(parts)) = call.args.first() else { return refuse(call, "this call") };
        self.take(&call.func);
        parts.elems.iter().try_for_each(|part| match part {
            Expr::Reference(to) => self.place(&to.expr).map(|_| self.take(to.mutability)),
            _ => refuse(part, "this argument"),
        })
    }

    /// A block that does not go on to what follows it.
    fn leaving(&mut self, block: &Block) -> Result<String> {
        let mut inner = self.clone();
        let text = inner.block(&block.stmts)?.0;
        self.changed.append(&mut inner.changed);
        Ok(text)
    }

    /// A closure that changes its one `&mut` parameter, as a function from the old value to the new.
    pub fn in_place(&self, name: &syn::Ident, kind: &Type, body: &Expr) -> Result<String> {
        let (mut inner, text) = (self.sealed(), identifier(&name.to_string()));
        inner.declare(name, &kind.argument(0), true)?;
        inner.borrowed.push(text.clone());
        let (before, after) = inner.effect(body)?;
        Ok(format!("(fun {text} => {} {text}{after})", before.trim_end()))
    }

    /// `value?`, which names what it gives `value'`, and the type of that.
    fn tried(&mut self, it: &syn::ExprTry) -> Result<Value> {
        let (before, (value, kind)) = self.outcome(&it.expr)?;
        let exit = self.give(it, "(Err error')")?;
        let text = format!("{before}match {value} with Err error' => {exit} | Ok value' =>\n");
        Ok((text, kind.argument(0)))
    }

    /// What stands before a `?`, after the `let`s that it needs. It may be a call that changes `self`,
    /// with or without `map_err`.
    fn outcome(&mut self, outcome: &Expr) -> Result<(String, Value)> {
        match outcome {
            Expr::MethodCall(call) if call.method == "map_err" => {
                let (before, inner) = self.outcome(&call.receiver)?;
                let method = self.method(&inner.1, call)?;
                if method.home.is_some() {
                    return refuse(call, "this call");
                }
                Ok((before, self.apply(call, method, Some(inner), &call.args)?))
            }
            Expr::MethodCall(call) if self.changes(call)?.is_some() => {
                let method = self.changes(call)?.expect("the guard found it");
                let receiver = self.base(&call.receiver)?;
                let (text, kind) = self.apply(call, method, Some(receiver), &call.args)?;
                let assignment = self.assign(&call.receiver, "new'".into())?;
                let before = format!("let '(new', outcome') := {text} in\n{assignment}");
                Ok((before, ("outcome'".into(), kind)))
            }
            pure => Ok((String::new(), self.value(pure)?)),
        }
    }

    /// The method that is called, if it takes `&mut self`.
    fn changes(&mut self, call: &syn::ExprMethodCall) -> Result<Option<&'a Global>> {
        let receiver = self.base(whole_of(&call.receiver).0)?.1;
        Ok(Some(self.method(&receiver, call)?).filter(|method| method.mutates))
    }

    /// What a `let` puts before and after the rest of its block.
    fn binding(&mut self, local: &syn::Local) -> Result<(String, &'static str)> {
        let Some(init) = &local.init else { return refuse(local, "a `let` without a value") };
        self.take(local.let_token);
        if let Some((else_token, otherwise)) = &init.diverge {
            // The `else` is taken on `None`, so the pattern has to fail on that.
            if !matches!(&local.pat, Pat::TupleStruct(it) if it.path.is_ident("Some")) {
                return refuse(&local.pat, "this pattern");
            }
            self.take(else_token);
            let Expr::Block(otherwise) = &**otherwise else {
                return refuse(otherwise, "this `else`");
            };
            let (value, kind) = self.value(&init.expr)?;
            let otherwise = self.leaving(&otherwise.block)?;
            let pattern = self.pattern(&local.pat, &kind)?;
            // The compiler has checked that the `else` does not go on.
            return Ok((
                format!("match {value} with\n| None => {otherwise}\n| {pattern} =>\n"),
                " end",
            ));
        }
        if let Expr::Try(it) = &*init.expr {
            let (before, kind) = self.tried(it)?;
            let name = self.binder(&local.pat, &kind)?;
            return Ok((format!("{before}let {name} := value' in\n"), " end"));
        }

        // All the values are read before any name is bound.
        let pairs: Vec<(&Pat, &Expr)> = match (&local.pat, &*init.expr) {
            (Pat::Tuple(names), Expr::Tuple(values)) => {
                names.elems.iter().zip(&values.elems).collect()
            }
            pair => vec![pair],
        };
        let (mut values, mut aliases) = (vec![], vec![]);
        for (pattern, value) in pairs {
            match (pattern, value) {
                (Pat::Ident(name), Expr::Reference(to)) if to.mutability.is_some() => {
                    self.take(to.mutability);
                    aliases.push((&name.ident, self.place(&to.expr)?));
                }
                _ => values.push((pattern, self.value(value)?)),
            }
        }
        for (name, place) in aliases {
            self.declare_alias(name, place)?;
        }
        let (mut names, mut texts) = (vec![], vec![]);
        for (pattern, value) in values {
            let (name, text) = self.destructure(pattern, value)?;
            names.push(name);
            texts.push(indented(&text));
        }
        Ok((format!("let {} := {} in\n", binder(&tuple(&names)), tuple(&texts)), ""))
    }

    /// What a statement with an effect puts before and after the rest of its block.
    fn effect(&mut self, effect: &Expr) -> Result<(String, &'static str)> {
        match effect {
            Expr::Try(it) => Ok((self.tried(it)?.0, " end")),
            Expr::Call(it) if spelling(&it.func) == "std::hint::black_box" => {
                self.black_box(it).map(|()| (String::new(), ""))
            }
            // It is given values, so it cannot change a variable.
            Expr::Call(_) if self.value(effect)?.1 == Type::named("()") => Ok((String::new(), "")),
            Expr::Assign(it) => {
                let new = self.value(&it.right)?.0;
                let Expr::Tuple(targets) = &*it.left else {
                    return Ok((self.assign(&it.left, new)?, ""));
                };
                // All the values are read before any is assigned.
                let names: Vec<_> = (0..targets.elems.len()).map(|i| format!("new'{i}")).collect();
                let mut text = format!("let {} := {new} in\n", binder(&tuple(&names)));
                for (target, name) in targets.elems.iter().zip(names) {
                    text += &self.assign(target, name)?;
                }
                Ok((text, ""))
            }
            Expr::Binary(it) if is_assignment(&it.op) => {
                let new = self.binary(it)?.0;
                Ok((self.assign(&it.left, new)?, ""))
            }
            Expr::MethodCall(it) => {
                let Some(method) = self.changes(it)? else {
                    return refuse(it, "a call without an effect");
                };
                let (target, range) = whole_of(&it.receiver);
                // The kernel's own methods give their result too, which a statement drops.
                let changed =
                    |call| if method.home.is_some() { format!("(fst {call})") } else { call };
                if let (Some(Expr::Try(argument)), 1, None) =
                    (it.args.first(), it.args.len(), range)
                {
                    let before = self.tried(argument)?.0;
                    let new = format!("({} {} value')", self.refer(method), self.base(target)?.0);
                    self.assume(it, Meaning::Call(method.clone()), &Type::named("()"));
                    return Ok((before + &self.assign(target, changed(new))?, " end"));
                }
                let receiver = self.base(target)?;
                let new =
                    self.apply(it, method, Some(receiver), range.into_iter().chain(&it.args))?.0;
                Ok((self.assign(target, changed(new))?, ""))
            }
            Expr::If(it) => self.branches(it),
            Expr::ForLoop(it) => {
                self.take(it.for_token);
                self.take(it.in_token);
                let ((items, kind), mut inner) = (self.value(&it.expr)?, self.nested(Role::Loop));
                let item = inner.binder(&it.pat, &kind.argument(0))?;
                let body = indented(&inner.block(&it.body.stmts)?.0);
                let state = self.absorb([inner]);
                let text = format!(
                    "for_each {items} {state} (fun {} {item} =>\n  {body})",
                    binder(&state)
                );
                self.resume(it, &text, &state)
            }
            _ => refuse(effect, "this statement"),
        }
    }

    fn branches(&mut self, choice: &syn::ExprIf) -> Result<(String, &'static str)> {
        self.take(choice.if_token);
        self.take(choice.else_branch.as_ref().map(|(else_token, _)| else_token));
        // A branch that ends by leaving takes the rest of the block as its `else`.
        let last = choice.then_branch.stmts.last();
        if let (Some(Stmt::Expr(Expr::Return(_) | Expr::Continue(_), _)), None) =
            (last, &choice.else_branch)
        {
            let (test, yes) = (self.value(&choice.cond)?.0, self.leaving(&choice.then_branch)?);
            return Ok((format!("if {test} then\n  {}\nelse\n", indented(&yes)), ""));
        }
        let role = if leaves(choice) { Role::LeavingBranch } else { Role::Branch };
        let (mut first, mut second) = (self.nested(role), self.nested(role));
        let (test, between, end) = match &*choice.cond {
            Expr::Let(it) => {
                self.take(it.let_token);
                let (value, kind) = self.value(&it.expr)?;
                (
                    format!("match {value} with {} =>", first.pattern(&it.pat, &kind)?),
                    "| _ =>",
                    " end",
                )
            }
            test => (format!("if {} then", self.value(test)?.0), "else", ""),
        };
        let yes = indented(&first.block(&choice.then_branch.stmts)?.0);
        let no = match choice.else_branch.as_ref().map(|(_, no)| &**no) {
            None => second.block(&[])?,
            Some(Expr::Block(no)) => second.block(&no.block.stmts)?,
            Some(no) => return refuse(no, "`else if` as a statement"),
        };
        let state = self.absorb([first, second]);
        let text = format!("({test}\n  {yes}\n{between} {}{end})", indented(&no.0));
        match role {
            Role::Branch => {
                Ok((format!("let {} := {} in\n", binder(&state), text.replace(STATE, &state)), ""))
            }
            _ => self.resume(choice, &text, &state),
        }
    }

    /// The tuple of the variables that these blocks have changed.
    fn absorb(&mut self, blocks: impl IntoIterator<Item = Self>) -> String {
        let changed: BTreeSet<_> = blocks.into_iter().flat_map(|block| block.changed).collect();
        changed.iter().for_each(|name| self.note_change(name));
        tuple(&changed.iter().map(|name| identifier(name)).collect::<Vec<_>>())
    }

    /// Goes on after `flow`, unless it has returned.
    fn resume(
        &self,
        place: impl ToTokens,
        flow: &str,
        state: &str,
    ) -> Result<(String, &'static str)> {
        let (flow, exit) = (flow.replace(STATE, state), self.leave(place, "result'")?);
        let state = if state == "tt" { "_" } else { state };
        Ok((format!("match {flow} with Return result' => {exit} | Next {state} =>\n"), " end"))
    }
}
