//! `minicheck` as a referee runs it, on files of roots that lie on the grid.

use std::path::PathBuf;
use std::process::Command;

const I: (u128, u128) = (2 << 126, 1 << 126);
const MINUS_ONE: (u128, u128) = (1 << 126, 0);

fn nset(points: &[(u128, u128)]) -> Vec<u8> {
    let count = points.len() as u64;
    let mut bytes = [*b"nset v01", (60 + 32 * count).to_le_bytes()].concat();
    bytes.extend(60u32.to_le_bytes());
    bytes.extend([count, 0, 0, 0, 0].map(u64::to_le_bytes).concat());
    bytes.extend(points.iter().flat_map(|&(re, im)| [re, im]).flat_map(u128::to_le_bytes));
    bytes
}

fn minicheck() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_minicheck"));
    command.current_dir(env!("CARGO_TARGET_TMPDIR"));
    command
}

fn write(name: &str, bytes: &[u8]) {
    std::fs::write(PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name), bytes).unwrap();
}

#[track_caller]
fn check(line: &str, status: i32, text: &str) {
    let output = minicheck().args(line.split(' ')).output().unwrap();
    let printed = if status == 2 { output.stderr } else { output.stdout };
    let printed = String::from_utf8(printed).unwrap();
    assert!(output.status.code() == Some(status) && printed.contains(text), "{line}: {printed}");
}

#[test]
fn it_tells_complete_from_partial() {
    write("i.nset", &nset(&[I]));
    check("i.nset --mis 2,2 --complete", 0, "COMPLETE Mis(2,2): all 2 roots");
    check("i.nset --mis 2,2", 0, "COMPLETE Mis(2,2)");
    write("empty.nset", &nset(&[]));
    check("empty.nset --hyp 3", 0, "PARTIAL Hyp(3): 0 of 3 roots");
    check("empty.nset --hyp 3 --complete", 1, "REJECTED empty.nset: 0 roots, but the set has 3");
}

#[test]
fn it_rejects_false_claims() {
    write("lower.nset", &nset(&[MINUS_ONE]));
    check("lower.nset --hyp 4", 1, "point 0: the root may be a centre whose period divides 2");
    write("twin.nset", &nset(&[MINUS_ONE, (MINUS_ONE.0 + 1, 0)]));
    check("twin.nset --hyp 2", 1, "point 1: an earlier point is closer");
}

#[test]
fn it_rejects_damaged_files() {
    let sound = nset(&[MINUS_ONE]);
    let with_bit_flipped = |offset: usize| {
        let mut bytes = sound.clone();
        bytes[offset] ^= 1;
        (bytes, "the header is not that of an .nset file")
    };
    let others = [(sound[..91].to_vec(), "cut short"), ([&sound[..], &[0]].concat(), "follow")];
    for (bytes, cause) in [0, 8, 16, 20].map(with_bit_flipped).into_iter().chain(others) {
        write("damaged.nset", &bytes);
        check("damaged.nset --hyp 2", 1, cause);
    }
}

#[test]
fn it_tells_when_it_cannot_run() {
    check("--help", 0, "example: minicheck");
    check("a.nset", 2, "usage: minicheck");
    check("a.nset --mis 2", 2, "--mis takes L,N");
    check("a.nset --hyp 65", 2, "at most 64");
    check("no\nsuch.nset --hyp 2", 2, "minicheck: no\\nsuch.nset: ");
    check(". --hyp 2", 2, "is not a regular file");
    check("/dev/null --hyp 2", 2, "is not a regular file");
}

/// On Linux this is a regular file, whose first byte cannot be read.
#[test]
#[cfg(target_os = "linux")]
fn a_read_that_fails_is_not_the_end_of_the_file() {
    check("/proc/self/mem --hyp 2", 2, "minicheck: /proc/self/mem: ");
}

#[test]
fn a_name_that_is_not_utf8_is_not_taken_for_another() {
    use std::os::unix::ffi::OsStrExt;
    write("a\u{fffd}.nset", &nset(&[MINUS_ONE]));
    let name = std::ffi::OsStr::from_bytes(b"a\xff.nset");
    let output = minicheck().arg(name).args(["--hyp", "2"]).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
}

#[test]
fn a_closed_pipe_does_not_change_the_status() {
    write("piped.nset", &nset(&[MINUS_ONE]));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status = minicheck().args(["piped.nset", "--hyp", "2"]).stdout(writer).status();
    assert_eq!(status.unwrap().code(), Some(0));
}
