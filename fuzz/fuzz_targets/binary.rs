//! The readers of `.nset` and `.cert` files, and of file names, never panic; and what they accept
//! is what the bytes say, read again here from the formats' specifications. Compressed bytes
//! are judged as their content is.

#![no_main]

use mandelcert_certificates::compression::Content;
use mandelcert_certificates::{Error, cert, names, nset};
use md5::{Digest as _, Md5};
use sha2::{Digest, Sha256};
use std::ffi::OsStr;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

fn nset_checksum(file: &[u8]) -> [u8; 16] {
    Md5::new_with_prefix(&file[..44]).chain_update(&file[60..]).finalize().into()
}

fn cert_checksum(file: &[u8]) -> [u8; 32] {
    Sha256::new_with_prefix(&file[104..]).chain_update(&file[..72]).finalize().into()
}

fn read_nset(file: &[u8], size: u64, batch: usize) -> Result<(), Error> {
    let mut reader = nset::Reader::new(file, size, Path::new("input"))?;
    let (header, mut points, mut all) = (*reader.header(), Vec::new(), Vec::new());
    while reader.read(&mut points, batch)? > 0 {
        all.extend_from_slice(&points);
    }
    let digests = reader.finish()?;
    let real = all.iter().filter(|point| point.im <= u128::from(header.separation / 2)).count();
    let mut again = [*b"nset v01", (file.len() as u64).to_le_bytes()].concat();
    again.extend(60u32.to_le_bytes());
    again.extend([all.len() as u64, real as u64, header.separation].map(u64::to_le_bytes).concat());
    again.extend(nset_checksum(file));
    again.extend(all.iter().flat_map(|point| [point.re, point.im]).flat_map(u128::to_le_bytes));
    assert_eq!(again, file);
    assert_eq!((digests.size, digests.sha256), (size, Sha256::digest(file).into()));
    Ok(())
}

fn read_cert(file: &[u8], size: u64, batch: usize) -> Result<(), Error> {
    let mut reader = cert::Reader::new(file, size, Path::new("input"))?;
    let (header, mut records, mut all) = (*reader.header(), Vec::new(), Vec::new());
    while reader.read(&mut records, batch)? > 0 {
        all.extend_from_slice(&records);
    }
    assert_eq!(reader.finish()?, (size, Sha256::digest(file).into()));
    let cert::Part { set, role, index, of } = header.part;
    assert!(index < of);
    let mut again = b"cert v01".to_vec();
    again.extend([set.preperiod() as u16, set.period() as u16].map(u16::to_le_bytes).concat());
    again.extend((role as u32).to_le_bytes());
    again.extend([index, of, all.len() as u64].map(u64::to_le_bytes).concat());
    again.extend(header.nset_sha256);
    again.extend(cert_checksum(file));
    for record in all {
        let radii = record.radii();
        assert!(radii.location > 0 && radii.basin > 3 * radii.location);
        again.extend([[record.location, record.basin], record.precision.to_le_bytes()].concat());
    }
    assert_eq!(again, file);
    Ok(())
}

fn read_name(bytes: &[u8]) {
    let name = names::parse(Path::new(OsStr::from_bytes(bytes)));
    if let Some(names::Name { set: Ok(set), whole }) = name {
        let written = names::shard(set, 0, if whole { 1 } else { 2 });
        assert_eq!(names::parse(Path::new(&written)), name);
    }
}

/// The content, or its start if there is a fault or too much of it for a fuzzer's pace.
fn unpack(stored: &[u8]) -> Vec<u8> {
    const MOST: usize = 1 << 18;
    let (size, path, mut plain) = (stored.len() as u64, Path::new("input"), Vec::new());
    let Ok(content) = Content::new(stored, size, path) else { return stored.to_vec() };
    let is_intact = content.take(MOST as u64).read_to_end(&mut plain).is_ok();
    if plain.len() < MOST {
        let (bytes, length) = (&plain[..], plain.len() as u64);
        let expected = nset::Reader::new(bytes, length, path).and_then(nset::Reader::finish);
        let found = nset::Reader::unpacking(stored, size, path).and_then(nset::Reader::finish);
        assert_eq!(found.ok(), expected.ok().filter(|_| is_intact));
        let expected = cert::Reader::new(bytes, length, path).and_then(cert::Reader::finish);
        let found = cert::Reader::unpacking(stored, size, path).and_then(cert::Reader::finish);
        assert_eq!(found.ok(), expected.ok().filter(|_| is_intact));
    }
    plain
}

libfuzzer_sys::fuzz_target!(|stored: &[u8]| {
    read_name(stored);
    let bytes = &unpack(stored)[..];
    // No fuzzer guesses a checksum, so each input is also read with its checksum put right.
    let mut mended = bytes.to_vec();
    if bytes.starts_with(b"nset") && bytes.len() >= 60 {
        mended[44..60].copy_from_slice(&nset_checksum(bytes));
    } else if bytes.len() >= 104 {
        mended[72..104].copy_from_slice(&cert_checksum(bytes));
    }
    let (size, batch) = (bytes.len() as u64, 1 + bytes.len() % 5);
    for file in [bytes, &mended] {
        // The file may also have changed its length since it was opened.
        for size in [size, size + 32, size.saturating_sub(32)] {
            for read in [read_nset, read_cert] {
                let outcome = read(file, size, batch);
                assert!(matches!(outcome, Ok(()) | Err(Error::Damaged { .. })));
            }
        }
    }
});
