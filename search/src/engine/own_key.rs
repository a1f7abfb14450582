//! A key for those who bring none: only signed reports can be combined.

use crate::context::Observer;
use crate::error::{At, Result};
use crate::text::write_text;
use mandelcert_certificates::folder_of;
use ssh_key::private::Ed25519Keypair;
use ssh_key::{LineEnding, PrivateKey};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

/// Makes a key at `path`, unless one is there. Says what its signature is worth.
pub fn own_key(observer: &dyn Observer, path: &Path) -> Result<()> {
    let made = if path.exists() { None } else { make(path).at(path)? };
    if let Some(public) = &made {
        write_text(&path.with_added_extension("pub"), &format!("{public} mandelcert\n"))?;
    }
    let (which, path) = (if made.is_some() { "a new key" } else { "the key" }, path.display());
    observer
        .note(&format!("no --sign was given, so the reports will be signed with {which}: {path}"));
    observer.note("  such a signature names no one: whoever has that file can sign a false report, and it is believed here");
    observer.note("  it serves to resume your own work; for others, sign with your own key or let them verify the roots");
    Ok(())
}

/// Gives the public key, unless another process was first: then its key serves both.
fn make(path: &Path) -> io::Result<Option<String>> {
    let mut seed = [0; 32];
    getrandom::fill(&mut seed).map_err(|cause| io::Error::other(cause.to_string()))?;
    let key = PrivateKey::from(Ed25519Keypair::from_seed(&seed));
    std::fs::create_dir_all(folder_of(path))?;
    // Only its owner can read such a file.
    let mut file = tempfile::Builder::new().suffix(".tmp").tempfile_in(folder_of(path))?;
    file.write_all(key.to_openssh(LineEnding::LF).map_err(io::Error::other)?.as_bytes())?;
    // Some shared disks cannot sync. A key that a crash has lost is an error on the next run.
    let _ = file.as_file().sync_all();
    match file.persist_noclobber(path) {
        Ok(_) => Ok(Some(key.public_key().to_string())),
        Err(failed) if failed.error.kind() == ErrorKind::AlreadyExists => Ok(None),
        Err(failed) => Err(failed.error),
    }
}
