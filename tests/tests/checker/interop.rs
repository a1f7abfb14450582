//! The files of the paper's authors, and faults made in them.

use crate::lab::{ARITHMETICS, Lab, failure, parse};
use crate::rectangles::assert_names_a_box_around;
use mandelcert_certificates::nset;
use mandelcert_tests::{interop_data, run};
use std::fs;

#[test]
#[ignore = "needs the authors' files"]
fn interop_cases() {
    let cases = interop_data().join("cases");
    let table = fs::read_to_string(cases.join("expected.tsv")).unwrap();
    assert_eq!(table.lines().skip(1).count(), 46);
    for row in table.lines().skip(1) {
        let fields: Vec<_> = row.split('\t').collect();
        for arithmetic in ARITHMETICS {
            let run = run(
                &cases,
                &format!("checker verify {} --json --arithmetic {arithmetic}", fields[0]),
            );
            let verdict = if fields[1] == "0" { "complete" } else { "rejected" };
            assert_eq!(
                parse(&run.exits(fields[1].parse().unwrap()).stdout)["verdict"],
                verdict,
                "{row}"
            );
        }
    }
}

#[test]
#[ignore = "needs the authors' files"]
fn interop_reference_sets_are_complete() {
    for arithmetic in ARITHMETICS {
        let run = run(
            &interop_data(),
            &format!("checker verify reference --json --arithmetic {arithmetic}"),
        );
        assert_eq!(parse(&run.exits(0).says("85 sets: 85 complete").stdout)["verdict"], "complete");
    }
}

#[test]
#[ignore = "needs the authors' files"]
fn interop_deep_shards_are_partial() {
    let deep = interop_data().join("deep");
    let names = fs::read_dir(&deep).unwrap().map(|entry| entry.unwrap().file_name());
    let names = names.map(|name| name.into_string().unwrap()).collect::<Vec<_>>().join(" ");
    for arithmetic in ARITHMETICS {
        let run = run(&deep, &format!("checker verify {names} --json --arithmetic {arithmetic}"));
        assert_eq!(
            parse(&run.exits(0).says("7 sets: 0 complete, 7 partial").stdout)["verdict"],
            "partial"
        );
    }
}

#[test]
#[ignore = "needs the authors' files"]
fn interop_strips_pass_and_fail_without_an_inner_point() {
    let (data, lab) = (interop_data(), Lab::new());
    run(&data, "checker verify reference --strip").exits(0).says("85 sets: 85 complete");
    // The deep files are samples from all over their sets.
    run(&data, "checker verify deep/hyp41_00000.nset --strip")
        .exits(1)
        .says("1,090,181,033,833 of the 1,090,181,034,139 roots are missing");
    for path in ["hyp/10/hyp10", "hyp/18/hyp18", "mis/03-05/mis03-05", "mis/03-16/mis03-16"] {
        let path = data.join(format!("reference/{path}.nset"));
        let (mut reader, mut points) = (nset::Reader::open(&path).unwrap(), Vec::new());
        reader.read(&mut points, usize::MAX).unwrap();
        let name = format!("{}_0.nset", path.file_stem().unwrap().to_str().unwrap());
        let verify = format!("checker verify {name} --strip --json");
        lab.nset(&name, &points, reader.header().separation);
        lab.run(&verify).exits(0).says("STRIP of");
        let lost = points.remove(points.len() / 2);
        lab.nset(&name, &points, reader.header().separation);
        assert_names_a_box_around(&failure(lab.run(&verify)), lost);
    }
}
