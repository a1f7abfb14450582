//! What the file given to `--sign` holds.

use super::wire;
use anyhow::{Context, Result, anyhow, bail};
use rsa::pkcs1::DecodeRsaPrivateKey;
use rsa::pkcs8::DecodePrivateKey;
use ssh_key::private::{EcdsaKeypair, RsaKeypair};
use ssh_key::public::KeyData;
use ssh_key::{Error, PrivateKey};

pub enum KeyFile {
    /// In OpenSSH's own format it may be locked, and its public half is known even so.
    Private(Box<PrivateKey>),
    Public(KeyData),
    /// A PEM key with a passphrase, which hides both halves.
    LockedPem,
}

impl KeyFile {
    /// No error quotes the text, which may be a secret.
    pub fn parse(bytes: &[u8]) -> Result<KeyFile> {
        let text = String::from_utf8_lossy(bytes);
        let label = text.trim_start().strip_prefix("-----BEGIN ").and_then(|t| t.split('-').next());
        let body = |label| {
            wire::unarmour(bytes, label).map_err(|cause| anyhow!("the key is damaged: {cause}"))
        };
        let key = match label {
            Some(label @ "OPENSSH PRIVATE KEY") => {
                PrivateKey::from_bytes(&body(label)?).map_err(explain)?
            }
            Some(_) if text.contains("ENCRYPTED PRIVATE") || text.contains("4,ENCRYPTED") => {
                return Ok(KeyFile::LockedPem);
            }
            Some(label @ ("RSA PRIVATE KEY" | "EC PRIVATE KEY" | "PRIVATE KEY")) => {
                from_der(&body(label)?).context(
                    "this PEM key is damaged, or is neither RSA of 1024 to 8192 bits \
                     nor ECDSA on a NIST curve",
                )?
            }
            Some("DSA PRIVATE KEY") => {
                bail!("the key is DSA, and only Ed25519, ECDSA and RSA are supported")
            }
            _ => return public(&text).map(KeyFile::Public),
        };
        Ok(KeyFile::Private(key.into()))
    }
}

/// Why the library could not read a key in OpenSSH's format.
pub fn explain(error: Error) -> anyhow::Error {
    match error {
        Error::PublicKey => anyhow!("the two halves of this key do not match"),
        Error::AlgorithmUnknown | Error::AlgorithmUnsupported { .. } => {
            anyhow!("the key's type or cipher is not supported")
        }
        other => anyhow!("the key is damaged: {other}"),
    }
}

fn public(text: &str) -> Result<KeyData> {
    match text.split_whitespace().take(2).collect::<Vec<_>>()[..] {
        [] => bail!("it is empty"),
        [kind, key] if key.starts_with("AAAA") => {
            wire::public_key(kind, key).map_err(|cause| anyhow!(cause))
        }
        [first, ..] if first.starts_with("PuTTY-User-Key-File") => {
            bail!("it is a key of PuTTY: convert it with puttygen -O private-openssh-new")
        }
        ["----", "BEGIN"] => {
            bail!("it is in the format of RFC 4716: convert it with ssh-keygen -i")
        }
        _ => bail!(
            "it is neither a private key nor an OpenSSH public key \
             (make a key with ssh-keygen -t ed25519)"
        ),
    }
}

/// PKCS #1, SEC 1 or PKCS #8: what `ssh-keygen` wrote before OpenSSH 7.8, and writes with `-m`.
fn from_der(der: &[u8]) -> Option<PrivateKey> {
    macro_rules! try_curve {
        ($curve:ident, $variant:ident) => {
            if let Ok(secret) = $curve::SecretKey::from_der(der) {
                let (public, private) = (secret.public_key().into(), secret.into());
                return Some(EcdsaKeypair::$variant { public, private }.into());
            }
        };
    }
    try_curve!(p256, NistP256);
    try_curve!(p384, NistP384);
    try_curve!(p521, NistP521);
    let key =
        rsa::PrivateKey::from_pkcs1_der(der).or_else(|_| rsa::PrivateKey::from_pkcs8_der(der));
    Some(RsaKeypair::try_from(key.ok()?).ok()?.into())
}
