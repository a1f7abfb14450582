//! The key that signs a chain's reports, and the `allowed_signers` file that names it.

use super::client::output;
use crate::engine::{Checker, Observer};
use crate::error::{At, Error, Result};
use crate::text::{read_text, write_text};
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Signer {
    pub key: PathBuf,
    pub allowed_signers: PathBuf,
}

/// Checks now, and not after days in the queue, that a batch job can sign with the key. Without
/// one, makes a key in `folder`: only signed reports can be combined.
pub fn prepare(
    checker: &Checker,
    key: Option<&Path>,
    folder: &Path,
    observer: &dyn Observer,
) -> Result<Signer> {
    let own = folder.join("key");
    if key.is_none() && !own.exists() {
        output(
            Command::new("ssh-keygen")
                .args(["-q", "-t", "ed25519", "-N", "", "-C", "mandelcert", "-f"])
                .arg(&own),
        )?;
        observer.note(&format!(
            "no --sign was given, so the reports will be signed with a new key: {}",
            own.display()
        ));
    }
    let key = key.unwrap_or(&own);
    let key = key.canonicalize().at(key)?;
    let unusable =
        |cause| Error::Refused(format!("batch jobs need a key file without a passphrase: {cause}"));
    let line = checker.batch_key(&key).map_err(unusable)?.line;

    // Reports that an earlier submission signed with another key stay good.
    let allowed_signers = folder.join("allowed_signers");
    let known = read_text(&allowed_signers)?;
    if !known.contains(&line) {
        write_text(&allowed_signers, &(line + &known))?;
    }
    Ok(Signer { key, allowed_signers })
}
