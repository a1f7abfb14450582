//! Reads from the compiler's MIR, as `rustc --emit=mir` prints it, what each marked expression is.
//!
//! That text has no specification. If it changes, readings go unconfirmed, and the check fails.

use crate::closed::INCOMPLETE;
use crate::marks::MARK;
use std::collections::HashMap;

/// One marked expression, in one copy of its function.
pub struct Site {
    pub number: usize,
    pub kind: String,
    /// The function that returned just before the mark, by its index in [`Body::calls`].
    pub call: Option<usize>,
    /// The last constant that was read since.
    pub constant: Option<String>,
}

/// A function, a closure or the value of a constant.
pub struct Body {
    pub sites: Vec<Site>,
    /// All that it calls, besides marks and functions that never return.
    pub calls: Vec<String>,
}

/// A function or a constant, as the compiler has resolved it.
#[derive(Default)]
pub struct Resolved<'a> {
    /// The type that it belongs to.
    pub owner: Option<&'a str>,
    /// The trait, without its module, and the trait's argument.
    pub class: Option<(&'a str, Option<&'a str>)>,
    /// The last module of its path. The compiler leaves it out only if the name is unique.
    pub module: Option<&'a str>,
    pub name: &'a str,
}

/// The parts of `text` between those separators that are in no bracket.
fn split<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let (mut parts, mut start, mut depth) = (vec![], 0, 0);
    for (at, c) in text.char_indices() {
        if depth == 0 && at >= start && text[at..].starts_with(separator) {
            parts.push(&text[start..at]);
            start = at + separator.len();
        }
        match c {
            '<' | '(' | '[' | '{' => depth += 1,
            '>' if text[..at].ends_with('-') => {}
            '>' | ')' | ']' | '}' => depth -= 1,
            _ => {}
        }
    }
    parts.push(&text[start..]);
    parts
}

fn inside(text: &str) -> Option<&str> {
    text.strip_prefix('<')?.strip_suffix('>')
}

impl Resolved<'_> {
    /// From `<Type as Trait>::name`, `<impl Type>::name`, `Type::name` or `module::name`.
    pub fn of(path: &str) -> Resolved<'_> {
        let mut found = Resolved::default();
        for (index, part) in split(path, "::").into_iter().enumerate() {
            let Some(inner) = inside(part) else {
                match found.name {
                    "" => {}
                    owner if owner.starts_with(char::is_uppercase) => found.owner = Some(owner),
                    module => found.module = Some(module),
                }
                found.name = part;
                continue;
            };
            if let (0, [owner, class]) = (index, &split(inner, " as ")[..]) {
                let (class, argument) = class.split_at(class.find('<').unwrap_or(class.len()));
                found.owner = Some(owner);
                found.class = class.rsplit("::").next().map(|class| (class, inside(argument)));
            } else if let (Some(owner), false) = (inner.strip_prefix("impl "), path.ends_with(part))
            {
                found = Resolved { owner: Some(owner), ..Resolved::default() };
            }
        }
        found
    }
}

/// The function that a line calls, and the block that it returns to.
pub fn call(line: &str) -> Option<(&str, &str)> {
    let (call, targets) = line.rsplit_once(" -> [return: ")?;
    let (_, call) = call.split_once(" = ")?;
    Some((split(call, "(")[0], targets.split(',').next()?))
}

fn body(text: &str) -> Option<Body> {
    let (mut block, mut constant, mut length) = ("", None, false);
    let (mut marks, mut calls, mut returns) = (vec![], vec![], HashMap::new());
    for line in text.lines().map(str::trim) {
        if line.starts_with("bb") {
            (block, constant, length) = (line.split([':', ' ']).next()?, None, false);
        } else if let Some((function, target)) = call(line) {
            match function.strip_prefix(MARK).and_then(|rest| inside(rest.strip_prefix("::")?)) {
                Some(mark) => {
                    // The compiler has put this operation in place of the call.
                    if length {
                        returns.insert(block, calls.len());
                        calls.push("<impl [_]>::len".into());
                    }
                    marks.push((block, constant, mark.split_once(", ")?));
                }
                None => {
                    returns.insert(target, calls.len());
                    calls.push(function.to_string());
                }
            }
        } else if line.contains(" = PtrMetadata(") {
            length = true;
        } else if let Some((_, value)) = line.split_once(" = const ")
            && !matches!(value, "true;" | "false;")
        {
            constant = value.strip_suffix(';');
        }
    }
    let sites = marks.into_iter().map(|(block, constant, (number, kind))| {
        let (call, constant) = (returns.get(block).copied(), constant.map(String::from));
        Some(Site { number: number.parse().ok()?, kind: kind.into(), call, constant })
    });
    Some(Body { sites: sites.collect::<Option<_>>()?, calls })
}

/// The bodies that have a mark.
pub fn bodies(mir: &str) -> Vec<Body> {
    mir.split("\n}\n").filter_map(body).filter(|body| !body.sites.is_empty()).collect()
}

/// A type as Rust could spell it with everything imported, where a closure is `_`.
pub fn plain_type(kind: &str) -> String {
    let mut kind = kind.replace("<L as Long>", "L").replace("<L as numbers::Long>", "L");
    // Unlike its namesake for a `Float`, an operation on borrowed integers is never rounded.
    for name in INCOMPLETE {
        kind = kind.replace(&format!("integer::arith::{name}<'_>"), "Integer");
    }
    let mut rest = &*kind;
    let mut plain = String::new();
    while !rest.is_empty() {
        let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let through = |end: &str| rest.find(end).map_or(rest.len(), |at| at + end.len());
        let (keep, skip) = match rest.split_at(word) {
            ("for", _) => ("", through("> ")),
            (name, after) if after.starts_with("::") && name.starts_with(char::is_lowercase) => {
                ("", word + 2)
            }
            ("", _) if rest.starts_with("{closure") => ("_", through("}")),
            ("", _) if rest.starts_with('{') => ("", through("}")),
            ("", _) => (&rest[..1], 1),
            (name, _) => (name, word),
        };
        plain += keep;
        rest = &rest[skip..];
    }
    plain
}
