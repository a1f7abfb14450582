//! The key that signs a chain's reports, and the `allowed_signers` file that names it.

use super::client::output;
use super::write_file;
use crate::error::{At, Error, Result};
use mandelcert_cli::note;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Signer {
    pub key: PathBuf,
    pub allowed_signers: PathBuf,
}

/// Checks now, and not after days in the queue, that a batch job can sign with the key. Without
/// one, makes a key in `folder`: only signed reports can be combined.
pub fn prepare(key: Option<&Path>, folder: &Path) -> Result<Signer> {
    let own = folder.join("key");
    if key.is_none() && !own.exists() {
        output(
            Command::new("ssh-keygen")
                .args(["-q", "-t", "ed25519", "-N", "", "-C", "mandelcert", "-f"])
                .arg(&own),
        )?;
        note(format_args!(
            "no --sign was given, so the reports will be signed with a new key: {}",
            own.display()
        ));
    }
    let key = key.unwrap_or(&own);
    let key = key.canonicalize().at(key)?;
    let unusable = |cause: &dyn std::fmt::Display| {
        Error::Refused(format!(
            "{}: batch jobs need an Ed25519 key without a passphrase: {cause}",
            key.display()
        ))
    };
    let public = output(Command::new("ssh-keygen").args(["-y", "-P", "", "-f"]).arg(&key))
        .map_err(|e| unusable(&e))?;
    let ["ssh-ed25519", blob, ..] = public.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(unusable(&"it is of another kind"));
    };

    // Reports that an earlier submission signed with another key stay good.
    let allowed_signers = folder.join("allowed_signers");
    let known = if allowed_signers.exists() {
        std::fs::read_to_string(&allowed_signers).at(&allowed_signers)?
    } else {
        String::new()
    };
    let line = format!("operator namespaces=\"mandelcert\" ssh-ed25519 {blob}\n");
    if !known.contains(&line) {
        write_file(&allowed_signers, &(line + &known))?;
    }
    Ok(Signer { key, allowed_signers })
}
