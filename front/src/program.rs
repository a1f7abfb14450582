//! The programs that do the work, and where they are.

use anyhow::{Context, Result, ensure};
use clap::CommandFactory;
use std::path::PathBuf;
use std::process::{Command, Stdio};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Program {
    Search,
    Checker,
    Nset,
}

impl Program {
    pub const ALL: [Program; 3] = [Program::Search, Program::Checker, Program::Nset];

    pub fn name(self) -> &'static str {
        ["search", "checker", "nset"][self as usize]
    }

    /// Its commands and their flags.
    pub fn grammar(self) -> clap::Command {
        match self {
            Program::Search => mandelcert_search::grammar(),
            Program::Checker => mandelcert_checker::Args::command(),
            Program::Nset => mandelcert_toolbox::grammar(),
        }
    }

    /// The one that was installed with this program: in the folder of its file, whatever links lead
    /// to that, and of the same build. The PATH is not searched, as these names are common ones.
    pub fn locate(self) -> Result<PathBuf> {
        let own = std::env::current_exe().and_then(|path| path.canonicalize());
        let path = own.context("cannot tell where this program is")?.with_file_name(self.name());
        let advice = "install search, checker and nset together with mandelcert";
        let answer = Command::new(&path).arg("--version").stdin(Stdio::null()).output();
        let answer =
            answer.map_err(|cause| anyhow::anyhow!("{}: {cause}; {advice}", path.display()))?;
        let expected = format!("{} {}", self.name(), mandelcert_cli::version());
        ensure!(
            answer.stdout.trim_ascii() == expected.as_bytes(),
            "{}: is not {expected}; {advice}",
            path.display()
        );
        Ok(path)
    }
}
