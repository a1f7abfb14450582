//! `nset compare`.

mod matching;

use crate::facts::{Facts, Sample, ShowArgs, point_json};
use crate::lists::{Entry, List, ReadArgs, Sorted, Sorter};
use crate::{advice, values};
use anyhow::Result;
use matching::Rule;
use serde_json::json;
use std::path::PathBuf;

/// Match the points of two lists, in any formats and any order
///
/// Each point needs a partner of its own in the other list. Conjugates count as the same root,
/// unless both lists give both. The exit status is 1 if a point has no partner.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  nset compare hyp10.nset theirs.csv --tolerance 1e-18")]
pub struct Args {
    /// An .nset, .mpv, .npy or text file, or a folder of .nset files
    a: PathBuf,
    /// The other list
    b: PathBuf,
    /// The greatest distance between partners. Points are first rounded to the grid of step
    /// 2^-126; with 0 they must then be equal
    #[arg(long, value_name = "T", default_value = "1e-15", value_parser = values::tolerance)]
    tolerance: f64,
    #[command(flatten)]
    show: ShowArgs,
    /// Print the figures as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadArgs,
}

struct Side {
    list: List,
    points: u64,
    sorted: Sorted,
    alone: Sample,
}

impl Side {
    fn sort(list: List, args: &Args) -> Result<Side> {
        let (mut sorter, mut alone, mut points) = (Sorter::new(), args.show.sample(), 0);
        for item in list.items("sorting") {
            let item = item?;
            points += 1;
            // A rough -2 may lie just off the grid. Anything farther is no root.
            match Entry::of(&item) {
                (_, outside) if outside > args.tolerance => alone.push(item.place, &item.point),
                (entry, outside) => sorter.push(matching::with_overhang(entry, outside))?,
            }
        }
        Ok(Side { list, points, sorted: sorter.finish()?, alone })
    }
}

pub fn run(args: &Args) -> Result<u8> {
    let (a, b) = (List::open(&[&args.a], args.read)?, List::open(&[&args.b], args.read)?);
    let signed = a.lists_conjugates()? && b.lists_conjugates()?;
    let rule = Rule { tolerance: args.tolerance, signed };
    let (mut a, mut b) = (Side::sort(a, args)?, Side::sort(b, args)?);
    let from_a = rule.seat(&a.sorted, &b.sorted, &mut a.alone)?;
    let from_b = rule.seat(&b.sorted, &a.sorted, &mut b.alone)?;
    let widest = from_b.map(|(distance, b, a)| (distance, a, b)).into_iter().chain(from_a);
    let same = a.alone.count == 0 && b.alone.count == 0;

    for side in [&a, &b].into_iter().filter(|side| side.alone.count == side.points) {
        advice::on_parameter(&side.list);
    }

    let mut facts = Facts::default();
    for (name, path, side) in [("A", &args.a, &a), ("B", &args.b, &b)] {
        facts.text(name, path.display());
        facts.count(&format!("points in {name}"), side.points);
    }
    facts.add("tolerance", args.tolerance, format!("{:e}", args.tolerance));
    facts.text("conjugates", if signed { "distinct" } else { "identified" });
    match widest.max_by(|x, y| x.0.total_cmp(&y.0)) {
        None => facts.add("largest deviation", None::<f64>, "none: no point has a partner"),
        Some((distance, in_a, in_b)) => {
            facts.add("largest deviation", distance, format!("{distance:.3e}"));
            for (name, side, entry) in [("at A", &a, in_a), ("at B", &b, in_b)] {
                let (word, place, point) = (side.list.place_word(), entry.place, entry.unfolded());
                let value = json!({ word: place, "point": point_json(&point) });
                facts.add(name, value, format!("{word} {place}: {point}"));
            }
        }
    }
    facts.sample("only in A", &a.alone, &a.list);
    facts.sample("only in B", &b.alone, &b.list);
    facts.text("verdict", if same { "same" } else { "different" });
    facts.print(args.json)?;
    Ok(u8::from(!same))
}
