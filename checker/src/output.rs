//! Where results go: the terminal, report files and their signatures.

use crate::args::OutputArgs;
use crate::common::files::{self, at, signature_path};
use crate::common::words;
use crate::keys::key::Key;
use anyhow::{Context, Result, ensure};
use mandelcert_certificates::report::{
    Arithmetic, Command, Head, Report, SetReport, Software, Verdict,
};
use mandelcert_certificates::{AtomicFile, folder_of};
use mandelcert_cli::{commit, note, print};
use mandelcert_kernel::{gmp_version, mpfr_version};
use std::fs;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// A report by this program.
pub fn report(command: Command, arithmetic: Arithmetic, sets: Vec<SetReport>) -> Report {
    let checker = Software {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        commit: commit().map(str::to_owned),
        gmp: gmp_version(),
        mpfr: mpfr_version(),
    };
    Report::new(command, arithmetic, checker, sets)
}

/// Fails unless `path` and its signature can be written, and neither is data or one of `inputs`.
pub fn probe(path: &Path, inputs: impl IntoIterator<Item = PathBuf>) -> Result<()> {
    let is_data = path.extension().is_some_and(|end| end == "nset" || end == "cert");
    ensure!(!is_data, "{}: a report may not take the name of a data file", path.display());
    let outputs = [path.to_owned(), signature_path(path)];
    let mut places = Vec::new();
    for output in &outputs {
        AtomicFile::create(output)?;
        places.push(files::place(output)?);
    }
    for input in inputs {
        let mut spellings = files::place(&input).into_iter().chain(input.canonicalize());
        let clash = spellings.any(|place| places.contains(&place));
        ensure!(!clash, "{}: writing it would replace {}", path.display(), input.display());
    }
    Ok(())
}

/// As [`probe`], and fails if anything but a report and its signature would be lost. The name of a
/// shard report comes from the data, and links there may lead to any folder.
pub fn probe_report(path: &Path, inputs: impl IntoIterator<Item = PathBuf>) -> Result<()> {
    probe(path, inputs)?;
    let content = |path: &Path| -> Result<_> {
        Ok(path.exists().then(|| files::head(path)).transpose()?.filter(|start| !start.is_empty()))
    };
    let beside = signature_path(path);
    let (path, kind, is_ours) = match content(path)? {
        Some(start) => (path, "report", Head::of(&start).is_report),
        None => {
            let is_signature = |start: Vec<u8>| start.starts_with(b"-----BEGIN SSH SIGNATURE-----");
            (&*beside, "signature", content(&beside)?.is_none_or(is_signature))
        }
    };
    ensure!(
        is_ours,
        "{}: it is not a {kind}, so it is not replaced; \
         if it is a damaged {kind}, remove this file and run again",
        path.display()
    );
    Ok(())
}

/// Writes a file, and its signature if there is a key.
///
/// An old signature goes first and the new one comes last. So a kill leaves at worst a file with
/// no signature, which nothing accepts.
pub fn write_signed(path: &Path, bytes: &[u8], key: Option<&Key>) -> Result<()> {
    let stage = |path: &Path, bytes: &[u8]| -> Result<AtomicFile> {
        let mut file = AtomicFile::create(path)?;
        file.write_all(bytes).with_context(at(path))?;
        Ok(file)
    };
    let beside = signature_path(path);
    let signature = key.map(|key| stage(&beside, key.sign(bytes)?.as_bytes())).transpose()?;
    // The same text keeps its signature, which is as true as it was.
    if !files::matches(path, bytes.len() as u64, files::sha256(bytes)) {
        let file = stage(path, bytes)?;
        remove(&beside)?;
        file.commit()?;
    }
    Ok(signature.map_or(Ok(()), AtomicFile::commit)?)
}

/// Removes a file if it is there.
fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        result => result.with_context(at(path)),
    }
}

/// Writes a report. A rejection is never signed, so a good signature always means a pass.
pub fn write_report(path: &Path, report: &Report, key: Option<&Key>) -> Result<()> {
    if report.verdict == Verdict::Rejected {
        remove(&signature_path(path))?;
        return write_signed(path, report.to_json().as_bytes(), None);
    }
    write_signed(path, report.to_json().as_bytes(), key)
}

/// Lines for people: on standard output, unless JSON goes there.
#[derive(Clone, Copy)]
pub struct Console {
    pub json: bool,
}

impl Console {
    pub fn say(self, line: impl std::fmt::Display) -> Result<()> {
        if self.json {
            note(line);
            return Ok(());
        }
        print(mandelcert_cli::plain(line)).context("standard output")
    }

    pub fn verdict(self, entry: &SetReport) -> Result<()> {
        words::verdict(entry).into_iter().try_for_each(|line| self.say(line))
    }

    /// Ends the output, after the verdict of each set.
    pub fn close(self, report: &Report) -> Result<Verdict> {
        if report.sets.len() > 1 {
            self.say(words::totals(&report.sets))?;
        }
        if self.json
            && let Err(error) = report.write_json(BufWriter::new(io::stdout().lock()))
            && error.kind() != ErrorKind::BrokenPipe
        {
            return Err(error).context("standard output");
        }
        Ok(report.verdict)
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
    pub fn prepare(args: &'a OutputArgs, inputs: impl Iterator<Item = PathBuf>) -> Result<Self> {
        let path = args.report.as_deref();
        if let Some(path) = path {
            probe_report(path, inputs.chain(args.key.inputs()))?;
        }
        Ok(Output { console: Console { json: args.json }, key: Key::load(&args.key)?, path })
    }

    /// The folder from which the report gives the paths of other reports.
    pub fn folder(&self) -> &Path {
        self.path.map_or(Path::new("."), folder_of)
    }

    pub fn finish(&self, report: &Report) -> Result<Verdict> {
        if let Some(path) = self.path {
            write_report(path, report, self.key.as_ref())?;
            let signed = match &self.key {
                Some(_) if report.verdict == Verdict::Rejected => {
                    "; a rejection is not signed".into()
                }
                Some(key) => format!(", signed with key {}", key.fingerprint()),
                None => String::new(),
            };
            note(format_args!("wrote {}{signed}", path.display()));
        }
        self.console.close(report)
    }
}
