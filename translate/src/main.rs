//! Writes the kernel as Coq files. `make proofs` runs it.

use mandelcert_translate::{MODULES, Translator, check_root};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

fn run(kernel: &Path, out: &Path) -> Result<(), String> {
    let at = |path: &Path, cause: std::io::Error| format!("{}: {cause}", path.display());
    let refusal = |path: &Path, cause: syn::Error| {
        let place = cause.span().start();
        format!("{}:{}:{}: {cause}", path.display(), place.line, place.column + 1)
    };
    let root = kernel.join("lib.rs");
    let rust = fs::read_to_string(&root).map_err(|cause| at(&root, cause))?;
    check_root(&rust, MODULES).map_err(|cause| refusal(&root, cause))?;

    fs::create_dir_all(out).map_err(|cause| at(out, cause))?;
    let mut translator = Translator::new();
    for module in MODULES {
        let (from, to) = (kernel.join(module.file), out.join(module.name).with_extension("v"));
        let rust = fs::read_to_string(&from).map_err(|cause| at(&from, cause))?;
        let coq = translator.module(module, &rust).map_err(|cause| refusal(&from, cause))?;
        // An unchanged file keeps its date, and so its compiled proofs.
        if !fs::read_to_string(&to).is_ok_and(|old| old == coq) {
            fs::write(&to, coq).map_err(|cause| at(&to, cause))?;
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    let outcome = match &env::args_os().collect::<Vec<_>>()[..] {
        [_, kernel, out] => run(kernel.as_ref(), out.as_ref()),
        _ => Err("usage: mandelcert-translate KERNEL-SOURCES OUTPUT-FOLDER".into()),
    };
    outcome.map_or_else(
        |cause| {
            eprintln!("{cause}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
