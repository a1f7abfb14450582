//! What a finished search prints.

use crate::roots::{Evaluations, Statistics};
use crate::work::{Outcome, Shards};
use mandelcert_cli::{duration, grouped};
use std::time::Duration;

pub fn of(shards: &Shards, outcome: &Outcome, time: Duration) -> String {
    let points: u64 = outcome.shards.values().map(|pair| pair.points).sum();
    let real: u64 = outcome.shards.values().map(|pair| pair.real).sum();
    let place = match &outcome.shards.values().collect::<Vec<_>>()[..] {
        [only] => only.path.display().to_string(),
        all => format!("{} shards in {}", grouped(all.len() as u64), shards.folder.display()),
    };
    let (set, roots, time) = (shards.set, grouped(shards.set.count()), duration(time));
    let mut text = format!(
        "{set}: found all {roots} roots in {time}, not yet proved\n  \
         stored       {} points, {} of them real: {place}",
        grouped(points),
        grouped(real),
    );
    let mut total = outcome.of_jobs;
    outcome.made.values().for_each(|statistics| total.add(statistics));
    let made: u64 = outcome.made.keys().map(|shard| outcome.shards[shard].points).sum();
    if total.rays > 0 && made > 0 {
        text += &statistics(&total, made as f64);
    }
    text
}

fn statistics(total: &Statistics, points: f64) -> String {
    let stages = [&total.seeding, &total.line, &total.descents, &total.polishing];
    let sum = |evaluations: &Evaluations| evaluations.iter().map(|&n| n as f64).sum::<f64>();
    let [seeds, line, descents, polish] = stages.map(|stage| sum(stage) / points);
    let all = stages.map(sum).iter().sum::<f64>();
    let [binary64, fp80, double, triple] = std::array::from_fn(|rung| {
        100.0 * stages.iter().map(|stage| stage[rung] as f64).sum::<f64>() / all
    });
    let of_rays = |count: f64| 100.0 * count / total.rays as f64;
    let (new, lower) = (of_rays(points), of_rays(total.lower_type as f64));
    let lost = of_rays(total.doubtful as f64);
    let repeat = (100.0 - new - lower - lost).max(0.0);
    let (retraced, strayed) = (of_rays(total.retraced as f64), of_rays(total.strayed as f64));
    let (rays, ties) = (grouped(total.rays), grouped(total.ties));
    format!(
        "\n  evaluations  per stored root: {line:.1} on the line, {descents:.1} in descents, \
         {polish:.1} polishing, {seeds:.1} seeding\
         \n  descents     {rays}: {new:.1}% new, {repeat:.1}% repeated, {lower:.2}% of a lower type, \
         {lost:.2}% in doubt\
         \n  checks       {retraced:.1}% were followed again with care, and {strayed:.3}% had strayed\
         \n  precision    {binary64:.1}% binary64, {fp80:.1}% FP80, {double:.1}% double-double, \
         {triple:.1}% triple-double; {ties} roots rounded by MPFR"
    )
}
