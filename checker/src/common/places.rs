//! Verdicts on rectangles in words. Nothing here decides anything.

use mandelcert_certificates::report::{RectangleReport, SetReport};
use mandelcert_cli::{grouped, in_groups};
use mandelcert_counting::Sides;
use mandelcert_kernel::{Census, Rectangle};
use rug::Integer;

pub const NO_STRIP: &str = "it has no point, so it spans no strip";

/// `Re -1 to 0, Im -3 to 3, rounded outward to multiples of 2^-126`.
pub fn rectangle(rectangle: &Rectangle) -> String {
    let sides = Sides::of(rectangle);
    format!("{sides}, rounded outward to multiples of 2^-{}", sides.grid_bits)
}

/// `2 of the 40 roots in ... are missing`.
pub fn missing(census: &Census) -> String {
    let [missing, members] = [&census.missing, &census.members].map(in_groups::<&Integer>);
    let verb = if census.missing == 1 { "is" } else { "are" };
    format!("{missing} of the {members} roots {verb} missing in {}", rectangle(&census.rectangle))
}

/// The remark on a strip that was not claimed.
pub fn strip(name: &str, census: &Census) -> String {
    let (Sides { re: [left, right], .. }, members) =
        (Sides::of(&census.rectangle), in_groups(&census.members));
    let lack = match census.missing.to_u8() {
        Some(0) => "none is missing".to_owned(),
        Some(1) => "1 is MISSING".to_owned(),
        _ => format!("{} are MISSING", in_groups(&census.missing)),
    };
    format!("{name}: {lack} of the {members} roots in its strip, Re {left} to {right}")
}

/// The sentence that a report gives as its claim on a rectangle of this entry.
pub fn claim(report: &RectangleReport, entry: &SetReport) -> String {
    let holder = match (report.file, &entry.files[..]) {
        (Some(place), files) => format!("{} has", files[place.0].name),
        (None, [file]) => format!("{} has", file.name),
        (None, _) => "the files have".to_owned(),
    };
    format!(
        "{holder} every root that lies in {}: {} in all; this says nothing of roots elsewhere",
        rectangle(&report.rectangle()),
        grouped(report.roots.0),
    )
}

/// The verdict line of a rectangle. It never has the word for a whole set.
pub fn verdict(report: &RectangleReport) -> String {
    let word = if report.file.is_some() { "STRIP" } else { "BOX" };
    format!("{word} of {}: {}", report.set.0, report.claim)
}
