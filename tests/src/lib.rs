//! End-to-end tests of the mandelcert programs.

use std::path::{Path, PathBuf};
use std::process::Command;

/// Where `cargo build --workspace` puts a program, in the profile of the running test.
pub fn program_path(name: &str) -> PathBuf {
    let test = std::env::current_exe().expect("the test knows its own path");
    let path = test.ancestors().nth(2).expect("tests are in PROFILE/deps").join(name);
    assert!(path.is_file(), "{} is not built: run `make test`", path.display());
    path
}

/// A command for one of `mandelcert`, `checker`, `minicheck`, `search` and `nset`.
pub fn program(name: &str) -> Command {
    without_agent(program_path(name))
}

/// A command that cannot reach the `ssh-agent` of whoever runs the tests.
pub fn without_agent(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    command.env_remove("SSH_AUTH_SOCK").env_remove("SSH_AGENT_PID");
    command
}

/// What a program printed, and how it ended.
#[derive(Debug)]
pub struct Run {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Runs a command to its end.
    pub fn of(command: &mut Command) -> Run {
        let output = command.output().expect("the program starts");
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Run {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    /// Asserts the exit status.
    #[track_caller]
    pub fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that either output holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Run {
        let found = self.stdout.contains(text) || self.stderr.contains(text);
        assert!(found, "{text:?} is not in:\n{}{}", self.stdout, self.stderr);
        self
    }
}

/// Runs a program in `folder`, with arguments that are separated by spaces.
pub fn run(folder: &Path, line: &str) -> Run {
    let mut words = line.split_whitespace();
    Run::of(program(words.next().expect("a program")).args(words).current_dir(folder))
}

/// Runs stock tools in `folder`, and stops at the first that fails.
pub fn shell(folder: &Path, script: &str) -> Run {
    Run::of(without_agent("sh").args(["-ec", script]).current_dir(folder))
}

/// The folder of the authors' files. Tests that need it are `#[ignore]`d and named `interop_*`;
/// `make interop` runs them.
pub fn interop_data() -> PathBuf {
    let path = std::env::var_os("MANDELCERT_INTEROP").expect("MANDELCERT_INTEROP names the data");
    PathBuf::from(path).canonicalize().expect("MANDELCERT_INTEROP is a folder")
}
