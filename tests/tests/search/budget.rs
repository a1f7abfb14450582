//! Cores, memory, disk and open files.

use crate::files;
use crate::prove::{assert_discarded, audit, desk, prove};
use mandelcert_tests::{program, program_path, run, shell};
use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

#[test]
fn a_discarded_shard_reaches_the_checker_through_memory_unless_it_does_not_fit() {
    let desk = desk();
    // `search` takes the checker beside it, which here first notes where the shard's bytes are.
    let spy = format!(
        "#!/bin/sh\n[ $1 != verify ] || readlink \"$(readlink \"$2\")\" >>places\nexec '{}' \"$@\"",
        program_path("checker").display()
    );
    fs::write(desk.path().join("spy"), spy).unwrap();
    let copy =
        format!("install spy checker; install '{}' search", program_path("search").display());
    shell(desk.path(), &copy).exits(0);
    let reports = ["", "--memory 16M", "--memory 16M --scratch node"].map(|flags| {
        let line = format!("./search prove --hyp 20 --discard --out out --sign key {flags}");
        shell(desk.path(), &format!("rm -rf out; {line}")).exits(0);
        assert_discarded(desk.path());
        fs::read(desk.path().join("out/report.json")).unwrap()
    });
    assert!(reports.iter().all(|report| *report == reports[0]));
    let places = fs::read_to_string(desk.path().join("places")).unwrap();
    let [memory, out, node] = Vec::from_iter(places.lines())[..] else { panic!("{places}") };
    assert!(memory.starts_with("/memfd:") && out.contains("/out/") && node.contains("/node/"));
    assert!(files(&desk.path().join("node")).is_empty());
}

#[test]
fn the_simulation_keeps_nine_cores_in_ten_busy_on_the_paper() {
    let desk = desk();
    let busy = |threads: u32, memory: &str| -> f64 {
        let flags = format!("--sets paper --discard --threads {threads} --memory {memory}");
        let plan = run(desk.path(), &format!("search prove --out out --dry-run {flags}")).exits(0);
        let plan = plan.says("This is a simulation").says("49,454 to make").says("0 B for shards");
        let cores = plan.stdout.split("busy cores").nth(1).unwrap().split_whitespace().next();
        cores.unwrap().parse::<f64>().unwrap() / f64::from(threads)
    };
    assert!(busy(64, "128G") > 0.9 && busy(192, "384G") > 0.9);
    assert!(busy(64, "4G") < 0.25, "two shards at a time cannot keep so many busy");
    assert!(!desk.path().join("out").exists());
}

#[test]
fn many_threads_need_few_files() {
    let desk = desk();
    let flags = "--out out --sign key --hyp 14 --shards 130 --threads 128 --memory 4G";
    let search = program_path("search");
    shell(desk.path(), &format!("ulimit -n 48; '{}' prove {flags}", search.display())).exits(0);
}

#[test]
fn a_run_that_is_told_to_stop_leaves_no_litter() {
    let desk = desk();
    let flags = "--hyp 21 --shards 40 --discard --threads 2";
    fs::create_dir(desk.path().join("tmp")).unwrap();
    let mut search = program("search");
    search.args("prove --out out --sign key".split(' ').chain(flags.split(' ')));
    search.env("TMPDIR", desk.path().join("tmp")).current_dir(&desk);
    let mut child = search.stderr(Stdio::null()).spawn().unwrap();
    while !desk.path().join("out/reports/hyp21/hyp21_01.json.sig").exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    shell(desk.path(), &format!("kill -TERM {}", child.id())).exits(0);
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    let litter =
        "find out tmp -name '.busy*' -o -name '*.tmp' -o -name '*scratch*' -o -path 'tmp/*'";
    assert_eq!(shell(desk.path(), litter).exits(0).stdout, "");
    prove(desk.path(), flags).exits(0).says("found the reports of");
    audit(desk.path(), "--sets hyp:21").exits(0);
}

#[test]
fn a_checker_that_is_stopped_while_it_writes_leaves_no_litter() {
    let desk = desk();
    shell(desk.path(), &format!("install '{}' search", program_path("search").display())).exits(0);
    for (call, litter) in [
        ("verify*", "out/reports/hyp08/.hyp08.json.sig.0123.tmp"),
        ("combine*--report=*", "out/.report.json.0123.tmp"),
    ] {
        let stop = format!("{call}) : >{litter}; kill -TERM $PPID; exec sleep 60;;");
        let real = program_path("checker");
        let fake = format!("#!/bin/sh\ncase $* in {stop} esac\nexec '{}' \"$@\"", real.display());
        fs::write(desk.path().join("fake"), fake).unwrap();
        let line = "install fake checker; ./search prove --out out --sign key --hyp 8 || echo $?";
        assert_eq!(shell(desk.path(), line).exits(0).says("stopped").stdout, "143\n");
        assert!(!desk.path().join(litter).exists(), "{litter}");
    }
}
