//! Keys and signatures, against the real `ssh-keygen`.

use crate::lab::Lab;
use mandelcert_tests::{Run, program};

pub const STOCK_CHECK: &str =
    "ssh-keygen -Y verify -f signers -I alice -n mandelcert -s r.json.sig < r.json";
pub const SIGN: &str = "checker verify data --report r.json --sign alice";
pub const AUDIT: &str = "checker audit r.json --allowed-signers signers";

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
    lab.shell("mkdir folder.json.sig; cp alice k.sig; ln -s alice link").exits(0);
    let key = lab.read("alice");
    for (flags, cause) in [
        ("--report r.json --sign absent", "absent"),
        ("--report r.json --sign alice.pub", "it is a public key"),
        ("--report folder.json --sign alice", "folder.json.sig"),
        ("--report data/../alice --sign alice", "would replace alice"),
        ("--report alice --sign link", "would replace link"),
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
        (r#"alice valid-after="20200101UTC",valid-before="99990101235960utc""#.into(), 0, "alice"),
        (r#"alice ,namespaces="a\"b c,\d,mandelcert",,valid-after="20200230""#.into(), 0, "alice"),
        ("al\"ice,a b\"".into(), 0, "by alice,a b"),
        ("alice,!bob".into(), 0, "by alice"),
        ("alice,!a*".into(), 1, "negated"),
        ("alice cert-authority,cert-authority".into(), 1, "authority"),
        (r#"alice namespaces="mandelcert","#.into(), 2, "line 1"),
        (r#"alice namespaces="mandelcert"x"#.into(), 2, "a comma or a space"),
        ("alice namespaces=mandelcert".into(), 2, "double quotes"),
        (format!("alice {} #", alice.trim().replace("ssh-ed25519", "ssh-rsa")), 2, "type ssh-rsa"),
        (format!("alice {bob}#"), 1, "not among the allowed signers"),
        (r#"alice namespaces="git""#.into(), 1, "other namespaces"),
        (r#"alice namespaces="*,!mandelcert""#.into(), 1, "other namespaces"),
        (r#"alice valid-before="20200101Z""#.into(), 1, "not valid at this date"),
        (r#"alice valid-after="99990101""#.into(), 1, "not valid at this date"),
        ("alice cert-authority".into(), 1, "authority"),
        ("*,!alice".into(), 1, "negated"),
        (",!alice".into(), 1, "negated"),
        (r#"alice cert-authority,namespaces="mandelcert""#.into(), 1, "authority"),
        (r#"alice ="git",namespaces="mandelcert""#.into(), 2, "unknown"),
        (r#"alice valid-after="2020010112""#.into(), 2, "YYYYMMDD"),
        (r#""""#.into(), 2, "expected a name"),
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
fn a_malformed_line_is_set_aside_and_named() {
    let lab = Lab::with_shards();
    lab.run(SIGN).exits(0);
    let lines = "echo old no-such-option $(cat bob.pub); echo old ssh-rsa AAAA";
    lab.shell(&format!("({lines}; echo alice $(cat alice.pub)) > signers")).exits(0);
    lab.shell(STOCK_CHECK).exits(0);
    lab.run(AUDIT).exits(0).says("line 1: the option \"no-such-option\"").says("line 2: the key");
    lab.run("checker verify data --report r.json --sign bob").exits(0);
    lab.run(AUDIT).exits(1).says("set aside").says("not among the allowed signers");
    lab.shell("truncate -s 17M signers").exits(0);
    lab.run(AUDIT).exits(2).says("signers: is too large");
}

/// `ssh-keygen` refuses these lines, unless the option is `cert-authority`.
#[test]
fn each_occurrence_of_a_repeated_option_holds() {
    let lab = Lab::with_shards();
    lab.run(SIGN).exits(0);
    for (name, good, bad) in [
        ("namespaces", "mandelcert", "git"),
        ("valid-after", "20200101", "99990101"),
        ("valid-before", "99990101", "20200101"),
    ] {
        for (first, second, status) in [(good, good, 0), (good, bad, 1), (bad, good, 1)] {
            let start = format!("alice {name}=\"{first}\",{name}=\"{second}\" ");
            lab.write("signers", [start.as_bytes(), &lab.read("alice.pub")].concat());
            lab.run(AUDIT).exits(status);
        }
    }
}

#[test]
fn a_time_without_a_zone_is_local() {
    let lab = Lab::with_shards();
    lab.run(SIGN).exits(0);
    let now = lab.shell("date -u +%Y%m%d%H%M").stdout;
    for (option, zone, status) in [
        ("valid-after", "EAST-3", 0),
        ("valid-after", "WEST+3", 1),
        ("valid-before", "EAST-3", 1),
        ("valid-before", "WEST+3", 0),
    ] {
        let start = format!("alice {option}=\"{}\" ", now.trim());
        lab.write("signers", [start.as_bytes(), &lab.read("alice.pub")].concat());
        let mut command = program("checker");
        command.args(AUDIT.split(' ').skip(1)).current_dir(lab.root());
        Run::of(command.env("TZ", zone)).exits(status);
        let stock = lab.shell(&format!("TZ={zone} {STOCK_CHECK}"));
        assert_eq!(stock.status == Some(0), status == 0, "{option} in {zone}");
    }
}

#[test]
fn armour_is_read_as_by_ssh_keygen() {
    let lab = Lab::with_shards();
    lab.run(SIGN).exits(0);
    let good = String::from_utf8(lab.read("r.json.sig")).unwrap();
    let lines = Vec::from_iter(good.lines());
    let [begin, body @ .., end] = &lines[..] else { panic!("{good}") };
    let body = body.concat();
    let wrapped = |width: usize, between: &str| {
        let rows = Vec::from_iter(body.as_bytes().chunks(width).map(String::from_utf8_lossy));
        format!("{begin}\n{}\n{end}", rows.join(between))
    };
    for (text, status) in [
        (wrapped(64, "\n") + "\n", 0),
        (wrapped(76, "\n") + "\n\n", 0),
        (wrapped(999, ""), 0),
        (wrapped(7, " \t\r\n\n") + " and more\n-- \nAlice\n", 0),
        (format!("Dear referee,\n{good}"), 1),
        (wrapped(64, "\n> "), 1),
        (format!("{begin}\n{body}\n"), 1),
        (format!("{begin}\n{body}{end}\n"), 1),
        (good.replacen("SSH", "PGP", 1), 1),
    ] {
        lab.write("r.json.sig", &text);
        lab.run(AUDIT).exits(status);
        assert_eq!(lab.shell(STOCK_CHECK).status == Some(0), status == 0, "{text}");
    }
    // Only newer releases of `ssh-keygen` take a carriage return on the first line.
    lab.write("r.json.sig", good.replace('\n', "\r\n"));
    lab.run(AUDIT).exits(0);
}

#[test]
fn a_name_cannot_add_to_the_line_of_its_signer() {
    let lab = Lab::new();
    lab.key("alice");
    for name in ["", "alice cert-authority", "alice\u{1b}", "*"] {
        let mut command = program("checker");
        command.args(["signer", "--sign", "alice", "--name", name]).current_dir(lab.root());
        assert_eq!(Run::of(&mut command).exits(2).says("give one word").stdout, "");
    }
}
