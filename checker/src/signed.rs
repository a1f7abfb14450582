//! The one way by which a report comes to be believed.

use crate::failure::{self, Judged};
use crate::output::signature_path;
use crate::signers::{AllowedSigners, Signer};
use crate::{evidence, files};
use anyhow::Result;
use mandelcert_certificates::report::{Hex, Reliance, Report, Step, Verdict};
use std::path::Path;
use std::time::UNIX_EPOCH;

/// Room for over 100,000 shards.
const LONGEST_REPORT: u64 = 1 << 28;
const LONGEST_SIGNATURE: u64 = 1 << 16;

/// A report that passes, that an allowed key has signed, and whose figures add up.
pub struct Signed {
    pub report: Report,
    pub signer: Signer,
    pub sha256: Hex<32>,
    pub signature_sha256: Hex<32>,
}

/// The report at `path`, unchecked but for its format, and its bytes.
pub fn read(path: &Path) -> Result<(Result<Report, String>, Vec<u8>)> {
    Ok(match files::read(path, LONGEST_REPORT)? {
        Some(bytes) => (Report::parse(&bytes), bytes),
        None => (Err("it is too large to be a report".into()), Vec::new()),
    })
}

impl Signed {
    /// Reads the report once, so that the bytes whose signature is checked are the bytes parsed.
    pub fn load(path: &Path, allowed: &AllowedSigners) -> Result<Judged<Signed>> {
        let ((report, bytes), beside) = (read(path)?, signature_path(path));
        let signature = match files::is_there(&beside)? {
            true => {
                files::read(&beside, LONGEST_SIGNATURE)?.ok_or("its signature is too large".into())
            }
            false => Err(format!("it is unsigned: there is no {}", files::name(&beside))),
        };
        let now = i64::try_from(UNIX_EPOCH.elapsed()?.as_secs())?;
        let believe = || {
            let report = report?;
            if report.verdict == Verdict::Rejected {
                return Err("its verdict is \"rejected\"".to_owned());
            }
            let signature = signature?;
            let signer = allowed.check(&bytes, &signature, now)?;
            report.sets.iter().try_for_each(evidence::recheck)?;
            let (sha256, signature_sha256) = (files::sha256(&bytes), files::sha256(&signature));
            Ok(Signed { report, signer, sha256, signature_sha256 })
        };
        Ok(believe().map_err(|cause| failure::of_file(Step::Report, path, cause)))
    }

    /// How a report in the folder `base` names this one, which is at `path`.
    pub fn reliance(&self, path: &Path, base: &Path) -> Result<Reliance> {
        Ok(Reliance {
            path: files::relative(path, base)?.to_string_lossy().into_owned(),
            sha256: self.sha256,
            signer: self.signer.principals.clone(),
            key: self.signer.key.clone(),
        })
    }
}
