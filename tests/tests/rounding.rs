//! The checker, in a process where a library has changed the mode of rounding.

#![cfg(target_os = "linux")]

use mandelcert_tests::{Run, program, program_path, shell};

const LIBRARY: &str = "#include <fenv.h>
__attribute__((constructor)) static void start(void) { fesetround(FE_UPWARD); }";

#[test]
fn the_checker_warns_and_works_in_mpfr() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("upward.c"), LIBRARY).unwrap();
    shell(folder.path(), "cc -shared -fPIC upward.c -o upward.so -lm").exits(0);
    let checker = |line: &str| {
        let mut command = program("checker");
        command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/checker/frozen/v1"));
        Run::of(command.env("LD_PRELOAD", folder.path().join("upward.so")).args(line.split(' ')))
    };
    let verify = checker("verify --complete hyp05_0.nset hyp05_1.nset").exits(0).says("COMPLETE");
    // A static program loads no library: the checker's own tests change the mode from within.
    let is_static =
        !shell(folder.path(), &format!("ldd '{}' || :", program_path("checker").display()))
            .stdout
            .contains("libc.so");
    // A processor without lanes has a warning of its own.
    if !is_static && !verify.stderr.contains("without AVX2") {
        verify.says("does not round to nearest").says("9 points fell back to MPFR");
    }
    checker("count --hyp 5 --re=-2,-1 --im=-0.1,0.1").exits(0).says("\n3\n");
}
