//! Whose keys have signed the files of a deposit.

use super::pack::Members;
use crate::engine::{Checker, MemoryFile};
use crate::error::{At, Error, Result};
use mandelcert_certificates::report::signature_path;
use ssh_key::{HashAlg, PublicKey, SshSig};
use std::collections::BTreeMap;
use std::path::Path;

pub struct Signer {
    /// Our name for it in commands and in the file of keys, so that those hold no one else's text.
    pub label: String,
    /// What the depositor's list of allowed signers calls it.
    pub name: Option<String>,
    key: PublicKey,
    pub signed_the_report: bool,
    pub signed_the_sums: bool,
    /// How many of the reports in the tar it has signed.
    pub reports: usize,
}

impl Signer {
    fn new(key: PublicKey, place: usize) -> Signer {
        let label = format!("signer-{}", place + 1);
        Signer {
            label,
            name: None,
            key,
            signed_the_report: false,
            signed_the_sums: false,
            reports: 0,
        }
    }

    /// As `ssh-keygen` prints it.
    pub fn fingerprint(&self) -> String {
        self.key.fingerprint(HashAlg::Sha256).to_string()
    }
}

/// The key in the signature of a report that has passed an audit.
fn key_of(report: &Path) -> Result<PublicKey> {
    let path = signature_path(report);
    let signature = SshSig::from_pem(std::fs::read_to_string(&path).at(&path)?.trim());
    let signature = signature.map_err(std::io::Error::other).at(&path)?;
    Ok(signature.public_key().clone().into())
}

/// The signer of the report comes first. `depositor` is a line of a file of allowed signers.
pub fn find(
    checker: &Checker,
    allowed: &MemoryFile,
    report: &Path,
    members: &Members,
    depositor: &str,
) -> Result<Vec<Signer>> {
    let mut by_key = BTreeMap::new();
    for member in members.values() {
        by_key.entry(&member.reliance.key).or_insert((&*member.source, 0)).1 += 1;
    }
    let mut signers = Vec::<Signer>::new();
    for (path, reports) in [(report, 0)].into_iter().chain(by_key.into_values()) {
        let signer = entry(&mut signers, key_of(path)?);
        signer.reports += reports;
        if signer.name.is_none() {
            let answer = checker.authenticate(&[path.to_owned()], allowed)?;
            let reliances = answer.report()?.sets.into_iter().flat_map(|set| set.relies_on);
            signer.name = { reliances }.find_map(|reliance| reliance.signer);
        }
    }
    signers[0].signed_the_report = true;
    let key = depositor.trim().splitn(3, ' ').last().and_then(|key| key.parse().ok());
    let key = key.ok_or(Error::Checker("the checker's line for the key is unreadable".into()))?;
    entry(&mut signers, key).signed_the_sums = true;
    Ok(signers)
}

fn entry(signers: &mut Vec<Signer>, key: PublicKey) -> &mut Signer {
    let known = signers.iter().position(|signer| signer.key.key_data() == key.key_data());
    let place = known.unwrap_or(signers.len());
    signers.extend(known.is_none().then(|| Signer::new(key, place)));
    &mut signers[place]
}

/// A file of allowed signers.
pub fn file(signers: &[Signer]) -> String {
    let line = |Signer { label, key, .. }: &Signer| {
        format!("{label} namespaces=\"mandelcert\" {}\n", key.to_string())
    };
    signers.iter().map(line).collect()
}
