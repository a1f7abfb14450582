//! What a finished search prints.

use crate::engine::Found;
use crate::roots::{Evaluations, Statistics};
use mandelcert_cli::{duration, grouped};
use mandelcert_kernel::Set;
use std::time::Duration;

pub fn of(set: Set, Found { folder, files, made }: &Found, time: Duration) -> Vec<String> {
    let points = grouped(files.iter().map(|file| file.points).sum::<u64>());
    let real = grouped(files.iter().map(|file| file.real).sum::<u64>());
    let place = match &files[..] {
        [only] => only.path.display().to_string(),
        all => format!("{} shards in {}", grouped(all.len() as u64), folder.display()),
    };
    let (roots, time) = (grouped(set.count()), duration(time));
    let mut lines = vec![
        format!("{set}: found all {roots} roots in {time}, not yet proved"),
        format!("  stored       {points} points, {real} of them real: {place}"),
    ];
    if let Some((points, total)) = made.filter(|(points, total)| *points > 0 && total.rays > 0) {
        lines.extend(statistics(&total, points as f64).lines().map(String::from));
    }
    lines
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
        "  evaluations  per stored root: {line:.1} on the line, {descents:.1} in descents, \
         {polish:.1} polishing, {seeds:.1} seeding\
         \n  rays         {rays}: {new:.1}% new, {repeat:.1}% not needed, {lower:.2}% of a lower type, \
         {lost:.2}% in doubt\
         \n  checks       {retraced:.1}% were followed again with care, and {strayed:.3}% had strayed\
         \n  precision    {binary64:.1}% binary64, {fp80:.1}% FP80, {double:.1}% double-double, \
         {triple:.1}% triple-double; {ties} roots rounded by MPFR"
    )
}
