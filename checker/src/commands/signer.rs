//! `checker signer`: tries a key, and prints the line that allows it.

use crate::args::KeyArgs;
use crate::keys::key::Key;
use anyhow::{Context, Result};

pub fn run(args: &KeyArgs, name: &str) -> Result<()> {
    let key = Key::load(args)?.expect("the command line requires a key");
    mandelcert_cli::print(key.line(name)?).context("standard output")
}
