//! The flags of `nset identify`, and the point that may stand among them.

use crate::angles::Angle;
use crate::judge::{MAX_DIGITS, SOUGHT_ORDER};
use crate::lists::{Format, List, ReadArgs, Source, WriteArgs};
use crate::locate::Family;
use crate::number::Real;
use crate::row::{Kind, Purpose};
use crate::text;
use anyhow::{Context, Result, ensure};
use clap::value_parser;
use mandelcert_certificates::claims::{MAX_ORDER, within_limits};
use mandelcert_cli::ThreadArgs;
use rug::Rational;
use std::path::{Path, PathBuf};

/// Say exactly which root each point is, and have the kernel prove it
///
/// Each row is judged alone: by its label (a column, a heading, --hyp or --mis) if it has one, and
/// else by the type of lowest order that has a root there. The tolerance comes from the digits
/// written, or from a ball's or a view's radius; a bare integer is exact. Completeness is not
/// claimed.
///
/// A row is `proved` if a root of exactly its type lies within the tolerance; `mislabelled` if the
/// root there has another type; `inexact` if the labelled root is clearly meant, but some digits
/// are wrong; `unknown` if no root was proved; and `unread` if it holds no point.
///
/// For a view, the centre of lowest period in its box is named too, and the kernel counts that there
/// is none of a lower one, if that takes only seconds.
///
/// A row's external angles are part of its label: each ray must lead to the row's root.
///
/// Limits: the order (preperiod plus period) is at most 10,000,000, a number has at most 100,000
/// digits, and the order times the bits of precision is at most 10^11. Rays are followed up to
/// order 4,000.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  nset identify -1.256367930068+0.380320963473i\n  \
    nset identify table.md --claims table.claims\n  nset identify view.kfr --only centres --digits 200\n  \
    nset identify 3.831874055283 --parameter r --angles\n  nset identify --angle 9/56\n\n\
    Exit status: 0 every row is proved; 1 some row is not; 2 could not run.")]
pub struct Args {
    /// A file or a folder, - for standard input, or one point: RE,IM or RE IM or RE+IMi
    #[arg(value_name = "LIST", allow_hyphen_values = true, required_unless_present = "angle")]
    list: Option<PathBuf>,
    // One argument for each further word of a point, as a list of them would swallow later flags.
    #[arg(hide = true, allow_hyphen_values = true)]
    second: Option<String>,
    #[arg(hide = true, allow_hyphen_values = true)]
    third: Option<String>,
    #[arg(hide = true, allow_hyphen_values = true)]
    fourth: Option<String>,
    /// In place of a list: follow the ray of this external angle, and prove the type of the root
    /// that it leads to. The angle is in turns, as 9/56 or in binary 0.001(010). May be repeated
    #[arg(long, value_name = "P/Q", value_parser = Angle::fraction, allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["list", "tolerance", "max_order", "no_labels", "columns"])]
    pub angle: Vec<Rational>,
    /// Also give each root's external angles, and a centre's internal address (not proved)
    #[arg(long)]
    pub angles: bool,
    /// Label every row as a centre of period N
    #[arg(long, value_name = "N", value_parser = centre, group = "label")]
    hyp: Option<Kind>,
    /// Label every row as a Misiurewicz point of preperiod L and period N. L counts from the
    /// critical point: -2 is 2,1 and i is 2,2 (many sources count one less)
    #[arg(long, value_name = "L,N", value_parser = misiurewicz, group = "label")]
    mis: Option<Kind>,
    /// Pass over the list's own labels and angles, as when its first column only numbers the rows
    #[arg(long, group = "label")]
    pub no_labels: bool,
    /// For a row with no label, seek only `centres`, or only `misiurewicz` points
    #[arg(long, value_name = "SORT", value_parser = family, conflicts_with_all = ["hyp", "mis", "angle"])]
    pub only: Option<Family>,
    /// The greatest distance from each point to its root, in place of what the row says
    #[arg(long, value_name = "T", value_parser = tolerance)]
    pub tolerance: Option<Real>,
    /// Give each root to at least D digits after the point, all proved
    #[arg(long, value_name = "D", value_parser = value_parser!(u32).range(1..=i64::from(MAX_DIGITS)))]
    pub digits: Option<u32>,
    /// The highest order at which a type is sought
    #[arg(long, value_name = "N", default_value_t = SOUGHT_ORDER)]
    #[arg(value_parser = value_parser!(u32).range(1..=i64::from(MAX_ORDER)))]
    pub max_order: u32,
    /// Write the roots found, for `checker verify` to prove again
    #[arg(long, value_name = "FILE.claims", value_parser = claims)]
    pub claims: Option<PathBuf>,
    #[command(flatten)]
    pub read: ReadArgs,
    #[command(flatten)]
    pub write: WriteArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
    /// Print the rows as JSON
    #[arg(long)]
    pub json: bool,
}

fn kind(preperiod: &str, period: &str) -> Result<Kind, String> {
    let number = |text: &str| {
        text.trim()
            .parse::<u32>()
            .map_err(|_| format!("{text:?} is not a whole number up to the limit of 10,000,000"))
    };
    let kind = Kind { preperiod: number(preperiod)?, period: number(period)? };
    within_limits(u64::from(kind.preperiod) + u64::from(kind.period), 0)?;
    if kind.period == 0 { Err("the period is at least 1".into()) } else { Ok(kind) }
}

fn centre(text: &str) -> Result<Kind, String> {
    kind("0", text)
}

fn misiurewicz(text: &str) -> Result<Kind, String> {
    let (l, n) = text.split_once(',').ok_or("expected the preperiod and the period, as in 3,16")?;
    kind(l, n)
}

fn family(text: &str) -> Result<Family, String> {
    match &*text.to_ascii_lowercase() {
        "centres" | "centers" | "hyp" => Ok(Family::Centres),
        "misiurewicz" | "mis" => Ok(Family::Misiurewicz),
        _ => Err("expected centres or misiurewicz".into()),
    }
}

fn tolerance(text: &str) -> Result<Real, String> {
    match Real::parse(text) {
        Ok(real) if real.sign().is_lt() => Err("a distance is not negative".into()),
        found => found.map_err(|cause| format!("it {cause}")),
    }
}

fn claims(text: &str) -> Result<PathBuf, String> {
    let is_named = Path::new(text).extension().is_some_and(|end| end == "claims");
    is_named.then(|| text.into()).ok_or("the name must end in .claims".into())
}

impl Args {
    pub fn label(&self) -> Option<Kind> {
        self.hyp.or(self.mis)
    }

    /// A file of that name comes before a point.
    pub fn open(&self) -> Result<List> {
        let list = self.list.as_ref().context("give a list, a point or --angle")?;
        let first = list.to_string_lossy();
        let more = [&self.second, &self.third, &self.fourth].into_iter().flatten();
        let words: Vec<_> = [&*first].into_iter().chain(more.map(String::as_str)).collect();
        if let Some(flag) = words.iter().find(|word| word.starts_with("--")) {
            anyhow::bail!("there is no flag {flag}: see nset identify --help");
        }
        let (text, is_path) =
            (words.join(" "), Format::is_stream(list) || list.symlink_metadata().is_ok());
        let mut lines = text::Reader::new(text.as_bytes(), list, Purpose::Roots)?;
        let is_point =
            !is_path && lines.next().is_some_and(|line| line.is_ok_and(|line| line.row.is_ok()));
        let is_number =
            text.trim_start_matches(['-', '+', '(', '.']).starts_with(|c: char| c.is_ascii_digit());
        let is_mistyped =
            !is_path && is_number && Format::named(list).is_none() && !text.contains('/');
        if is_point || is_mistyped {
            return Ok(List {
                sources: vec![Source::copied(text.as_bytes(), "the point", self.read)?],
            });
        }
        let is_angle = !is_path && Angle::fraction(&text).is_ok();
        ensure!(!is_angle, "{text} is no file and no point: for an external angle, give --angle");
        ensure!(words.len() == 1, "give one list or one point, not {text:?}");
        List::open(&[list], self.read)
    }
}
