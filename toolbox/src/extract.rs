//! `nset extract`.

use crate::lists::{Item, List, Output, ReadArgs, Source, Style, WriteArgs};
use crate::number::{Complex, Real};
use crate::parameter::{EXACT_PLACES, Parameter};
use crate::values;
use anyhow::Result;
use std::collections::BTreeMap;
use std::path::PathBuf;

/// Pick the points in a rectangle, or those nearest a point
///
/// Shards that cannot hold any are not read. With --im or --near, a list of one half plane stands
/// for the conjugates too. The rectangle and --near are in the plane of --parameter.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("where").required(true).multiple(true))]
#[command(
    after_help = "Examples:\n  nset extract db/hyp/20 --re -1.8,-1.7 --im 0,0.05 --out part.nset\n  \
    nset extract db --near -0.1,0.9 --count 5 --digits 20"
)]
pub struct Args {
    /// .nset, .mpv, .npy or text files, or folders of .nset files
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// The range of the real part, ends included
    #[arg(long, value_name = "LOW,HIGH", group = "where", allow_hyphen_values = true)]
    #[arg(value_parser = values::interval)]
    re: Option<(Real, Real)>,
    /// The range of the imaginary part, ends included
    #[arg(long, value_name = "LOW,HIGH", group = "where", allow_hyphen_values = true)]
    #[arg(value_parser = values::interval)]
    im: Option<(Real, Real)>,
    /// Pick the points nearest this one, the nearest first
    #[arg(long, value_name = "RE,IM", group = "where", allow_hyphen_values = true)]
    #[arg(value_parser = values::point, conflicts_with_all = ["re", "im"])]
    near: Option<Complex>,
    /// How many points --near picks
    #[arg(long, value_name = "K", default_value_t = 1, conflicts_with_all = ["re", "im"])]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=100_000))]
    count: u32,
    /// An .nset, .mpv, .csv or .npy file, or - for CSV on standard output
    #[arg(long, value_name = "FILE", default_value = "-")]
    out: PathBuf,
    /// Digits after the point [default: enough to lose nothing]
    #[arg(long, value_name = "D", value_parser = values::digits())]
    digits: Option<u32>,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    write: WriteArgs,
}

pub fn run(args: &Args) -> Result<u8> {
    let input = List::open(&args.paths, args.read)?;
    let parameter = args.write.parameter_for(&args.out, args.read)?;
    let style = Style { digits: args.digits, parameter, ..Style::default() };
    let mut output = Output::create(&args.out, &input, style)?;
    match &args.near {
        Some(target) => {
            nearest(&input, args.read.parameter, target, args.count as usize)?
                .try_for_each(|item| output.write(&item))?;
        }
        None => rectangle(&input, args, &mut output)?,
    }
    output.finish()?;
    Ok(0)
}

/// How far, at least, the real parts of a file's points are from an interval, in `plane`.
fn gap(source: &Source, plane: Parameter, low: &Real, high: &Real) -> f64 {
    match plane {
        Parameter::C => source.gap(low, high),
        Parameter::A => source.gap(&high.negated(), &low.negated()),
        Parameter::R => 0.0,
    }
}

fn rectangle(input: &List, args: &Args, output: &mut Output) -> Result<()> {
    let holds = |range: &Option<(Real, Real)>, x: &Real| {
        range.as_ref().is_none_or(|(low, high)| x.minus(low) >= 0.0 && x.minus(high) <= 0.0)
    };
    let (progress, plane) = (input.progress("extracting"), args.read.parameter);
    for source in &input.sources {
        if args.re.as_ref().is_some_and(|(low, high)| gap(source, plane, low, high) > 0.0) {
            progress.advance(source.work());
            continue;
        }
        source.visit(&progress, args.im.is_some(), |item| {
            let value = item.value(plane, Some(EXACT_PLACES));
            let inside = holds(&args.re, &value.re) && holds(&args.im, &value.im);
            if inside { output.write(item) } else { Ok(()) }
        })?;
    }
    Ok(())
}

/// Reads the files from the most promising on, until none can improve on the `count` best.
fn nearest(
    input: &List,
    plane: Parameter,
    target: &Complex,
    count: usize,
) -> Result<impl Iterator<Item = Item>> {
    let gap = |source: &Source| gap(source, plane, &target.re, &target.re);
    let mut sources: Vec<_> = input.sources.iter().collect();
    sources.sort_by(|a, b| gap(a).total_cmp(&gap(b)));

    // The bits of numbers that are not negative sort as the numbers do. Ties go to the first seen.
    let mut best = BTreeMap::<(u64, u64), Item>::new();
    let (progress, mut seen, mut reach) = (input.progress("extracting"), 0, f64::INFINITY);
    for source in sources {
        if gap(source) > reach {
            break;
        }
        source.visit(&progress, true, |item| {
            let point = item.value(plane, Some(EXACT_PLACES));
            let (across, up) = (point.re.minus(&target.re), point.im.minus(&target.im));
            if across.abs().max(up.abs()) <= reach {
                seen += 1;
                best.insert((across.hypot(up).to_bits(), seen), item.clone());
                if best.len() > count {
                    best.pop_last();
                }
                if let Some(((worst, _), _)) = best.last_key_value().filter(|_| best.len() == count)
                {
                    reach = f64::from_bits(*worst);
                }
            }
            Ok(())
        })?;
    }
    Ok(best.into_values())
}
