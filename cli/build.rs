//! Finds the commit that `--version` and reports name. A packager can set `MANDELCERT_COMMIT`.

use std::path::Path;
use std::process::Command;

/// What the programs are built from.
const SOURCES: [&str; 10] = [
    "Cargo.toml",
    "Cargo.lock",
    "kernel",
    "certificates",
    "counting",
    "cli",
    "checker",
    "search",
    "toolbox",
    "front",
];

fn git(arguments: &[&str]) -> Option<String> {
    let mut command = Command::new("git");
    let done = command.args(["--no-optional-locks", "-C", ".."]).args(arguments).output().ok()?;
    done.status.success().then(|| String::from_utf8_lossy(&done.stdout).trim().to_owned())
}

fn main() {
    println!("cargo::rerun-if-env-changed=MANDELCERT_COMMIT");
    // A copy of this crate inside some other repository must not take that one's commit.
    let in_checkout = Path::new("../.git").exists() && Path::new("../kernel/Cargo.toml").exists();
    if std::env::var_os("MANDELCERT_COMMIT").is_some() || !in_checkout {
        return;
    }
    let Some(commit) = git(&["rev-parse", "--short=12", "HEAD"]) else { return };
    let log = git(&["rev-parse", "--git-path", "logs/HEAD"]);
    let watched = SOURCES.into_iter().chain(log.as_deref()).map(|path| Path::new("..").join(path));
    for path in watched.filter(|path| path.exists()) {
        println!("cargo::rerun-if-changed={}", path.display());
    }
    let changes = git(&[&["status", "--porcelain", "--"][..], &SOURCES].concat());
    let suffix = if changes.is_some_and(|list| list.is_empty()) { "" } else { "-modified" };
    println!("cargo::rustc-env=MANDELCERT_COMMIT={commit}{suffix}");
}
