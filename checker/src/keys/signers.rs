//! Whose signatures count: the `allowed_signers` file of `ssh-keygen`.
//!
//! Each restriction on a line is honoured, or else the line allows nothing (`specs/report.md`).

use super::restrictions::Restrictions;
use super::{signature, wire};
use crate::common::files::{self, at};
use anyhow::{Context, anyhow};
use mandelcert_cli::note;
use ssh_key::HashAlg;
use ssh_key::public::KeyData;
use std::path::Path;

const BLANKS: [char; 2] = [' ', '\t'];

/// The keys whose word is taken.
#[derive(Debug, Default)]
pub struct AllowedSigners {
    entries: Vec<Entry>,
    /// The number and the fault of each line that is set aside.
    faults: Vec<String>,
}

#[derive(Debug)]
struct Entry {
    key: KeyData,
    principals: Option<String>,
    restrictions: Restrictions,
}

/// Who made a good signature.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signer {
    /// The first field of the line that allows the key.
    pub principals: Option<String>,
    /// The key's fingerprint.
    pub key: String,
}

impl AllowedSigners {
    pub(crate) fn only(key: KeyData) -> AllowedSigners {
        let entry = Entry { key, principals: None, restrictions: Restrictions::default() };
        AllowedSigners { entries: vec![entry], faults: Vec::new() }
    }

    pub(crate) fn load(path: &Path) -> anyhow::Result<AllowedSigners> {
        let parsed = AllowedSigners::parse(&files::read_setting(path)?);
        let allowed = parsed.map_err(|cause| anyhow!(cause)).with_context(at(path))?;
        for fault in &allowed.faults {
            note(format_args!("{}: {fault}; the line is set aside", path.display()));
        }
        Ok(allowed)
    }

    /// Reads the text of an `allowed_signers` file. As in `ssh-keygen`, a malformed line allows
    /// nothing and leaves the others in force. With no others, its number and fault are the error.
    pub fn parse(bytes: &[u8]) -> Result<AllowedSigners, String> {
        let mut all = AllowedSigners::default();
        for (index, line) in String::from_utf8_lossy(bytes).lines().map(str::trim).enumerate() {
            if !line.is_empty() && !line.starts_with('#') {
                match entry(line) {
                    Ok(entry) => all.entries.push(entry),
                    Err(cause) => all.faults.push(format!("line {}: {cause}", index + 1)),
                }
            }
        }
        match all.faults.first() {
            Some(fault) if all.entries.is_empty() => Err(fault.clone()),
            _ => Ok(all),
        }
    }

    /// Checks the text of a `.sig` file against `message`, at the Unix time `now`.
    pub fn check(&self, message: &[u8], text: &[u8], now: i64) -> Result<Signer, String> {
        let key = signature::signer(message, text)?;
        let fingerprint = key.fingerprint(HashAlg::Sha256).to_string();
        let mut refusal = "is not among the allowed signers";
        for entry in self.entries.iter().filter(|entry| entry.key == key) {
            refusal = match entry.restrictions.allow(now) {
                Err(reason) => reason,
                Ok(()) => {
                    return Ok(Signer { principals: entry.principals.clone(), key: fingerprint });
                }
            };
        }
        Err(format!("it is signed with key {fingerprint}, which {refusal}"))
    }
}

/// `PRINCIPALS [OPTIONS] TYPE KEY [COMMENT]`.
fn entry(line: &str) -> Result<Entry, String> {
    const SHAPE: &str = "expected a name, perhaps options, and a public key, \
                         as in: me@example.org ssh-ed25519 AAAA...";
    let (principals, rest) = principals(line).filter(|(list, _)| !list.is_empty()).ok_or(SHAPE)?;
    let rest = rest.trim_start_matches(BLANKS);
    let starts_with_type =
        ["ssh-", "ecdsa-", "sk-", "rsa-"].iter().any(|start| rest.starts_with(start));
    let (mut restrictions, rest) = match starts_with_type {
        true => (Restrictions::default(), rest),
        // All keys start so in base64: this is a bare `.pub` file.
        false if rest.starts_with("AAAA") || rest.is_empty() => return Err(SHAPE.into()),
        false => Restrictions::parse(rest)?,
    };
    restrictions.add_principals(&principals);
    let mut words = rest.split(BLANKS).filter(|word| !word.is_empty());
    let (kind, key) = words.next().zip(words.next()).ok_or(SHAPE)?;
    Ok(Entry { key: wire::public_key(kind, key)?, principals: Some(principals), restrictions })
}

/// The first field, which ends at a blank or with a pair of double quotes, and what follows it.
fn principals(line: &str) -> Option<(String, &str)> {
    let (bare, rest) = line.split_at(line.find([' ', '\t', '"'])?);
    let (quoted, rest) = rest.strip_prefix('"').map_or(Some(("", rest)), |r| r.split_once('"'))?;
    Some(([bare, quoted].concat(), rest))
}
