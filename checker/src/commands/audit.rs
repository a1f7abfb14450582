//! `checker audit`: from a signed report, through those that it relies on, down to the files.

use crate::args::Audit;
use crate::believing::chain::{Chain, Sources};
use crate::believing::data;
use crate::believing::signed::Signed;
use crate::common::files::{self, Sums};
use crate::common::judgement::{Ground, Judgement};
use crate::common::{places, words};
use crate::keys::signers::AllowedSigners;
use crate::output::{self, Console};
use crate::proving::{claim, evidence};
use anyhow::Result;
use mandelcert_certificates::report::{Arithmetic, Command, Document, SetName, Sets, Verdict};
use mandelcert_cli::counted;
use std::path::Path;

/// What an auditor asks.
pub struct Question<'a> {
    pub report: &'a Path,
    /// Sets that the report must prove complete, whatever it claims itself.
    pub sets: Option<&'a Sets>,
    pub data: Option<&'a Path>,
    pub reports: Option<&'a Path>,
}

/// What an audit that passes has checked.
pub struct Audited {
    /// With claims in this checker's words, and signers by the auditor's names for them.
    pub document: Document,
    /// The reports and their signatures.
    pub reports: Sums,
    pub data: Sums,
}

pub fn run(args: &Audit) -> Result<Verdict> {
    let allowed = AllowedSigners::load(&args.allowed_signers)?;
    let (sets, console) = (args.sets.get(), &Console::new(args.json, args.brief));
    let (data, reports) = (args.data.as_deref(), args.reports.as_deref());
    let audited =
        audit(&Question { report: &args.report, sets, data, reports }, &allowed, console)?;
    audited.map_or(Ok(Verdict::Rejected), |audited| console.close(&audited.document, sets))
}

/// Audits a report, and says what it found. `None` is a rejection, after which the console is
/// closed.
pub fn audit(
    asked: &Question,
    allowed: &AllowedSigners,
    console: &Console,
) -> Result<Option<Audited>> {
    let reject = |rejections: Vec<Judgement>, claim: Option<&Sets>| {
        let entries =
            rejections.into_iter().map(|each| console.verdict(each)).collect::<Result<_>>()?;
        let report = output::report(Command::Audit, Arithmetic::Fixed, entries);
        console.close(&Document::new(None, report), asked.sets.or(claim)).map(|_| None)
    };
    let path = &files::report_of(asked.report);
    let sources = Sources::new(allowed, &[asked.reports, asked.data])?;
    let mut signed = match Signed::load(path, allowed)? {
        Ok(signed) => signed,
        Err(refusal) => return reject(vec![evidence::rejection(None, vec![*refusal])], None),
    };
    let unmet = claim::unmet(asked.sets, &signed.report.sets);
    if !unmet.is_empty() {
        return reject(unmet, None);
    }
    let mut chain = Chain::default();
    chain.follow(&sources, path, &signed)?;
    let Chain { sums: reports, names, mut failures, .. } = chain;
    let matched = asked.data.map(|folder| data::check(&signed, folder, &mut failures));
    let matched = matched.transpose()?;
    if !failures.is_empty() {
        return reject(vec![evidence::rejection(None, failures)], signed.claim.as_ref());
    }

    console.expect(signed.report.sets.len());
    let entries = std::mem::take(&mut signed.report.sets).into_iter().zip(signed.extents);
    for (place, (mut entry, extent)) in entries.enumerate() {
        // A signer may write anything in these two fields, so neither is repeated.
        let proved = entry.set.map(|SetName(set)| set).zip(entry.proved);
        entry.claim = words::claim(entry.verdict, proved, &entry.failures);
        for reliance in &mut entry.relies_on {
            reliance.signer = names.get(&reliance.key).cloned();
        }
        let entry = console.verdict(Judgement { ground: Ground::Attested(extent), entry })?;
        for rectangle in signed.rectangles.iter_mut().filter(|it| it.entry.0 == place) {
            rectangle.claim = places::claim(rectangle, &entry);
            console.rectangle(rectangle)?;
        }
        signed.report.sets.push(entry);
    }
    for entry in &mut signed.claims {
        entry.claim = words::claim_on_file(entry);
        if let Some(reliance) = &mut entry.relies_on {
            reliance.signer = names.get(&reliance.key).cloned();
        }
        console.claims(entry)?;
        if entry.relies_on.is_none() {
            console.say(format_args!("  {}", words::ATTESTED))?;
        }
    }
    let name = signed.signer.principals.unwrap_or_default();
    console.say(format_args!("good signature by {name}, key {}", signed.signer.key))?;
    if let Some(claim) = &signed.claim {
        console
            .say(format_args!("the signed claim is {claim}: {}", mandelcert_cli::extent(claim)))?;
    }
    if let relied_on @ 1.. = reports.len() / 2 - 1 {
        console.say(format_args!("checked {} that it relies on", counted(relied_on, "report")))?;
    }
    console.say(match &matched {
        Some(sums) => format!("checked the SHA-256 of {}", counted(sums.len(), "file")),
        None => "the data files were not checked: give --data for that".to_owned(),
    })?;
    let mut document = Document::new(signed.claim, signed.report);
    (document.claims, document.rectangles) = (signed.claims, signed.rectangles);
    Ok(Some(Audited { document, reports, data: matched.unwrap_or_default() }))
}
