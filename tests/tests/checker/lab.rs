//! A scratch folder, with ways to put data and keys in it and to run programs there.

use crate::solver;
use mandelcert_certificates::cert::{self, Part, Record, Role};
use mandelcert_certificates::{names, nset};
use mandelcert_kernel::{Point, Set};
use mandelcert_tests::{Run, run};
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

pub const ARITHMETICS: [&str; 2] = ["fixed", "mpfr"];

/// A claim that holds of every root of the small sets here.
pub const RECORD: Record = Record { location: 126, basin: 40, precision: 0 };

pub fn hyp(period: u32) -> Set {
    Set::hyp(period).unwrap()
}

pub fn mis(preperiod: u32, period: u32) -> Set {
    Set::mis(preperiod, period).unwrap()
}

pub fn shard(set: Set, index: u64, of: u64) -> Part {
    Part { set, role: Role::Shard, index, of }
}

/// Whether `specs/report.schema.json` accepts a report, or else why not.
pub fn validate(report: &Value) -> Result<(), String> {
    static SCHEMA: LazyLock<(boon::Schemas, boon::SchemaIndex)> = LazyLock::new(|| {
        let schema = serde_json::from_str(include_str!("../../../specs/report.schema.json"));
        let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
        compiler.add_resource("urn:mandelcert:report", schema.unwrap()).unwrap();
        let index = compiler.compile("urn:mandelcert:report", &mut schemas).unwrap();
        (schemas, index)
    });
    SCHEMA.0.validate(report, SCHEMA.1).map_err(|error| format!("{error:#}"))
}

/// Parses a report, which must follow the schema.
#[track_caller]
pub fn parse(text: &str) -> Value {
    let report = serde_json::from_str(text).unwrap();
    validate(&report).unwrap();
    report
}

/// The first failure of the report that a run printed, which must be a rejection.
#[track_caller]
pub fn failure(run: Run) -> Value {
    let report = parse(&run.exits(1).stdout);
    assert_eq!(report["verdict"], "rejected");
    report["sets"][0]["failures"][0].clone()
}

pub struct Lab(tempfile::TempDir);

impl Lab {
    pub fn new() -> Lab {
        Lab(tempfile::tempdir().unwrap())
    }

    /// Hyp(8) in three certified shards under `data`, the keys `alice` and `bob`, and a file
    /// `signers` that allows both.
    pub fn with_shards() -> Lab {
        let lab = Lab::new();
        lab.shards("data", hyp(8), 3);
        lab.write("signers", format!("alice {}bob {}", lab.key("alice"), lab.key("bob")));
        lab
    }

    /// The same with alice's shard reports in `reports`, combined by bob in `all.json`.
    pub fn with_reports() -> Lab {
        let lab = Lab::with_shards();
        lab.run("checker verify data --shard-reports reports --sign alice").exits(0);
        lab.run("checker combine reports --allowed-signers signers --report all.json --sign bob")
            .exits(0);
        lab
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    /// The path of a file, whose folder then exists.
    pub fn path(&self, name: &str) -> PathBuf {
        let path = self.root().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    pub fn has(&self, name: &str) -> bool {
        self.root().join(name).exists()
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn edit(&self, name: &str, change: impl FnOnce(&mut Vec<u8>)) {
        let mut bytes = self.read(name);
        change(&mut bytes);
        self.write(name, bytes);
    }

    pub fn report(&self, name: &str) -> Value {
        parse(&String::from_utf8(self.read(name)).unwrap())
    }

    /// Runs one of the project's programs.
    pub fn run(&self, line: &str) -> Run {
        run(self.root(), line)
    }

    /// Runs stock tools.
    pub fn shell(&self, script: &str) -> Run {
        mandelcert_tests::shell(self.root(), script)
    }

    /// Makes a key, and returns its public line.
    pub fn key(&self, name: &str) -> String {
        self.shell(&format!("ssh-keygen -q -t ed25519 -N '' -C test -f {name}")).exits(0);
        String::from_utf8(self.read(&format!("{name}.pub"))).unwrap()
    }

    /// Changes a report, and has `ssh-keygen` sign the result with `key`.
    pub fn rewrite(&self, name: &str, key: &str, change: impl FnOnce(&mut Value)) {
        let mut report = self.report(name);
        change(&mut report);
        self.write(name, report.to_string());
        self.shell(&format!("ssh-keygen -Y sign -f {key} -n mandelcert < {name} > {name}.sig"))
            .exits(0);
    }

    /// Writes an `.nset` file, and returns its SHA-256.
    pub fn nset(&self, name: &str, points: &[Point], separation: u64) -> [u8; 32] {
        let mut writer = nset::Writer::create(&self.path(name), separation).unwrap();
        writer.write(points).unwrap();
        let (file, digests) = writer.seal().unwrap();
        file.commit().unwrap();
        digests.sha256
    }

    /// Writes an `.nset` file and its certificate.
    pub fn certified(&self, name: &str, part: Part, points: &[Point], records: &[Record]) {
        let sha256 = self.nset(name, points, nset::separation(part.set));
        let mut writer = cert::Writer::create(&cert::path_beside(&self.path(name)), part).unwrap();
        writer.write(records).unwrap();
        writer.seal(sha256).unwrap().commit().unwrap();
    }

    /// Writes a whole set as certified shards.
    pub fn shards(&self, folder: &str, set: Set, of: u64) {
        let points = solver::all(set);
        for (index, points) in (0..).zip(points.chunks(points.len().div_ceil(of as usize))) {
            let name = format!("{folder}/{}", names::shard(set, index, of));
            self.certified(&name, shard(set, index, of), points, &vec![RECORD; points.len()]);
        }
    }
}
