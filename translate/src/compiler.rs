//! Runs Cargo and the compiler.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// What Cargo has made in building the kernel's library.
pub struct Build {
    /// The metadata of each crate.
    pub crates: Vec<PathBuf>,
}

fn tool(variable: &str, name: &str) -> Command {
    Command::new(env::var_os(variable).unwrap_or(name.into()))
}

fn run(command: &mut Command) -> Result<String, String> {
    let name = command.get_program().display().to_string();
    let output = command.output().map_err(|cause| format!("{name}: {cause}"))?;
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).into()),
        false => Err(format!("{name} failed:\n{}", String::from_utf8_lossy(&output.stderr))),
    }
}

pub fn read(path: &Path) -> Result<String, String> {
    fs::read_to_string(path).map_err(|cause| format!("{}: {cause}", path.display()))
}

pub fn write(path: &Path, text: &str) -> Result<(), String> {
    fs::write(path, text).map_err(|cause| format!("{}: {cause}", path.display()))
}

impl Build {
    /// In the profile that is shipped. If a release build is under way, Cargo waits for it, and GMP
    /// is then in its cache.
    pub fn new(workspace: &Path) -> Result<Build, String> {
        let mut cargo = tool("CARGO", "cargo");
        cargo.args(["build", "--locked", "--release", "--package", "mandelcert-kernel", "--lib"]);
        let messages =
            run(cargo.arg("--message-format=json-render-diagnostics").current_dir(workspace))?;
        let crates = messages.split('"').filter(|text| text.ends_with(".rmeta"));
        Ok(Build { crates: crates.map(PathBuf::from).collect() })
    }

    fn metadata(&self, name: &str) -> Result<&Path, String> {
        let prefix = format!("lib{name}-");
        let is_it = |path: &&PathBuf| {
            path.file_name().is_some_and(|file| file.to_string_lossy().starts_with(&prefix))
        };
        self.crates.iter().find(is_it).map(|path| &**path).ok_or(format!("Cargo built no {name}"))
    }

    /// The files that the compiler read for the kernel's library, from the top of the workspace.
    pub fn files(&self) -> Result<BTreeSet<String>, String> {
        let metadata = self.metadata("mandelcert_kernel")?;
        let name =
            metadata.file_name().unwrap_or_default().to_string_lossy().replacen("lib", "", 1);
        let rules = read(&metadata.with_file_name(name).with_extension("d"))?;
        Ok(rules.lines().filter_map(|line| line.strip_suffix(':')).map(String::from).collect())
    }

    /// The MIR of a crate of these files alone, with the kernel's dependencies.
    pub fn mir<'a>(
        &self,
        files: impl Iterator<Item = (&'a str, String)>,
    ) -> Result<String, String> {
        self.mir_with(&[], files)
    }

    /// The same, with more options for the compiler.
    pub fn mir_with<'a>(
        &self,
        options: &[&str],
        files: impl Iterator<Item = (&'a str, String)>,
    ) -> Result<String, String> {
        let folder = tempfile::tempdir().map_err(|cause| format!("a temporary folder: {cause}"))?;
        for (name, text) in files {
            write(&folder.path().join(name), &text)?;
        }
        let mut rustc = tool("RUSTC", "rustc");
        rustc.args(["--edition=2024", "--crate-type=lib", "--emit=mir", "--allow=warnings"]);
        rustc.args(options);
        for name in ["rug", "gmp_mpfr_sys"] {
            let metadata = self.metadata(name)?;
            rustc.arg(format!("--extern={name}={}", metadata.display()));
            rustc.arg("-L").args(metadata.parent());
        }
        run(rustc.arg("--out-dir").arg(folder.path()).arg(folder.path().join("lib.rs")))?;
        read(&folder.path().join("lib.mir"))
    }
}
