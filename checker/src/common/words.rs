//! Verdicts in words. Nothing here decides anything.

use crate::common::judgement::{Ground, Judgement};
use crate::common::places;
use mandelcert_certificates::names;
use mandelcert_certificates::report::{
    ClaimsFigures, ClaimsReport, Failure, Figures, FileReport, Reliance, Report, SetName,
    SetReport, Sets, Step, Verdict,
};
use mandelcert_cli::{SetArgs, counted, extent, grouped};
use mandelcert_kernel::{GRID_BITS, Point, Set};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

/// Names or failures listed before the rest are only counted.
pub const LISTED: usize = 10;

pub const NO_SET: &str =
    "neither its name nor its first points tell which set it holds; give --hyp or --mis";

pub const ABSENT: &str = "the set is absent";
pub const ATTESTED: &str = "attested: this takes the word of signed reports for the proofs";
pub const ONLY_PART: &str = "the report does not claim that these roots are all";

/// Grid steps as a decimal number, cut off after 36 places.
fn decimal(steps: u128) -> String {
    // Two bits fewer leave room to multiply by ten.
    const BITS: u32 = GRID_BITS - 2;
    let (mut text, mut rest) = (format!("{}.", steps >> GRID_BITS), steps >> 2);
    for _ in 0..36 {
        rest = rest % (1 << BITS) * 10;
        text += &(rest >> BITS).to_string();
    }
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

pub fn point(z: Point) -> String {
    let sign = if z.signed_re() < 0 { "-" } else { "" };
    format!("{sign}{} + {}i", decimal(z.signed_re().unsigned_abs()), decimal(z.im))
}

fn length(steps: u128) -> String {
    match steps.is_power_of_two() {
        true => format!("2^{}", i64::from(steps.ilog2()) - i64::from(GRID_BITS)),
        false => format!("about {:.1e}", steps as f64 / (1u128 << GRID_BITS) as f64),
    }
}

pub fn seems_to_hold(set: Set) -> String {
    format!("; the file seems to hold {set} ({})", SetArgs::words(set).join(" "))
}

/// The shards that the certificates or the names suggest are absent, as the end of a sentence.
pub fn missing_shards(set: Set, files: &[FileReport]) -> String {
    let numbering = |file: &FileReport| match file.cert.as_ref() {
        Some(cert) => cert.shard.map(|[index, of]| (index.0, of.0)),
        None => {
            let index = file.name.strip_suffix(".nset")?.rsplit_once('_')?.1.parse::<u64>().ok()?;
            Some((index, names::default_shards(set).max(index.checked_add(1)?)))
        }
    };
    let (present, totals): (BTreeSet<_>, Vec<_>) = files.iter().filter_map(numbering).unzip();
    let of = totals.into_iter().max().unwrap_or(0);
    let absent = (0..of).filter(|index| !present.contains(index)).take(LISTED);
    let listed: Vec<_> = absent.map(|index| names::shard(set, index, of)).collect();
    match of.saturating_sub((present.len() + listed.len()) as u64) {
        _ if listed.is_empty() => String::new(),
        0 => format!("; missing, it seems: {}", listed.join(", ")),
        more => format!("; missing, it seems: {} and {} more", listed.join(", "), grouped(more)),
    }
}

/// The sentence that a report gives as its claim.
pub fn claim(verdict: Verdict, proved: Option<(Set, Figures)>, failures: &[Failure]) -> String {
    let Some((set, figures)) = proved.filter(|_| verdict != Verdict::Rejected) else {
        return match failures.first().map(|failure| failure.step) {
            Some(Step::Format) => "a file is damaged",
            Some(Step::Certificate) => "a certificate is refused",
            Some(Step::Report) => "a report is refused",
            Some(Step::Data) => "the files are not those of the report",
            _ => "the claim is not proved",
        }
        .to_owned();
    };
    let kind = match (set.preperiod(), set.period()) {
        (0, n) => format!("hyperbolic centres of exact period {n}"),
        (l, n) => format!("Misiurewicz points of exact preperiod {l} and period {n}"),
    };
    let (found, expected) = (grouped(figures.roots.0), grouped(set.count()));
    let proved = format!("{found} of {expected} roots are proved, as distinct {kind}");
    match verdict {
        Verdict::Complete => format!("{proved}; none is missing"),
        _ if found == expected => format!("{proved}; completeness was not claimed (--complete)"),
        _ => format!("{proved}; this is not the whole set"),
    }
}

/// The sentence that a report gives as its claim on a `.claims` file.
pub fn claim_on_file(entry: &ClaimsReport) -> String {
    let Some(figures) = &entry.proved else {
        return "not all of its claims are proved".to_owned();
    };
    if let Some(window) = &entry.window {
        return places::window(window, figures);
    }
    let ClaimsFigures { count, orders: [least, greatest], location, .. } = *figures;
    let orders = match least == greatest {
        true => format!("order {}", grouped(least)),
        false => format!("orders {} to {}", grouped(least), grouped(greatest)),
    };
    format!(
        "{0} of {0} claims are proved: each a root of exactly its type ({orders}) within 2^{1} of \
         its point; completeness is not claimed, nor that the roots differ",
        grouped(count.0),
        -i64::from(location)
    )
}

/// The verdict line of a `.claims` file, and under it its failure or whose word was taken.
pub fn claims(entry: &ClaimsReport) -> Vec<String> {
    let word = match (entry.verdict, &entry.window) {
        (Verdict::Rejected, _) => "REJECTED",
        (_, Some(_)) => "WINDOW",
        (_, None) => "PARTIAL",
    };
    let failures = entry.failures.iter().map(|found| format!("  {}", failure(found)));
    let attested = entry.relies_on.iter().map(|Reliance { signer, key, .. }| {
        let signer = signer.as_ref().map(|name| format!("{name}, ")).unwrap_or_default();
        format!("  attested: this takes the word of a report signed by {signer}key {key}")
    });
    let head = format!("{word} {}: {}", entry.name, entry.claim);
    std::iter::once(head).chain(attested).chain(failures).collect()
}

fn failure(failure: &Failure) -> String {
    let what = match failure.step {
        Step::Format => "damaged file",
        Step::Certificate => "certificate refused",
        Step::Set => "unknown set",
        Step::Location => "not proved, step 1 (location)",
        Step::Basin => "not proved, step 2 (basin)",
        Step::ExactType => "not proved, step 3 (exact type)",
        Step::Distinct => "not proved, step 5 (distinct)",
        Step::Complete => "not proved, step 6 (complete)",
        Step::Report => "report refused",
        Step::Data => "data differs",
    };
    let file = failure.file.as_ref().map(|file| format!("{file}: "));
    let place = failure.index.zip(failure.point);
    let place = place.map(|(index, z)| format!("point {} at {}: ", index.0, point(z.into())));
    format!("{}{}{what}: {}", file.unwrap_or_default(), place.unwrap_or_default(), failure.message)
}

fn details(entry: &SetReport, figures: Figures) -> Vec<String> {
    let certified = entry.files.iter().filter(|file| file.cert.is_some()).count();
    let mut lines = vec![format!(
        "{} real, {} conjugate pairs; {}, {}",
        grouped(figures.real.0),
        grouped(figures.non_real.0),
        counted(entry.files.len(), "file"),
        counted(certified, "certificate"),
    )];
    if figures.first.is_some() {
        let [location, basin, separation] =
            [figures.weakest.location, figures.weakest.basin, figures.separation]
                .map(|n| length(n.0));
        lines.push(format!(
            "weakest radii: location {location}, basin {basin}; separation {separation}"
        ));
    }
    if let Some(median) = entry.median.filter(|_| certified > 0) {
        lines.push(format!(
            "median radii: location 2^-{}, basin 2^-{}",
            median.location, median.basin
        ));
    }
    let signers: BTreeSet<_> = entry.relies_on.iter().map(|r| (&r.signer, &r.key)).collect();
    for (signer, key) in signers {
        let count = entry.relies_on.iter().filter(|r| (&r.signer, &r.key) == (signer, key)).count();
        let signer = signer.as_ref().map(|name| format!("{name}, ")).unwrap_or_default();
        lines.push(format!("relies on {} signed by {signer}key {key}", counted(count, "report")));
    }
    lines
}

/// The verdict line of a set, and indented lines under it: its figures if they are wanted, whether
/// it is attested, and its failures.
pub fn verdict(Judgement { ground, entry }: &Judgement, with_figures: bool) -> Vec<String> {
    let word = match ground.verdict() {
        Verdict::Complete => "COMPLETE",
        Verdict::Partial => "PARTIAL",
        Verdict::Rejected => "REJECTED",
    };
    let figures = ground.summary().filter(|_| with_figures).map(Figures::from);
    let set = entry.set.map(|SetName(set)| format!(" {set}")).unwrap_or_default();
    let mut below = figures.map(|figures| details(entry, figures)).unwrap_or_default();
    if let Ground::Attested(_) = ground {
        below.push(ATTESTED.into());
    }
    below.extend(entry.failures.iter().take(LISTED).map(failure));
    if let Some(more @ 1..) = entry.failures.len().checked_sub(LISTED) {
        below.push(format!("and {}, which --json lists", counted(more, "more failure")));
    }
    let head = format!("{word}{set}: {}", entry.claim);
    std::iter::once(head).chain(below.iter().map(|line| format!("  {line}"))).collect()
}

/// The sets that have no list to check, though something in the folders bears their name.
pub fn unchecked(
    traces: &BTreeMap<Set, PathBuf>,
    present: &Sets,
    claim: Option<&Sets>,
) -> Vec<String> {
    let is_missed =
        |set: Set| !present.contains(set) && claim.is_none_or(|sets| sets.contains(set));
    let mut missed = traces.iter().filter(|(set, _)| is_missed(**set));
    let line = |(set, path): (_, &PathBuf)| {
        format!("not checked: {set} has no .nset file to read, though there is {}", path.display())
    };
    let mut lines: Vec<_> = missed.by_ref().take(LISTED).map(line).collect();
    let more: Sets = missed.map(|(set, _)| *set).collect();
    lines.extend((!more.is_empty()).then(|| format!("not checked, likewise: {more}")));
    lines
}

fn sets_where(entries: &[SetReport], holds: impl Fn(&SetReport) -> bool) -> Sets {
    let chosen = entries.iter().filter(|entry| holds(entry));
    chosen.filter_map(|entry| entry.set).map(|SetName(set)| set).collect()
}

/// `; complete: hyp:1..6,hyp:8`, for each list that is not empty.
fn ranges(lists: &[(&str, &Sets)]) -> String {
    let lists = lists.iter().filter(|(_, sets)| !sets.is_empty());
    lists.map(|(word, sets)| format!("; {word}: {sets}")).collect()
}

/// The last line of a run with several entries and no claim. A set counts once, however many
/// copies of it there are, and one bad copy rejects it.
pub fn totals(entries: &[SetReport]) -> String {
    let [complete, partial, rejected] = [Verdict::Complete, Verdict::Partial, Verdict::Rejected]
        .map(|verdict| sets_where(entries, |entry| entry.verdict == verdict));
    let (partial, complete) =
        (partial.without(&complete).without(&rejected), complete.without(&rejected));
    let [whole, part, bad] = [&complete, &partial, &rejected].map(Sets::len);
    let all = counted(whole + part + bad, "set");
    let unknown = entries.iter().any(|entry| entry.set.is_none());
    format!(
        "{all}: {whole} complete, {part} partial, {bad} rejected{}{}",
        ranges(&[("complete", &complete), ("partial", &partial), ("rejected", &rejected)]),
        if unknown { "; files of no known set are rejected" } else { "" },
    )
}

/// The last line of a run with a claim. A report that passes has met it.
pub fn whole(claim: &Sets, report: &Report) -> String {
    let (entries, extent) = (&report.sets, extent(claim));
    if report.verdict != Verdict::Rejected {
        return format!("COMPLETE {claim}: {extent}, all proved; none is missing");
    }
    let absent = sets_where(entries, |entry| entry.failures.iter().any(|f| f.message == ABSENT));
    let rejected = sets_where(entries, |entry| entry.verdict == Verdict::Rejected).without(&absent);
    let faults = ranges(&[("absent", &absent), ("rejected", &rejected)]);
    format!("REJECTED {claim}: the claim of {extent} is not proved{faults}")
}
