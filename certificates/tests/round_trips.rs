//! What is written is read back, and no damage to it goes unnoticed.

use mandelcert_certificates::cert::{self, Part, Record, Role};
use mandelcert_certificates::report::*;
use mandelcert_certificates::{AtomicFile, Error, claims, names, nset};
use mandelcert_kernel::{Point, Radii, Set, Summary};
use md5::{Digest as _, Md5};
use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};
use sha2::{Digest as _, Sha256};
use std::fs;
use std::io::Write;
use std::path::Path;

fn check(property: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(40, 1)).quickcheck(property);
}

#[derive(Clone, Copy, Debug)]
struct AnySet(Set);

impl Arbitrary for AnySet {
    fn arbitrary(source: &mut Gen) -> AnySet {
        let [l, n] = [(); 2].map(|()| u32::arbitrary(source) % 64 + 1);
        AnySet(Set::mis(l, n).or(Set::hyp(n)).unwrap())
    }
}

/// Any bytes, made into a record that a reader accepts.
fn record((location, basin, precision): (u8, u8, u16)) -> Record {
    let location = location % 125 + 2;
    Record { location, basin: basin % (location - 1), precision }
}

fn point((re, im): (u128, u128)) -> Point {
    Point { re, im }
}

fn nset_bytes(points: &[Point], separation: u64) -> (Vec<u8>, nset::Digests) {
    let folder = tempfile::tempdir().unwrap();
    let mut writer = nset::Writer::create(&folder.path().join("a.nset"), separation).unwrap();
    points.chunks(7).for_each(|chunk| writer.write(chunk).unwrap());
    let (file, digests) = writer.seal().unwrap();
    (committed(file), digests)
}

fn cert_bytes(part: Part, records: &[Record], nset_sha256: [u8; 32]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let mut writer = cert::Writer::create(&folder.path().join("a.cert"), part).unwrap();
    records.chunks(7).for_each(|chunk| writer.write(chunk).unwrap());
    committed(writer.seal(nset_sha256).unwrap())
}

fn committed(file: AtomicFile) -> Vec<u8> {
    let path = file.path().to_owned();
    file.commit().unwrap();
    fs::read(path).unwrap()
}

fn read_nset(bytes: &[u8], most: usize) -> Result<(u64, Vec<Point>, nset::Digests), Error> {
    let mut reader = nset::Reader::new(bytes, bytes.len() as u64, Path::new("a.nset"))?;
    let (mut all, mut batch) = (Vec::new(), Vec::new());
    while reader.read(&mut batch, most)? > 0 {
        all.append(&mut batch);
    }
    Ok((reader.header().separation, all, reader.finish()?))
}

fn read_cert(bytes: &[u8], most: usize) -> Result<(cert::Header, Vec<Record>), Error> {
    let mut reader = cert::Reader::new(bytes, bytes.len() as u64, Path::new("a.cert"))?;
    let (header, mut all, mut batch) = (*reader.header(), Vec::new(), Vec::new());
    while reader.read(&mut batch, most)? > 0 {
        all.append(&mut batch);
    }
    reader.finish().map(|_| (header, all))
}

/// `bytes` with each bit flipped in turn, cut at each length, and with one byte more.
fn damaged(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let flips = (0..8 * bytes.len()).map(|bit| {
        let mut copy = bytes.to_vec();
        copy[bit / 8] ^= 1 << (bit % 8);
        copy
    });
    let cuts = (0..bytes.len()).map(|length| bytes[..length].to_vec());
    flips.chain(cuts).chain([[bytes, &[0]].concat()])
}

#[test]
fn nset_round_trips() {
    fn property(points: Vec<(u128, u128)>, separation: u64, most: u8) -> bool {
        let points: Vec<_> = points.into_iter().map(point).collect();
        let (bytes, digests) = nset_bytes(&points, separation);
        read_nset(&bytes, usize::from(most) + 1).unwrap() == (separation, points, digests)
    }
    check(property as fn(_, _, _) -> _);
}

#[test]
fn a_point_is_counted_as_real_up_to_half_the_separation() {
    let (bytes, _) = nset_bytes(&[(0, 2), (9, 3)].map(point), 5);
    assert_eq!(bytes[28], 1);
}

#[test]
fn cert_round_trips() {
    fn property(
        set: AnySet,
        job: bool,
        (index, of): (u64, u64),
        raw: Vec<(u8, u8, u16)>,
        byte: u8,
    ) -> bool {
        let (of, role) = (of.max(1), if job { Role::Job } else { Role::Shard });
        let part = Part { set: set.0, role, index: index % of, of };
        let records: Vec<_> = raw.into_iter().map(record).collect();
        let header = cert::Header { part, records: records.len() as u64, nset_sha256: [byte; 32] };
        let bytes = cert_bytes(part, &records, header.nset_sha256);
        read_cert(&bytes, usize::from(byte) + 1).unwrap() == (header, records)
    }
    check(property as fn(_, _, _, _, _) -> _);
}

#[test]
fn all_damage_is_found() {
    let (bytes, digests) = nset_bytes(&[(1 << 126, 0), (3 << 125, 1 << 125)].map(point), 1 << 38);
    assert!(damaged(&bytes).all(|b| matches!(read_nset(&b, 1), Err(Error::Damaged { .. }))));
    let part = Part { set: Set::hyp(3).unwrap(), role: Role::Shard, index: 1, of: 4 };
    let bytes = cert_bytes(part, &[(124, 9, 0), (124, 11, 140)].map(record), digests.sha256);
    assert!(damaged(&bytes).all(|b| matches!(read_cert(&b, 1), Err(Error::Damaged { .. }))));
}

#[test]
fn a_right_checksum_excuses_no_field() {
    let set = Set::hyp(3).unwrap();
    for (index, location, basin, cause) in [
        (3, 126, 124, None),
        (4, 126, 124, Some("no part 4 of 4")),
        (3, 127, 124, Some("record 1")),
        (3, 126, 125, Some("record 1")),
    ] {
        let records = [record((0, 0, 0)), Record { location, basin, precision: 0 }];
        let bytes = cert_bytes(Part { set, role: Role::Shard, index, of: 4 }, &records, [0; 32]);
        match (read_cert(&bytes, 1), cause) {
            (Err(error), Some(cause)) => assert!(error.to_string().contains(cause), "{error}"),
            (read, _) => assert!(read.is_ok() && cause.is_none(), "{cause:?}: {read:?}"),
        }
    }
    // The magic, the file's length, the header's length, and the real points.
    for offset in [7, 8, 16, 28] {
        let (mut bytes, _) = nset_bytes(&[point((1, 9))], 0);
        bytes[offset] += 1;
        let md5 = Md5::new_with_prefix(&bytes[..44]).chain_update(&bytes[60..]).finalize();
        bytes[44..60].copy_from_slice(&md5);
        let length = u64::from(bytes[8]);
        let read = nset::Reader::new(&bytes[..], length, Path::new("a"));
        assert!(read.and_then(nset::Reader::finish).is_err(), "byte {offset}");
    }
}

#[test]
fn a_reader_hands_out_each_item_once_and_finishes_at_the_end() {
    let (path, points) = (Path::new("a"), [(1, 0), (2, 0), (3, 0)].map(point));
    let (bytes, digests) = nset_bytes(&points, 0);
    let longer = [&bytes[..], &[0]].concat();
    for (source, expected) in [(&bytes, Some(digests)), (&longer, None)] {
        let mut reader = nset::Reader::new(&source[..], digests.size, path).unwrap();
        let mut batch = points.to_vec();
        reader.read(&mut batch, 1).unwrap();
        assert_eq!((&batch[..], reader.finish().ok()), (&points[..1], expected));
    }

    let part = Part { set: Set::hyp(3).unwrap(), role: Role::Job, index: 0, of: 1 };
    let records = [(124, 9, 0), (124, 11, 140)].map(record);
    let bytes = cert_bytes(part, &records, digests.sha256);
    let (size, longer) = (bytes.len() as u64, [&bytes[..], &[0]].concat());
    let identity = (size, Sha256::digest(&bytes).into());
    for (source, expected) in [(&bytes, Some(identity)), (&longer, None)] {
        let mut reader = cert::Reader::new(&source[..], size, path).unwrap();
        let mut batch = records.to_vec();
        reader.read(&mut batch, 1).unwrap();
        assert_eq!((&batch[..], reader.finish().ok()), (&records[..1], expected));
    }
}

#[test]
fn the_end_of_a_long_comment_is_not_read_as_a_claim() {
    let read = |blanks: usize| {
        let text = format!("claims v01\n#{}0 1 64 0 0 0 0 1\nend 0\n", " ".repeat(blanks));
        claims::Reader::new(text.as_bytes(), Path::new("a"))?.read()
    };
    assert!(read((1 << 20) - 18).unwrap().is_none());
    assert!(read(1 << 20).unwrap_err().to_string().contains("line 2: the line is longer"));
}

#[test]
fn names_round_trip() {
    fn property(AnySet(set): AnySet, index: u64, of: u64) -> bool {
        let of = of.max(1);
        let name = names::shard(set, index % of, of);
        names::parse(Path::new(&name)) == Some(names::Name { set: Ok(set), whole: of == 1 })
    }
    check(property as fn(_, _, _) -> _);
}

#[test]
fn only_the_exact_names_of_jobs_are_passed_over() {
    let is_job = |path: &&str| names::working_file(Path::new(path)).is_some();
    assert!(["hypRaw08_7.nset", "jobs/hyp08_of_4/a.nset"].iter().all(is_job));
    let near = [
        "hypRaw08_x.nset",
        "hypRawx_7.nset",
        "work/hyp08_of_4/a.nset",
        "jobs/hyp08_of_x/a.nset",
        "jobs/hyp08_1_of_4/a.nset",
    ];
    assert_eq!(near.into_iter().find(is_job), None);
}

type TwoNumbers = (u128, u128);

fn summary(
    set: Set,
    (real, non_real): (u64, u64),
    range: Option<(TwoNumbers, TwoNumbers)>,
    sizes: TwoNumbers,
) -> Summary {
    let range = range.map(|(first, last)| (point(first), point(last)));
    let radii = Radii { location: sizes.0, basin: sizes.1 };
    Summary { set, real, non_real, range, separation: sizes.0 ^ sizes.1, radii }
}

fn report(summary: &Summary, text: &str, failed: bool) -> Report {
    let (proved, text) = (Some(Figures::from(summary)), || text.to_owned());
    let (size, sha256) = (Decimal(summary.real), Hex([summary.non_real as u8; 32]));
    let cert = Some(CertReport { name: text(), size, sha256, shard: Some([size; 2]) });
    let point = summary.range.map(|(first, _)| first.into());
    let failure = Failure {
        step: Step::ExactType,
        file: Some(text()),
        index: Some(size),
        point,
        message: text(),
    };
    let key = format!("SHA256:{}", "k".repeat(43));
    let mut exponents = Histogram::default();
    exponents.add(summary.radii);
    let entry = SetReport {
        set: Some(SetName(summary.set)),
        verdict: if failed { Verdict::Rejected } else { Verdict::Partial },
        claim: text(),
        expected: Some(Decimal(summary.set.count())),
        proved,
        median: exponents.median(),
        exponents,
        failures: Vec::from_iter(failed.then_some(failure)),
        files: vec![FileReport { name: text(), size, sha256, md5: Hex([7; 16]), cert, proved }],
        relies_on: vec![Reliance { path: text(), sha256, signer: Some(text()), key }],
    };
    let checker = Software { version: text(), commit: None, gmp: text(), mpfr: text() };
    Report::new(Command::Verify, Arithmetic::Mpfr, checker, vec![entry])
}

#[test]
fn reports_round_trip() {
    fn property(
        set: AnySet,
        counts: (u64, u64),
        range: Option<(TwoNumbers, TwoNumbers)>,
        sizes: TwoNumbers,
        text: String,
        failed: bool,
    ) -> bool {
        let summary = summary(set.0, counts, range, sizes);
        let report = report(&summary, &text, failed);
        Figures::from(&summary).summary(set.0) == Some(summary)
            && Report::parse(report.to_json().as_bytes()) == Ok(report)
    }
    check(property as fn(_, _, _, _, _, _) -> _);
}

#[test]
fn reports_have_one_reading() {
    let summary = summary(Set::hyp(5).unwrap(), (3, 4), Some(((1, 0), (9, 9))), (1, 64));
    let good = report(&summary, "", false).to_json();
    assert!(good.ends_with("}\n"));
    for (from, to, cause) in [
        (r#""version": 1"#, r#""version": 2"#, "missing field `claim`"),
        (r#""version": 1"#, r#""version": 4"#, "missing field `rectangles`"),
        (r#""version": 1"#, r#""version": 6"#, "version 6"),
        ("mandelcert report", "other report", "format"),
        (r#""command""#, r#""extra": 0, "command""#, "unknown field"),
        (r#""command""#, r#""verdict": "complete", "command""#, "duplicate field"),
        (r#""verdict": "partial""#, r#""verdict": "complete""#, "worst"),
        (r#""expected": "15""#, r#""expected": "11""#, "contradicts"),
        (r#""real": "3""#, r#""real": "+3""#, "decimal"),
        (r#""real": "3""#, r#""real": "18446744073709551616""#, "decimal"),
        (r#""real": "3""#, r#""real": 3"#, "string"),
        ("Hyp(5)", "Mis(5)", "a set such as"),
        ("Hyp(5)", "Hyp(65)", "a set such as"),
        ("0707", "0A07", "hexadecimal"),
        (r#""verdict": "partial""#, r#""verdict": {"partial": null}"#, "expected a string"),
        (r#""commit": null,"#, "", "missing field `commit`"),
        (r#""126": "1""#, r#""126": "1", "126": "2""#, "duplicate exponent"),
        (r#""126": "1""#, r#""127": "1""#, "at most 126"),
        (r#""location": 126"#, r#""location": 127"#, "at most 126"),
        ("SHA256:k", "SHA256: ", "fingerprint"),
        ("SHA256:k", "SHA256:", "fingerprint"),
    ] {
        let error = Report::parse(good.replacen(from, to, 1).as_bytes()).unwrap_err();
        assert!(error.contains(cause), "{to}: {error}");
    }
}

#[test]
fn a_report_may_not_contradict_itself() {
    let summary = summary(Set::hyp(5).unwrap(), (3, 4), Some(((1, 0), (9, 9))), (1, 64));
    let [passed, failed] = [false, true].map(|failed| report(&summary, "", failed));
    let refused = |report: &Report, change: &dyn Fn(&mut SetReport)| {
        let mut report = report.clone();
        change(&mut report.sets[0]);
        assert!(Report::parse(report.to_json().as_bytes()).unwrap_err().contains("contradicts"));
    };
    let unproved = FileReport { proved: None, ..passed.sets[0].files[0].clone() };
    refused(&failed, &|entry| entry.failures.clear());
    refused(&passed, &|entry| entry.failures = failed.sets[0].failures.clone());
    refused(&passed, &|entry| entry.set = None);
    refused(&passed, &|entry| entry.proved = None);
    refused(&passed, &|entry| entry.files.clear());
    refused(&passed, &|entry| entry.files.push(unproved.clone()));

    let empty = Report::new(Command::Verify, Arithmetic::Mpfr, passed.checker.clone(), Vec::new());
    assert_eq!(empty.verdict, Verdict::Rejected);
    assert!(Report::parse(empty.to_json().as_bytes()).unwrap_err().contains("no entry"));
    let figures = Figures { roots: Decimal(15), ..Figures::from(&summary) };
    assert_eq!(figures.summary(summary.set), None);

    let document = |claims| Document::of_claims(passed.checker.clone(), claims);
    let parse = |document: &Document| {
        let mut bytes = Vec::new();
        document.write_json(&mut bytes).unwrap();
        assert!(Report::parse(&bytes).is_err());
        Document::parse(&bytes)
    };
    let mut figures = ClaimsFigures::default();
    figures.count = Decimal(1);
    let outcomes = [Ok(figures), Err(failed.sets[0].failures[0].clone())];
    let mut mixed = document(outcomes.map(|o| ClaimsReport::new("a".into(), "".into(), o)).into());
    assert_eq!([mixed.report.verdict, document(Vec::new()).report.verdict], [Verdict::Rejected; 2]);
    assert_eq!(parse(&mixed), Ok(mixed.clone()));
    mixed.claims[1].failures.clear();
    assert!(parse(&mixed).unwrap_err().contains("claims[1] contradicts"));
}

#[test]
fn medians_round_to_the_weaker_claim() {
    let mut histogram = Histogram::default();
    assert_eq!(histogram.median(), None);
    histogram.add(Radii { location: 5, basin: (1 << 100) - 1 });
    assert_eq!(histogram.median(), Some(Exponents { location: 123, basin: 27 }));
    let mut strong = Histogram::default();
    strong.add(Radii { location: 1, basin: 1 << 120 });
    histogram.merge(&histogram.clone());
    histogram.merge(&strong);
    assert_eq!(histogram.median(), Some(Exponents { location: 123, basin: 27 }));
    histogram.merge(&strong);
    assert_eq!(histogram.median(), Some(Exponents { location: 126, basin: 6 }));
}

#[test]
fn an_abandoned_file_leaves_the_old_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    fs::write(&path, "old").unwrap();
    AtomicFile::create(&path).unwrap().write_all(b"new").unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert!(AtomicFile::create(folder.path()).is_err(), "only a regular file is replaced");
}
