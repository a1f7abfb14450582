//! `nset convert`.

use crate::lists::{List, Output, Style};
use crate::values;
use anyhow::{Result, ensure};
use mandelcert_cli::{SetArgs, grouped};
use std::path::PathBuf;

/// Write a list in another format
///
/// The extensions choose the formats. Points keep their order, except in an .nset file, which is
/// sorted and holds one point for each pair of conjugates. --hyp and --mis only choose the
/// separation that its header states.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  nset convert hyp10.nset hyp10.csv --digits 26 --conjugates")]
pub struct Args {
    /// An .nset, .mpv or CSV file, a folder of .nset files, or - for CSV on standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// An .nset, .mpv, .csv or .npy file, or - for CSV on standard output
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// Digits after the point [default: enough to lose nothing]. For more than the input knows,
    /// use `nset refine`
    #[arg(long, value_name = "D", value_parser = values::digits())]
    digits: Option<u32>,
    /// Index of the first point to write, from 0
    #[arg(long, value_name = "I", default_value_t = 0)]
    start: u64,
    /// Write at most N points of the input
    #[arg(long, value_name = "N")]
    count: Option<u64>,
    /// Follow each non-real point with its conjugate, unless the input has both already
    #[arg(long)]
    conjugates: bool,
    #[command(flatten)]
    set: SetArgs,
}

pub fn run(args: &Args) -> Result<u8> {
    let input = List::open(&[&args.input])?;
    let conjugates = args.conjugates && !input.lists_conjugates()?;
    let style = Style { digits: args.digits, conjugates, set: args.set.get() };
    let mut output = Output::create(&args.output, &input, style)?;
    let wanted = args.start..args.start.saturating_add(args.count.unwrap_or(u64::MAX));
    let (progress, mut index) = (input.progress("converting"), 0);
    for source in &input.sources {
        let end = source.outline.map(|outline| index + outline.header.points);
        if let Some(end) =
            end.filter(|&end| index < end && (end <= wanted.start || index >= wanted.end))
        {
            progress.advance(source.work());
            index = end;
            continue;
        }
        // A file is read to its end, where its checksum is known.
        for item in source.items(&progress)? {
            let item = item?;
            if wanted.contains(&index) {
                output.write(&item)?;
            }
            index += 1;
        }
    }
    drop(progress);
    let (name, count) = (args.input.display(), grouped(index));
    ensure!(args.start < index.max(1), "{name}: --start is past the last of its {count} points");
    output.finish()?;
    Ok(0)
}
