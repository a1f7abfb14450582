//! Where results go: the terminal, report files and their signatures.

mod console;
pub mod guard;
pub mod write;

pub use console::Console;

use crate::args::OutputArgs;
use crate::keys::key::Key;
use crate::proving::claim;
use anyhow::Result;
use mandelcert_certificates::folder_of;
use mandelcert_certificates::report::{
    Arithmetic, Command, Document, Report, SetName, SetReport, Sets, Software, Verdict,
};
use mandelcert_cli::{commit, note};
use mandelcert_kernel::{gmp_version, mpfr_version};
use std::path::{Path, PathBuf};

/// A report by this program.
pub fn report(command: Command, arithmetic: Arithmetic, sets: Vec<SetReport>) -> Report {
    Report::new(command, arithmetic, software(), sets)
}

pub fn software() -> Software {
    Software {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        commit: commit().map(str::to_owned),
        gmp: gmp_version(),
        mpfr: mpfr_version(),
    }
}

/// The outputs of `verify` and `combine`, checked before the work starts.
pub struct Output<'a> {
    pub console: Console,
    pub key: Option<Key>,
    path: Option<&'a Path>,
}

impl<'a> Output<'a> {
    /// `inputs` are files that the report must not replace.
    pub fn prepare(
        args: &'a OutputArgs,
        inputs: impl Iterator<Item = PathBuf>,
        untrusted: &guard::Untrusted,
    ) -> Result<Self> {
        let path = args.path();
        if let Some(path) = path {
            guard::report(path, inputs.chain(args.key.inputs()), untrusted)?;
        }
        Ok(Output {
            console: Console::new(args.prints(), args.brief),
            key: Key::load(&args.key)?,
            path,
        })
    }

    /// The folder from which the report gives the paths of other reports.
    pub fn folder(&self) -> &Path {
        self.path.map_or(Path::new("."), folder_of)
    }

    /// Rejects the sets of the claim that have no entry, and writes the report.
    pub fn finish(
        &self,
        command: Command,
        arithmetic: Arithmetic,
        mut sets: Vec<SetReport>,
        claim: Option<&Sets>,
    ) -> Result<Verdict> {
        for rejection in claim::unmet(claim, &sets) {
            sets.push(self.console.verdict(rejection)?);
        }
        sets.sort_by_key(|entry| entry.set.map(|SetName(set)| set));
        self.publish(&Document::new(claim.cloned(), report(command, arithmetic, sets)))
    }

    /// Writes the report, and ends the output.
    pub fn publish(&self, document: &Document) -> Result<Verdict> {
        if let Some(path) = self.path {
            write::report(path, document, self.key.as_ref())?;
            let signed = match &self.key {
                Some(_) if document.report.verdict == Verdict::Rejected => {
                    "; a rejection is not signed".into()
                }
                Some(key) => format!(", signed with key {}", key.fingerprint()),
                None => String::new(),
            };
            note(format_args!("wrote {}{signed}", path.display()));
        }
        self.console.close(document, None)
    }
}
