//! `.claims` files: single roots, and their reports.

use crate::lab::{Lab, parse, validate};
use serde_json::{Value, json};

/// -1, of period 2, and i, of preperiod 2 and period 2, in steps of 2^-30.
const CLAIMS: &str = "claims v01\n# a comment\n0 2 128 30 -1073741824 0 3 1048576\n\
    2 2 128 30 0 1073741825 2 1024\nend 2\n";

fn lab() -> Lab {
    let lab = Lab::new();
    lab.write("data/a.claims", CLAIMS);
    lab.write("signers", format!("alice {}", lab.key("alice")));
    lab.run("checker verify data/a.claims --report data/r.json --sign alice")
        .exits(0)
        .says("PARTIAL a.claims: 2 of 2 claims are proved")
        .says("(orders 2 to 4)")
        .says("completeness is not claimed");
    lab
}

#[test]
fn a_report_on_claims_is_signed_audited_and_archived() {
    let lab = lab();
    let report = lab.report("data/r.json");
    let proved = &report["claims"][0]["proved"];
    assert_eq!([&report["verdict"], &proved["count"]], ["partial", "2"]);
    assert_eq!([&proved["orders"], &proved["location"]], [&json!([2, 4]), &json!(28)]);
    let sum = lab.shell("sha256sum data/a.claims").stdout;
    assert_eq!(proved["sha256"], sum[..64]);

    let audit = "checker audit data/r.json --allowed-signers signers --data data";
    lab.run(audit).exits(0).says("completeness is not claimed").says("SHA-256 of 1 file");
    assert_eq!(parse(&lab.run(&format!("{audit} --json")).stdout), report);
    lab.run("checker archive data/r.json --allowed-signers signers --data data --sign alice")
        .exits(0);
    lab.shell("cd data; sha256sum -c SHA256SUMS").exits(0).says("a.claims: OK");
    lab.write("data/a.claims", CLAIMS.replace("comment", "remarks"));
    lab.run(audit).exits(1).says("SHA-256");
}

#[test]
fn claims_never_pass_for_a_set() {
    let lab = lab();
    lab.run("checker audit data/r.json --allowed-signers signers --sets hyp:2").exits(1);
    lab.run("checker combine data/r.json --allowed-signers signers --sets hyp:2")
        .exits(1)
        .says("single roots");
    lab.run("checker combine data/r.json --allowed-signers signers --report all.json")
        .exits(2)
        .says("no report on sets");
    assert!(!lab.has("all.json"));
    for flag in ["--complete", "--hyp 2", "--sets hyp:2", "--shard-reports kept"] {
        lab.run(&format!("checker verify data/a.claims {flag}"))
            .exits(2)
            .says("never claims a whole set");
    }
    lab.run("checker verify data/a.claims data").exits(2).says("apart");
    lab.run("checker verify data/a.claims --sign alice").exits(2).says("needs a file");
    let twice = lab.run("checker verify data/a.claims ./data/a.claims").exits(0);
    assert_eq!(twice.stdout.matches("PARTIAL").count(), 1);
    lab.run("checker verify data").exits(2).says("it is a .claims file");
}

#[test]
fn a_false_or_damaged_claim_is_rejected() {
    let lab = lab();
    for (from, to, step, said) in [
        ("-1073741824", "-1073741827", "location", "line 3"),
        ("0 2 128", "0 4 128", "exact-type", "line 3"),
        ("2 2 128", "3 2 128", "exact-type", "line 4"),
        ("1048576", "1073741824", "basin", "line 3"),
        ("2 1024", "2 6", "basin", "three times"),
        ("2 1024", "-2 1024", "basin", "line 4"),
        ("2 2 128", "1 2 128", "format", "preperiod 1"),
        ("0 2 128", "0 0 128", "format", "period 0"),
        ("0 2 128", "0 10000001 128", "format", "beyond the limit"),
        ("0 2 128", "0 2 524289", "format", "beyond the limit"),
        ("0 2 128 30", "0 2 128 524289", "format", "beyond the limit"),
        ("0 2 128", "0 10000000 10001", "format", "beyond the limit"),
        (" 0 3", " +0 3", "format", "not a whole number"),
        (" 1024", " 1024 7", "format", "eight fields"),
        ("end 2\n", "", "format", "cut short"),
        ("end 2", "end 3", "format", "end 2"),
        ("end 2\n", "end 2\n0 1 128 0 1 0 0 1\n", "format", "follows"),
        ("a comment", "\r0 3 128 30 0 0 3 1048576", "format", "line 2: the byte 0x0d"),
        ("a comment", "\u{2028}", "format", "not printable ASCII"),
        ("v01", "v03", "format", "only \"claims v01\""),
        (CLAIMS, "claims v01\nend 0\n", "format", "no claim"),
        (CLAIMS, "", "format", "does not start"),
    ] {
        lab.write("b.claims", CLAIMS.replace(from, to));
        let line = "checker verify data/a.claims b.claims --json --report b.json --sign alice";
        let report = parse(&lab.run(line).exits(1).says("REJECTED b.claims").stdout);
        let failure = &report["claims"][1]["failures"][0];
        assert_eq!([&report["verdict"], &failure["step"]], ["rejected", step], "{to}");
        assert!(failure["message"].as_str().unwrap().contains(said), "{failure}");
        assert!(!lab.has("b.json.sig"));
    }
}

#[test]
fn a_signed_report_that_overstates_is_refused() {
    let changes: [fn(&mut Value); 8] = [
        |r| r["verdict"] = json!("complete"),
        |r| (r["verdict"], r["claims"][0]["verdict"]) = (json!("complete"), json!("complete")),
        |r| r["claims"] = json!([]),
        |r| r["claims"][0]["proved"] = json!(null),
        |r| r["claims"][0]["proved"]["count"] = json!("0"),
        |r| {
            r["claims"][0]["failures"] = json!([{"step": "basin", "file": null, "index": null, "point": null, "message": ""}])
        },
        |r| r["command"] = json!("combine"),
        |r| r["version"] = json!(1),
    ];
    let audit = "checker audit data/r.json --allowed-signers signers";
    for change in changes {
        let lab = lab();
        lab.rewrite("data/r.json", "alice", change);
        assert!(validate(&serde_json::from_slice(&lab.read("data/r.json")).unwrap()).is_err());
        lab.run(audit).exits(1).says("report refused");
    }
    let lab = lab();
    lab.rewrite("data/r.json", "alice", |r| r["claims"][0]["claim"] = json!("all roots"));
    assert!(!lab.run(audit).exits(0).stdout.contains("all roots"));
}

#[test]
fn what_identify_finds_is_replayed() {
    let lab = Lab::new();
    lab.write("list.txt", "-2, 0\n-0.12256117, -0.74486177\n0.1000, 0.1000\n");
    lab.run("nset identify list.txt --digits 300 --claims a.claims").exits(1);
    lab.shell("gzip a.claims").exits(0);
    lab.run("checker verify a.claims.gz").exits(0).says("a.claims: 2 of 2").says("within 2^-10");
}

#[test]
fn no_work_follows_a_false_claim() {
    // Each of the later lines would take minutes.
    let (lab, slow) = (Lab::new(), "0 150000 524288 30 -1500000001 0 3 1048576\n".repeat(1000));
    lab.write("a.claims", format!("claims v01\r\n0 3 128 30 0 0 3 1048576\r\n{slow}end 1001\n"));
    lab.run("checker verify a.claims --threads 1").exits(1).says("line 2: ");
}
