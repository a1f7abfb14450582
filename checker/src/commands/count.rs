//! `checker count`.

use crate::args::Count;
use crate::common::places;
use crate::proving::census::{self, Counting};
use anyhow::{Context, Result};
use mandelcert_cli::{KindArgs, counted, print};
use mandelcert_counting::Sides;
use mandelcert_kernel::{Rectangle, Set};
use rug::Integer;

pub fn run(args: &Count) -> Result<()> {
    let sets = args.sets.get();
    let listed = sets.into_iter().flat_map(|sets| sets.iter().map(census::kind));
    let kinds: Vec<_> = args.kind.get().into_iter().chain(listed).collect();
    let (rectangle, roots) = match args.region.get() {
        Some(region) => {
            let counting = Counting { engine: args.numbers.engine()?, limit: args.limit.get() };
            counting.engine.warning().into_iter().for_each(mandelcert_cli::note);
            let counts = counting.count(&kinds, &region)?;
            let members = counts.iter().map(|count| count.census().members.clone());
            (counts.first().map(|count| count.census().rectangle.clone()), members.collect())
        }
        None => (None, kinds.iter().map(|&kind| whole(kind)).collect::<Result<Vec<_>>>()?),
    };
    let (names, total) =
        (kinds.iter().map(|&kind| KindArgs::name(kind)), roots.iter().sum::<Integer>());
    let each: Vec<_> = names.zip(&roots).collect();
    if args.json {
        let fields =
            |(set, roots): &(String, &Integer)| format!(r#""set": "{set}", "roots": "{roots}""#);
        let objects: Vec<_> = each.iter().map(|one| format!("{{{}}}", fields(one))).collect();
        let (objects, count) = (objects.join(", "), each.len());
        let counts = match sets {
            Some(_) => format!(r#""sets": [{objects}], "count": "{count}", "roots": "{total}""#),
            None => fields(&each[0]),
        };
        return Ok(print(format!(
            "{{{counts}{}}}",
            rectangle.as_ref().map(json).unwrap_or_default()
        ))?);
    }
    if let Some(rectangle) = &rectangle {
        print(format_args!("proved for {}", places::rectangle(rectangle)))?;
    }
    if sets.is_none() {
        return Ok(print(total)?);
    }
    each.iter().try_for_each(|(set, roots)| print(format_args!("{set}\t{roots}")))?;
    Ok(print(format_args!("total of {}\t{total}", counted(each.len(), "set")))?)
}

/// The size of a set.
fn whole((l, n): (u32, u32)) -> Result<Integer> {
    let set = if l == 0 { Set::hyp(n) } else { Set::mis(l, n) };
    Ok(set.context("without a box, such as --re -3,3")?.count().into())
}

/// The last field of the JSON: the sides exactly, in steps, and as decimals that round to them.
fn json(rectangle: &Rectangle) -> String {
    let Rectangle { grid_bits, re: (left, right), im: (low, high) } = rectangle;
    let Sides { re, im, .. } = Sides::of(rectangle);
    let steps = format!(
        r#""grid_bits": {grid_bits}, "re": ["{left}", "{right}"], "im": ["{low}", "{high}"]"#
    );
    format!(r#", "rectangle": {{{steps}, "decimal": {{"re": {re:?}, "im": {im:?}}}}}"#)
}
