//! `nset info`.

use crate::facts::{Facts, print_json, report};
use crate::lists::{self, Format, List, ReadArgs, Source};
use crate::mpv;
use crate::number::{Complex, Real, STEP};
use anyhow::Result;
use mandelcert_certificates::{cert, nset};
use mandelcert_cli::{Progress, grouped, print};
use mandelcert_kernel::{Point, Set};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

const BATCH: usize = 1 << 14;
/// The parts of an `.mpv` file that are listed one by one.
const LISTED_PARTS: u64 = 100;

/// Describe files, and test their checksums
#[derive(clap::Args)]
#[command(after_help = "Example:\n  nset info hyp10.nset hyp10.cert")]
pub struct Args {
    /// .nset, .cert, .mpv, .npy, .tmap or text files, or folders
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Print an array with an object for each file
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadArgs,
}

/// A bad file does not stop the others. The status is the worst of them all.
pub fn run(args: &Args) -> Result<u8> {
    let formats = [Format::Nset, Format::Cert, Format::Mpv, Format::Tmap];
    let files = args.paths.iter().map(|path| lists::files(path, &formats));
    let (mut status, mut objects) = (0, Vec::new());
    for (index, path) in files.collect::<Result<Vec<_>>>()?.concat().iter().enumerate() {
        let mut facts = Facts::default();
        facts.text("file", path.display());
        let outcome = match Format::of_input(path) {
            Format::Nset => describe_nset(path, &mut facts),
            Format::Cert => describe_cert(path, &mut facts),
            Format::Mpv => describe_mpv(path, args.read, &mut facts),
            Format::Tmap => describe_tmap(path, &mut facts),
            format @ (Format::Csv | Format::Npy) => {
                facts.text("format", if format == Format::Csv { "csv" } else { "npy" });
                describe_points(path, args.read, &mut facts)
            }
        };
        match &outcome {
            Err(error) if args.json => facts.text("error", format!("{error:#}")),
            _ if args.json => {}
            _ => print(format_args!("{}{}", if index > 0 { "\n" } else { "" }, facts.to_text()))?,
        }
        status = outcome.map_or_else(|error| report(&error), |()| 0).max(status);
        if args.json {
            objects.push(facts.into_json());
        }
    }
    if args.json {
        print_json(&objects.into())?;
    }
    Ok(status)
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn add_set(facts: &mut Facts, set: Option<Set>) {
    match set {
        Some(set) => {
            facts.text("set", set);
            facts.add("roots of set", set.count().to_string(), grouped(set.count()));
        }
        None => facts.add("set", Value::Null, "unknown"),
    }
}

fn describe_nset(path: &Path, facts: &mut Facts) -> Result<()> {
    let mut reader = nset::Reader::open(path)?;
    let nset::Header { points, real, separation, .. } = *reader.header();
    facts.text("format", "nset v01");
    add_set(facts, Source::new(path, ReadArgs::default())?.set());
    facts.count("roots", 2 * points - real);
    facts.count("points", points);
    facts.count("real points", real);
    let text = format!("{} grid steps, {:.3e}", grouped(separation), separation as f64 * STEP);
    facts.add("separation", separation.to_string(), text);

    let progress = Progress::new("reading", points, "points");
    let (mut batch, mut ends, mut highest, mut sorted) = (Vec::new(), None, 0, true);
    while reader.read(&mut batch, BATCH)? > 0 {
        for &point in &batch {
            sorted &= ends.is_none_or(|(_, last)| last < point);
            ends = Some((ends.map_or(point, |(first, _)| first), point));
            highest = highest.max(point.im);
        }
        progress.advance(batch.len() as u64);
    }
    let digests = reader.finish()?;
    facts.add("sorted", sorted, if sorted { "yes" } else { "no" });
    if let Some((first, last)) = ends {
        facts.point("first", &first.into());
        facts.point("last", &last.into());
        facts.text("greatest Im", Complex::from(Point { re: 0, im: highest }).im);
    }
    facts.count("bytes", digests.size);
    facts.text("MD5", hex(&digests.md5));
    facts.text("SHA256", hex(&digests.sha256));
    Ok(())
}

fn describe_cert(path: &Path, facts: &mut Facts) -> Result<()> {
    let mut reader = cert::Reader::open(path)?;
    let cert::Header { part, records, nset_sha256 } = *reader.header();
    facts.text("format", "cert v01");
    add_set(facts, Some(part.set));
    facts.text("role", if part.role == cert::Role::Shard { "shard" } else { "job" });
    facts.count("index", part.index);
    facts.count("of", part.of);
    facts.count("records", records);

    let progress = Progress::new("reading", records, "records");
    let (mut batch, mut ranges) = (Vec::new(), [(u8::MAX, 0); 2]);
    while reader.read(&mut batch, BATCH)? > 0 {
        for record in &batch {
            for (range, exponent) in ranges.iter_mut().zip([record.location, record.basin]) {
                *range = (range.0.min(exponent), range.1.max(exponent));
            }
        }
        progress.advance(batch.len() as u64);
    }
    let (size, sha256) = reader.finish()?;
    for (name, (wide, narrow)) in ["location radii", "basin radii"].into_iter().zip(ranges) {
        if records > 0 {
            let value =
                json!({ "least_log2": -i32::from(narrow), "greatest_log2": -i32::from(wide) });
            facts.add(name, value, format!("2^-{narrow} to 2^-{wide}"));
        }
    }
    facts.text("nset SHA256", hex(&nset_sha256));
    facts.count("bytes", size);
    facts.text("SHA256", hex(&sha256));
    Ok(())
}

fn describe_mpv(path: &Path, read: ReadArgs, facts: &mut Facts) -> Result<()> {
    let (file, size) = lists::open(path)?;
    let mut reader = mpv::Reader::new(file, size, path);
    let progress = Progress::new("reading", size, "bytes");
    let (mut parts, mut reals, mut listed) = (0, 0, Vec::new());
    while let Some(part) = reader.next_part()? {
        (parts, reals) = (parts + 1, reals + part.reals);
        listed.extend((parts <= LISTED_PARTS).then_some(part));
        progress.advance(part.size());
    }
    drop(progress);
    facts.text("format", "mpv v01");
    facts.count("bytes", size);
    facts.count("reals", reals);
    let first = listed.iter().map(|part| {
        json!({ "reals": part.reals, "precision": part.precision, "md5": hex(&part.checksum) })
    });
    facts.add("parts", json!({ "count": parts, "first": first.collect::<Value>() }), parts);
    for mpv::Header { precision, reals, checksum } in listed {
        facts.line(format!(
            "  {} reals of {precision} bits, MD5 {}",
            grouped(reals),
            hex(&checksum)
        ));
    }
    if reals % 2 == 0 || read.real { describe_points(path, read, facts) } else { Ok(()) }
}

fn describe_tmap(path: &Path, facts: &mut Facts) -> Result<()> {
    let list = List::open(&[path], ReadArgs::default())?;
    let mut map = list.sources[0].map(&list.progress("reading"))?;
    facts.text("format", "tmap v01");
    add_set(facts, list.sources[0].named_set().map(|(set, _)| set));
    facts.count("points", map.points);
    facts.add("level", map.level, format!("{0}: squares of side 2^{1}", map.level, -map.level));
    facts.count("level step", map.step.into());
    let (mut squares, mut most, mut ranges) = (0, 0, Ranges::default());
    while let Some(cell) = map.read()? {
        (squares, most) = (squares + 1, cell.count.max(most));
        ranges.include(&cell.middle());
    }
    facts.count("squares", squares);
    facts.count("most in a square", most);
    ranges.add_to(facts);
    facts.count("bytes", list.sources[0].work());
    let checksum = map.checksum.map(|checksum| hex(&checksum));
    facts.add("MD5", checksum.clone(), checksum.unwrap_or("none".into()));
    Ok(())
}

/// For lists whose order and halves are free.
fn describe_points(path: &Path, read: ReadArgs, facts: &mut Facts) -> Result<()> {
    let list = List::open(&[path], read)?;
    let (mut points, mut real, mut ranges) = (0, 0, Ranges::default());
    for item in list.items("reading") {
        let point = item?.point;
        (points, real) = (points + 1, real + u64::from(point.im.sign().is_eq()));
        ranges.include(&point);
    }
    add_set(facts, list.set());
    facts.count("points", points);
    facts.count("real points", real);
    ranges.add_to(facts);
    Ok(())
}

/// The least and the greatest Re and Im.
#[derive(Default)]
struct Ranges([Option<[Real; 2]>; 2]);

impl Ranges {
    fn include(&mut self, point: &Complex) {
        for (range, part) in self.0.iter_mut().zip([point.re.snapped(), point.im.snapped()]) {
            let [low, high] = range.get_or_insert([part.clone(), part.clone()]);
            if part.minus(low) < 0.0 {
                *low = part;
            } else if part.minus(high) > 0.0 {
                *high = part;
            }
        }
    }

    fn add_to(self, facts: &mut Facts) {
        for (name, [low, high]) in ["Re", "Im"].into_iter().zip(self.0.into_iter().flatten()) {
            facts.text(&format!("least {name}"), low);
            facts.text(&format!("greatest {name}"), high);
        }
    }
}
