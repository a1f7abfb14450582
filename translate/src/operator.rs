//! Operators and casts.

use crate::reading::Meaning;
use crate::scope::{Scope, Value};
use crate::tokens::{refuse, spelling};
use crate::types::Type;
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{BinOp, Expr, ExprBinary, ExprCast, ExprUnary, Result, UnOp};

/// The operators that a trait can define, and the names of its methods.
const NAMES: &[(&str, &str)] = &[
    ("+", "add"),
    ("-", "sub"),
    ("*", "mul"),
    ("/", "div"),
    ("&", "bitand"),
    ("|", "bitor"),
    ("<<", "shl"),
    (">>", "shr"),
    ("==", "eq"),
    ("!=", "ne"),
    ("<", "lt"),
    ("<=", "le"),
    (">", "gt"),
    (">=", "ge"),
];

/// The shift in `(1 << count) - 1`.
fn bit_of_mask(mask: &ExprBinary) -> Option<&ExprBinary> {
    let Expr::Paren(first) = &*mask.left else { return None };
    let Expr::Binary(shift) = &*first.expr else { return None };
    let is_bit = matches!(shift.op, BinOp::Shl(_)) && spelling(&shift.left) == "1";
    (is_bit && matches!(mask.op, BinOp::Sub(_)) && spelling(&mask.right) == "1").then_some(shift)
}

/// Whether this is `a.is_finite() && b.is_finite() && a > b`.
fn is_guarded(all: &ExprBinary) -> bool {
    let (BinOp::And(_), Expr::Binary(last)) = (all.op, &*all.right) else { return false };
    let (a, b) = (spelling(&last.left), spelling(&last.right));
    spelling(&all.left) == format!("{a}.is_finite()&&{b}.is_finite()")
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
        match self.item.known.globals.get(&format!("{owner}::{name}")) {
            Some(it) => {
                Ok((format!("({} {operands})", it.coq), it.kind.argument(it.kind.1.len() - 1)))
            }
            None => refuse(place, &format!("this operator on `{owner}`")),
        }
    }

    pub fn unary(&mut self, it: &ExprUnary) -> Result<Value> {
        if let UnOp::Deref(_) = it.op {
            return self.base(&it.expr);
        }
        let (text, kind) = self.value(&it.expr)?;
        let (on, name) = (kind.0.clone(), if let UnOp::Not(_) = it.op { "not" } else { "neg" });
        let value = match it.op {
            UnOp::Not(_) if kind.0 == "bool" => (format!("(negb {text})"), kind),
            UnOp::Neg(_) if kind.is_integer() => (format!("(- {text})"), kind),
            UnOp::Not(_) | UnOp::Neg(_) => self.declared(it, &on, name, &text)?,
            _ => return refuse(it, "this operator"),
        };
        self.assume(it, Meaning::Operator(name, on), &value.1);
        Ok(value)
    }

    pub fn cast(&mut self, it: &ExprCast) -> Result<Value> {
        let ((text, from), to) = (self.value(&it.expr)?, self.item.written(&it.ty)?);
        // The width of usize depends on the target, so a cast to it depends on the source.
        let owner = if from.is_integer() && to.0 != "usize" { "Int" } else { &from.0 };
        if owner != "Int" {
            self.assume(&it.expr, Meaning::Value, &from);
        }
        let value = self.declared(it, owner, &format!("as_{}", to.0), &text)?;
        self.take(it.as_token);
        self.assume(it, Meaning::Value, &value.1);
        Ok(value)
    }

    /// Of an assignment such as `a += b`, it gives the new value.
    pub fn binary(&mut self, it: &ExprBinary) -> Result<Value> {
        // If the bit of a mask is a sign bit, the subtraction panics.
        if let Some(bit) = bit_of_mask(it) {
            let kind = Type::named("Int");
            for (part, name, one) in [(bit, "shl", &bit.left), (it, "sub", &it.right)] {
                self.take(one);
                self.assume(part, Meaning::Operator(name, kind.0.clone()), &kind);
            }
            return Ok((format!("((2 ^ {}) - 1)", self.value(&bit.right)?.0), kind));
        }
        if is_guarded(it) {
            self.guarded = it.right.span().byte_range();
        }
        let written = spelling(it.op);
        let assigns = is_assignment(&it.op);
        let operator = if assigns { written.trim_end_matches('=') } else { &written };
        let name = NAMES.iter().find(|it| it.0 == operator).map(|it| it.1);
        let (value, on) = self.operation(it, operator, name.unwrap_or(operator))?;
        // An assignment has no type that would confirm where the bits are cut off.
        if written == "<<=" && on != "Float" {
            return refuse(it.op, "this operator");
        }
        // Coq does not tell the infinities and NaN apart.
        if written == ">" && on == "Float" && self.guarded != it.span().byte_range() {
            return refuse(it, "a comparison of floats that may not be finite");
        }
        if let Some(name) = name {
            let kind = if assigns { &Type::named("()") } else { &value.1 };
            self.assume(it, Meaning::Operator(name, on), kind);
        }
        Ok(value)
    }

    /// Also gives the type whose operator it has taken this for.
    fn operation(
        &mut self,
        it: &ExprBinary,
        operator: &str,
        name: &str,
    ) -> Result<(Value, String)> {
        let ((a, left), (b, right)) = (self.value(&it.left)?, self.value(&it.right)?);
        let kind = if matches!(operator, "<<" | ">>") { left } else { left.or(right) };
        let (test, on) = (Type::named("bool"), kind.0.clone());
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
                // In `rug`, an operation on references is not rounded until it is assigned.
                let borrowed = on == "Float" && matches!(*it.left, Expr::Reference(_));
                let on = if borrowed { "Exact".into() } else { on };
                return Ok((self.declared(it.op, &on, name, &format!("{a} {b}"))?, on));
            }
        };
        Ok(((format!("({text})"), kind), on))
    }
}

pub fn is_assignment(operator: &BinOp) -> bool {
    matches!(&*spelling(operator), "+=" | "-=" | "*=" | "&=" | "|=" | "<<=" | ">>=")
}
