//! The private key that signs reports.

use crate::args::KeyArgs;
use crate::common::files::{self, at};
use crate::keys::signers::{AllowedSigners, NAMESPACE};
use anyhow::{Context, Result, ensure};
use ssh_key::{Algorithm, HashAlg, LineEnding, PrivateKey};
use std::io::{IsTerminal, stderr, stdin};
use std::path::Path;

/// An Ed25519 key, unlocked.
pub struct Key(PrivateKey);

impl Key {
    /// The key that `--sign` names, if any. It has made one good signature already.
    pub fn load(args: &KeyArgs) -> Result<Option<Key>> {
        let Some(path) = &args.sign else { return Ok(None) };
        let bytes = files::read_setting(path)?;
        let unlock = || {
            const NEEDED: &str = "is not an OpenSSH Ed25519 private key \
                                  (make one with ssh-keygen -t ed25519)";
            let mut key = PrivateKey::from_openssh(bytes).ok().context(NEEDED)?;
            ensure!(key.algorithm() == Algorithm::Ed25519, NEEDED);
            if key.is_encrypted() {
                let unlocked = key.decrypt(passphrase(args, path)?);
                key = unlocked.ok().context("the passphrase does not unlock this key")?;
            }
            let key = Key(key);
            let trial = key.only().check(b"", key.sign(b"")?.as_bytes(), 0);
            ensure!(trial.is_ok(), "the two halves of this key do not match");
            Ok(Some(key))
        };
        unlock().with_context(at(path))
    }

    /// A detached SSHSIG, as `ssh-keygen -Y sign` writes it.
    pub fn sign(&self, message: &[u8]) -> Result<String> {
        Ok(self.0.sign(NAMESPACE, HashAlg::Sha512, message)?.to_pem(LineEnding::LF)?)
    }

    pub fn fingerprint(&self) -> String {
        self.0.fingerprint(HashAlg::Sha256).to_string()
    }

    /// The list that allows this key and no other.
    pub fn only(&self) -> AllowedSigners {
        AllowedSigners::only(self.0.public_key().key_data().clone())
    }
}

fn passphrase(args: &KeyArgs, key: &Path) -> Result<Vec<u8>> {
    if let Some(path) = args.passphrase_path() {
        let text = files::read_setting(&path)?;
        let line = text.split(|&byte| byte == b'\n').next().unwrap_or_default();
        return Ok(line.strip_suffix(b"\r").unwrap_or(line).to_vec());
    }
    const NO_TERMINAL: &str = "the key has a passphrase, and there is no terminal to ask on: \
                               give --passphrase-file, or set MANDELCERT_PASSPHRASE_FILE";
    ensure!(stdin().is_terminal() || stderr().is_terminal(), NO_TERMINAL);
    let prompt = mandelcert_cli::plain(format_args!("Passphrase for {}: ", key.display()));
    Ok(rpassword::prompt_password(prompt).context(NO_TERMINAL)?.into_bytes())
}
