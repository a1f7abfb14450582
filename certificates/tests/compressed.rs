//! What gzip, zstd and xz write reads as the plain file does, and all else gets its true cause.

use mandelcert_certificates::cert::{self, Part, Record, Role};
use mandelcert_certificates::compression::{self, Content};
use mandelcert_certificates::{Error, names, nset};
use mandelcert_kernel::{Point, Set};
use std::fs;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::Command;

const PROGRAMS: [&str; 3] = ["gzip", "zstd", "xz"];

/// The output of a shell command that is given these bytes.
fn through(command: &str, bytes: &[u8]) -> Vec<u8> {
    let mut input = tempfile::tempfile().unwrap();
    input.write_all(bytes).and_then(|()| input.rewind()).unwrap();
    let output = Command::new("sh").args(["-c", command]).stdin(input).output().unwrap();
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// An `.nset` file and its certificate.
fn pair(count: u128) -> [Vec<u8>; 2] {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a.nset", "a.cert"].map(|name| folder.path().join(name));
    let part = Part { set: Set::hyp(9).unwrap(), role: Role::Shard, index: 0, of: 1 };
    let mut points = nset::Writer::create(&paths[0], 2).unwrap();
    let mut records = cert::Writer::create(&paths[1], part).unwrap();
    for i in 0..count {
        points.write(&[Point { re: i << 100, im: i.wrapping_pow(37) }]).unwrap();
        records.write(&[Record { location: 124, basin: i as u8 % 50, precision: 0 }]).unwrap();
    }
    let (file, digests) = points.seal().unwrap();
    file.commit().and_then(|()| records.seal(digests.sha256)?.commit()).unwrap();
    paths.map(|path| fs::read(path).unwrap())
}

fn digests(bytes: &[u8]) -> Result<nset::Digests, Error> {
    nset::Reader::unpacking(bytes, bytes.len() as u64, Path::new("a"))?.finish()
}

fn damage<T: std::fmt::Debug>(outcome: Result<T, Error>) -> String {
    match outcome {
        Err(Error::Damaged { cause, .. }) => cause,
        other => panic!("no damage: {other:?}"),
    }
}

fn refusal<T: std::fmt::Debug>(outcome: Result<T, Error>) -> String {
    match outcome {
        Err(Error::Io { cause, .. }) => cause.to_string(),
        other => panic!("no refusal: {other:?}"),
    }
}

#[test]
fn sizes_and_hashes_are_those_of_the_uncompressed_bytes() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let read = |[points, records]: &[Vec<u8>; 2]| {
        let (mut first, mut claims) = (Vec::new(), Vec::new());
        fs::write(&file, points).unwrap();
        let mut reader = nset::Reader::open(file.path()).unwrap();
        reader.read(&mut first, 0).and_then(|_| reader.read(&mut first, 9000)).unwrap();
        let digests = reader.finish().unwrap();
        fs::write(&file, records).unwrap();
        let mut reader = cert::Reader::open(file.path()).unwrap();
        reader.read(&mut claims, 9000).unwrap();
        (first, digests, claims, reader.finish().unwrap())
    };
    let plain = pair(10_000);
    let expected = read(&plain);
    for command in [
        "gzip -9",
        "zstd -19",
        "zstd --long=27 --no-check",
        "zstd --zstd=wlog=10",
        "pzstd -p 1",
        "xz -9",
        "xz -0 --check=sha256 --block-size=50000",
        "xz --delta=dist=32 --lzma2=preset=0",
    ] {
        assert!(
            read(&plain.clone().map(|bytes| through(command, &bytes))) == expected,
            "{command}"
        );
    }
}

#[test]
fn members_are_joined_and_nothing_else_may_follow() {
    let [plain, _] = pair(20);
    for program in PROGRAMS {
        let pieces = [&plain[..7], &[], &plain[7..300], &plain[300..], &[]];
        let joined = pieces.map(|piece| through(program, piece)).concat();
        let followed_by = |more: &[u8]| digests(&[&joined, more].concat());
        assert_eq!(followed_by(&[]).unwrap(), digests(&plain).unwrap());
        assert_eq!(followed_by(&[0; 512]).is_ok(), program != "zstd");
        let expected = format!("byte {}: other bytes follow the {program} data", joined.len());
        assert_eq!(damage(followed_by(b"\n")), expected);
        assert!(damage(followed_by(b"\0\0\0\0more")).contains("other bytes follow"));
        assert!(damage(followed_by(&through(program, b"x"))).contains("follow the end"));
        assert!(damage(digests(&through(program, &plain[..600]))).contains("ends within"));
    }
    let open_frame = [&through("zstd", &plain)[..], b"\x50\x2a\x4d\x18\x02\0\0\0x"].concat();
    assert!(damage(digests(&open_frame)).contains("cut short"));
}

#[test]
fn no_cut_or_flipped_bit_gives_other_content() {
    let [plain, _] = pair(3);
    let unpacked = |bytes: &[u8]| {
        let (path, mut all) = (Path::new("a"), Vec::new());
        let mut content = Content::new(bytes, bytes.len() as u64, path)?;
        let read = content.read(&mut []).and_then(|_| content.read_to_end(&mut all));
        read.map(|_| all).map_err(Error::io(path))
    };
    for program in PROGRAMS {
        let packed = through(program, &plain);
        assert_eq!(unpacked(&packed).unwrap(), plain);
        for length in 6..packed.len() {
            let expected = format!("byte {length}: the {program} data is cut short");
            assert_eq!(damage(digests(&packed[..length])), expected);
        }
        for bit in 8 * 6..8 * packed.len() {
            let mut flipped = packed.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            assert!(unpacked(&flipped).map_or(true, |all| all == plain), "{program}, bit {bit}");
        }
    }
}

#[test]
fn a_bomb_is_refused_at_its_header_or_at_the_limit() {
    let [mut points, mut records] = pair(0);
    points[8..16].copy_from_slice(&(60u64 + (32 << 40)).to_le_bytes());
    points[20..28].copy_from_slice(&(1u64 << 40).to_le_bytes());
    records[32..40].copy_from_slice(&(1u64 << 62).to_le_bytes());
    let path = Path::new("a");
    for program in PROGRAMS {
        assert!(damage(digests(&through(program, &points))).contains("may hold at most"));
        let packed = through(program, &records);
        let reader = cert::Reader::unpacking(&packed[..], packed.len() as u64, path);
        assert!(damage(reader).contains("may hold at most"));
    }
    // A zstd frame whose blocks each repeat one byte 2^17 times.
    let bomb = [&b"\x28\xb5\x2f\xfd\x00\x38"[..], &b"\x02\x00\x10x".repeat(4096)].concat();
    let mut content = Content::new(&bomb[..], bomb.len() as u64, path).unwrap();
    let copied = io::copy(&mut content, &mut io::sink()).map_err(Error::io(path));
    let limit = (1 << 28) + 1024 * bomb.len();
    assert!(damage(copied).starts_with(&format!("it unpacks to over {limit} bytes")));
    assert!(content.read(&mut [0]).is_err());
}

#[test]
fn what_may_be_sound_is_not_called_damaged() {
    let [plain, _] = pair(2000);
    for command in ["zstd --long=28", "xz --lzma2=dict=192MiB,mf=hc3"] {
        assert!(refusal(digests(&through(command, &plain))).contains("window of over 128 MiB"));
    }
    assert!(refusal(digests(b"BZh91AY&SY")).contains("bzip2"));
    assert!(refusal(digests(b"\x28\xb5\x2f\xfd\x01\x38\x07")).contains("dictionary"));

    struct FailingDisk;
    impl Read for FailingDisk {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the disk fails"))
        }
    }
    for program in PROGRAMS {
        let packed = through(program, &plain);
        for length in [9, packed.len() / 2, packed.len()] {
            let source = packed[..length].chain(FailingDisk);
            let reader = nset::Reader::unpacking(source, packed.len() as u64, Path::new("a"));
            assert_eq!(refusal(reader.and_then(nset::Reader::finish)), "the disk fails");
        }
    }
}

#[test]
fn a_compressed_name_states_what_the_plain_one_does() {
    let forms = ["d/hyp07.nset", "d/hyp07.nset.gz", "d/hyp07.nset.zst", "d/hyp07.nset.xz"];
    for form in forms.map(Path::new) {
        assert_eq!(compression::forms(form), forms.map(Path::new));
        assert_eq!(cert::path_beside(form), Path::new("d/hyp07.cert"));
        assert_eq!(names::parse(form), Some(names::Name { set: Set::hyp(7), whole: true }));
    }
}

#[test]
fn the_first_form_there_is_read_and_a_failed_look_is_no_absence() {
    let folder = tempfile::tempdir().unwrap();
    let first = |name: &str| compression::first_form(&folder.path().join(name));
    assert_eq!(first("a.nset").unwrap(), None);
    for name in ["a.nset.xz", "a.nset.zst", "a.nset.gz", "a.nset"] {
        std::fs::write(folder.path().join(name), "").unwrap();
        assert_eq!(first("a.nset.xz").unwrap(), Some(folder.path().join(name)));
    }
    assert!(first("a.nset/b.nset").is_err());
}
