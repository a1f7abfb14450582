//! `--sets`: the claim that each of some sets is there, and complete.

use crate::common::judgement::Judgement;
use crate::common::{failure, words};
use crate::proving::evidence;
use mandelcert_certificates::report::{SetName, SetReport, Sets, Step, Verdict};
use mandelcert_cli::note;
use mandelcert_kernel::Set;

/// Whether a claim leaves `set` out. What belongs to no known set is never left out.
pub fn omits(claim: Option<&Sets>, set: Option<Set>) -> bool {
    claim.zip(set).is_some_and(|(claim, set)| !claim.contains(set))
}

pub fn say_omitted(sets: &Sets) {
    if !sets.is_empty() {
        note(format_args!("passed over {sets}: not in --sets"));
    }
}

/// A rejection for each set of the claim that the entries neither prove complete nor reject.
pub fn unmet(claim: Option<&Sets>, entries: &[SetReport]) -> Vec<Judgement> {
    let reject = |set| {
        let mut own = entries.iter().filter(|entry| entry.set == Some(SetName(set))).peekable();
        let cause = if own.peek().is_some() { words::ONLY_PART } else { words::ABSENT };
        own.all(|entry| entry.verdict == Verdict::Partial)
            .then(|| evidence::rejection(Some(set), vec![*failure::general(Step::Complete, cause)]))
    };
    claim.iter().flat_map(|claim| claim.iter()).filter_map(reject).collect()
}
