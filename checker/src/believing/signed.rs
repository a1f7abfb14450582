//! The one way by which a report comes to be believed.

use crate::common::failure::{self, Judged};
use crate::common::files::{self, signature_path};
use crate::common::judgement::Extent;
use crate::keys::signers::{AllowedSigners, Signer};
use crate::proving::evidence;
use anyhow::Result;
pub use mandelcert_certificates::report::LONGEST_REPORT;
use mandelcert_certificates::report::{
    ClaimsReport, Document, Head, Hex, RectangleReport, Reliance, Report, Sets, Step, Verdict,
};
use mandelcert_kernel::Attested;
use std::path::Path;
use std::sync::Mutex;
use std::time::UNIX_EPOCH;

pub const LONGEST_SIGNATURE: u64 = 1 << 16;

/// Held while a long report is read, so that memory does not grow with the number of threads.
static LONG_REPORT: Mutex<()> = Mutex::new(());

/// A report that passes, that an allowed key has signed, and whose figures add up.
pub struct Signed {
    pub report: Report,
    /// The kernel's verdict on each of its entries, if their figures are true.
    pub extents: Vec<Extent<Attested>>,
    /// Each of these sets has a complete entry.
    pub claim: Option<Sets>,
    /// The `.claims` files that it proves, if it has no set.
    pub claims: Vec<ClaimsReport>,
    /// Where its signer found that no root is missing.
    pub rectangles: Vec<RectangleReport>,
    pub signer: Signer,
    pub sha256: Hex<32>,
    pub signature_sha256: Hex<32>,
}

impl Signed {
    /// Reads the report once, so that the bytes whose signature is checked are the bytes parsed.
    /// The signature comes first, as a parsed report can take many times the memory of its text.
    pub fn load(path: &Path, allowed: &AllowedSigners) -> Result<Judged<Signed>> {
        let is_long = path.metadata().is_ok_and(|file| file.len() > 1 << 20);
        let _turn = is_long.then(|| LONG_REPORT.lock());
        let (bytes, beside) = (files::read(path, LONGEST_REPORT)?, signature_path(path));
        let signature = match files::is_there(&beside)? {
            true => {
                files::read(&beside, LONGEST_SIGNATURE)?.ok_or("its signature is too large".into())
            }
            false => Err(format!("it is unsigned: there is no {}", files::full_name(&beside))),
        };
        let now = i64::try_from(UNIX_EPOCH.elapsed()?.as_secs())?;
        let believe = || {
            const REJECTED: &str = "its verdict is \"rejected\"";
            let bytes = bytes.ok_or("it is too large to be a report")?;
            // A rejection is never signed, and its verdict is the better reason to give.
            if Head::of(&bytes).verdict == Some(Verdict::Rejected) {
                return Err(REJECTED.to_owned());
            }
            let signature = signature?;
            let signer = allowed.check(&bytes, &signature, now)?;
            let Document { claim, claims, rectangles, report, .. } = Document::parse(&bytes)?;
            if report.verdict == Verdict::Rejected {
                return Err(REJECTED.to_owned());
            }
            let extents = report.sets.iter().map(evidence::recheck).collect::<Result<_, _>>()?;
            let (sha256, signature_sha256) = (files::sha256(&bytes), files::sha256(&signature));
            Ok(Signed {
                report,
                extents,
                claim,
                claims,
                rectangles,
                signer,
                sha256,
                signature_sha256,
            })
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
