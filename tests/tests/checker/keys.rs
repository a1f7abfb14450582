//! The kinds of key that sign, in files and in an `ssh-agent` of the test's own.

use crate::lab::Lab;
use crate::signing::{AUDIT, SIGN, STOCK_CHECK};
use mandelcert_tests::{Run, program, without_agent};
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::net::UnixListener;
use std::process::{Child, Stdio};

/// Gives alice a new key, and allows it alone.
fn new_key(lab: &Lab, flags: &str) {
    let script = format!("ssh-keygen -q -N '' -a 1 -f alice {flags}");
    lab.shell(&format!("rm -f alice r.json*; {script}; echo alice $(cat alice.pub) > signers"))
        .exits(0);
}

/// Runs the checker with the agent that listens on `socket` in the lab.
fn with_agent(lab: &Lab, line: &str) -> Run {
    let mut command = program("checker");
    command.args(line.split(' ').skip(1)).current_dir(lab.root());
    Run::of(command.env("SSH_AUTH_SOCK", "socket"))
}

struct Agent(Child);

impl Agent {
    fn start(lab: &Lab) -> Agent {
        let mut command = without_agent("ssh-agent");
        command.args(["-s", "-D", "-a"]).arg(lab.path("socket")).stdout(Stdio::piped());
        let mut agent = Agent(command.spawn().unwrap());
        // It prints its socket once it listens.
        BufReader::new(agent.0.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        agent
    }
}

impl Drop for Agent {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

#[test]
fn each_kind_of_key_signs_and_is_believed_as_by_ssh_keygen() {
    let lab = Lab::with_shards();
    lab.write("passphrase", "secret\r\n");
    for flags in [
        "-t rsa -b 2048",
        "-t rsa -b 1024 -m PEM",
        "-t rsa -b 1024 -m PKCS8",
        "-t ecdsa -b 256 -m PEM",
        "-t ecdsa -b 384 -m PKCS8",
        "-t ecdsa -b 521 -m PEM",
        "-t ecdsa -b 256 -N secret -Z chacha20-poly1305@openssh.com",
        "-t ecdsa -b 384 -N secret -Z aes256-gcm@openssh.com",
        "-t ecdsa -b 521 -N secret -Z 3des-cbc",
    ] {
        new_key(&lab, flags);
        let signed = lab.run(&format!("{SIGN} --passphrase-file passphrase")).exits(0);
        let listed = lab.shell("ssh-keygen -l -f alice.pub").stdout;
        signed.says(listed.split(' ').nth(1).unwrap());
        lab.shell(STOCK_CHECK).exits(0);
        lab.run(AUDIT).exits(0).says("good signature by alice");

        let unlock = if flags.contains("secret") { "ssh-keygen -p -P secret -N ''" } else { ":" };
        let sign = "ssh-keygen -Y sign -f alice -n mandelcert -O hashalg=sha256";
        lab.shell(&format!("{unlock} -f alice; {sign} < r.json > r.json.sig")).exits(0);
        lab.run(AUDIT).exits(0);
        lab.edit("r.json", |bytes| bytes.push(b'\n'));
        lab.run(AUDIT).exits(1).says("does not match");
    }
}

/// Half of these keys have a secret that is shorter than the curve's field.
#[test]
fn the_line_of_a_signer_is_its_public_key() {
    let lab = Lab::new();
    for _ in 0..8 {
        new_key(&lab, "-t ecdsa -b 521 -C ''");
        let key = String::from_utf8(lab.read("alice.pub")).unwrap();
        let line = lab.run("checker signer --sign alice --name me@example.org").exits(0).stdout;
        assert_eq!(line, format!("me@example.org namespaces=\"mandelcert\" {}\n", key.trim()));
    }
    lab.run("checker signer --sign alice").exits(0).says("operator namespaces");
    lab.run("checker signer --sign alice --name a,*").exits(2).says("one word");
}

#[test]
fn an_agent_signs_for_a_public_or_locked_key() {
    let lab = Lab::with_shards();
    let by_public = format!("{SIGN}.pub");
    with_agent(&lab, &by_public).exits(2).says("the ssh-agent at socket: No such file");
    let _agent = Agent::start(&lab);
    for flags in ["-t ed25519", "-t ecdsa", "-t rsa -b 2048"] {
        new_key(&lab, flags);
        with_agent(&lab, &by_public).exits(2).says("does not hold this key");
        lab.shell("SSH_AUTH_SOCK=socket ssh-add alice; ssh-keygen -p -a 1 -N secret -f alice")
            .exits(0);
        for line in [SIGN, &by_public] {
            lab.shell("rm -f r.json*").exits(0);
            lab.run(line).exits(2).says("SSH_AUTH_SOCK is not set");
            with_agent(&lab, line).exits(0);
            lab.shell(STOCK_CHECK).exits(0);
        }
    }
}

#[test]
fn a_faulty_agent_is_named_and_nothing_is_signed() {
    let lab = Lab::with_shards();
    let field = |bytes: &[u8]| [&(bytes.len() as u32).to_be_bytes(), bytes].concat();
    lab.shell("cut -d' ' -f2 alice.pub | base64 -d > blob").exits(0);
    let keys = field(&[&[12, 0, 0, 0, 1][..], &field(&lab.read("blob")), &field(b"")].concat());
    let forged = field(&[field(b"ssh-ed25519"), field(&[1; 64])].concat());
    let listener = UnixListener::bind(lab.path("socket")).unwrap();
    let cases = [
        (field(&[5]), "did not sign: it refused"),
        (Vec::new(), "it hung up"),
        (vec![0xff; 4], "malformed"),
        (vec![0; 4], "malformed"),
        (field(&[14, 0, 0]), "malformed"),
        (field(&[&[14], &forged[..]].concat()), "ssh-agent gave a bad signature"),
    ];
    let replies = Vec::from_iter(cases.iter().flat_map(|case| [keys.clone(), case.0.clone()]));
    std::thread::spawn(move || {
        for reply in replies {
            let (mut stream, mut length) = (listener.accept().unwrap().0, [0; 4]);
            stream.read_exact(&mut length).unwrap();
            stream.read_exact(&mut vec![0; u32::from_be_bytes(length) as usize]).unwrap();
            stream.write_all(&reply).unwrap();
        }
    });
    for (_, cause) in cases {
        with_agent(&lab, &format!("{SIGN}.pub")).exits(2).says(cause);
        assert!(!lab.has("r.json"));
    }
}

#[test]
fn a_key_that_cannot_sign_gets_its_true_cause() {
    let lab = Lab::with_shards();
    for (script, cause) in [
        (": > k", "k: it is empty"),
        ("cp data/hyp08_0.nset k", "neither a private key nor"),
        ("cp alice.pub k", "it is a public key"),
        ("head -n 3 alice > k", "cut short"),
        ("sed 4d alice > k", "damaged"),
        ("ssh-keygen -e -f alice.pub > k", "ssh-keygen -i"),
        ("echo 'PuTTY-User-Key-File-3: ssh-rsa' > k", "puttygen"),
        ("ssh-keygen -s bob -I id alice.pub; cp alice-cert.pub k", "SSH certificate"),
        ("ssh-keygen -t ecdsa -m PEM -N secret -f k", "ssh-keygen -p"),
        ("ssh-keygen -t ecdsa -m PKCS8 -N secret -f k", "ssh-keygen -p"),
        ("mkdir k", "Is a directory"),
    ] {
        lab.shell(&format!("rm -rf k; {script}")).exits(0);
        assert_eq!(lab.run("checker signer --sign k").exits(2).says(cause).stdout, "");
    }
    // Mail and editors fold lines and change their ends.
    let refold =
        "head -n 1 alice; sed '1d;$d' alice | tr -d '\n' | fold -w 64; echo; tail -n 1 alice";
    lab.shell(&format!("({refold}; echo) | sed 's/$/\r/' > folded")).exits(0);
    lab.run("checker signer --sign folded").exits(0);
}
