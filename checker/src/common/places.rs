//! Verdicts on rectangles in words. Nothing here decides anything.

use mandelcert_certificates::report::{ClaimsFigures, RectangleReport, SetReport, WindowReport};
use mandelcert_cli::{KindArgs, counted, grouped, in_groups};
use mandelcert_counting::{Counted, Sides};
use mandelcert_kernel::{Census, Rectangle};
use rug::Integer;

pub const NO_STRIP: &str = "it has no point, so it spans no strip";
pub const SIDE_MEETS_ROOT: &str =
    "a side of the window meets a root of this or a lower type, or all but meets one";

pub fn costly(limit: u64) -> String {
    format!("the count would take over {} steps: raise --limit", grouped(limit))
}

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

/// The same for a window, of which so many are `missing`.
pub fn missing_in_window(counted: &Counted, missing: &Integer) -> String {
    let (rectangle, missing) = (counted.window().rectangle.clone(), missing.clone());
    let text = self::missing(&Census { rectangle, missing, ..counted.count().census().clone() });
    if counted.is_half() { text + ", together with its mirror image" } else { text }
}

/// The sentence that a report gives as its claim on a file that has every root of its window.
pub fn window(report: &WindowReport, figures: &ClaimsFigures) -> String {
    let (window, count) = (report.window(), figures.count.0 as usize);
    let (set, place) =
        (KindArgs::name((window.preperiod, window.period)), rectangle(&window.rectangle));
    let roots = match count {
        0 => format!("no root of {set} lies in {place}"),
        _ => format!(
            "it has every root of {set} that lies in {place}, each once and no other: {}, {} real, \
             each within 2^{} of its point",
            counted(count, "root"),
            grouped(report.real.0),
            -i64::from(figures.location),
        ),
    };
    let lower = if window.lowest { "; no centre of a lower period lies there" } else { "" };
    format!("{roots}{lower}; this says nothing of roots elsewhere")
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
