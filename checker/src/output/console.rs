//! What is printed.

use crate::common::judgement::{Ground, Judgement};
use crate::common::{places, words};
use anyhow::{Context, Result};
use mandelcert_certificates::report::{
    ClaimsReport, Document, RectangleReport, SetReport, Sets, Verdict,
};
use mandelcert_cli::{BriefArgs, note, plain_json, print};
use std::cell::Cell;

/// Lines for people: on standard output, unless JSON goes there.
pub struct Console {
    json: bool,
    /// With more sets than this, the output is brief.
    most_in_full: usize,
    sets: Cell<usize>,
    /// A verdict that was left out rests on signed reports.
    has_left_out_attested: Cell<bool>,
}

impl Console {
    pub fn new(json: bool, brief: BriefArgs) -> Console {
        let (sets, has_left_out_attested) = (Cell::new(1), Cell::new(false));
        Console { json, most_in_full: brief.most_in_full(), sets, has_left_out_attested }
    }

    /// Tells how many verdicts on sets are to come.
    pub fn expect(&self, sets: usize) {
        self.sets.set(sets.max(1));
    }

    fn is_brief(&self) -> bool {
        self.sets.get() > self.most_in_full
    }

    pub fn say(&self, line: impl std::fmt::Display) -> Result<()> {
        if self.json {
            note(line);
            return Ok(());
        }
        print(mandelcert_cli::plain(line)).context("standard output")
    }

    /// Prints a verdict, and gives its entry for the report. If the output is brief, one of several
    /// that passes is left to the last line.
    pub fn verdict(&self, judgement: Judgement) -> Result<SetReport> {
        if self.is_brief() && self.sets.get() > 1 && judgement.ground.verdict() != Verdict::Rejected
        {
            let is_attested = matches!(judgement.ground, Ground::Attested(_));
            self.has_left_out_attested.update(|earlier| earlier || is_attested);
        } else {
            let lines = words::verdict(&judgement, !self.is_brief());
            lines.into_iter().try_for_each(|line| self.say(line))?;
        }
        Ok(judgement.entry)
    }

    pub fn rectangle(&self, report: &RectangleReport) -> Result<()> {
        self.say(places::verdict(report))
    }

    pub fn claims(&self, entry: &ClaimsReport) -> Result<()> {
        words::claims(entry).into_iter().try_for_each(|line| self.say(line))
    }

    /// Ends the output, after the verdict of each set. The last line is on the sets that were
    /// `asked` for, or else on the report's own claim.
    pub fn close(&self, document: &Document, asked: Option<&Sets>) -> Result<Verdict> {
        let report = &document.report;
        if self.has_left_out_attested.get() {
            self.say(words::ATTESTED)?;
        }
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
