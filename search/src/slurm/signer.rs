//! The key that signs a chain's reports, and the `allowed_signers` file that names it.

use crate::engine::{Checker, Signing, own_key};
use crate::error::{At, Error, Result};
use crate::text::add_lines;
use std::path::{Path, PathBuf};

/// A batch job has no agent, and nobody to give it a passphrase.
const NOT_IN_BATCH: [&str; 2] = ["SSH_AUTH_SOCK", "MANDELCERT_PASSPHRASE_FILE"];

pub struct Signer {
    pub key: PathBuf,
    pub allowed_signers: PathBuf,
}

impl Signer {
    /// Checks now, and not after days in the queue, that a batch job can sign with the key. Without
    /// one, makes a key in `folder`.
    pub fn prepare(checker: &Checker, key: Option<&Path>, folder: &Path) -> Result<Signer> {
        let own = folder.join("key");
        if key.is_none() && !own.exists() {
            own_key(checker.observer, &own)?;
        }
        let key = key.unwrap_or(&own);
        let key = key.canonicalize().at(key)?;
        let unusable = |cause| match cause {
            Error::Cancelled => cause,
            _ => {
                Error::Refused(format!("batch jobs need a key file without a passphrase: {cause}"))
            }
        };
        let tried =
            checker.key(Signing { key: &key, passphrase_file: None, ask: None }, &NOT_IN_BATCH);
        // Reports that an earlier submission signed with another key stay good.
        let allowed_signers = folder.join("allowed_signers");
        add_lines(&allowed_signers, &tried.map_err(unusable)?.line)?;
        Ok(Signer { key, allowed_signers })
    }
}
