//! What is printed.

use crate::common::judgement::Judgement;
use crate::common::{places, words};
use anyhow::{Context, Result};
use mandelcert_certificates::report::{
    ClaimsReport, Document, RectangleReport, SetReport, Sets, Verdict,
};
use mandelcert_cli::{note, plain_json, print};

/// Lines for people: on standard output, unless JSON goes there.
#[derive(Clone, Copy)]
pub struct Console {
    pub json: bool,
}

impl Console {
    pub fn say(self, line: impl std::fmt::Display) -> Result<()> {
        if self.json {
            note(line);
            return Ok(());
        }
        print(mandelcert_cli::plain(line)).context("standard output")
    }

    /// Prints a verdict, and gives its entry for the report.
    pub fn verdict(self, judgement: Judgement) -> Result<SetReport> {
        words::verdict(&judgement).into_iter().try_for_each(|line| self.say(line))?;
        Ok(judgement.entry)
    }

    pub fn rectangle(self, report: &RectangleReport) -> Result<()> {
        self.say(places::verdict(report))
    }

    pub fn claims(self, entry: &ClaimsReport) -> Result<()> {
        words::claims(entry).into_iter().try_for_each(|line| self.say(line))
    }

    /// Ends the output, after the verdict of each set. The last line is on the sets that were
    /// `asked` for, or else on the report's own claim.
    pub fn close(self, document: &Document, asked: Option<&Sets>) -> Result<Verdict> {
        let report = &document.report;
        match asked.or(document.claim.as_ref()) {
            Some(claim) => self.say(words::whole(claim, report))?,
            None if report.sets.len() > 1 => self.say(words::totals(&report.sets))?,
            None => {}
        }
        if self.json {
            let mut bytes = Vec::new();
            document.write_json(&mut bytes)?;
            print(plain_json(str::from_utf8(&bytes)?.trim_end())).context("standard output")?;
        }
        Ok(report.verdict)
    }
}
