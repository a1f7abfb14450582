//! The flags of `nset window`, and the box that they give.

use crate::judge::{MAX_DIGITS, SOUGHT_ORDER};
use crate::lists::{Format, View};
use crate::number::Real;
use crate::window::options::Options;
use crate::window::plan::DIGITS_ON_GRID;
use crate::window::view::Frame;
use anyhow::{Context, Result, anyhow};
use clap::{ArgGroup, value_parser};
use mandelcert_certificates::claims::MAX_ORDER;
use mandelcert_cli::{BoxArgs, KindArgs, LimitArgs, ThreadArgs};
use mandelcert_counting::Region;
use rug::Rational;
use std::path::{Path, PathBuf};

/// List every root of a set in a box, and have the kernel prove that none is missing
///
/// The box is closed, and conjugates that lie in it are listed. A side may lie on the real axis. The
/// kernel counts the roots first, so a box that holds too many is refused before any is sought.
///
/// Limits: the order (preperiod plus period) is at most 10,000,000, and the order times the bits of
/// precision is at most 10^11.
#[derive(clap::Args)]
#[command(group(ArgGroup::new("which").args(["hyp", "mis", "lowest"]).required(true)))]
#[command(group(ArgGroup::new("where").args(["view", "re", "im", "centre"]).required(true).multiple(true)))]
#[command(after_help = "Examples:\n  nset window --hyp 12 --centre -0.1,0.95 --width 0.125\n  \
    nset window --mis 3,10 --re -1.3,-1.2 --im 0,1 --out part.nset\n  \
    nset window --lowest view.kfr --claims view.claims\n\n\
    Exit status: 0 the list is proved complete, even if it is empty; 1 it is not; 2 could not run.")]
pub struct Args {
    /// A file with one view, as a fractal program saves it, in place of a box
    #[arg(value_name = "VIEW", conflicts_with = "box")]
    pub view: Option<PathBuf>,
    #[command(flatten)]
    pub kind: KindArgs,
    /// The centres of the lowest period in the box, with a proof that none has a lower one
    #[arg(long)]
    lowest: bool,
    #[command(flatten)]
    region: BoxArgs,
    /// Write the roots to an .nset, .csv, .mpv, .npy or .tmap file in place of the table, or with -
    /// as CSV to standard output
    #[arg(long, value_name = "LIST")]
    pub out: Option<PathBuf>,
    /// Write the roots with their window, for `checker verify` to prove again
    #[arg(long, value_name = "FILE.claims")]
    pub claims: Option<PathBuf>,
    /// Give each root to at least D digits after the point, all proved [default: 16, or 36 with
    /// --out; more in a small box]
    #[arg(long, value_name = "D", value_parser = value_parser!(u32).range(1..=i64::from(MAX_DIGITS)))]
    digits: Option<u32>,
    /// Refuse a box with more roots than this [default: 10,000,000 up to period 47, or order 40 for
    /// Mis; 100,000 beyond, with --claims, or with over 36 digits; fewer if they would fill 256 MiB]
    #[arg(long, value_name = "N", value_parser = roots)]
    max_roots: Option<u64>,
    /// With --lowest, the highest period that is sought. If the box has no centre up to it, the
    /// kernel proves that [default: 2,000,000 is sought, and 2,000 proved]
    #[arg(long, value_name = "N", conflicts_with = "set")]
    #[arg(value_parser = value_parser!(u32).range(1..=i64::from(MAX_ORDER)))]
    max_order: Option<u32>,
    #[command(flatten)]
    limit: LimitArgs,
    /// Only say how many roots there are, and about how long they would take
    #[arg(long, conflicts_with = "json")]
    pub dry_run: bool,
    /// Print the verdict without the rows
    #[arg(long)]
    pub brief: bool,
    #[command(flatten)]
    pub threads: ThreadArgs,
    /// Print the verdict and the rows as JSON
    #[arg(long)]
    pub json: bool,
}

fn roots(text: &str) -> Result<u64, String> {
    let number = Real::parse(text).ok().filter(|it| !text.contains(',') && it.span() <= 64);
    let whole = number.map(|it| it.to_rational()).filter(Rational::is_integer);
    whole.and_then(|it| it.numer().to_u64()).ok_or("expected a whole number, such as 5e7".into())
}

fn region_of(path: &Path) -> Result<Region> {
    let View { centre, extent, .. } = View::read(path)?;
    Ok(Frame::new(&centre, &extent).map_err(|cause| anyhow!("{}: {cause}", path.display()))?.region)
}

impl Args {
    pub fn region(&self) -> Result<Region> {
        match &self.view {
            Some(path) => region_of(path),
            None => self.region.get().context("give a box or a view"),
        }
    }

    /// Whether the roots take standard output, so that all else goes to standard error.
    pub fn streams(&self) -> bool {
        self.out.as_deref().is_some_and(Format::is_stream)
    }

    pub fn options(&self) -> Options<'static> {
        let usual = Options::default();
        let digits = if self.out.is_some() { DIGITS_ON_GRID } else { usual.digits };
        Options {
            digits: self.digits.unwrap_or(digits),
            for_claims: self.claims.is_some(),
            max_roots: self.max_roots,
            limit: self.limit.get(),
            max_order: self.max_order.unwrap_or(SOUGHT_ORDER),
            empty_to: self.max_order.unwrap_or(usual.empty_to),
            ..usual
        }
    }
}
