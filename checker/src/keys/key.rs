//! The key that signs reports.

use super::agent::Agent;
use super::key_file::{KeyFile, explain};
use super::signers::AllowedSigners;
use super::{NAMESPACE, signature};
use crate::args::KeyArgs;
use crate::common::files::{self, at};
use anyhow::{Context, Result, anyhow, bail, ensure};
use rsa::signature::Signer;
use ssh_key::public::KeyData;
use ssh_key::{Error, HashAlg, LineEnding, PrivateKey, PublicKey, SshSig};
use std::io::{IsTerminal, stderr, stdin};
use std::path::Path;

/// A key that is ready to sign.
pub struct Key {
    public: KeyData,
    holder: Holder,
}

/// Who has the private half.
enum Holder {
    Ourselves(Box<PrivateKey>),
    Agent(Agent),
}

impl Key {
    /// The key that `--sign` names, if any. It has made one good signature already.
    pub fn load(args: &KeyArgs) -> Result<Option<Key>> {
        let Some(path) = &args.sign else { return Ok(None) };
        let bytes = files::read_setting(path)?;
        let key = KeyFile::parse(&bytes).and_then(|file| Key::unlock(file, args, path));
        key.and_then(|key| key.sign(b"").map(|_| Some(key))).with_context(at(path))
    }

    /// The agent is asked only for a key that the file and the flags do not give.
    fn unlock(file: KeyFile, args: &KeyArgs, path: &Path) -> Result<Key> {
        let (public, private) = match file {
            KeyFile::Private(key) => (key.public_key().key_data().clone(), Some(key)),
            KeyFile::Public(key) => (key, None),
            KeyFile::LockedPem => bail!(
                "a PEM key with a passphrase is not read: convert it with ssh-keygen -p -f KEY, \
                 or ssh-add it and give its .pub file"
            ),
        };
        signature::usable(&public).map_err(|cause| anyhow!("the key {cause}"))?;
        let agent = || Agent::holding(&public).map(Holder::Agent);
        let holder = match private {
            None => {
                agent().context("it is a public key, so give the private key or use ssh-add")?
            }
            Some(_) if public.is_sk_ed25519() || public.is_sk_ecdsa_p256() => {
                agent().context("a security key signs only through ssh-agent")?
            }
            Some(key) if !key.is_encrypted() => Holder::Ourselves(key),
            Some(key) => match args.passphrase_path() {
                Some(file) => decrypt(&key, &first_line(&file)?)?,
                None => agent().or_else(|why_not| decrypt(&key, &ask(path, &why_not)?))?,
            },
        };
        Ok(Key { public, holder })
    }

    /// A detached SSHSIG, as `ssh-keygen -Y sign` writes it, and checked.
    pub fn sign(&self, message: &[u8]) -> Result<String> {
        let data = SshSig::signed_data(NAMESPACE, HashAlg::Sha512, message)?;
        let (signature, fault) = match &self.holder {
            Holder::Ourselves(key) => (key.try_sign(&data).ok(), "the key is damaged"),
            Holder::Agent(agent) => (Some(agent.sign(&data)?), "ssh-agent gave a bad signature"),
        };
        let signature = signature.context(fault)?;
        let text = SshSig::new(self.public.clone(), NAMESPACE, HashAlg::Sha512, signature)?
            .to_pem(LineEnding::LF)?;
        signature::signer(message, text.as_bytes()).map_err(|cause| anyhow!("{fault}: {cause}"))?;
        Ok(text)
    }

    pub fn fingerprint(&self) -> String {
        self.public.fingerprint(HashAlg::Sha256).to_string()
    }

    /// The list that allows this key and no other.
    pub fn only(&self) -> AllowedSigners {
        AllowedSigners::only(self.public.clone())
    }

    /// The line of an `allowed_signers` file that lets this key sign reports as `name`.
    pub fn line(&self, name: &str) -> Result<String> {
        let is_plain = |c: char| !c.is_whitespace() && !c.is_control() && !"\"#!*?,".contains(c);
        ensure!(
            !name.is_empty() && name.chars().all(is_plain),
            "--name: give one word, without any of \" # ! * ? and ,"
        );
        let key = PublicKey::from(self.public.clone()).to_openssh()?;
        Ok(format!("{name} namespaces=\"{NAMESPACE}\" {key}"))
    }
}

fn decrypt(key: &PrivateKey, passphrase: &[u8]) -> Result<Holder> {
    match key.decrypt(passphrase) {
        Ok(key) => Ok(Holder::Ourselves(key.into())),
        Err(Error::Crypto) => bail!("the passphrase does not unlock this key"),
        Err(other) => Err(explain(other)),
    }
}

fn first_line(path: &Path) -> Result<Vec<u8>> {
    let text = files::read_setting(path).context("its passphrase cannot be read")?;
    let line = text.split(|&byte| byte == b'\n').next().unwrap_or_default();
    Ok(line.strip_suffix(b"\r").unwrap_or(line).to_vec())
}

fn ask(key: &Path, no_agent: &anyhow::Error) -> Result<Vec<u8>> {
    let no_terminal = || {
        format!(
            "the key has a passphrase, and there is no terminal to ask on: give --passphrase-file, \
             set MANDELCERT_PASSPHRASE_FILE, or use ssh-add ({no_agent:#})"
        )
    };
    ensure!(stdin().is_terminal() || stderr().is_terminal(), no_terminal());
    let prompt = mandelcert_cli::plain(format_args!("Passphrase for {}: ", key.display()));
    Ok(rpassword::prompt_password(prompt).with_context(no_terminal)?.into_bytes())
}
