//! `nset stats`.

mod closest;
mod measure;
mod plot;

use crate::facts::{point_json, print_json};
use crate::lists::{List, ReadArgs, keep};
use anyhow::Result;
use mandelcert_certificates::Error;
use mandelcert_cli::{SetArgs, grouped, print};
use measure::Figures;
use serde_json::{Value, json};
use std::io::Write;
use std::path::PathBuf;

/// Count roots, and measure how close they come
///
/// For each set: its roots, the share that is real, and the least distance between two roots,
/// also times 4^order and as a fraction of that for the period before. The histogram gives the
/// least distance in strips that shrink towards -2.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  nset stats db/hyp --svg distances.svg")]
pub struct Args {
    /// .nset, .mpv, .npy or text files, or folders of .nset files
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    set: SetArgs,
    /// Print the closest pair and the histogram of every set, as is done for a single one
    #[arg(long)]
    histogram: bool,
    /// Plot the histograms
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Print an array with an object for each set
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Result<u8> {
    let input = List::open(&args.paths, args.read)?;
    args.svg
        .iter()
        .try_for_each(|path| keep::only_over(path, "an SVG picture", &["<svg", "<?xml"]))?;
    let plot = args.svg.as_ref().map(|path| input.create_output(path)).transpose()?;
    let lists = input.by_set(args.set.get()).into_iter();
    let sets = lists.map(|(set, list)| Figures::of(set, list)).collect::<Result<Vec<_>>>()?;
    if args.json {
        print_json(&sets.iter().map(|figures| to_json(figures, &sets)).collect())?;
    } else {
        print_table(&sets)?;
        if args.histogram || sets.len() == 1 {
            sets.iter().try_for_each(print_histogram)?;
        }
    }
    if let Some(mut file) = plot {
        file.write_all(plot::svg(&sets)?.as_bytes()).map_err(Error::io(file.path()))?;
        file.commit()?;
    }
    Ok(0)
}

fn real_share(figures: &Figures) -> Option<f64> {
    (figures.roots > 0).then(|| figures.real as f64 / figures.roots as f64)
}

/// The least distance times 4^order.
fn scaled(figures: &Figures) -> Option<f64> {
    Some(figures.least()? * 4f64.powi(figures.set?.order() as i32))
}

/// The least distance for the period before, over that for this one.
fn shrinking(figures: &Figures, sets: &[Figures]) -> Option<f64> {
    let before = (figures.set?.preperiod(), figures.set?.period() - 1);
    let is_before =
        |other: &&Figures| other.set.is_some_and(|s| (s.preperiod(), s.period()) == before);
    Some(sets.iter().find(is_before)?.least()? / figures.least()?)
}

fn to_json(figures: &Figures, sets: &[Figures]) -> Value {
    let bins = figures.bins.iter();
    let bins =
        bins.map(|bin| json!({ "k": bin.k, "roots": bin.roots, "least_distance": bin.least }));
    json!({
        "set": figures.set.map(|set| set.to_string()),
        "roots": figures.roots,
        "roots_of_set": figures.set.map(|set| set.count().to_string()),
        "real": figures.real,
        "real_share": real_share(figures),
        "least_distance": figures.least(),
        "scaled_distance": scaled(figures),
        "shrinking": shrinking(figures, sets),
        "closest_pair": figures.closest.as_ref().map(|pair| pair.points.each_ref().map(point_json)),
        "histogram": bins.collect::<Value>(),
    })
}

fn cell(value: Option<f64>, write: impl Fn(f64) -> String) -> String {
    value.map_or("-".into(), write)
}

/// Prints rows with each column flush right.
fn print_rows<const N: usize>(
    head: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Result<()> {
    let rows: Vec<_> = std::iter::once(head.map(String::from)).chain(rows).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    for row in &rows {
        let cells: [_; N] = std::array::from_fn(|at| format!("{:>1$}", row[at], width(at)));
        print(cells.join("  "))?;
    }
    Ok(())
}

fn print_table(sets: &[Figures]) -> Result<()> {
    let head = ["set", "roots", "of", "real", "share", "least distance", "x 4^order", "shrinking"];
    let row = |figures: &Figures| {
        [
            figures.name(),
            grouped(figures.roots),
            figures.set.map_or("-".into(), |set| grouped(set.count())),
            grouped(figures.real),
            cell(real_share(figures), |share| format!("{:.2}%", 100.0 * share)),
            cell(figures.least(), |least| format!("{least:.4e}")),
            cell(scaled(figures), |x| if x < 1.0 { format!("{x:.2e}") } else { format!("{x:.2}") }),
            cell(shrinking(figures, sets), |ratio| format!("{ratio:.3}")),
        ]
    };
    print_rows(head, sets.iter().map(row))
}

fn print_histogram(figures: &Figures) -> Result<()> {
    if let Some(closest::Neighbours { points: [a, b], .. }) = &figures.closest {
        print(format_args!("\nclosest pair of {}:\n  {a}\n  {b}\n", figures.name()))?;
    }
    let rows = figures.bins.iter().map(|bin| {
        let least = cell(bin.least, |least| format!("{least:.4e}"));
        [bin.k.to_string(), format!("{:.2e}", 4f64.powi(-bin.k)), grouped(bin.roots), least]
    });
    print_rows(["k", "Re + 2 up to", "roots", "least distance"], rows)
}
