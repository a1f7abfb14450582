//! The forecast, and the verdict with its rows as a table or as JSON.

use super::args::Args;
use crate::facts::complex;
use crate::judge::scientific;
use crate::number::Real;
use crate::row::Kind;
use crate::window::listing::{Listing, Member};
use crate::window::plan::Plan;
use anyhow::Result;
use mandelcert_certificates::claims::Window;
use mandelcert_cli::{counted, duration, grouped, in_groups, note, print};
use mandelcert_counting::Sides;
use rayon::prelude::*;
use serde_json::json;
use std::time::Duration;

/// The rows that are put in words side by side.
const BATCH: usize = 2048;

pub fn forecast(plan: &Plan, time: Duration) -> String {
    let (roots, least) = (plan.roots(), if plan.is_exact() { "" } else { "at least " });
    let noun = if roots == 1 { "root" } else { "roots" };
    let time = match time.as_secs() {
        0 => "under a second".to_owned(),
        _ => format!("about {}", duration(Duration::from_secs(time.as_secs()))).replace(".00", ""),
    };
    format!("the box holds {least}{} {noun} of {}: {time} more", in_groups(roots), plan.kind())
}

/// What the kernel has proved, in words.
fn sentence(listing: &Listing) -> String {
    let (Window { period, rectangle, lowest, .. }, kind) = (&listing.window, listing.kind());
    let sides = Sides::of(rectangle);
    let place =
        format!("proved for {sides}, rounded outward to multiples of 2^-{}", sides.grid_bits);
    let (roots, real) = (counted(listing.roots() as usize, "root"), grouped(listing.real()));
    let lower = if *lowest { "; no centre of a lower period lies there" } else { "" };
    match listing.roots() {
        0 if *lowest => {
            format!("{place}\nno centre of a period up to {} lies there", grouped(*period))
        }
        0 => format!("{place}\nno root of {kind} lies there"),
        _ => format!("{place}\n{roots} of {kind}, {real} real; none is missing{lower}"),
    }
}

/// The members of the JSON object, but for the rows.
fn head(listing: &Listing) -> String {
    let Window { preperiod, period, rectangle, lowest } = &listing.window;
    let Sides { re, im, grid_bits } = Sides::of(rectangle);
    let (roots, real) = (listing.roots(), listing.real());
    let sides = json!({ "re": re, "im": im, "grid_bits": grid_bits });
    format!(
        r#""preperiod": {preperiod}, "period": {period}, "roots": {roots}, "real": {real}, "lowest": {lowest}, "box": {sides}"#
    )
}

fn columns([index, kind, within, basin, feature, root]: [&str; 6]) -> String {
    format!("{index:>6}  {kind:<11}  {within:<7}  {basin:<8}  {feature:<31}  {root}")
}

fn row(index: usize, member: &Member, kind: Kind, digits: u32, is_json: bool) -> String {
    let (places, point) = (member.places(digits), member.point());
    let text = |part: &Real, places| {
        let mut text = String::new();
        part.write(Some(places), &mut text);
        text
    };
    let (re, im) =
        (text(&point.re, places), text(&point.im, if member.is_real { 0 } else { places }));
    // Rounding to two digits adds at most 5%, and the point has moved by less than 1%.
    let basin = scientific(member.length(&member.claim.basin).to_float(53) * 0.94, 2);
    let [a, b] = <[_; 2]>::from(member.feature().parts()).map(|part| scientific(part, 6));
    let within = format!("1e-{places}");
    if !is_json {
        let (index, kind) = ((index + 1).to_string(), kind.to_string());
        return columns([&index, &kind, &within, &basin, &complex(&a, &b), &complex(&re, &im)]);
    }
    let not_proved = match kind.is_centre() {
        true => json!({ "size": a }),
        false => json!({ "multiplier": { "re": a, "im": b } }),
    };
    let object = json!({
        "status": "proved",
        "preperiod": kind.preperiod,
        "period": kind.period,
        "re": re,
        "im": im,
        "is_real": member.is_real,
        "location_radius": within,
        "basin_radius": basin,
        "not_proved": not_proved,
    });
    format!("{}{object}", if index == 0 { ' ' } else { ',' })
}

fn rows(listing: &mut Listing, is_json: bool) -> Result<()> {
    let (kind, digits) = (listing.kind(), listing.digits);
    let mut members = listing.members()?;
    for first in (0..).step_by(BATCH) {
        let batch = members.by_ref().take(BATCH).collect::<Result<Vec<_>, _>>()?;
        if batch.is_empty() {
            break;
        }
        let line = |(index, member)| row(first + index, member, kind, digits, is_json);
        print(batch.par_iter().enumerate().map(line).collect::<Vec<_>>().join("\n"))?;
    }
    Ok(())
}

pub fn verdict(args: &Args, listing: &mut Listing) -> Result<()> {
    if args.json && args.brief {
        print(format_args!("{{{}}}", head(listing)))?;
    } else if args.json {
        print(format_args!("{{{}, \"rows\": [", head(listing)))?;
        rows(listing, true)?;
        print("]}")?;
    } else if args.streams() {
        sentence(listing).lines().for_each(note);
    } else {
        if listing.roots() > 0 && args.out.is_none() && !args.brief {
            let feature = "size or multiplier (not proved)";
            print(columns(["", "type", "within", "basin", feature, "root"]))?;
            rows(listing, false)?;
            print("")?;
        }
        print(sentence(listing))?;
    }
    Ok(())
}
