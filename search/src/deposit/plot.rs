//! The basin radii of a report's sets against their orders, in SVG.

use mandelcert_kernel::Set;
use std::ops::RangeInclusive;

const WIDTH: f64 = 760.0;
const HEIGHT: f64 = 380.0;
/// The room for the labels at the left and below, and for the legend above.
const LEFT: f64 = 74.0;
const BELOW: f64 = 48.0;
const ABOVE: f64 = 36.0;
const MOST_TICKS: u32 = 10;

/// A set's basins are at least 2^-`weakest`, and half of them at least 2^-`median`.
pub struct Basins {
    pub set: Set,
    pub weakest: u32,
    pub median: Option<u32>,
}

/// An axis whose ends and ticks are multiples of a round step.
struct Axis {
    values: RangeInclusive<u32>,
    step: u32,
    places: (f64, f64),
}

impl Axis {
    fn new(values: impl Iterator<Item = u32> + Clone, places: (f64, f64)) -> Axis {
        let low = values.clone().min().unwrap_or(0).saturating_sub(1);
        let high = values.max().unwrap_or(0) + 1;
        let step = [1, 2, 5, 10].into_iter().find(|step| high - low <= MOST_TICKS * step);
        let step = step.unwrap_or(20);
        Axis { values: low / step * step..=high.next_multiple_of(step), step, places }
    }

    fn place(&self, value: u32) -> f64 {
        let (low, high) = (self.values.start(), self.values.end());
        let share = f64::from(value - low) / f64::from(high - low);
        (self.places.0 + share * (self.places.1 - self.places.0)).round()
    }

    fn ticks(&self) -> impl Iterator<Item = (u32, f64)> {
        self.values.clone().step_by(self.step as usize).map(|value| (value, self.place(value)))
    }
}

/// Centres are circles and Misiurewicz points squares, so that the plot reads without colour.
fn mark(is_hyp: bool, kind: &str, (x, y): (f64, f64), title: &str) -> String {
    let title = format!("<title>{title}</title>");
    match is_hyp {
        true => format!(r#"<circle class="hyp {kind}" cx="{x}" cy="{y}" r="4">{title}</circle>"#),
        false => {
            let (x, y) = (x - 3.0, y - 3.0);
            format!(
                r#"<rect class="mis {kind}" x="{x}" y="{y}" width="6" height="6">{title}</rect>"#
            )
        }
    }
}

pub fn plot(all: &[Basins]) -> String {
    let (right, floor) = (WIDTH - 16.0, HEIGHT - BELOW);
    let across = Axis::new(all.iter().map(|basins| basins.set.order()), (LEFT, right));
    let exponents = all.iter().flat_map(|basins| basins.median.into_iter().chain([basins.weakest]));
    let down = Axis::new(exponents, (ABOVE, floor));
    let mut parts = vec![format!(
        r#"<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="The basin radii of the sets against their orders">"#
    )];
    for (order, x) in across.ticks() {
        let y = floor + 18.0;
        parts.push(format!(
            r#"<path d="M{x} {ABOVE}V{floor}"/><text x="{x}" y="{y}">{order}</text>"#
        ));
    }
    for (exponent, y) in down.ticks() {
        let (x, base, sign) = (LEFT - 24.0, y + 5.0, if exponent > 0 { "−" } else { "" });
        parts.push(format!(
            r#"<path d="M{LEFT} {y}H{right}"/><text x="{x}" y="{base}">2<tspan dy="-6">{sign}{exponent}</tspan></text>"#
        ));
    }
    let (x, y, middle) = (LEFT.midpoint(right), HEIGHT - 6.0, ABOVE.midpoint(floor));
    parts.push(format!(r#"<text x="{x}" y="{y}">order: n, or l + n</text>"#));
    parts.push(format!(
        r#"<text transform="translate(14 {middle}) rotate(-90)">basin radius</text>"#
    ));

    let mut legend = LEFT + 8.0;
    // The many Misiurewicz sets go under the few sets of centres.
    for (is_hyp, family) in [(false, "Mis"), (true, "Hyp")] {
        let members = all.iter().filter(|basins| (basins.set.preperiod() == 0) == is_hyp);
        for kind in ["median", "weakest"].into_iter().filter(|_| members.clone().next().is_some()) {
            for &Basins { set, weakest, median } in members.clone() {
                let Some(exponent) = (if kind == "median" { median } else { Some(weakest) }) else {
                    continue;
                };
                let at = (across.place(set.order()), down.place(exponent));
                parts.push(mark(is_hyp, kind, at, &format!("{set}, {kind}: 2^-{exponent}")));
            }
            let (name, x) = (format!("{family}, {kind}"), legend + 10.0);
            parts.push(mark(is_hyp, kind, (legend, 14.0), &name));
            parts.push(format!(r#"<text class="legend" x="{x}" y="19">{name}</text>"#));
            legend += 130.0;
        }
    }
    parts.join("\n") + "\n</svg>"
}
