//! `checker archive`: a signed `SHA256SUMS`, so that stock tools can check a folder.

use crate::args::Archive;
use crate::commands::audit::{self, Question};
use crate::common::files;
use crate::common::walk::{self, Wanted};
use crate::keys::key::Key;
use crate::keys::signers::AllowedSigners;
use crate::output::{Console, guard, write};
use crate::proving::find::DATA;
use anyhow::{Context, Result, bail, ensure};
use mandelcert_certificates::report::{Document, Hex, Verdict};
use mandelcert_certificates::{folder_of, names};
use mandelcert_cli::note;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

pub fn run(args: &Archive) -> Result<Verdict> {
    let (data, console) = (args.data.as_deref(), &Console::new(args.json, args.brief));
    let folder = data.unwrap_or(folder_of(&args.report));
    let path = folder.join("SHA256SUMS");
    let inputs = [args.report.clone(), args.allowed_signers.clone()];
    guard::writable(&path)?;
    guard::spare(&path, args.key.inputs().chain(inputs).chain(args.include.clone()))?;
    inside(&args.report, folder, "reports")?;
    let mut included = Vec::new();
    for path in &args.include {
        included.push(line(&inside(path, folder, "files")?, &files::sha256_of(path)?));
    }
    let (allowed, key) = (AllowedSigners::load(&args.allowed_signers)?, Key::load(&args.key)?);
    let (key, sets) = (key.context("--sign is needed")?, args.sets.get());
    let question = Question { report: &args.report, sets, data, reports: args.reports.as_deref() };
    let Some(audited) = audit::audit(&question, &allowed, console)? else {
        if data.is_some() && walk::walk(folder, &DATA)?.found.is_empty() {
            note("to archive reports whose data is not kept, leave out --data");
        }
        return Ok(Verdict::Rejected);
    };
    if data.is_none() {
        refuse_unaudited_data(&audited.document, folder, &args.include)?;
    }
    for key in args.key.sign.iter().chain([&folder.join(names::OWN_KEY)]) {
        let is_private = key.is_file() && key.extension().is_none_or(|end| end != "pub");
        if is_private && inside(key, folder, "files").is_ok() {
            note(format_args!(
                "{}: is a private key: do not publish it with the archive",
                key.display()
            ));
        }
    }
    let mut lines = Vec::new();
    for (path, sha256) in &audited.data {
        lines.push(line(path.strip_prefix(folder)?, sha256));
    }
    for (path, sha256) in &audited.reports {
        if args.reports.is_none() || !files::relative(path, folder)?.starts_with("..") {
            lines.push(line(&inside(path, folder, "reports")?, sha256));
        }
    }
    lines.append(&mut included);
    write::sums(&path, &lines.concat(), &key)?;
    let count = mandelcert_cli::counted(lines.len(), "file");
    console.say(format_args!("wrote and signed {}, which lists {count}", path.display()))?;
    console.close(&audited.document, sets)
}

/// Sums of reports alone would pass beside data that belies them, and replace any that cover it.
fn refuse_unaudited_data(document: &Document, folder: &Path, included: &[PathBuf]) -> Result<()> {
    let lists = document.report.sets.iter().flat_map(|entry| &entry.files);
    let certs = lists.clone().flat_map(|list| &list.cert).map(|cert| &cert.name);
    let claims = document.claims.iter().map(|entry| &entry.name);
    let named: BTreeSet<_> = lists.map(|list| &list.name).chain(certs).chain(claims).collect();
    let is = &|path: &Path| named.contains(&files::name(path));
    let found = walk::walk(folder, &Wanted { is, ..DATA })?.found;
    match found.iter().chain(included).find(|path| is(path)) {
        Some(path) => {
            bail!("{}: the report names this file: give --data, or move it away", path.display())
        }
        None => Ok(()),
    }
}

/// The path of a file within the archive. `kind` is what the error calls such files.
fn inside(path: &Path, folder: &Path, kind: &str) -> Result<PathBuf> {
    let relative = files::relative(path, folder)?;
    let (path, folder) = (path.display(), folder.display());
    ensure!(
        !relative.starts_with(".."),
        "{path}: an archive holds its {kind}: move it into {folder}"
    );
    Ok(relative)
}

/// A line as `sha256sum` writes it. One that starts with a backslash has escapes in its name.
fn line(path: &Path, sha256: &Hex<32>) -> Vec<u8> {
    let (raw, mut name) = (path.as_os_str().as_encoded_bytes(), Vec::new());
    for byte in raw {
        name.extend(match byte {
            b'\\' => b"\\\\",
            b'\n' => b"\\n",
            b'\r' => b"\\r",
            _ => std::slice::from_ref(byte),
        });
    }
    let mark = if name == raw { "" } else { "\\" };
    [format!("{mark}{sha256}  ").as_bytes(), &name, b"\n"].concat()
}
