//! The `checker` program, which alone proves and signs. Keys are its business too.

use crate::error::{At, Error, Result};
use crate::numbers::Instructions;
use crate::text::one_line;
use clap::ValueEnum;
use mandelcert_certificates::report::{Failure, Report};
use mandelcert_cli::{Sets, plain};
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub struct Checker {
    pub program: PathBuf,
    /// The flag for vector instructions, unless the checker is to choose.
    instructions: Option<String>,
}

/// The end of a run that came to a verdict.
pub struct Answer {
    pub passed: bool,
    pub stdout: String,
    pub stderr: String,
}

/// A key that the checker has signed with.
pub struct Key {
    path: PathBuf,
    passphrase: Option<String>,
    /// For a file of allowed signers.
    pub line: String,
}

impl Answer {
    /// What `--json` printed.
    pub fn report(&self) -> Result<Report> {
        let unreadable = |cause| Error::Refused(format!("the checker's answer: {cause}"));
        Report::parse(self.stdout.as_bytes()).map_err(unreadable)
    }
}

pub fn failures(report: Report) -> impl Iterator<Item = Failure> {
    report.sets.into_iter().flat_map(|entry| entry.failures)
}

impl Checker {
    /// Beside this program, or on the `PATH`.
    pub fn find() -> Result<Checker> {
        let search = std::env::current_exe().at(Path::new("search"))?;
        let path = std::env::var_os("PATH").unwrap_or_default();
        let folders =
            search.parent().map(Path::to_owned).into_iter().chain(std::env::split_paths(&path));
        let program = folders.map(|folder| folder.join("checker")).find(|path| path.is_file());
        let program = program
            .ok_or(Error::Refused("`checker` is neither beside `search` nor on the PATH".into()))?;
        Ok(Checker { program: std::path::absolute(&program).at(&program)?, instructions: None })
    }

    /// Holds it to the search's instructions, if those are less than the processor has.
    pub fn held_to(self, instructions: Instructions) -> Checker {
        let name = instructions.to_possible_value().expect("none is hidden");
        let flag = format!("--instructions={}", name.get_name());
        Checker { instructions: (instructions != Instructions::best()).then_some(flag), ..self }
    }

    fn command(&self, name: &str) -> Command {
        let mut command = Command::new(&self.program);
        command.arg(name).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn proof(&self, shard: &Path, threads: usize) -> Command {
        let mut command = self.command("verify");
        // The count of the whole set shows that no root is missing.
        command
            .arg(shard)
            .arg("--no-strip")
            .arg(format!("--threads={threads}"))
            .args(&self.instructions);
        command
    }

    /// A passphrase goes through a pipe, where no other user can read it.
    fn run(&self, command: &mut Command, key: Option<&Key>) -> Result<Answer> {
        let passphrase = key.and_then(|key| key.passphrase.as_ref());
        if let Some(key) = key {
            command.arg("--sign").arg(&key.path);
        }
        if passphrase.is_some() {
            command.args(["--passphrase-file", "/dev/stdin"]).stdin(Stdio::piped());
        }
        let mut child = command.spawn().at(&self.program)?;
        if let Some((mut pipe, passphrase)) = child.stdin.take().zip(passphrase) {
            // A checker that has ended early gives its own reason.
            let _ = writeln!(pipe, "{passphrase}");
        }
        let done = child.wait_with_output().at(&self.program)?;
        let [stdout, stderr] =
            [done.stdout, done.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        match done.status.code() {
            Some(status @ (0 | 1)) => Ok(Answer { passed: status == 0, stdout, stderr }),
            Some(2) if !stderr.is_empty() => Err(Error::Refused(one_line(&stderr))),
            _ => Err(Error::Refused(format!("the checker ended with {}", done.status))),
        }
    }

    fn try_key(&self, mut command: Command, path: &Path, phrase: Option<String>) -> Result<Key> {
        let key = Key { path: path.to_owned(), passphrase: phrase, line: String::new() };
        Ok(Key { line: self.run(&mut command, Some(&key))?.stdout, ..key })
    }

    /// Tries the key. If it has a passphrase and no other source gives that, asks for it, once.
    pub fn key(&self, path: &Path, passphrase_file: Option<&Path>) -> Result<Key> {
        let read = |file: &Path| std::fs::read_to_string(file).at(file);
        let passphrase = passphrase_file.map(read).transpose()?;
        let can_ask = passphrase.is_none() && std::io::stderr().is_terminal();
        match self.try_key(self.command("signer"), path, passphrase) {
            Err(error) if can_ask && error.to_string().contains("--passphrase-file") => {
                let prompt = plain(format_args!("Passphrase for {}: ", path.display()));
                let passphrase = rpassword::prompt_password(prompt).at(Path::new("terminal"))?;
                self.try_key(self.command("signer"), path, Some(passphrase))
            }
            key => key,
        }
    }

    /// Tries the key as a batch job would have it: with no terminal and no agent.
    pub fn batch_key(&self, path: &Path) -> Result<Key> {
        let mut command = self.command("signer");
        command.env_remove("SSH_AUTH_SOCK").env_remove("MANDELCERT_PASSPHRASE_FILE");
        self.try_key(command, path, None)
    }

    /// Proves a shard and signs its report, unless the report there stands for this very file.
    pub fn verify(
        &self,
        shard: &Path,
        reports: &Path,
        key: &Key,
        threads: usize,
    ) -> Result<Answer> {
        self.run(self.proof(shard, threads).arg("--shard-reports").arg(reports), Some(key))
    }

    /// Proves a shard, and answers in JSON.
    pub fn examine(&self, shard: &Path, threads: usize) -> Result<Answer> {
        self.run(self.proof(shard, threads).arg("--json"), None)
    }

    pub fn combine(
        &self,
        folders: &[PathBuf],
        sets: &Sets,
        (key, signers): (&Key, &Path),
        report: &Path,
    ) -> Result<Answer> {
        let mut command = self.command("combine");
        command.args(folders).arg(format!("--sets={sets}")).arg("--allowed-signers").arg(signers);
        self.run(command.arg("--report").arg(report), Some(key))
    }

    /// Answers in JSON. Its words and its progress go to our standard error.
    pub fn audit(
        &self,
        report: &Path,
        signers: &Path,
        sets: Option<&Sets>,
        data: Option<&Path>,
    ) -> Result<Answer> {
        let mut command = self.command("audit");
        command.arg(report).arg("--json").arg("--allowed-signers").arg(signers);
        command.args(sets.map(|sets| format!("--sets={sets}"))).stderr(Stdio::inherit());
        if let Some(data) = data {
            command.arg("--data").arg(data);
        }
        self.run(&mut command, None)
    }
}
