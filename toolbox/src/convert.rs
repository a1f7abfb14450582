//! `nset convert`.

use crate::facts::warn;
use crate::lists::{Format, List, Output, ReadArgs, Style, WriteArgs, map};
use crate::parameter::Parameter;
use crate::values;
use anyhow::{Result, ensure};
use mandelcert_cli::{SetArgs, grouped};
use std::path::{Path, PathBuf};

/// Write a list in another format
///
/// The extensions choose the formats. Points keep their order, except in an .nset file, which is
/// sorted and holds one point for each pair of conjugates. --hyp and --mis only choose the
/// separation that its header states.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  nset convert hyp10.nset hyp10.csv --digits 26 --conjugates\n  \
    nset convert logistic.txt - --parameter r --out-parameter c"
)]
pub struct Args {
    /// An .nset, .mpv, .npy, .tmap or text file, a folder of .nset files, or - for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// An .nset, .mpv, .csv, .npy or .tmap file, or - for CSV on standard output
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
    /// For a .tmap file: count the points in squares of side 2^-L, for an even L [default: 30]
    #[arg(long, value_name = "L", value_parser = level)]
    level: Option<u32>,
    #[command(flatten)]
    set: SetArgs,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    write: WriteArgs,
}

fn level(text: &str) -> Result<u32, String> {
    let level = text
        .parse()
        .ok()
        .filter(|level| level % 2 == 0 && (2..=crate::tmap::MAX_LEVEL).contains(level));
    level.ok_or(format!("expected an even number from 2 to {}", crate::tmap::MAX_LEVEL))
}

/// A map becomes a coarser map, or a table of its squares.
fn convert_map(args: &Args, input: &List) -> Result<()> {
    let is_whole = args.start == 0 && args.count.is_none() && !args.conjugates;
    ensure!(
        is_whole,
        "--start, --count and --conjugates are for points, and a .tmap file has none"
    );
    let is_c = args.write.parameter(args.read) == Parameter::C;
    ensure!(is_c, "a .tmap file has squares of c, which are not turned into a or r");
    let path = &args.output;
    match (Style { digits: args.digits, level: args.level, ..Style::default() }).format(path)? {
        Format::Tmap => map::from_map(input.create_output(path)?, args.level, input),
        Format::Csv if Format::is_stream(path) => {
            map::to_table(std::io::stdout(), Path::new("standard output"), args.digits, input)
        }
        Format::Csv => {
            let mut file = input.create_output(path)?;
            map::to_table(&mut file, path, args.digits, input)?;
            Ok(file.commit()?)
        }
        _ => anyhow::bail!(
            "{}: a .tmap file holds counts, so it becomes .tmap or .csv",
            path.display()
        ),
    }
}

pub fn run(args: &Args) -> Result<u8> {
    let input = List::open(&[&args.input], args.read)?;
    if input.sources[0].format == Format::Tmap {
        return convert_map(args, &input).map(|()| 0);
    }
    let conjugates = args.conjugates && !input.lists_conjugates()?;
    let parameter = args.write.parameter_for(&args.output, args.read)?;
    let is_kept = parameter != Parameter::C && parameter == input.sources[0].parameter();
    if is_kept && args.write.out_parameter.is_none() {
        let text =
            format!("its values of {parameter} stay so: --out-parameter c turns them into c");
        warn(&input.sources[0].path, &text);
    }
    let (digits, set, level) = (args.digits, args.set.get(), args.level);
    let style = Style { digits, conjugates, set, level, parameter };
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
