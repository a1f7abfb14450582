//! Refuses integer arithmetic that panics on overflow in one profile of the compiler, and wraps in
//! another. Coq's integers are unbounded, which is true only of a run that would have panicked.

use crate::compiler::Build;
use crate::mir::{Resolved, call};

/// At this level the compiler drops a check that its constants decide, and inlines no call.
const OPTIONS: &[&str] = &["-Copt-level=1", "-Coverflow-checks=on", "-Cdebug-assertions=on"];

const INTEGERS: &str = "u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize";

/// The functions of a machine's integers that take their checks from the caller's profile. The
/// operators are calls where an operand is a reference.
const INHERITING: &str = "add sub mul neg shl shr pow abs sum product \
    next_power_of_two next_multiple_of";

fn has(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

fn inherits_checks(path: &str) -> bool {
    let function = Resolved::of(path);
    let owner = function.owner.unwrap_or_default();
    let is_integer = |kind: &str| has(INTEGERS, kind.trim_start_matches('&'));
    match (function.class, function.name) {
        (Some(("Iterator", _)), "sum" | "product") => !path.ends_with("Integer>"),
        // Its counter can overflow, but only on more items than memory holds.
        (Some(("Iterator", _)), "enumerate") => {
            owner.contains("Range") || owner.contains("impl ") || owner.contains("dyn ")
        }
        (class, name) => {
            is_integer(owner)
                && class.and_then(|(_, right)| right).is_none_or(is_integer)
                && has(INHERITING, name.trim_end_matches("_assign"))
        }
    }
}

/// What depends on the profile in a line of MIR.
fn dependence(line: &str) -> Option<&str> {
    if line.starts_with("assert(") && line.contains("overflow") {
        return line.split('"').nth(1).or(Some(line));
    }
    call(line).map(|(function, _)| function).filter(|function| inherits_checks(function))
}

fn dependences(mir: &str) -> Vec<String> {
    let (mut item, mut before, mut is_run, mut found) = ("", "", true, vec![]);
    for line in mir.lines() {
        if !line.starts_with(' ') && line.ends_with('{') {
            item = line.split("(_").next().unwrap_or(line);
            // In the value of a constant, an overflow stops the compiler. A `const fn` is printed a
            // second time, with the checks that its constants decide.
            is_run = !line.starts_with("const ") && before != "// MIR FOR CTFE";
        }
        if let Some(cause) = dependence(line.trim()).filter(|_| is_run) {
            found.push(format!("\n  {item}: {cause}"));
        }
        before = line;
    }
    found
}

/// Requires that a crate of these files has no such arithmetic.
pub fn confirm<'a>(
    build: &Build,
    files: impl Iterator<Item = (&'a str, String)>,
) -> Result<(), String> {
    // MIR's text has no specification. If a check is no longer recognised, this one goes missing.
    let sample = "\npub fn Sample_(a: u8, b: &u8) -> u8 { a * 3 + b }\n";
    let files =
        files.map(|(name, text)| (name, if name == "lib.rs" { text + sample } else { text }));
    let (samples, own): (Vec<_>, Vec<_>) = dependences(&build.mir_with(OPTIONS, files)?)
        .into_iter()
        .partition(|found| found.starts_with("\n  fn Sample_:"));
    match (samples.len(), own.concat()) {
        (2, own) if own.is_empty() => Ok(()),
        (2, own) => {
            Err(format!("these depend on the profile; use `strict_add` and the like:{own}"))
        }
        _ => Err("the compiler's checks for overflow are not recognised in its MIR".into()),
    }
}
