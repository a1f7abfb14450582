//! `nset`, run as a user runs it, on sets that `search` finds.

mod angles;
mod boxes;
mod compare;
mod convert;
mod extract;
mod folders;
mod identify;
mod info;
mod interop;
mod parameter;
mod reading;
mod refine;
mod render;
mod stats;
mod tmap;
mod window;

use mandelcert_tests::{Run, run};
use serde_json::Value;
use std::fs;
use tempfile::TempDir;

/// A folder to work in.
struct Desk(TempDir);

impl Desk {
    fn new() -> Desk {
        Desk(tempfile::tempdir().unwrap())
    }

    /// With these sets, such as `--hyp 10`, under `db`.
    fn with(sets: &[&str]) -> Desk {
        let desk = Desk::new();
        for set in sets {
            desk.run(&format!("search run {set} --out db --threads 1")).exits(0);
        }
        desk
    }

    fn run(&self, line: &str) -> Run {
        run(self.0.path(), line)
    }

    /// What a command that succeeds prints.
    #[track_caller]
    fn nset(&self, line: &str) -> String {
        self.run(&format!("nset {line}")).exits(0).stdout
    }

    #[track_caller]
    fn json(&self, line: &str, status: i32) -> Value {
        serde_json::from_str(&self.run(&format!("nset {line} --json")).exits(status).stdout)
            .unwrap()
    }

    fn has(&self, name: &str) -> bool {
        self.0.path().join(name).exists()
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    /// Flips a bit of the second point of an `.nset` file, which only its checksum shows.
    fn damage(&self, name: &str) {
        let mut bytes = self.read(name);
        bytes[92] ^= 1;
        self.write(name, bytes);
    }

    /// Hyp(10), also as three shards in `shards`.
    fn with_shards() -> Desk {
        let desk = Desk::with(&["--hyp 10"]);
        fs::create_dir(desk.0.path().join("shards")).unwrap();
        for index in 0..3 {
            let start = 100 * index;
            desk.nset(&format!("convert db shards/hyp10_{index}.nset --start {start} --count 100"));
        }
        desk
    }
}

const HYP10: &str = "db/hyp/10/hyp10.nset";

#[test]
fn every_help_has_an_example() {
    for command in [
        "", "identify", "window", "info", "convert", "compare", "extract", "refine", "stats",
        "render",
    ] {
        Desk::new()
            .run(&format!("nset {command} --help"))
            .exits(0)
            .says(&format!("  nset {command}"));
    }
}
