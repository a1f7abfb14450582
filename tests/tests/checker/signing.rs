//! Keys and signatures, against the real `ssh-keygen`.

use crate::lab::Lab;
use mandelcert_tests::{Run, program};

const STOCK_CHECK: &str =
    "ssh-keygen -Y verify -f signers -I alice -n mandelcert -s r.json.sig < r.json";
const SIGN: &str = "checker verify data --report r.json --sign alice";
const AUDIT: &str = "checker audit r.json --allowed-signers signers";

#[test]
fn signatures_are_those_of_ssh_keygen() {
    let lab = Lab::with_shards();
    lab.run(SIGN).exits(0);
    lab.shell(STOCK_CHECK).exits(0).says("Good \"mandelcert\" signature for alice");
    let stock = lab.shell("ssh-keygen -Y sign -f alice -n mandelcert < r.json").exits(0).stdout;
    assert_eq!(stock.as_bytes(), lab.read("r.json.sig"));
    lab.run(AUDIT).exits(0).says("good signature by alice");

    lab.shell("ssh-keygen -Y sign -f alice -n git < r.json > r.json.sig").exits(0);
    lab.run(AUDIT).exits(1).says("namespace");
    lab.write("r.json.sig", "junk");
    lab.run(AUDIT).exits(1).says("not a readable SSHSIG");
}

#[test]
fn a_passphrase_comes_from_a_file_in_batch_jobs() {
    let lab = Lab::with_shards();
    lab.shell("ssh-keygen -q -p -a 1 -P '' -N 'two words' -f alice").exits(0);
    lab.write("right", "two words\n");
    lab.write("wrong", "two\n");
    lab.run(SIGN).exits(2).says("no terminal");
    lab.run(&format!("{SIGN} --passphrase-file wrong")).exits(2).says("does not unlock");
    assert!(!lab.has("r.json"));
    lab.run(&format!("{SIGN} --passphrase-file right")).exits(0);
    lab.shell(STOCK_CHECK).exits(0);

    let mut command = program("checker");
    command.args(SIGN.split(' ').skip(1)).current_dir(lab.root());
    Run::of(command.env("MANDELCERT_PASSPHRASE_FILE", "right")).exits(0);
}

#[test]
fn keys_and_paths_are_checked_before_any_proof() {
    let lab = Lab::with_shards();
    lab.shell("ssh-keygen -q -t ecdsa -N '' -f ecdsa; mkdir folder.json.sig; cp alice k.sig")
        .exits(0);
    let key = lab.read("alice");
    for (flags, cause) in [
        ("--report r.json --sign absent", "absent"),
        ("--report r.json --sign alice.pub", "Ed25519 private key"),
        ("--report r.json --sign ecdsa", "Ed25519 private key"),
        ("--report folder.json --sign alice", "folder.json.sig"),
        ("--report data/../alice --sign alice", "would replace alice"),
        ("--report k --sign k.sig", "would replace k.sig"),
        ("--report kept/hyp08_1.json --shard-reports kept", "would replace kept/hyp08_1.json"),
        ("--shard-reports alice", "alice"),
    ] {
        let run = lab.run(&format!("checker verify data {flags}")).exits(2).says(cause);
        assert_eq!(run.stdout, "", "{flags}");
    }
    assert_eq!([lab.read("alice"), lab.read("k.sig")], [&key[..]; 2]);
}

#[test]
fn a_rejection_replaces_an_old_pass_and_is_never_signed() {
    let lab = Lab::with_shards();
    lab.run(SIGN).exits(0);
    lab.edit("data/hyp08_1.nset", |bytes| bytes[99] ^= 1);
    lab.run(SIGN).exits(1).says("not signed");
    assert_eq!(lab.report("r.json")["verdict"], "rejected");
    assert!(!lab.has("r.json.sig"));
    lab.rewrite("r.json", "alice", |_| ());
    lab.run(AUDIT).exits(1).says("rejected");
}

#[test]
fn an_old_signature_stays_only_while_it_is_true() {
    let lab = Lab::with_shards();
    lab.run(SIGN).exits(0);
    lab.run("checker verify data --report r.json").exits(0);
    lab.shell(STOCK_CHECK).exits(0);
    lab.run("checker verify data/hyp08_0.nset --report r.json").exits(0);
    assert!(!lab.has("r.json.sig"));
}

#[test]
fn options_of_allowed_signers_are_honoured_or_refused() {
    let lab = Lab::with_shards();
    lab.run(SIGN).exits(0);
    let [alice, bob] =
        ["alice.pub", "bob.pub"].map(|name| String::from_utf8(lab.read(name)).unwrap());
    for (start, status, words) in [
        ("# a comment\n\n  \"alice,a b\"\t".to_owned(), 0, "by alice,a b"),
        (format!("old ssh-rsa AAAA\nalice cert-authority {alice}alice"), 0, "by alice"),
        (r#"alice namespaces="git,mandel*",VALID-AFTER="20200101Z""#.into(), 0, "by alice"),
        (r#"alice valid-before="99990101""#.into(), 0, "by alice"),
        (format!("alice {bob}#"), 1, "not among the allowed signers"),
        (r#"alice namespaces="git""#.into(), 1, "other namespaces"),
        (r#"alice namespaces="*,!mandelcert""#.into(), 1, "other namespaces"),
        (r#"alice valid-before="20200101Z""#.into(), 1, "not valid at this date"),
        (r#"alice valid-after="99990101""#.into(), 1, "not valid at this date"),
        ("alice cert-authority".into(), 1, "authority"),
        ("*,!alice".into(), 1, "negated"),
        ("alice no-such-option".into(), 2, "signers: line 1"),
        (r#"alice valid-before="soon""#.into(), 2, "YYYYMMDD"),
        (r#"alice namespaces="git"#.into(), 2, "line 1"),
        (String::new(), 2, "expected a name"),
    ] {
        lab.write("signers", format!("{start} {alice}"));
        lab.run(AUDIT).exits(status).says(words);
        assert_eq!(lab.shell(STOCK_CHECK).status == Some(0), status == 0, "ssh-keygen on {start}");
    }
}

#[test]
fn options_are_checked_on_lines_of_any_key_type() {
    let lab = Lab::with_shards();
    lab.run(SIGN).exits(0);
    lab.edit("signers", |bytes| bytes.extend(b"old cert-authority ssh-rsa AAAA\n"));
    lab.run(AUDIT).exits(0);
    lab.edit("signers", |bytes| bytes.extend(b"old no-such-option ssh-rsa AAAA\n"));
    lab.run(AUDIT).exits(2).says("signers: line 4").says("no-such-option");
}
