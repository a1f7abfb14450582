//! `nset refine`.

mod fate;
mod set;
mod survey;

use crate::facts::{ShowArgs, is_closed_pipe};
use crate::lists::{
    Entry, Format, Item, List, Output, ReadArgs, Sorted, Style, WriteArgs, write_certified,
};
use crate::locate::{Start, Watch};
use crate::number::{Complex, Real, bits_for_digits};
use crate::parameter::Parameter;
use crate::row::{Row, Tolerance};
use crate::{advice, values};
use anyhow::{Context, Result, ensure};
use mandelcert_certificates::cert;
use mandelcert_cli::{Progress, SetArgs, ThreadArgs, note};
use mandelcert_kernel::{GRID_BITS, Point, Set};
use rayon::ThreadPool;
use rayon::prelude::*;
use std::path::PathBuf;
use survey::{Survey, record_of};

/// The digits of the roots that are held in memory at once, over all of them.
const BATCH_DIGITS: usize = 1 << 21;

/// Take rough points to their roots, on the grid or to any number of digits
///
/// The list is of one set, and may give one conjugate or both, in any order. The output has each
/// root once, sorted, with Im >= 0. An .nset file comes with its .cert, ready for `checker verify`.
///
/// Each point is judged as `nset identify` does. The report says where the set was taken from, how
/// far the points moved, which had wrong digits, which were duplicates, roots of another type or
/// strays, and how many roots are missing; it goes to standard error when the roots go to standard
/// output.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  nset refine theirs.csv --hyp 10 --out hyp10.nset\n  \
    nset refine hyp05.nset --digits 10000 --out hyp05.csv")]
pub struct Args {
    /// An .nset, .mpv, .npy or text file, a folder of .nset files, or - for standard input
    #[arg(value_name = "LIST")]
    input: PathBuf,
    #[command(flatten)]
    set: SetArgs,
    /// An .nset, .mpv, .csv or .npy file, or - for CSV on standard output
    #[arg(long, value_name = "FILE", default_value = "-")]
    out: PathBuf,
    /// Digits after the point [default: the nearest point of the grid]
    #[arg(long, value_name = "D", value_parser = values::digits())]
    digits: Option<u32>,
    /// Follow each non-real root with its conjugate
    #[arg(long)]
    conjugates: bool,
    /// Count a point that is farther than this from its root as a stray [default: each point's
    /// last digit; one beyond that is kept, as inexact, only if its root is clearly meant]
    #[arg(long, value_name = "T", value_parser = values::tolerance)]
    tolerance: Option<f64>,
    /// Exit with status 1 if roots of the set are missing
    #[arg(long)]
    complete: bool,
    #[command(flatten)]
    show: ShowArgs,
    #[command(flatten)]
    threads: ThreadArgs,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    write: WriteArgs,
}

pub fn run(args: &Args) -> Result<u8> {
    let to_stdout = Format::is_stream(&args.out);
    ensure!(!(to_stdout && args.json), "--json needs --out, as both would use standard output");
    let input = List::open(&[&args.input], args.read)?;
    let parameter = args.write.parameter_for(&args.out, args.read)?;
    // The files of a folder are all .nset files.
    let read_as = input.sources.first().map_or(Parameter::C, |source| source.parameter());
    let rows = |label| {
        let tolerance = args.tolerance.map(|t| Tolerance::radius(Real::of_f64(t)));
        input.rows(label).map(move |row| {
            let (place, row) = row?;
            let row = Row { tolerance: tolerance.clone().unwrap_or(row.tolerance), ..row };
            Ok((place, if read_as == Parameter::C { row } else { read_as.covering(&row) }))
        })
    };
    let (set, set_from) = match args.set.get() {
        Some(set) => (set, "the command line"),
        None => set::choose(&input, &args.input, &args.out, rows("reading").map(|row| Ok(row?.1)))
            .inspect_err(|_| advice::on_parameter(&input))?,
    };
    // A set beyond the search's limits is refused before any work.
    mandelcert_search::refine(set, &[])?;
    let (digits, conjugates) = (args.digits, args.conjugates);
    let style = Style { digits, conjugates, set: Some(set), level: None, parameter };
    let output = match style.format(&args.out)? {
        Format::Nset => {
            // Fail now, not after the work.
            input.create_output(&args.out)?;
            input.create_output(&cert::path_beside(&args.out))?;
            None
        }
        _ => Some(Output::create(&args.out, &input, style)?),
    };

    let pool = values::thread_pool(args.threads)?;
    let (survey, sorted) =
        Survey::of(rows("refining"), set, args.tolerance.is_some(), args.show, &pool)?;
    if survey.is_mostly_strays() {
        advice::on_parameter(&input);
    }
    ensure!(
        set_from != set::FROM_POINTS || survey.other_type.count == 0,
        "{}: its first points are of {set}, but others are not: say which set is wanted, with \
         --hyp N or --mis L,N",
        args.input.display()
    );
    let written = match output {
        Some(output) => write_list(output, set, &sorted, args.digits, &pool),
        None => {
            let recorded = |entry: Result<Entry>| entry.map(|it| (it.point, record_of(&it)));
            let entries = sorted.distinct(Some("writing"))?.map(recorded);
            write_certified(&args.out, set, survey.is_complete(), entries)
        }
    };
    // A reader that has gone away does not make the list complete.
    written.or_else(|error| if is_closed_pipe(&error) { Ok(()) } else { Err(error) })?;
    let facts = survey.facts(&input, set_from);
    match to_stdout {
        true => facts.to_text().lines().for_each(note),
        false => facts.print(args.json)?,
    }
    Ok(u8::from(args.complete && !survey.is_complete()))
}

fn write_list(
    mut output: Output,
    set: Set,
    sorted: &Sorted,
    digits: Option<u32>,
    pool: &ThreadPool,
) -> Result<()> {
    let batch_size =
        (BATCH_DIGITS / (digits.unwrap_or(0) as usize + 100)).max(pool.current_num_threads());
    let progress = Progress::new("writing", sorted.len(), "points");
    let root = |entry: &Entry| {
        let point = match digits {
            Some(digits) => to_digits(set, entry.point, digits)?,
            None => entry.point.into(),
        };
        progress.advance(1);
        Ok(Item::new(point, entry.place))
    };
    let mut entries = sorted.distinct(None)?;
    loop {
        let batch = entries.by_ref().take(batch_size).collect::<Result<Vec<_>>>()?;
        if batch.is_empty() {
            drop(progress);
            return output.finish();
        }
        let roots: Result<Vec<_>> = pool.install(|| batch.par_iter().map(root).collect());
        roots?.iter().try_for_each(|item| output.write(item))?;
    }
}

/// The root of `point`, by Newton's method from inside the basin that the kernel has proved.
fn to_digits(set: Set, point: Point, digits: u32) -> Result<Complex> {
    // With 64 bits more than are asked for, rounding the result is rounding the root.
    let (start, bits) = (Complex::from(point), bits_for_digits(digits) + 64);
    let (point, distance) =
        (&(start.re.to_float(128), start.im.to_float(128)), -f64::from(GRID_BITS));
    let from = Start {
        point,
        distance,
        leash: distance + 2.0,
        accuracy: -f64::from(bits),
        watch: Watch::default(),
    };
    let root = from
        .converge(set.into())
        .with_context(|| format!("{start}: Newton's method did not settle"))?;
    let real =
        |x: rug::Float| Real::Binary((x << bits).to_integer().unwrap_or_default(), -(bits as i32));
    Ok(Complex { re: real(root.point.0), im: real(root.point.1) })
}
