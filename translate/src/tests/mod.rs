//! The proofs check what the translation makes of the kernel. These check, on small kernels, that it
//! fails wherever the Coq would not mean what the Rust does.

mod meaning;
mod misread;
mod pins;
mod profiles;
mod unsound;

use crate::compiler::Build;
use crate::exceptions::Exceptions;
use crate::kernel::Translation;
use crate::modules::{Module, whole};
use std::cmp::Reverse;
use std::sync::LazyLock;
use std::{env, fs};

const MODULES: &[Module] =
    &[whole("A", "a.rs", ""), whole("B", "b.rs", "Generated.A"), whole("C", "c.rs", "Generated.B")];

const ROOT: &str = "mod a; mod b; mod c;";

/// The texts of `lib.rs`, `a.rs`, `b.rs` and `c.rs`. Those left off are empty.
fn translate_with(texts: &[&str], exceptions: &mut Exceptions) -> Result<Translation, String> {
    let read = |file: &str| {
        let index = MODULES.iter().position(|it| it.file == file).map_or(0, |index| index + 1);
        Ok(texts.get(index).unwrap_or(&"").to_string())
    };
    Translation::new(MODULES, read, exceptions)
}

fn translate(modules: &[&str]) -> Result<Translation, String> {
    translate_with(&[&[ROOT], modules].concat(), &mut Exceptions::new(String::new()))
}

/// The libraries that Cargo built beside these tests. A build of their own would take a minute.
static BUILD: LazyLock<Build> = LazyLock::new(|| {
    let folder = fs::read_dir(env::current_exe().unwrap().parent().unwrap()).unwrap();
    let mut crates: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    crates.retain(|path| path.extension().is_some_and(|it| it == "rlib"));
    crates.sort_by_cached_key(|path| Reverse(path.metadata().and_then(|it| it.modified()).ok()));
    Build { crates }
});

/// All that `make proofs` asks of the translation.
fn confirmed(modules: &[&str]) -> Result<Translation, String> {
    let translation = translate(modules)?;
    translation.confirm_readings(&BUILD)?;
    Ok(translation)
}

#[track_caller]
fn assert_fails<T>(outcome: Result<T, String>, cause: &str) {
    let Err(message) = outcome else { panic!("accepted, instead of: {cause}") };
    assert!(message.contains(cause), "{message}\ninstead of: {cause}");
}

/// Also requires that it is Rust, which the compiler would have built.
#[track_caller]
fn assert_refused(modules: &[&str], cause: &str) {
    let texts = [&[ROOT], modules, &["", "", ""]].concat();
    let files = ["lib.rs", "a.rs", "b.rs", "c.rs"].into_iter().zip(texts);
    BUILD.mir(files.map(|(name, text)| (name, text.into()))).unwrap_or_else(|it| panic!("{it}"));
    assert_fails(confirmed(modules), cause);
}
