//! The `checker` program, which alone proves and signs. Keys are its business too.

use crate::context::Observer;
use crate::error::{At, Error, Result};
use crate::numbers::Instructions;
use crate::text::one_line;
use crate::work::{Room, path_to};
use mandelcert_certificates::report::{Failure, Report};
use mandelcert_cli::Sets;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// The checker reads no longer key, passphrase or list of signers.
const LONGEST_SETTING: u64 = 1 << 24;
/// The longest pause between two looks at a running checker.
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

pub struct Checker<'a> {
    pub program: PathBuf,
    /// The flag for vector instructions, unless the checker is to choose.
    instructions: Option<&'static str>,
    observer: &'a dyn Observer,
}

/// The end of a run of the checker that came to a verdict. It has escaped the names in its lines.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    pub passed: bool,
    pub stdout: String,
    pub stderr: String,
}

/// Bytes that each run of the checker can read, though they came through a pipe, and that reach no disk.
pub struct Lent {
    pub bytes: Vec<u8>,
    path: PathBuf,
    _file: File,
}

/// With what the reports are signed.
#[derive(Clone, Copy)]
pub struct Signing<'a> {
    pub key: &'a Path,
    pub passphrase_file: Option<&'a Path>,
    /// Is called once, if the key has a passphrase and nothing else gives it.
    pub ask: Option<&'a (dyn Fn() -> std::io::Result<String> + Sync)>,
}

/// A key that the checker has signed with.
pub struct Key {
    key: Lent,
    passphrase: Option<Lent>,
    /// For a file of allowed signers.
    pub line: String,
}

impl Answer {
    /// What `--json` printed.
    pub(crate) fn report(&self) -> Result<Report> {
        let unreadable = |cause| Error::Checker(format!("the checker's answer: {cause}"));
        Report::parse(self.stdout.as_bytes()).map_err(unreadable)
    }
}

pub fn failures(report: Report) -> impl Iterator<Item = Failure> {
    report.sets.into_iter().flat_map(|entry| entry.failures)
}

impl Lent {
    pub fn new(bytes: Vec<u8>) -> Result<Lent> {
        let mut file = Room::Memory.file()?;
        file.write_all(&bytes).at(Room::Memory.name())?;
        Ok(Lent { bytes, path: path_to(&file)?, _file: file })
    }

    /// Reads a file, or a pipe, once.
    pub fn read(path: &Path) -> Result<Lent> {
        let (file, mut bytes) = (File::open(path).at(path)?, Vec::new());
        match file.take(LONGEST_SETTING + 1).read_to_end(&mut bytes).at(path)? as u64 {
            ..=LONGEST_SETTING => Lent::new(bytes),
            _ => Err(Error::Refused(format!("{}: is too large", path.display()))),
        }
    }

    /// The same error of the checker's, with the user's name for these bytes.
    pub fn named(&self, name: &Path, error: Error) -> Error {
        let Error::Checker(text) = error else { return error };
        Error::Checker(text.replace(&*self.path.to_string_lossy(), &name.to_string_lossy()))
    }
}

/// Adds what has been written to a file since `bytes` were read. The writer's position stays.
fn read_on(file: &File, bytes: &mut Vec<u8>) -> std::io::Result<()> {
    let start = bytes.len();
    bytes.resize((file.metadata()?.len() as usize).max(start), 0);
    file.read_exact_at(&mut bytes[start..], start as u64)
}

/// One argument, so that no value is taken for a flag.
fn flag(name: &str, value: impl AsRef<OsStr>) -> OsString {
    [OsStr::new("--"), name.as_ref(), "=".as_ref(), value.as_ref()].into_iter().collect()
}

impl<'a> Checker<'a> {
    /// Beside this program, or on the `PATH`. It is held to the search's instructions, if those are
    /// less than the processor has.
    pub fn find(instructions: Instructions, observer: &'a dyn Observer) -> Result<Checker<'a>> {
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

    /// For a run that passed, and left nothing to show for it.
    pub fn groundless(&self, lack: impl std::fmt::Display) -> Error {
        Error::Checker(format!("{}: it ended with status 0, but {lack}", self.program.display()))
    }

    fn command(&self, name: &str) -> Command {
        let mut command = Command::new(&self.program);
        command.arg(name).stdin(Stdio::null());
        command
    }

    fn proof(&self, shard: &Path, threads: usize) -> Command {
        let mut command = self.command("verify");
        // The count of the whole set shows that no root is missing.
        command.arg(shard).arg("--no-strip").arg(flag("threads", threads.to_string()));
        command.args(self.instructions);
        command
    }

    fn run(&self, command: &mut Command, key: Option<&Key>) -> Result<Answer> {
        self.run_telling(command, key, &())
    }

    /// `listener` gets the lines of its standard error as they come. If the work is cancelled
    /// meanwhile, the checker is killed.
    fn run_telling(
        &self,
        command: &mut Command,
        key: Option<&Key>,
        listener: &dyn Observer,
    ) -> Result<Answer> {
        command.args(key.map(|key| flag("sign", &key.key.path)));
        let passphrase = key.and_then(|key| key.passphrase.as_ref());
        command.args(passphrase.map(|passphrase| flag("passphrase-file", &passphrase.path)));
        let (outputs, at) = ([Room::Memory.file()?, Room::Memory.file()?], &self.program);
        command.stdout(outputs[0].try_clone().at(at)?).stderr(outputs[1].try_clone().at(at)?);
        let (mut child, start) = (command.spawn().at(at)?, Instant::now());
        let ([mut stdout, mut stderr], mut told) = ([Vec::new(), Vec::new()], 0);
        let status = loop {
            if self.observer.is_cancelled() {
                child.kill().and_then(|()| child.wait()).at(at)?;
                return Err(Error::Cancelled);
            }
            let status = child.try_wait().at(at)?;
            read_on(&outputs[1], &mut stderr).at(at)?;
            while let Some(length) = stderr[told..].iter().position(|&byte| byte == b'\n') {
                let line = String::from_utf8_lossy(&stderr[told..told + length]);
                // Its last error becomes ours.
                if !line.starts_with("checker: ") {
                    listener.note(&line);
                }
                told += length + 1;
            }
            match status {
                Some(status) => break status,
                None => std::thread::sleep((start.elapsed() / 32).min(LONGEST_PAUSE)),
            }
        };
        read_on(&outputs[0], &mut stdout).at(at)?;
        let [stdout, stderr] =
            [stdout, stderr].map(|all| String::from_utf8_lossy(&all).into_owned());
        match status.code() {
            Some(status @ (0 | 1)) => Ok(Answer { passed: status == 0, stdout, stderr }),
            Some(2) if !stderr.is_empty() => Err(Error::Checker(one_line(&stderr))),
            _ => Err(Error::Checker(format!("{} ended with {status}", at.display()))),
        }
    }

    fn try_key(&self, mut command: Command, key: &mut Key, name: &Path) -> Result<()> {
        let answer =
            self.run(&mut command, Some(key)).map_err(|error| key.key.named(name, error))?;
        key.line = answer.stdout;
        match answer.passed && key.line.starts_with("operator ") && key.line.lines().count() == 1 {
            true => Ok(()),
            false => Err(Error::Checker(format!(
                "{}: it does not answer as the checker does",
                self.program.display()
            ))),
        }
    }

    /// Tries the key.
    pub fn key(&self, Signing { key: name, passphrase_file, ask }: Signing) -> Result<Key> {
        let passphrase = passphrase_file.map(Lent::read).transpose()?;
        let mut key = Key { key: Lent::read(name)?, passphrase, line: String::new() };
        let ask = ask.filter(|_| passphrase_file.is_none());
        match (self.try_key(self.command("signer"), &mut key, name), ask) {
            (Err(Error::Checker(text)), Some(ask)) if text.contains("--passphrase-file") => {
                key.passphrase = Some(Lent::new(ask().at(Path::new("terminal"))?.into_bytes())?);
                self.try_key(self.command("signer"), &mut key, name).map(|()| key)
            }
            (tried, _) => tried.map(|()| key),
        }
    }

    /// Tries the key as a batch job would have it: with no terminal and no agent.
    pub fn batch_key(&self, name: &Path) -> Result<Key> {
        let mut command = self.command("signer");
        command.env_remove("SSH_AUTH_SOCK").env_remove("MANDELCERT_PASSPHRASE_FILE");
        let mut key = Key { key: Lent::read(name)?, passphrase: None, line: String::new() };
        self.try_key(command, &mut key, name).map(|()| key)
    }

    /// Proves a shard and signs its report, unless the report there stands for this very file.
    pub fn verify(
        &self,
        shard: &Path,
        reports: &Path,
        key: &Key,
        threads: usize,
    ) -> Result<Answer> {
        self.run(self.proof(shard, threads).arg(flag("shard-reports", reports)), Some(key))
    }

    /// Proves a shard, and answers in JSON.
    pub fn examine(&self, shard: &Path, threads: usize) -> Result<Answer> {
        self.run(self.proof(shard, threads).arg("--json"), None)
    }

    /// Judges reports of shards, and answers in JSON.
    pub fn authenticate(&self, reports: &[PathBuf], signers: &Lent) -> Result<Answer> {
        let mut command = self.command("combine");
        command.args(reports).args(["--partial", "--json"]);
        self.run(command.arg(flag("allowed-signers", &signers.path)), None)
    }

    pub fn combine(
        &self,
        folders: &[PathBuf],
        sets: &Sets,
        (key, signers): (&Key, &Lent),
        report: &Path,
    ) -> Result<Answer> {
        let mut command = self.command("combine");
        command.args(folders).arg(flag("sets", sets.to_string())).arg(flag("report", report));
        self.run(command.arg(flag("allowed-signers", &signers.path)), Some(key))
    }

    /// Answers in JSON. Its words go to the observer.
    pub fn audit(
        &self,
        report: &Path,
        signers: &Lent,
        sets: Option<&Sets>,
        data: Option<&Path>,
    ) -> Result<Answer> {
        let mut command = self.command("audit");
        command.arg(report).arg("--json").arg(flag("allowed-signers", &signers.path));
        command.args(sets.map(|sets| flag("sets", sets.to_string())));
        command.args(data.map(|data| flag("data", data)));
        let answer = self.run_telling(&mut command, None, self.observer)?;
        answer.report().map(|_| answer)
    }
}
