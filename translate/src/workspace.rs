//! The kernel as it lies in the repository: its sources, its manifests, and what is pinned of them.

use crate::compiler::{Build, read, write};
use crate::exceptions::Exceptions;
use crate::kernel::Translation;
use crate::modules::MODULES;
use std::fs;
use std::path::Path;

const EXCEPTIONS: &str = "translate/exceptions.txt";
const INTERFACE: &str = "translate/interface.txt";

/// Each could change how the kernel is compiled, with no word of it in a manifest.
const ABSENT: &[&str] =
    &[".cargo", "kernel/.cargo", "kernel/build.rs", "rust-toolchain", "rust-toolchain.toml"];

/// Cargo builds a program from each entry, which could even take the name of the checker.
const PROGRAMS: &str = "kernel/src/bin";

/// A file of pins, and the text that it must have.
type Pins = (&'static str, String);

/// The top of the repository, and the folder that stands for `kernel/src`.
pub struct Workspace<'a> {
    pub top: &'a Path,
    pub sources: &'a Path,
}

impl Workspace<'_> {
    /// Requires that each of the kernel's programs is an exception.
    fn cover_programs(&self, exceptions: &mut Exceptions) -> Result<(), String> {
        let named = |cause| format!("{PROGRAMS}: {cause}");
        for entry in fs::read_dir(self.top.join(PROGRAMS)).map_err(named)? {
            let name = format!("{PROGRAMS}/{}", entry.map_err(named)?.file_name().display());
            if !exceptions.covers(&name, &read(&self.top.join(&name))?) {
                return Err(format!("{name} is a program that {EXCEPTIONS} does not list"));
            }
        }
        Ok(())
    }

    fn translate(&self) -> Result<(Translation, [Pins; 2]), String> {
        if let Some(name) = ABSENT.iter().find(|name| self.top.join(name).exists()) {
            return Err(format!("{name} could change how the kernel is compiled"));
        }
        let mut exceptions = Exceptions::new(read(&self.top.join(EXCEPTIONS))?);
        for name in ["Cargo.toml", "kernel/Cargo.toml"] {
            exceptions.covers(name, &read(&self.top.join(name))?);
        }
        for package in read(&self.top.join("Cargo.lock"))?.split("[[package]]") {
            let name = package.split('"').nth(1).unwrap_or_default();
            exceptions.covers(&format!("Cargo.lock: {name}"), package);
        }
        self.cover_programs(&mut exceptions)?;
        let source = |file: &str| read(&self.sources.join(file));
        let translation = Translation::new(MODULES, source, &mut exceptions)?;
        let pins = [(EXCEPTIONS, exceptions.current()?), (INTERFACE, translation.interface())];
        Ok((translation, pins))
    }

    fn translate_as_pinned(&self) -> Result<Translation, String> {
        let (translation, pins) = self.translate()?;
        for (name, new) in pins {
            let old = read(&self.top.join(name))?;
            if old != new {
                let changed = new.lines().filter(|line| old.lines().all(|old| old != *line));
                return Err(format!(
                    "{name} no longer holds.{}\nIf the change is sound, pin it: \
                     cargo run -p mandelcert-translate -- --pin",
                    changed.map(|line| format!("\n  {}", line.trim())).collect::<String>()
                ));
            }
        }
        Ok(translation)
    }

    /// Writes the Coq files into a folder.
    pub fn write(&self, out: &Path) -> Result<(), String> {
        let translation = self.translate_as_pinned()?;
        fs::create_dir_all(out).map_err(|cause| format!("{}: {cause}", out.display()))?;
        for (name, coq) in translation.coq {
            let path = out.join(name).with_extension("v");
            // An unchanged file keeps its date, and so its compiled proofs.
            if !read(&path).is_ok_and(|old| old == coq) {
                write(&path, &coq)?;
            }
        }
        Ok(())
    }

    /// Has the compiler confirm the translation, and gives the number of expressions confirmed.
    pub fn confirm(&self) -> Result<usize, String> {
        let (translation, build) = (self.translate_as_pinned()?, Build::new(self.top)?);
        translation.confirm_files(&build)?;
        translation.confirm_profiles(&build)?;
        translation.confirm_readings(&build)
    }

    /// Takes the exceptions and the interface, as they are now, for reviewed.
    pub fn pin(&self) -> Result<(), String> {
        self.translate()?.1.iter().try_for_each(|(name, text)| write(&self.top.join(name), text))
    }
}
