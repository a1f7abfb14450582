//! The front page of a deposit. It has no script, and loads nothing.

use super::FILES;
use super::metadata::Credits;
use super::plot::{Basins, plot};
use super::signers::Signer;
use mandelcert_certificates::report::{Arithmetic, Figures, Report, SetName, SetReport, Sets};
use mandelcert_cli::{bytes, counted, extent, grouped, plain};
use mandelcert_kernel::{GRID_BITS, Set};
use std::fmt::Display;

/// Between `{{` and `}}` it names the parts that [`page`] fills in.
const TEMPLATE: &str = include_str!("page.html");

/// Of a report that has passed its audit.
pub struct Contents<'a> {
    pub report: &'a Report,
    pub sets: &'a Sets,
    pub signers: &'a [Signer],
}

/// Text that is shown as it is, whatever it holds.
fn text(text: impl Display) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;")];
    entities.iter().fold(plain(text), |text, &(sign, entity)| text.replace(sign, entity))
}

fn row(cells: &[String]) -> String {
    format!("<tr><td>{}</td></tr>\n", cells.join("</td><td>"))
}

/// 2^-exponent.
fn power(exponent: u32) -> String {
    if exponent == 0 { "1".into() } else { format!("2<sup>−{exponent}</sup>") }
}

/// The least k for which so many grid steps are at least 2^-k.
fn at_least(steps: u128) -> u32 {
    GRID_BITS.saturating_sub(steps.max(1).ilog2())
}

/// The greatest k for which they are at most 2^-k.
fn at_most(steps: u128) -> u32 {
    GRID_BITS.saturating_sub(u128::BITS - steps.saturating_sub(1).leading_zeros())
}

fn proved(entry: &SetReport) -> Option<(Set, Figures)> {
    entry.set.map(|SetName(set)| set).zip(entry.proved)
}

fn basins(entry: &SetReport) -> Option<Basins> {
    let (set, figures) = proved(entry)?;
    let median = entry.median.map(|median| median.basin.into());
    Some(Basins { set, weakest: at_least(figures.weakest.basin.0), median })
}

fn set_row(entry: &SetReport) -> Option<String> {
    let ((set, figures), Basins { weakest, median, .. }) = (proved(entry)?, basins(entry)?);
    Some(row(&[
        set.to_string(),
        grouped(figures.roots.0),
        grouped(figures.real.0),
        grouped(entry.files.len() as u64),
        power(at_most(figures.weakest.location.0)),
        power(weakest),
        median.map(power).unwrap_or_default(),
        power(at_least(figures.separation.0)),
    ]))
}

fn signer_row(signer: &Signer) -> String {
    let signed = [
        signer.signed_the_report.then(|| "the report".into()),
        (signer.reports > 0).then(|| counted(signer.reports, "report") + " in the tar"),
        signer.signed_the_sums.then(|| "the sums".into()),
    ];
    row(&[
        signer.label.clone(),
        signer
            .name
            .as_ref()
            .map_or("<i>none given</i>".into(), |name| format!("<bdi>{}</bdi>", text(name))),
        format!("<code>{}</code>", signer.fingerprint()),
        Vec::from_iter(signed.into_iter().flatten()).join(", "),
    ])
}

fn byline(credits: &Credits) -> String {
    let authors = credits.authors.iter().map(|name| format!("<bdi>{}</bdi>", text(name)));
    let licence = credits.licence.as_ref().map(|name| format!("licence {}", text(name)));
    let authors = Some(Vec::from_iter(authors).join(", ")).filter(|names| !names.is_empty());
    Vec::from_iter([authors, Some(credits.date()), licence].into_iter().flatten()).join(" · ")
}

pub fn page(&Contents { report, sets, signers }: &Contents, credits: &Credits) -> String {
    let lists = || report.sets.iter().flat_map(|entry| &entry.files);
    let label = |did: fn(&&Signer) -> bool| signers.iter().find(did).map(|it| it.label.clone());
    let part = |name: &str| match name {
        "title" => text(credits.title(sets)),
        "byline" => byline(credits),
        "sets" => sets.to_string(),
        "extent" => extent(sets),
        "lists" => counted(lists().count(), "list"),
        "size" => bytes(lists().map(|file| file.size.0).fold(0, u64::saturating_add)),
        "plot" => plot(&Vec::from_iter(report.sets.iter().filter_map(basins))),
        "rows" => report.sets.iter().filter_map(set_row).collect(),
        "signers" => signers.iter().map(signer_row).collect(),
        "reporter" => label(|signer| signer.signed_the_report).unwrap_or_default(),
        "depositor" => label(|signer| signer.signed_the_sums).unwrap_or_default(),
        "checker" => {
            let commit = report.checker.commit.as_ref().map(|commit| format!(" (commit {commit})"));
            text(report.checker.version.clone() + &commit.unwrap_or_default())
        }
        "arithmetic" if report.arithmetic == Arithmetic::Mpfr => String::new(),
        "arithmetic" => ", whose binary64 must follow IEEE 754".into(),
        "files" => {
            let link = |name| format!(r#"<a href="{name}">{name}</a>"#);
            FILES.iter().map(|(name, _, holds)| row(&[link(name), text(holds)])).collect()
        }
        _ => unreachable!("the template names no other part"),
    };
    // One pass over the template, so that nothing that is filled in is taken for a name.
    let fill = |piece: &str| match piece.split_once("}}") {
        Some((name, rest)) => part(name) + rest,
        None => piece.to_owned(),
    };
    TEMPLATE.split("{{").map(fill).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_radius_is_rounded_to_the_weaker_claim() {
        assert_eq!([1, 2, 3, 4, 5].map(at_most), [126, 125, 124, 124, 123]);
        assert_eq!([1, 2, 3, 4, 5].map(at_least), [126, 125, 125, 124, 124]);
    }
}
