//! The `search` program from end to end. The checker is the judge of what it writes.

mod budget;
mod cluster;
mod compressed;
mod deposit;
mod digests;
mod grounds;
mod interop;
mod jobs;
mod plans;
mod portable;
mod prove;
mod released;
mod repair;
mod resume;
mod sets;
mod shards;
mod sharing;
mod site;
mod spot;

use mandelcert_certificates::{cert, nset};
use mandelcert_tests::run;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

fn scratch() -> TempDir {
    tempfile::tempdir().unwrap()
}

/// Makes the key NAME, and NAME.signers, which allows it.
fn keygen(folder: &Path, name: &str, passphrase: &str) {
    let mut keygen = std::process::Command::new("ssh-keygen");
    keygen.args(["-q", "-t", "ed25519", "-a", "1", "-N", passphrase, "-f", name]);
    mandelcert_tests::Run::of(keygen.current_dir(folder)).exits(0);
    let public = fs::read_to_string(folder.join(format!("{name}.pub"))).unwrap();
    fs::write(folder.join(format!("{name}.signers")), format!("{name} {public}")).unwrap();
}

/// Every file under a folder, by its path from there.
fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            found.extend(
                files(&entry.path()).into_iter().map(|(path, bytes)| (name.join(path), bytes)),
            );
        } else {
            found.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    found
}

/// All that an undisturbed `search run` leaves.
fn searched(flags: &str) -> BTreeMap<PathBuf, Vec<u8>> {
    let folder = scratch();
    run(folder.path(), &format!("search run {flags} --out .")).exits(0);
    files(folder.path())
}

/// Asserts that a folder holds just what an undisturbed `search run` leaves.
#[track_caller]
fn assert_as_searched(folder: &Path, flags: &str) {
    let (found, expected) = (files(folder), searched(flags));
    assert_eq!(found.keys().collect::<Vec<_>>(), expected.keys().collect::<Vec<_>>());
    assert!(found == expected, "the bytes differ");
}

/// Computes these jobs of Hyp(14), split in 8.
fn some_jobs(folder: &Path, jobs: impl IntoIterator<Item = u32>) {
    for job in jobs {
        run(folder, &format!("search job --hyp 14 --index {job} --of 8 --out .")).exits(0);
    }
}

fn job_file(folder: &Path, job: u32) -> PathBuf {
    folder.join(format!("jobs/hyp14_of_8/hyp14_job{job}.nset"))
}

/// Makes these shards of a set, each in a process of its own.
fn some_shards(folder: &Path, flags: &str, shards: impl IntoIterator<Item = u32>) {
    for shard in shards {
        run(folder, &format!("search shard {flags} --index {shard} --out .")).exits(0);
    }
}

/// Takes the first point out of a list and its certificate, and leaves both sound.
fn drop_a_point(path: &Path) {
    let (mut points, mut records) = (Vec::new(), Vec::new());
    nset::Reader::open(path).unwrap().read(&mut points, usize::MAX).unwrap();
    let mut reader = cert::Reader::open(&cert::path_beside(path)).unwrap();
    reader.read(&mut records, usize::MAX).unwrap();
    let part = reader.header().part;
    let mut writer = nset::Writer::create(path, nset::separation(part.set)).unwrap();
    writer.write(&points[1..]).unwrap();
    let (file, digests) = writer.seal().unwrap();
    file.commit().unwrap();
    let mut writer = cert::Writer::create(&cert::path_beside(path), part).unwrap();
    writer.write(&records[1..]).unwrap();
    writer.seal(digests.sha256).unwrap().commit().unwrap();
}

fn flip_a_bit(path: &Path, offset: usize) {
    let mut bytes = fs::read(path).unwrap();
    bytes[offset] ^= 1;
    fs::write(path, bytes).unwrap();
}
