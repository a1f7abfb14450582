//! Signatures that no tool here writes, put together by hand and judged by `ssh-keygen` too.

use super::signature::signer;
use super::wire::{Fields, string, unarmour};
use rsa::signature::Signer;
use sha2::{Digest, Sha256};
use ssh_key::encoding::base64::{Base64, Encoding};
use ssh_key::{HashAlg, PrivateKey, SshSig};
use std::fs;
use std::process::Command;

const MESSAGE: &[u8] = b"report";

struct Bench(tempfile::TempDir);

impl Bench {
    fn new() -> Bench {
        Bench(tempfile::tempdir().unwrap())
    }

    fn keygen(&self, arguments: &str) -> bool {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("ssh-keygen {arguments}")]).env_remove("SSH_AUTH_SOCK");
        shell.current_dir(&self.0).output().unwrap().status.success()
    }

    fn key(&self, flags: &str) -> PrivateKey {
        assert!(self.keygen(&format!("-N '' -f key {flags}")));
        PrivateKey::read_openssh_file(self.0.path().join("key")).unwrap()
    }

    /// Our verdict, which must be that of `ssh-keygen`.
    #[track_caller]
    fn judge(&self, message: &[u8], blob: &[u8]) -> Result<(), String> {
        let body = Base64::encode_string(blob);
        let text = format!("-----BEGIN SSH SIGNATURE-----\n{body}\n-----END SSH SIGNATURE-----");
        fs::write(self.0.path().join("sig"), &text).unwrap();
        fs::write(self.0.path().join("message"), message).unwrap();
        let verdict = signer(message, text.as_bytes()).map(drop);
        let theirs = self.keygen("-Y check-novalidate -n mandelcert -s sig < message");
        assert_eq!(verdict.is_ok(), theirs, "{verdict:?}");
        verdict
    }
}

/// The key, the namespace, the reserved field, the hash and the signature proper.
fn fields(key: &PrivateKey, message: &[u8]) -> [Vec<u8>; 5] {
    let text = key.sign("mandelcert", HashAlg::Sha512, message).unwrap().to_string();
    let bytes = unarmour(text.as_bytes(), "SSH SIGNATURE").unwrap();
    let mut rest = Fields(&bytes[10..]);
    [(); 5].map(|()| rest.string().unwrap().to_vec())
}

fn strings(parts: &[impl AsRef<[u8]>]) -> Vec<u8> {
    parts.iter().flat_map(|part| string(part.as_ref())).collect()
}

fn blob(version: u8, fields: &[Vec<u8>; 5]) -> Vec<u8> {
    [&b"SSHSIG\0\0\0"[..], &[version], &strings(fields)].concat()
}

#[test]
fn each_field_is_held_to_what_ssh_keygen_asks() {
    let bench = Bench::new();
    let good = fields(&bench.key("-t ed25519"), MESSAGE);
    let with = |index: usize, bytes: &[u8]| {
        let mut fields = good.clone();
        fields[index] = bytes.to_vec();
        blob(1, &fields)
    };
    for accepted in [blob(0, &good), blob(1, &good), with(2, b"reserved")] {
        bench.judge(MESSAGE, &accepted).unwrap();
    }
    let longer = |bytes: &[u8]| [bytes, &[0]].concat();
    let raw = &good[4][good[4].len() - 64..];
    let sk = [&strings(&[b"sk-ssh-ed25519@openssh.com", raw])[..], &[1, 0, 0, 0, 0]].concat();
    for (refused, cause) in [
        (blob(2, &good), "version 2"),
        (longer(&blob(1, &good)), "malformed"),
        (blob(1, &good)[..100].to_vec(), "malformed"),
        ([b"SSHSIX", &blob(1, &good)[6..]].concat(), "malformed"),
        (with(0, &longer(&good[0])), "its key is malformed"),
        (with(0, &strings(&[b"ssh-ed25519", &longer(&good[0][19..])[..]])), "key is malformed"),
        (with(1, b"mandelcerts"), "namespace \"mandelcerts\""),
        (with(3, b"sha256"), "does not match"),
        (with(3, b"sha384"), "neither SHA-256"),
        (with(4, &longer(&good[4])), "malformed"),
        (with(4, &sk), "but its key is ssh-ed25519"),
    ] {
        let error = bench.judge(MESSAGE, &refused).unwrap_err();
        assert!(error.contains(cause), "{cause}: {error}");
    }
}

#[test]
fn rsa_may_drop_leading_zeros_and_may_not_use_sha_1() {
    let bench = Bench::new();
    // The signature's first byte is then 0 or 1.
    let key = bench.key("-t rsa -b 1025");
    let mut signed = (0u8..).map(|message| ([message], fields(&key, &[message])));
    let (message, mut fields) = signed.find(|(_, f)| f[4][20] == 0).unwrap();
    let raw = fields[4][21..].to_vec();
    fields[4] = strings(&[b"rsa-sha2-512", &raw[..]]);
    bench.judge(&message, &blob(1, &fields)).unwrap();
    fields[4] = strings(&[b"ssh-rsa", &raw[..]]);
    assert!(bench.judge(&message, &blob(1, &fields)).unwrap_err().contains("SHA-1"));
    fields[0] = strings(&[&b"ssh-rsa"[..], &[1, 0, 1], &[0x7f; 128]]);
    assert!(bench.judge(&message, &blob(1, &fields)).unwrap_err().contains("RSA of 1023 bits"));
}

/// A security key signs its application, flags and counter with the data (`PROTOCOL.u2f`).
#[test]
fn the_signature_of_a_security_key_counts() {
    let bench = Bench::new();
    let key = bench.key("-t ed25519");
    let mut fields = fields(&key, MESSAGE);
    let (kind, trailer) = (&b"sk-ssh-ed25519@openssh.com"[..], [1, 0, 0, 0, 7]);
    let data = SshSig::signed_data("mandelcert", HashAlg::Sha512, MESSAGE).unwrap();
    let signed = &[&Sha256::digest("ssh:")[..], &trailer, &Sha256::digest(data)].concat();
    let raw = key.try_sign(signed).unwrap();
    fields[0] = strings(&[kind, &fields[0][19..], b"ssh:"]);
    fields[4] = [&strings(&[kind, raw.as_bytes()])[..], &trailer].concat();
    bench.judge(MESSAGE, &blob(1, &fields)).unwrap();
    bench.judge(b"another", &blob(1, &fields)).unwrap_err();
}
