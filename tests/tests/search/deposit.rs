//! `search deposit`, and `checker archive` on a folder that has only reports.

use crate::prove::{desk, prove};
use crate::{files, flip_a_bit, keygen};
use mandelcert_tests::{Run, program, program_path, run, shell};
use serde_json::Value;
use std::fs;
use std::path::Path;

const DEPOSIT: &str = "search deposit out --allowed-signers key.signers --sign key --out";

/// Runs every command that the deposit's page gives.
fn follow_page(deposit: &Path) -> Run {
    let page = fs::read_to_string(deposit.join("index.html")).unwrap();
    let blocks = page.split("<pre>").skip(1).map(|rest| rest.split_once("</pre>").unwrap().0);
    let script = Vec::from_iter(blocks).join(" &&\n").replace("&lt;", "<").replace("&amp;", "&");
    let programs = program_path("checker").with_file_name("");
    shell(deposit, &format!("PATH='{}':$PATH\n{script}", programs.display()))
}

#[track_caller]
fn assert_no_trace(folder: &Path) {
    let mut names = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(names.find(|name| name.to_string_lossy().contains("deposit")), None);
}

#[test]
fn a_discarded_claim_becomes_a_flat_folder_that_its_own_page_checks() {
    let desk = desk();
    let folder = desk.path();
    prove(folder, "--sets hyp:12,mis:3-9 --shards 3 --discard").exits(0);
    let dated = format!("{DEPOSIT} one --date 2026-01-31 --license CC-BY-4.0");
    run(folder, &dated).exits(0).says("8 files").says("6 reports");
    let made = files(&folder.join("one"));
    assert!(made.len() == 8 && made.keys().all(|name| name.components().count() == 1));

    // Neither the times nor the modes of the reports reach it.
    shell(folder, "touch -d 2001-01-01 out/reports/*/* && chmod 600 out/reports/*/*").exits(0);
    run(folder, &dated.replace("one", "new/two")).exits(0);
    assert!(files(&folder.join("new/two")) == made);

    let metadata: Value =
        serde_json::from_slice(&made[Path::new("ro-crate-metadata.json")]).unwrap();
    let graph = metadata["@graph"].as_array().unwrap();
    let entity = |link: &Value| graph.iter().find(|entity| entity["@id"] == link["@id"]).unwrap();
    let root = entity(&graph[0]["about"]);
    assert_eq!(
        (&root["datePublished"], &entity(&root["license"])["name"]),
        (&"2026-01-31".into(), &"CC-BY-4.0".into())
    );
    let parts = root["hasPart"].as_array().unwrap().iter().map(|link| &entity(link)["@id"]);
    assert_eq!(parts.filter(|id| made.contains_key(Path::new(id.as_str().unwrap()))).count(), 7);

    fs::remove_dir_all(folder.join("out")).unwrap();
    follow_page(&folder.join("one")).exits(0).says("COMPLETE hyp:12,mis:3-9").says("5 of 6 shards");
    for name in ["index.html", "reports.tar", "signers", "ro-crate-metadata.json"] {
        let path = folder.join("new/two").join(name);
        fs::write(&path, [&made[Path::new(name)][..], b"\n"].concat()).unwrap();
        follow_page(&folder.join("new/two")).exits(1).says(&format!("{name}: FAILED"));
        fs::write(&path, &made[Path::new(name)]).unwrap();
    }
}

#[test]
fn nothing_is_written_unless_the_audit_passes() {
    let desk = desk();
    let (folder, line) = (desk.path(), &format!("{DEPOSIT} deposit"));
    keygen(folder, "other", "");
    prove(folder, "--hyp 11 --shards 2").exits(0);
    run(folder, &line.replace("key.signers", "other.signers")).exits(1).says("audit fails");
    run(folder, &format!("{line} --sets hyp:11..12")).exits(1).says("absent");
    run(folder, &format!("{line} --report out/reports/hyp11/hyp11_0.json"))
        .exits(1)
        .says("complete");
    run(folder, &format!("{line} --date 2026-02-30")).exits(2).says("such as");
    flip_a_bit(&folder.join("out/hyp/11/hyp11_1.nset"), 500);
    run(folder, line).exits(1).says("hyp11_1.nset");
    fs::rename(folder.join("out/reports/hyp11/hyp11_0.json"), folder.join("moved")).unwrap();
    run(folder, &format!("{line} --no-recheck")).exits(1).says("hyp11_0.json");
    assert_no_trace(folder);

    fs::rename(folder.join("moved"), folder.join("out/reports/hyp11/hyp11_0.json")).unwrap();
    let before = files(&folder.join("out"));
    for taken in ["out", "key", ".."] {
        run(folder, &format!("{DEPOSIT} {taken} --no-recheck")).exits(2).says("replaces nothing");
    }
    fs::create_dir(folder.join("deposit")).unwrap();
    run(folder, &format!("{line} --no-recheck")).exits(0).says("no licence");
    assert!(files(&folder.join("out")) == before);
}

#[test]
fn reports_in_stages_by_several_signers_are_all_packed_and_names_stay_text() {
    let desk = desk();
    let folder = desk.path();
    for name in ["other", "archive"] {
        keygen(folder, name, "");
    }
    let [key, other] = ["key", "other"]
        .map(|name| fs::read_to_string(folder.join(format!("{name}.pub"))).unwrap());
    fs::write(folder.join("all"), format!("<script>{{{{rows}}}} {key}other {other}")).unwrap();
    prove(folder, "--hyp 10 --shards 2 --discard").exits(0);
    fs::create_dir(folder.join("top")).unwrap();
    let combine = "checker combine out/report.json --allowed-signers all --report top/report.json";
    run(folder, &format!("{combine} --sign other")).exits(0);

    let mut command = program("search");
    command.args("deposit top --allowed-signers all --sign archive --out deposit".split(' '));
    command.args(["--title", "</title><img src=x>\u{202e}", "--author", "A & \"B\"\n"]);
    Run::of(command.current_dir(folder)).exits(0).says("3 reports");
    let page = fs::read_to_string(folder.join("deposit/index.html")).unwrap();
    for markup in ["<script", "<img", "\u{202e}", "http"] {
        assert_eq!(page.replace("http-equiv", "").find(markup), None, "{markup}");
    }
    for text in
        ["&lt;script&gt;{{rows}}", "A &amp; &quot;B&quot;", "<td>signer-3</td><td><i>none given"]
    {
        assert!(page.contains(text), "{text}");
    }
    follow_page(&folder.join("deposit")).exits(0).says("checked 3 reports");
}

#[test]
fn an_archive_may_hold_reports_alone() {
    let desk = desk();
    let folder = desk.path();
    prove(folder, "--hyp 10 --shards 2 --discard").exits(0);
    let archive = "checker archive out/report.json --allowed-signers key.signers --sign key";
    run(folder, &format!("{archive} --data out")).exits(1).says("leave out --data");
    run(folder, &format!("{archive} --include key.pub")).exits(2).says("move it into out");
    assert!(!folder.join("out/SHA256SUMS").exists());
    run(folder, &format!("{archive} --include out/signer"))
        .exits(0)
        .says("lists 7 files")
        .says("were not checked");
    shell(&folder.join("out"), "sha256sum --check --strict SHA256SUMS").exits(0).says("signer: OK");

    // Data that is there is not passed over, and neither is a key.
    run(folder, "search prove --hyp 10 --out kept").exits(0);
    let archive = "checker archive kept/report.json --allowed-signers kept/signer --sign key";
    run(folder, &format!("{archive} --data kept")).exits(0).says("signing-key: is a private key");
    let sums = fs::read(folder.join("kept/SHA256SUMS")).unwrap();
    flip_a_bit(&folder.join("kept/hyp/10/hyp10.nset"), 500);
    assert!(!run(folder, &format!("{archive} --data kept")).exits(1).stderr.contains("leave out"));
    run(folder, archive).exits(2).says("give --data");
    shell(folder, "mv kept/hyp kept/.old").exits(0);
    run(folder, &format!("{archive} --include kept/.old/10/hyp10.nset"))
        .exits(2)
        .says("give --data");
    assert!(fs::read(folder.join("kept/SHA256SUMS")).unwrap() == sums);
}
