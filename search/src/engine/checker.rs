//! The `checker` program, which alone proves and signs. Keys are its business too.

use crate::child::{self, Ended};
use crate::context::{Context, Observer};
use crate::error::{At, Error, Result};
use crate::numbers::Instructions;
use crate::system::path_to;
use crate::text::one_line;
use crate::work::Room;
use mandelcert_certificates::report::{Report, Step};
use mandelcert_cli::Sets;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::{NamedTempFile, TempPath};

/// The checker reads no longer key, passphrase or list of signers.
const LONGEST_SETTING: u64 = 1 << 24;

pub struct Checker<'a> {
    pub program: PathBuf,
    /// The flag for vector instructions, unless the checker is to choose.
    instructions: Option<&'static str>,
    pub observer: &'a dyn Observer,
}

/// What a run of the checker printed on coming to a verdict. Names in its lines are escaped.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    pub passed: bool,
    pub stdout: String,
    pub(super) stderr: String,
}

/// A copy in memory of a key or the like. Every run of the checker can read it by its path, even if
/// the user gave a pipe.
pub struct MemoryFile {
    pub bytes: Vec<u8>,
    path: PathBuf,
    _file: File,
    /// Where no path leads to a file in memory, it is one in `TMPDIR` that only its owner can read.
    _name: Option<TempPath>,
}

/// With what the reports are signed.
#[derive(Clone, Copy)]
pub struct Signing<'a> {
    pub key: &'a Path,
    pub passphrase_file: Option<&'a Path>,
    /// Is called once, if the key has a passphrase and nothing else gives it.
    pub ask: Option<&'a (dyn Fn() -> std::io::Result<String> + Sync)>,
}

/// How the checker is to print its verdict on a claim.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wording {
    /// Its report, in place of lines for people.
    pub json: bool,
    /// With more sets than this, only the failures and the last line.
    pub most_in_full: Option<usize>,
}

/// A key that the checker has signed with.
pub struct Key {
    key: MemoryFile,
    passphrase: Option<MemoryFile>,
    /// Its line in a file of allowed signers.
    pub line: String,
}

impl Answer {
    /// What `--json` printed.
    pub(crate) fn report(&self) -> Result<Report> {
        let unreadable = |cause| Error::Checker(format!("the checker's answer: {cause}"));
        Report::parse(self.stdout.as_bytes()).map_err(unreadable)
    }

    /// The file and the cause of each failure at one of the checker's steps.
    pub(crate) fn failures(&self, step: Step) -> Result<Vec<(String, String)>> {
        let all = self.report()?.sets.into_iter().flat_map(|entry| entry.failures);
        let at_step = all.filter(|failure| failure.step == step);
        Ok(at_step.map(|failure| (failure.file.unwrap_or_default(), failure.message)).collect())
    }
}

impl Key {
    fn flags(&self) -> impl Iterator<Item = OsString> {
        let passphrase = self.passphrase.iter().map(|file| flag("passphrase-file", &file.path));
        passphrase.chain([flag("sign", &self.key.path)])
    }
}

impl MemoryFile {
    pub fn new(bytes: Vec<u8>) -> Result<MemoryFile> {
        let nameless = Room::Memory.file()?;
        let (path, mut file, _name) = match path_to(&nameless) {
            Some(path) => (path, nameless, None),
            None => {
                let (file, name) = NamedTempFile::new().at(&std::env::temp_dir())?.into_parts();
                (name.to_path_buf(), file, Some(name))
            }
        };
        file.write_all(&bytes).at(Room::Memory.name())?;
        Ok(MemoryFile { bytes, path, _file: file, _name })
    }

    /// Reads a file, or a pipe, once.
    pub fn read(path: &Path) -> Result<MemoryFile> {
        let (file, mut bytes) = (File::open(path).at(path)?, Vec::new());
        match file.take(LONGEST_SETTING + 1).read_to_end(&mut bytes).at(path)? as u64 {
            ..=LONGEST_SETTING => MemoryFile::new(bytes),
            _ => Err(Error::Refused(format!("{}: is too large", path.display()))),
        }
    }

    /// The same error of the checker's, with the user's name for these bytes.
    pub fn named(&self, name: &Path, error: Error) -> Error {
        let Error::Checker(text) = error else { return error };
        Error::Checker(text.replace(&*self.path.to_string_lossy(), &name.to_string_lossy()))
    }
}

/// One argument, so that no value is taken for a flag.
fn flag(name: &str, value: impl AsRef<OsStr>) -> OsString {
    [OsStr::new("--"), name.as_ref(), "=".as_ref(), value.as_ref()].into_iter().collect()
}

impl<'a> Checker<'a> {
    /// Beside this program, or on the `PATH`. It is held to the search's instructions, if those are
    /// less than the processor has.
    pub fn find(&Context { instructions, observer, .. }: &Context<'a>) -> Result<Checker<'a>> {
        let search = std::env::current_exe().at(Path::new("search"))?;
        let path = std::env::var_os("PATH").unwrap_or_default();
        let folders =
            search.parent().map(Path::to_owned).into_iter().chain(std::env::split_paths(&path));
        let program = folders.map(|folder| folder.join("checker")).find(|path| path.is_file());
        let program = program
            .ok_or(Error::Checker("`checker` is neither beside `search` nor on the PATH".into()))?;
        let instructions = match instructions {
            _ if instructions == Instructions::best() => None,
            Instructions::Portable => Some("--instructions=portable"),
            _ => Some("--instructions=avx2"),
        };
        Ok(Checker { program: std::path::absolute(&program).at(&program)?, instructions, observer })
    }

    /// For a run that passed, and left no such report.
    pub fn groundless(&self, report: &Path) -> Error {
        let (program, report) = (self.program.display(), report.display());
        Error::Checker(format!("{program}: it ended with status 0, but {report} does not pass"))
    }

    fn command(&self, name: &str) -> Command {
        let mut command = Command::new(&self.program);
        command.arg(name);
        command
    }

    /// `listener` gets its notes as they come. Its last error becomes ours.
    fn run(&self, command: &mut Command, listener: &dyn Observer) -> Result<Answer> {
        let listen = |line: &str| {
            if !line.starts_with("checker: ") {
                listener.note(line);
            }
        };
        let Ended { status, stdout, stderr } = child::run(command, self.observer, listen)?;
        match status.code() {
            Some(status @ (0 | 1)) => Ok(Answer { passed: status == 0, stdout, stderr }),
            Some(2) if !stderr.is_empty() => Err(Error::Checker(one_line(&stderr))),
            _ => Err(Error::Checker(format!("{} ended with {status}", self.program.display()))),
        }
    }

    /// Tries the key, without the environment's variables that are `unset`.
    pub fn key(&self, signing: Signing, unset: &[&str]) -> Result<Key> {
        let passphrase = signing.passphrase_file.map(MemoryFile::read).transpose()?;
        let mut key = Key { key: MemoryFile::read(signing.key)?, passphrase, line: String::new() };
        let answer = loop {
            let mut command = self.command("signer");
            for variable in unset {
                command.env_remove(variable);
            }
            let ask = signing.ask.filter(|_| key.passphrase.is_none());
            match (self.run(command.args(key.flags()), &()), ask) {
                (Err(Error::Checker(text)), Some(ask)) if text.contains("--passphrase-file") => {
                    let passphrase = ask().at(Path::new("terminal"))?;
                    key.passphrase = Some(MemoryFile::new(passphrase.into_bytes())?);
                }
                (answer, _) => break answer.map_err(|error| key.key.named(signing.key, error))?,
            }
        };
        let line = answer.stdout;
        if !answer.passed || !line.starts_with("operator ") || line.lines().count() != 1 {
            let program = self.program.display();
            return Err(Error::Checker(format!(
                "{program}: it does not answer as the checker does"
            )));
        }
        Ok(Key { line, ..key })
    }

    fn proof(&self, shard: &Path, threads: usize) -> Command {
        let mut command = self.command("verify");
        // The count of the whole set shows that no root is missing.
        command.arg(shard).arg("--no-strip").arg(flag("threads", threads.to_string()));
        command.args(self.instructions);
        command
    }

    /// Proves a shard and signs its report in `folder`, unless the one there stands for this file.
    pub fn verify(&self, shard: &Path, folder: &Path, key: &Key, threads: usize) -> Result<Answer> {
        let mut command = self.proof(shard, threads);
        self.run(command.arg(flag("shard-reports", folder)).args(key.flags()), &())
    }

    /// Proves a shard, and answers in JSON.
    pub fn examine(&self, shard: &Path, threads: usize) -> Result<Answer> {
        self.run(self.proof(shard, threads).arg("--json"), &())
    }

    /// Judges reports of shards, and answers in JSON.
    pub fn authenticate(&self, reports: &[PathBuf], signers: &MemoryFile) -> Result<Answer> {
        let mut command = self.command("combine");
        command.args(reports).args(["--partial", "--json"]);
        self.run(command.arg(flag("allowed-signers", &signers.path)), &())
    }

    /// Its notes go to the observer.
    pub fn combine(
        &self,
        folders: &[&PathBuf],
        sets: &Sets,
        key: &Key,
        signers: &MemoryFile,
        report: &Path,
        Wording { json, most_in_full }: Wording,
    ) -> Result<Answer> {
        let mut command = self.command("combine");
        command.args(json.then_some("--json"));
        command.args(most_in_full.is_some_and(|most| sets.len() > most).then_some("--brief"));
        command.args(folders).arg(flag("sets", sets.to_string())).arg(flag("report", report));
        command.arg(flag("allowed-signers", &signers.path)).args(key.flags());
        self.run(&mut command, self.observer)
    }

    /// Audits a report with those under `reports`, and signs the sums of it and of the `others` in its
    /// folder. Answers in JSON.
    pub fn archive(
        &self,
        report: &Path,
        reports: &Path,
        others: &[PathBuf],
        key: &Key,
        signers: &MemoryFile,
    ) -> Result<Answer> {
        let mut command = self.command("archive");
        command.arg(report).arg("--json").arg(flag("reports", reports));
        command.args(others.iter().map(|path| flag("include", path))).args(key.flags());
        self.run(command.arg(flag("allowed-signers", &signers.path)), &())
    }

    /// Answers in JSON. Its notes go to the observer.
    pub fn audit(
        &self,
        report: &Path,
        signers: &MemoryFile,
        sets: Option<&Sets>,
        data: Option<&Path>,
    ) -> Result<Answer> {
        let mut command = self.command("audit");
        command.arg(report).args(["--json", "--brief"]).arg(flag("allowed-signers", &signers.path));
        command.args(sets.map(|sets| flag("sets", sets.to_string())));
        command.args(data.map(|data| flag("data", data)));
        let answer = self.run(&mut command, self.observer)?;
        answer.report().map(|_| answer)
    }
}
