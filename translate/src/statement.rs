//! Statements: assignments, loops and early returns, as `let` and `match`.

use crate::expression::Value;
use crate::item::{Global, Translator};
use crate::refuse;
use crate::source::{mentions, tokens};
use crate::types::{Type, identifier};
use quote::ToTokens;
use std::collections::{BTreeSet, HashMap};
use syn::{Block, Expr, FnArg, Member, Pat, Result, Stmt};

/// Stands for the variables that a nested block changes, until they are all known.
const STATE: &str = "<state>";

/// A variable, or a field within one.
#[derive(Clone)]
struct Place(String, Vec<Member>);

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
enum Role {
    Function,
    /// Part of an expression: it may neither return nor change anything outside.
    Value,
    /// A branch of an `if` that does not return.
    Branch,
    /// A branch of an `if` that may.
    LeavingBranch,
    Loop,
}

/// One block, and the variables that it sees.
#[derive(Clone)]
pub struct Scope<'a> {
    pub known: &'a Translator,
    /// What `Self` is.
    pub owner: Type,
    locals: HashMap<String, Local>,
    role: Role,
    depth: usize,
    /// Variables declared at a lesser depth may not change.
    sealed_at: usize,
    /// The `&mut` parameters, which the function gives back.
    borrowed: Vec<String>,
    /// The outer variables that this block has changed.
    changed: BTreeSet<String>,
}

/// A part of a sequence, `whole[range]`, as the whole and the range.
fn whole_of(receiver: &Expr) -> (&Expr, Option<&Expr>) {
    match receiver {
        Expr::Index(part) if matches!(*part.index, Expr::Range(_)) => {
            (&part.expr, Some(&part.index))
        }
        whole => (whole, None),
    }
}

pub fn indented(text: &str) -> String {
    text.replace('\n', "\n  ")
}

/// Whether the code may leave the function.
fn leaves(code: impl ToTokens) -> bool {
    mentions(&code, "return") || mentions(&code, "?")
}

impl<'a> Scope<'a> {
    pub fn new(known: &'a Translator, owner: Type) -> Self {
        let (locals, changed, role) = (HashMap::new(), BTreeSet::new(), Role::Function);
        Scope { known, owner, locals, role, depth: 0, sealed_at: 0, borrowed: vec![], changed }
    }

    fn nested(&self, role: Role) -> Self {
        Scope { role, depth: self.depth + 1, changed: BTreeSet::new(), ..self.clone() }
    }

    /// The scope of a part of an expression.
    pub fn sealed(&self) -> Self {
        Scope { sealed_at: self.depth + 1, ..self.nested(Role::Value) }
    }

    pub fn declare(&mut self, name: &syn::Ident, kind: &Type, mutable: bool) -> Result<()> {
        let text = name.to_string();
        if text.starts_with(char::is_uppercase) {
            return refuse(name, "a constant as a pattern");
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

    pub fn local(&self, path: &syn::Path) -> Option<Value> {
        self.read(&self.variable(path)?).ok()
    }

    fn variable(&self, path: &syn::Path) -> Option<Place> {
        let name = path.get_ident()?.to_string();
        match self.locals.get(&name)? {
            Local::Alias(place) => Some(place.clone()),
            _ => Some(Place(name, vec![])),
        }
    }

    fn read(&self, Place(name, members): &Place) -> Result<Value> {
        let (Local::Constant(kind) | Local::Mutable(kind, _)) = &self.locals[name] else {
            unreachable!("a place starts at a variable, and a mutable one is never hidden")
        };
        members
            .iter()
            .try_fold((identifier(name), kind.clone()), |whole, member| self.field(whole, member))
    }

    fn place(&self, expression: &Expr) -> Result<Place> {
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
        let free = |place: &Place| matches!(self.locals[&place.0], Local::Mutable(_, depth) if depth >= self.sealed_at);
        place.filter(free).map_or_else(|| refuse(expression, "a change of this"), Ok)
    }

    fn note_change(&mut self, name: &str) {
        if matches!(self.locals[name], Local::Mutable(_, depth) if depth < self.depth) {
            self.changed.insert(name.into());
        }
    }

    fn assign(&mut self, target: &Expr, mut new: String) -> Result<String> {
        let mut place = self.place(target)?;
        while let Some(member) = place.1.pop() {
            let (whole, kind) = self.read(&place)?;
            new = format!("({}'with_{} {whole} {new})", kind.0, member.to_token_stream());
        }
        self.note_change(&place.0);
        Ok(format!("let {} := {new} in\n", identifier(&place.0)))
    }

    /// The binders and the result type of a function, and its body.
    pub fn function(
        &mut self,
        global: &Global,
        signature: &syn::Signature,
        body: &Block,
    ) -> Result<(String, String)> {
        let (mut head, mut before, mut results) = (String::new(), String::new(), vec![]);
        for (index, (input, kind)) in signature.inputs.iter().zip(&global.kind.1).enumerate() {
            let numbered = format!("input'{index}");
            let name = match input {
                FnArg::Receiver(it) => {
                    self.declare(&it.self_token.into(), kind, it.mutability.is_some())?;
                    "self".into()
                }
                FnArg::Typed(it) => match &*it.pat {
                    Pat::Ident(name) if kind.0 == "&mut" => {
                        self.declare(&name.ident, &kind.argument(0), true)?;
                        identifier(&name.ident.to_string())
                    }
                    Pat::Ident(_) => self.pattern(&it.pat, kind)?,
                    pattern => {
                        let (names, value) =
                            self.destructure(pattern, (numbered.clone(), kind.clone()))?;
                        before += &format!("let {} := {value} in\n", binder(&names));
                        numbered
                    }
                },
            };
            if kind.0 == "&mut" || (index == 0 && global.mutates) {
                self.borrowed.push(name.clone());
                results.push(kind.clone());
            }
            // The compiler takes the number of lanes from an array, unless the result has it too.
            if mentions(input, "N") && !mentions(&signature.output, "N") && kind.0 == "List" {
                before += &format!("let N' : Width := List_len {name} in\n");
            }
            head += &format!(" ({name} : {})", kind.coq());
        }
        results.push(global.kind.argument(signature.inputs.len()));
        let result = Type("()".into(), results).coq();
        Ok((format!("{head} : {result}"), before + &self.block(&body.stmts)?.0))
    }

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

    fn block(&mut self, statements: &[Stmt]) -> Result<Value> {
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
            (Stmt::Expr(Expr::Return(syn::ExprReturn { expr: Some(result), .. }), _), _) => {
                let value = self.value(result)?.0;
                return Ok((self.give(first, &value)?, Type::unknown()));
            }
            (Stmt::Expr(Expr::Continue(syn::ExprContinue { label: None, .. }), _), Role::Loop) => {
                return self.block(&[]);
            }
            (Stmt::Expr(last, None), Role::Function | Role::Value) if rest.is_empty() => {
                let (text, kind) = self.value(last)?;
                return Ok((
                    if self.role == Role::Value { text } else { self.give(last, &text)? },
                    kind,
                ));
            }
            (Stmt::Macro(it), _) if it.mac.path.is_ident("assert") && self.is_inert(&it.mac) => {
                (String::new(), "")
            }
            (Stmt::Local(local), _) => self.binding(local)?,
            (Stmt::Expr(effect, _), _) => self.effect(effect)?,
            _ => return refuse(first, "this statement"),
        };
        let (rest, kind) = self.block(rest)?;
        Ok((format!("{before}{rest}{after}"), kind))
    }

    /// Whether code that is left out can neither change a variable nor go elsewhere.
    fn is_inert(&self, code: &syn::Macro) -> bool {
        let may_change = |word: &String| {
            matches!(self.locals.get(word), Some(Local::Mutable(..) | Local::Alias(_)))
        };
        let jumps = leaves(code) || mentions(code, "break") || mentions(code, "continue");
        !jumps && !tokens(code).iter().any(may_change)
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
        let (before, after) = inner.effect(body)?;
        Ok(format!("(fun {text} => {} {text}{after})", before.trim_end()))
    }

    /// `value?`, which names what it gives `value'`. The value may be a call that changes `self`.
    fn tried(&mut self, it: &syn::ExprTry) -> Result<String> {
        let (mut before, mut value) = (String::new(), "outcome'".to_string());
        match &*it.expr {
            Expr::MethodCall(call) if self.changes(call)?.is_some() => {
                let method = self.changes(call)?.expect("the guard found it");
                let receiver = self.value(&call.receiver)?;
                before = format!(
                    "let '(new', outcome') := {} in\n",
                    self.call(method, Some(receiver), &call.args)?.0
                );
                before += &self.assign(&call.receiver, "new'".into())?;
            }
            pure => value = self.value(pure)?.0,
        }
        let exit = self.give(it, "(Err error')")?;
        Ok(format!("{before}match {value} with Err error' => {exit} | Ok value' =>\n"))
    }

    /// The method that is called, if it takes `&mut self`.
    fn changes(&mut self, call: &syn::ExprMethodCall) -> Result<Option<Value>> {
        let receiver = self.value(whole_of(&call.receiver).0)?.1;
        let Global { coq, kind, mutates } = self.method(&receiver, call)?;
        Ok(mutates.then(|| (coq.clone(), kind.clone())))
    }

    /// What a `let` puts before and after the rest of its block.
    fn binding(&mut self, local: &syn::Local) -> Result<(String, &'static str)> {
        let Some(init) = &local.init else { return refuse(local, "a `let` without a value") };
        if let Some((_, otherwise)) = &init.diverge {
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
                    aliases.push((&name.ident, self.place(&to.expr)?));
                }
                _ => values.push((pattern, self.value(value)?)),
            }
        }
        for (name, place) in aliases {
            self.declare(name, &Type::unknown(), false)?;
            self.locals.insert(name.to_string(), Local::Alias(place));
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
            Expr::Try(it) => Ok((self.tried(it)?, " end")),
            // Neither can change a variable: one is the identity, and the other is given values.
            Expr::Call(it)
                if tokens(&it.func).concat() == "std::hint::black_box"
                    && tokens(&it.args).iter().all(|token| {
                        self.locals.contains_key(token)
                            || ["(", ")", "&", "mut", ","].contains(&&**token)
                    }) =>
            {
                Ok((String::new(), ""))
            }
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
            Expr::Binary(it) => {
                let operator = it.op.to_token_stream().to_string();
                let ("+=" | "-=" | "*=" | "&=" | "|=" | "<<=" | ">>=") = &*operator else {
                    return refuse(it, "this statement");
                };
                let new =
                    self.binary(&it.left, &it.op, operator.trim_end_matches('='), &it.right)?.0;
                Ok((self.assign(&it.left, new)?, ""))
            }
            Expr::MethodCall(it) => {
                let Some(method) = self.changes(it)? else {
                    return refuse(it, "a call without an effect");
                };
                let (target, range) = whole_of(&it.receiver);
                if let (Some(Expr::Try(argument)), 1, None) =
                    (it.args.first(), it.args.len(), range)
                {
                    let before = self.tried(argument)?;
                    let new = format!("({} {} value')", method.0, self.value(target)?.0);
                    return Ok((before + &self.assign(target, new)?, " end"));
                }
                let receiver = self.value(target)?;
                let new = self.call(method, Some(receiver), range.into_iter().chain(&it.args))?.0;
                Ok((self.assign(target, new)?, ""))
            }
            Expr::If(it) => self.branches(it),
            Expr::ForLoop(it) if it.label.is_none() => {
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

pub fn tuple(parts: &[String]) -> String {
    match parts {
        [] => "tt".into(),
        [only] => only.clone(),
        _ => format!("({})", parts.join(", ")),
    }
}

/// A pattern, as Coq wants it after `let` or `fun`.
pub fn binder(pattern: &str) -> String {
    match pattern {
        "tt" => "_".into(),
        _ if pattern.starts_with('(') => format!("'{pattern}"),
        _ => pattern.into(),
    }
}
