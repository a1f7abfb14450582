//! Operators and casts.

use crate::expression::Value;
use crate::refuse;
use crate::source::tokens;
use crate::statement::Scope;
use crate::types::Type;
use quote::ToTokens;
use syn::{BinOp, Expr, ExprCast, ExprUnary, Result, UnOp};

/// The `count` in `(1 << count) - 1`.
fn mask_width<'e>(first: &'e Expr, operator: &str, second: &Expr) -> Option<&'e Expr> {
    let is_one = |number: &Expr| tokens(number) == ["1"];
    let Expr::Paren(first) = first else { return None };
    let Expr::Binary(shift) = &*first.expr else { return None };
    let is_bit = matches!(shift.op, BinOp::Shl(_)) && is_one(&shift.left);
    (is_bit && operator == "-" && is_one(second)).then_some(&shift.right)
}

impl Scope<'_> {
    /// An operation that `standard.rs` declares as `owner::name`.
    fn declared(
        &self,
        place: impl ToTokens,
        owner: &str,
        name: &str,
        operands: &str,
    ) -> Result<Value> {
        match self.known.globals.get(&format!("{owner}::{name}")) {
            Some(it) => {
                Ok((format!("({} {operands})", it.coq), it.kind.argument(it.kind.1.len() - 1)))
            }
            None => refuse(place, &format!("this operator on `{owner}`")),
        }
    }

    pub fn unary(&mut self, it: &ExprUnary) -> Result<Value> {
        let (text, kind) = self.value(&it.expr)?;
        match it.op {
            UnOp::Deref(_) => Ok((text, kind)),
            UnOp::Not(_) if kind.0 == "bool" => Ok((format!("(negb {text})"), kind)),
            UnOp::Not(_) => self.declared(it, &kind.0, "not", &text),
            UnOp::Neg(_) if kind.is_integer() => Ok((format!("(- {text})"), kind)),
            UnOp::Neg(_) => self.declared(it, &kind.0, "neg", &text),
            _ => refuse(it, "this operator"),
        }
    }

    pub fn cast(&mut self, it: &ExprCast) -> Result<Value> {
        let ((text, from), to) = (self.value(&it.expr)?, Type::of(&it.ty, &self.owner)?);
        // The width of usize depends on the target, so a cast to it depends on the source.
        let owner = if from.is_integer() && to.0 != "usize" { "Int" } else { &from.0 };
        self.declared(it, owner, &format!("as_{}", to.0), &text)
    }

    /// `operator` is the text of `place`, less the `=` of an assignment.
    pub fn binary(
        &mut self,
        first: &Expr,
        place: &BinOp,
        operator: &str,
        second: &Expr,
    ) -> Result<Value> {
        // If the bit of a mask is a sign bit, the subtraction panics.
        if let Some(count) = mask_width(first, operator, second) {
            return Ok((format!("((2 ^ {}) - 1)", self.value(count)?.0), Type::named("Int")));
        }
        let ((a, left), (b, right)) = (self.value(first)?, self.value(second)?);
        let kind = if matches!(operator, "<<" | ">>") { left } else { left.or(right) };
        let test = Type::named("bool");
        let (text, kind) = match (operator, kind.is_integer()) {
            ("&&" | "||", _) => (format!("{a} {operator} {b}"), test),
            ("&", false) if kind == test => (format!("{a} && {b}"), test),
            ("&", true) => (format!("Z.land {a} {b}"), kind),
            ("|", true) => (format!("Z.lor {a} {b}"), kind),
            ("+" | "-" | "*", true) => (format!("{a} {operator} {b}"), kind),
            ("/", _) if kind.is_unsigned() => (format!("{a} / {b}"), kind),
            (">>", true) => (format!("{a} / 2 ^ {b}"), kind),
            // A shift drops bits without a panic, but not the bit of 1. That must not become a sign
            // bit, and no signed type here is narrower than i32.
            ("<<", true)
                if a == "1" && (kind.is_unsigned() || matches!(b.parse(), Ok(0u8..31))) =>
            {
                (format!("2 ^ {b}"), kind)
            }
            ("==", true) => (format!("{a} =? {b}"), test),
            ("!=", true) => (format!("negb ({a} =? {b})"), test),
            ("<" | "<=", true) => (format!("{a} {operator}? {b}"), test),
            (">", true) => (format!("{b} <? {a}"), test),
            (">=", true) => (format!("{b} <=? {a}"), test),
            // Comparisons that are derived. Floating point has no such instance in Coq.
            ("==", _) => (format!("equal {a} {b}"), test),
            ("<", _) => (format!("less {a} {b}"), test),
            ("<=", _) => (format!("less_or_equal {a} {b}"), test),
            _ => {
                let names = [
                    ("+", "add"),
                    ("-", "sub"),
                    ("*", "mul"),
                    ("<<", "shl"),
                    (">>", "shr"),
                    (">", "gt"),
                ];
                let name = names.iter().find(|it| it.0 == operator).map_or(operator, |it| it.1);
                // In `rug`, an operation on references is not rounded until it is assigned.
                let borrowed = kind.0 == "Float" && matches!(first, Expr::Reference(_));
                return self.declared(
                    place,
                    if borrowed { "Exact" } else { &kind.0 },
                    name,
                    &format!("{a} {b}"),
                );
            }
        };
        Ok((format!("({text})"), kind))
    }
}
