//! `checker audit`.

use crate::lab::{Lab, failure, hyp, parse};
use serde_json::{Value, json};

const AUDIT: &str = "checker audit all.json --allowed-signers signers";

#[test]
fn the_chain_is_followed_after_everything_has_moved() {
    let lab = Lab::with_reports();
    let run =
        lab.run(&format!("{AUDIT} --json")).exits(0).says("COMPLETE Hyp(8)").says("not checked");
    assert_eq!(run.stdout.as_bytes(), lab.read("all.json"));
    lab.shell("mkdir -p far/away; mv all.json* reports far; mv data far/away/roots").exits(0);
    let audit = "checker audit far/all.json --allowed-signers signers --data far/away";
    lab.run(audit).exits(0).says("checked 3 reports").says("SHA-256 of 6 files");
    lab.shell("mv far/reports elsewhere").exits(0);
    lab.run(audit).exits(1).says("hyp08_0.json: report refused: it is missing");
    lab.run(&format!("{audit} --reports elsewhere")).exits(0);
    lab.shell("mv elsewhere far/away").exits(0);
    lab.run(audit).exits(0);
    lab.run(&format!("{audit}/absent")).exits(2);
}

#[test]
fn changed_and_missing_data_is_named() {
    let lab = Lab::with_reports();
    let audit = || lab.run(&format!("{AUDIT} --data data --json"));
    lab.write("data/hyp09.nset", "junk");
    audit().exits(0).says("says nothing of 1 file, such as data/hyp09.nset");
    for name in ["hyp08_2.nset", "hyp08_0.cert"] {
        let (path, spare) = (format!("data/{name}"), format!("data/spare/{name}"));
        lab.write(&spare, lab.read(&path));
        // A good copy nearby does not excuse a bad one.
        lab.edit(&path, |bytes| bytes[110] ^= 1);
        assert_eq!(failure(audit())["file"], path);
        lab.shell(&format!("rm {path}; mv {spare} spare")).exits(0);
        assert_eq!(failure(audit().says("missing"))["file"], name);
        lab.write(&path, lab.read("spare"));
    }
    audit().exits(0);
}

#[test]
fn each_link_must_be_the_one_named() {
    let (lab, link) = (Lab::with_reports(), "reports/hyp08_1.json");
    lab.shell("grep bob signers > bob-only").exits(0);
    lab.run("checker audit all.json --allowed-signers bob-only").exits(1).says("hyp08_0.json");
    lab.shell(&format!("ssh-keygen -Y sign -f bob -n mandelcert < {link} > {link}.sig")).exits(0);
    lab.run(AUDIT).exits(1).says("its signer is not the one given in all.json");
    lab.rewrite(link, "alice", |_| ());
    lab.run(AUDIT).exits(1).says("its SHA-256 is not the one given in all.json");
    lab.edit("all.json", |bytes| bytes.push(b' '));
    let run = lab.run(AUDIT).exits(1).says("all.json: report refused");
    assert!(!run.stdout.contains("COMPLETE"));
}

#[test]
fn a_signed_report_must_still_add_up() {
    let lab = Lab::with_reports();
    let genuine = lab.read("all.json");
    let refused = |cause: &str, change: &dyn Fn(&mut Value)| {
        lab.write("all.json", &genuine);
        lab.rewrite("all.json", "bob", change);
        lab.run(AUDIT).exits(1).says(cause);
    };
    let drop_last = |list: &mut Value| _ = list.as_array_mut().unwrap().pop();
    refused("not the sum", &|r| drop_last(&mut r["sets"][0]["files"]));
    refused("covers hyp08_2.nset", &|r| drop_last(&mut r["sets"][0]["relies_on"]));
    refused("does not say", &|r| r["sets"][0]["files"][0]["sha256"] = json!("0".repeat(64)));
    refused("does not say", &|r| r["arithmetic"] = json!("mpfr"));
    refused("but the set has 120", &|r| {
        *r = lab.report("reports/hyp08_0.json");
        r["verdict"] = json!("complete");
        r["sets"][0]["verdict"] = json!("complete");
    });
}

#[test]
fn a_file_of_another_size_is_not_read() {
    let lab = Lab::with_reports();
    let file = std::fs::File::options().write(true).open(lab.path("data/hyp08_1.nset"));
    file.unwrap().set_len(1 << 40).unwrap();
    lab.run(&format!("{AUDIT} --data data")).exits(1).says("hyp08_1.nset: data differs: its size");
    lab.run("checker verify data --shard-reports reports --sign alice").exits(1).says("damaged");
}

#[test]
fn a_repeated_file_cannot_bring_figures_of_its_own() {
    let lab = Lab::with_reports();
    let combine =
        "checker combine --allowed-signers signers --partial --report two.json --sign bob";
    lab.run(&format!("{combine} reports/hyp08_1.json reports/hyp08_2.json")).exits(0);
    // Nobody vouches for the first shard's figures, which hide behind the second's identity.
    lab.rewrite("all.json", "bob", |report| {
        let entry = &mut report["sets"][0];
        entry["relies_on"] = lab.report("two.json")["sets"][0]["relies_on"].clone();
        for field in ["name", "sha256"] {
            entry["files"][0][field] = entry["files"][1][field].clone();
        }
    });
    lab.run(AUDIT).exits(1).says("hyp08_1.nset is repeated");
}

#[test]
fn empty_shards_are_told_apart_by_name() {
    let lab = Lab::with_shards();
    let empty = |name: &str| lab.nset(&format!("data/{name}.nset"), &[], 1 << 38);
    assert_eq!(empty("hyp08_3"), empty("hyp08_4"));
    lab.run("checker verify data --shard-reports reports --sign alice").exits(0);
    lab.run("checker combine reports --allowed-signers signers --report all.json --sign bob")
        .exits(0);
    lab.run(&format!("{AUDIT} --data data")).exits(0).says("5 files");
    // The checker signs nothing that it would refuse.
    empty("again/hyp08_4");
    lab.run("checker verify data").exits(1).says("hyp08_4.nset is repeated");
}

#[test]
fn names_and_claims_are_the_auditors_own() {
    let lab = Lab::with_reports();
    let genuine = lab.report("all.json");
    lab.rewrite("all.json", "bob", |report| {
        report["sets"][0]["claim"] = json!("carol agrees");
        report["sets"][0]["relies_on"][0]["signer"] = json!("carol");
    });
    let run = lab.run(AUDIT).exits(0).says("120 of 120").says("3 reports signed by alice");
    assert!(!run.stdout.contains("carol"));
    assert_eq!(parse(&lab.run(&format!("{AUDIT} --json")).exits(0).stdout), genuine);
}

#[test]
fn each_reliance_must_back_a_file() {
    let lab = Lab::with_reports();
    lab.shards("other", hyp(3), 1);
    lab.run("checker verify other --report other.json --sign bob").exits(0);
    lab.rewrite("other.json", "bob", |report| {
        report["sets"][0]["relies_on"] = lab.report("all.json")["sets"][0]["relies_on"].clone();
    });
    lab.run("checker audit other.json --allowed-signers signers")
        .exits(1)
        .says("hyp08_0.json: report refused: it does not say what other.json takes from it");
}

#[test]
fn a_file_that_was_given_by_name_is_found_whatever_its_name() {
    let lab = Lab::with_shards();
    lab.shell("cd data; mv hyp08_0.nset roots.bin; mv hyp08_1.nset .h.nset; rm hyp*").exits(0);
    lab.run("checker verify data/roots.bin data/.h.nset --report all.json --sign bob").exits(0);
    lab.run(&format!("{AUDIT} --data data")).exits(0).says("SHA-256 of 2 files");
    lab.shell("mkdir data/copy; ln -s gone data/copy/roots.bin").exits(0);
    lab.run(&format!("{AUDIT} --data data")).exits(2).says("copy/roots.bin");
}
