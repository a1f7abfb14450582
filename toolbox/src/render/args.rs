//! The flags of `nset render`, and their defaults.

use super::window::Window;
use crate::lists::{Format, ReadArgs};
use crate::number::{Complex, Real};
use crate::values;
use anyhow::{Result, ensure};
use mandelcert_cli::{SetArgs, ThreadArgs};
use std::path::PathBuf;

/// Pixels and their counts then take 176 MiB.
const MAX_PIXELS: usize = 1 << 24;
/// Offsets and derivatives then fit in binary64.
const NARROWEST: f64 = 1e-280;
/// Enough to place a pixel of the narrowest window.
const MOST_BITS: u32 = 1024;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Kind {
    /// The roots as dots, coloured by set, over the Mandelbrot set
    Roots,
    /// The number of roots in each pixel, which shows the harmonic measure
    Density,
    /// The curves |P| = level, for the polynomial of --hyp or --mis, else for p_2 to p_11
    Levels,
    /// The filled Julia set of z^2 + c
    Julia,
    /// The basins of Newton's method, for the polynomial of --hyp or --mis, else for p_5
    Newton,
}

/// Draw a window of the plane as a PNG picture
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  nset render db/hyp --out roots.png\n  \
    nset render db/hyp --kind density --counts counts.csv --out density.png\n  \
    nset render --kind newton --hyp 7 --centre -0.2,0.8 --width 1 --out basins.png")]
pub struct Args {
    /// The roots to draw: .nset, .mpv, .npy, .tmap or text files, or folders of .nset files
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// The picture to write
    #[arg(long, value_name = "FILE.png")]
    pub out: PathBuf,
    /// What to draw
    #[arg(long, value_enum, default_value_t = Kind::Roots)]
    pub kind: Kind,
    /// The middle of the window [default: that of the whole set]
    #[arg(long, alias = "center", value_name = "RE,IM", allow_hyphen_values = true)]
    #[arg(value_parser = values::exact_point)]
    centre: Option<Complex>,
    /// The width of the window in the plane [default: enough for the whole set]
    #[arg(long, value_name = "W", value_parser = width)]
    width: Option<f64>,
    /// Show this range of real parts, in place of --centre and --width
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = range)]
    #[arg(requires = "im", conflicts_with_all = ["centre", "width"])]
    re: Option<(Real, f64)>,
    /// And this range of imaginary parts
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = range)]
    #[arg(requires = "re")]
    im: Option<(Real, f64)>,
    /// The size in pixels
    #[arg(long, value_name = "WxH", default_value = "1200x900", value_parser = size)]
    size: (usize, usize),
    /// The most steps for one pixel [default: 500, and more in narrow windows]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    iterations: Option<u32>,
    /// The radius of the dots in pixels [default: smaller for sets with more roots in view]
    #[arg(long, value_name = "R", value_parser = radius)]
    pub dot: Option<f64>,
    #[command(flatten)]
    pub set: SetArgs,
    /// For levels: the values of |P| [default: 0.5,1,2,5,50 for one set, else 2]
    #[arg(long, value_name = "L,...", value_delimiter = ',', value_parser = values::length)]
    pub level: Vec<f64>,
    /// For julia: the parameter [default: the centre of period 3 that gives Douady's rabbit]
    #[arg(long, value_name = "RE,IM", allow_hyphen_values = true, value_parser = values::point)]
    pub c: Option<Complex>,
    /// For density: also write the counts, to a .csv or .npy file
    #[arg(long, value_name = "FILE")]
    pub counts: Option<PathBuf>,
    #[command(flatten)]
    pub threads: ThreadArgs,
    /// Print the window and the legend as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub read: ReadArgs,
}

fn size(text: &str) -> Result<(usize, usize), String> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=1 << 16).contains(side));
    let size = text.split_once(['x', 'X']).and_then(|(across, down)| side(across).zip(side(down)));
    size.filter(|(columns, rows): &(usize, usize)| columns.saturating_mul(*rows) <= MAX_PIXELS)
        .ok_or("expected a size such as 1200x900, of at most as many pixels as 4096x4096".into())
}

fn width(text: &str) -> Result<f64, String> {
    let width = text.parse().ok().filter(|width| (NARROWEST..=1e6).contains(width));
    width.ok_or("expected a number from 1e-280 to 1e6".into())
}

/// The middle of `LOW,HIGH`, and its length.
fn range(text: &str) -> Result<(Real, f64), String> {
    let Complex { re: low, im: high } = values::exact_point(text)?;
    let (low, high) = (low.to_rational(), high.to_rational());
    let length = (high.clone() - &low).to_f64();
    let middle = ((low + high) << (MOST_BITS - 1)).round().into_numer_denom().0;
    match length >= 0.0 {
        true => Ok((Real::Binary(middle, -(MOST_BITS as i32)), length)),
        false => Err("the lower end must come first".into()),
    }
}

fn radius(text: &str) -> Result<f64, String> {
    let radius = text.parse().ok().filter(|radius| (0.5..=20.0).contains(radius));
    radius.ok_or("expected a number from 0.5 to 20".into())
}

impl Args {
    /// Refuses flags that the kind of picture would ignore.
    pub fn check(&self) -> Result<()> {
        let is = |kind| self.kind == kind;
        let is_png = self.out.extension().is_some_and(|end| end.eq_ignore_ascii_case("png"));
        ensure!(is_png, "{}: the picture must end in .png", self.out.display());
        ensure!(is(Kind::Levels) || self.level.is_empty(), "--level needs --kind levels");
        ensure!(is(Kind::Julia) || self.c.is_none(), "--c needs --kind julia");
        ensure!(is(Kind::Density) || self.counts.is_none(), "--counts needs --kind density");
        let has_polynomial = is(Kind::Levels) || is(Kind::Newton);
        ensure!(
            has_polynomial || self.set.get().is_none(),
            "--hyp and --mis need --kind levels or newton; to draw a set's roots, give its files"
        );
        ensure!(
            !is(Kind::Density) || !self.paths.is_empty(),
            "--kind density needs roots to count"
        );
        ensure!(!is(Kind::Julia) || self.paths.is_empty(), "--kind julia takes --c, and no file");
        if let Some(path) = self.counts.as_ref() {
            let is_table = matches!(Format::named(path), Some(Format::Csv | Format::Npy));
            let name = path.display();
            ensure!(
                is_table && !Format::is_stream(path),
                "{name}: the counts must end in .csv or .npy"
            );
        }
        Ok(())
    }

    pub fn window(&self) -> Window {
        let (columns, rows) = self.size;
        // The centre in hundredths, and the least width and height.
        let (centre, across, down): (i32, f64, f64) = match self.kind {
            Kind::Roots | Kind::Density | Kind::Newton => (-75, 2.8, 2.45),
            Kind::Levels => (-65, 3.3, 3.0),
            Kind::Julia => (0, 4.1, 2.7),
        };
        let whole = || Complex { re: Real::Decimal(centre.into(), -2), im: Real::ZERO };
        let (centre, across, down) = match self.re.clone().zip(self.im.clone()) {
            Some(((re, across), (im, down))) => (Complex { re, im }, across, down),
            None => (self.centre.clone().unwrap_or_else(whole), across, down),
        };
        let width = self.width.unwrap_or(across.max(down * columns as f64 / rows as f64));
        Window::new(&centre, width.max(NARROWEST), columns, rows)
    }

    pub fn iterations(&self, window: &Window) -> u32 {
        self.iterations.unwrap_or(500 + (-100.0 * window.width().log2()).max(0.0) as u32)
    }
}
