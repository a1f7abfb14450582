//! `nset refine`.

mod digits;
mod survey;

use crate::facts::ShowArgs;
use crate::lists::{Entry, Format, Item, List, Output, Sorted, Style};
use crate::values;
use anyhow::{Context, Result, ensure};
use mandelcert_certificates::cert::{self, Part, Role};
use mandelcert_certificates::{names, nset};
use mandelcert_cli::{Progress, SetArgs, ThreadArgs, note};
use mandelcert_kernel::{Arithmetic, Prover, Set};
use rayon::ThreadPool;
use rayon::prelude::*;
use std::path::{Path, PathBuf};
use survey::{Survey, record_of};

/// The digits of the roots that are held in memory at once, over all of them.
const BATCH_DIGITS: usize = 1 << 21;

/// Take rough points to their roots, on the grid or to any number of digits
///
/// The list may give one conjugate or both, in any order. The output has each root once, sorted,
/// with Im >= 0. An .nset file comes with its .cert, ready for `checker verify`. The report says
/// how far the points moved, which were duplicates, roots of a lower type or strays, and how many
/// roots are missing; it goes to standard error when the roots go to standard output.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  nset refine theirs.csv --hyp 10 --out hyp10.nset\n  \
    nset refine hyp05.nset --digits 10000 --out hyp05.csv")]
pub struct Args {
    /// An .nset, .mpv or CSV file, a folder of .nset files, or - for CSV on standard input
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
    /// Count a point that moves farther than this as a stray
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
}

pub fn run(args: &Args) -> Result<u8> {
    let to_stdout = Format::is_stream(&args.out);
    ensure!(!(to_stdout && args.json), "--json needs --out, as both would use standard output");
    let input = List::open(&[&args.input])?;
    let set = args.set.get().or_else(|| input.set()).or_else(|| names::parse(&args.out)?.set.ok());
    let set = set.with_context(|| {
        format!("{}: say which set it lists, with --hyp N or --mis L,N", args.input.display())
    })?;
    let style = Style { digits: args.digits, conjugates: args.conjugates, set: Some(set) };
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
    let tolerance = args.tolerance.unwrap_or(f64::INFINITY);
    let (survey, sorted) = Survey::of(&input, set, tolerance, args.show, &pool)?;
    match output {
        Some(output) => write_list(output, set, &sorted, args.digits, &pool)?,
        None => write_certified(&args.out, set, survey.is_complete(), &sorted)?,
    }
    match to_stdout {
        true => note(survey.facts(&input).to_text()),
        false => survey.facts(&input).print(args.json)?,
    }
    Ok(u8::from(args.complete && !survey.is_complete()))
}

fn write_certified(path: &Path, set: Set, is_complete: bool, sorted: &Sorted) -> Result<()> {
    let role = if is_complete { Role::Shard } else { Role::Job };
    let mut points = nset::Writer::create(path, nset::separation(set))?;
    let mut records =
        cert::Writer::create(&cert::path_beside(path), Part { set, role, index: 0, of: 1 })?;
    for entry in sorted.distinct(Some("writing"))? {
        let entry = entry?;
        points.write(&[entry.point])?;
        records.write(&[record_of(&entry)])?;
    }
    let (file, digests) = points.seal()?;
    records.seal(digests.sha256)?.commit()?;
    Ok(file.commit()?)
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
    let root = |prover: &mut Prover, entry: &Entry| {
        let point = match digits {
            Some(digits) => digits::root(prover, set, entry.point, record_of(entry), digits)?,
            None => entry.point.into(),
        };
        progress.advance(1);
        Ok(Item { point, place: entry.place })
    };
    let mut entries = sorted.distinct(None)?;
    loop {
        let batch = entries.by_ref().take(batch_size).collect::<Result<Vec<_>>>()?;
        if batch.is_empty() {
            drop(progress);
            return output.finish();
        }
        let prover = || Prover::new(Arithmetic::Fixed);
        let roots: Result<Vec<_>> =
            pool.install(|| batch.par_iter().map_init(prover, root).collect());
        roots?.iter().try_for_each(|item| output.write(item))?;
    }
}
