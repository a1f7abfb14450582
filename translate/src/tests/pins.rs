//! What is not translated cannot change unnoticed.

use super::{BUILD, ROOT, assert_fails, translate_with};
use crate::Workspace;
use crate::compiler::Build;
use crate::exceptions::Exceptions;
use crate::modules::MODULES;
use std::fs;
use std::path::Path;

/// Translates a copy of the real kernel in which one text of one file is replaced.
fn changed(file: &str, old: &str, new: &str) -> Result<(), String> {
    let (real, copy) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join(".."), tempfile::tempdir().unwrap());
    let sources = MODULES.iter().map(|it| it.file).chain(["lib.rs"]);
    let others = [
        "Cargo.toml",
        "Cargo.lock",
        "kernel/Cargo.toml",
        "kernel/src/bin/minicheck.rs",
        "translate/exceptions.txt",
        "translate/interface.txt",
    ];
    for name in sources.map(|it| format!("kernel/src/{it}")).chain(others.map(String::from)) {
        fs::create_dir_all(copy.path().join(&name).parent().unwrap()).unwrap();
        fs::copy(real.join(&name), copy.path().join(&name)).unwrap();
    }
    let text = fs::read_to_string(copy.path().join(file)).unwrap_or_default();
    assert!(text.contains(old), "{file} has no {old}");
    fs::write(copy.path().join(file), text.replacen(old, new, 1)).unwrap();
    let (top, sources) = (copy.path(), &copy.path().join("kernel/src"));
    Workspace { top, sources }.write(&top.join("out"))
}

#[test]
fn an_exception_may_change_only_in_the_doc_comment_before_it() {
    let head = "impl fmt::Display for Set {";
    assert_eq!(changed("kernel/src/set.rs", head, &format!("/// Its name.\n{head}")), Ok(()));
    let nested = "fmt::Result { impl Set { fn clone(&self) {} }";
    assert_fails(
        changed("kernel/src/set.rs", "fmt::Result {", nested),
        "set.rs: impl Display for Set",
    );
    assert_fails(changed("kernel/src/lib.rs", "any(test, fuzzing)", "all()"), "lib.rs: mod tests");
}

#[test]
fn what_is_compiled_is_pinned() {
    let other = "[lib]\npath = \"other.rs\"\n[dependencies]";
    assert_fails(changed("kernel/Cargo.toml", "[dependencies]", other), "  kernel/Cargo.toml");
    assert_fails(changed("Cargo.toml", "checks = true", "checks = false"), "  Cargo.toml");
    let rug = "name = \"rug\"\n";
    assert_fails(changed("Cargo.lock", rug, &format!("{rug}replace = \"x\"\n")), "Cargo.lock: rug");
    assert_fails(changed("kernel/build.rs", "", "fn main() {}"), "kernel/build.rs could change");
}

#[test]
fn the_programs_are_pinned() {
    let (minicheck, other) = ("kernel/src/bin/minicheck.rs", "kernel/src/bin/checker.rs");
    assert_fails(changed(minicheck, "=> (1,", "=> (0,"), "  kernel/src/bin/minicheck.rs");
    assert_fails(changed(other, "", "fn main() {}"), "checker.rs is a program");
}

#[test]
fn what_callers_can_reach_is_pinned() {
    let (root, shard) = ("kernel/src/root.rs", "kernel/src/shard.rs");
    assert_fails(changed(root, "    point: Point,", "    pub point: Point,"), "pub point: Point");
    assert_fails(
        changed(shard, "impl Shard<Attested>", "impl Shard<Proved>"),
        "impl Shard<Proved>",
    );
    assert_fails(changed(shard, "    fn empty(", "    pub fn empty("), "fn empty(");
}

#[test]
fn an_exception_that_is_gone_must_leave_the_list() {
    let mut exceptions = Exceptions::new("-  a.rs: fn f\n".into());
    translate_with(&[ROOT], &mut exceptions).unwrap();
    assert_fails(exceptions.current(), "does not exist: a.rs: fn f");
}

#[test]
fn the_root_brings_in_no_code_that_is_not_translated() {
    for (rust, cause) in [
        ("mod other;", "this item"),
        ("mod a {}", "this item"),
        ("#[path = \"other.rs\"] mod a;", "`path` is neither"),
        ("pub mod a;", "`pub` is neither"),
        ("pub use a::Point as Radii;", "this import"),
        ("pub use std::cmp::max;", "this item"),
        ("const GRID_BITS: u32 = 120;", "this item"),
        ("impl Drop for Point { fn drop(&mut self) {} }", "this item"),
    ] {
        assert_fails(translate_with(&[rust], &mut Exceptions::new(String::new())), cause);
    }
}

#[test]
fn the_compiler_reads_the_files_that_are_translated_and_no_others() {
    let translation = translate_with(&[ROOT], &mut Exceptions::new(String::new())).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let build = Build { crates: vec![folder.path().join("libmandelcert_kernel-0.rmeta")] };
    let after_reading = |files: &[&str]| {
        let rules: String = files.iter().map(|file| format!("kernel/src/{file}.rs:\n")).collect();
        fs::write(folder.path().join("mandelcert_kernel-0.d"), rules).unwrap();
        translation.confirm_files(&build)
    };
    assert_eq!(after_reading(&["lib", "a", "b", "c"]), Ok(()));
    assert_fails(after_reading(&["lib", "a", "b", "c", "tests/mod"]), "tests/mod.rs is compiled");
    assert_fails(after_reading(&["lib", "a", "b"]), "c.rs is compiled or translated");
}

/// An exception that was pinned without care still cannot change what translated code does.
#[test]
fn the_compiler_sees_through_an_exception() {
    let confirm = |key: &str, texts: &[&str]| {
        let translation = translate_with(texts, &mut Exceptions::new(format!("-  {key}\n")))?;
        translation.confirm_readings(&BUILD)
    };
    let nested = "#[derive(Clone)] struct Pod(u32); fn f(a: Pod) -> Pod { a.clone() }
        fn words() { impl Pod { fn clone(&self) -> Pod { Pod(0) } } }";
    assert_fails(confirm("a.rs: fn words", &[ROOT, nested]), "takes this for");
    let deleted = "macro_rules! assert { ($x:expr) => {} } fn f(a: u32) { assert!(a > 0); }";
    assert_fails(confirm("a.rs: macro_rules!", &[ROOT, deleted]), "has no code for this");
    let added = "macro_rules! assert { ($x:expr) => { std::mem::drop($x) } }
        fn f(a: u32) { assert!(a > 0); }";
    assert_fails(confirm("a.rs: macro_rules!", &[ROOT, added]), "this function calls");
}
