//! `checker audit`.

use crate::lab::{Lab, failure};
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
