//! Whether a key made a detached signature (OpenSSH's `PROTOCOL.sshsig`).

use super::NAMESPACE;
use super::wire::{self, Fields};
use rsa::signature::Verifier;
use ssh_key::public::KeyData;
use ssh_key::{Algorithm, HashAlg, PublicKey, Signature, SshSig};

/// The key that signed `message`, given the text of a `.sig` file.
pub fn signer(message: &[u8], text: &[u8]) -> Result<KeyData, String> {
    let unreadable = |cause: String| format!("its signature is not a readable SSHSIG ({cause})");
    let bytes = wire::unarmour(text, "SSH SIGNATURE").map_err(unreadable)?;
    // As in `ssh-keygen`, the reserved field is neither read nor signed.
    let [key, namespace, _, hash, signature] = fields(&bytes).map_err(unreadable)?;
    let key: KeyData = PublicKey::from_bytes(key)
        .map_err(|cause| unreadable(format!("its key is malformed: {cause}")))?
        .into();
    usable(&key).map_err(|cause| format!("the key that signed it {cause}"))?;
    if namespace != NAMESPACE.as_bytes() {
        let theirs = String::from_utf8_lossy(namespace);
        return Err(format!("its signature is for the namespace {theirs:?}, not {NAMESPACE}"));
    }
    let hash = match hash {
        b"sha256" => HashAlg::Sha256,
        b"sha512" => HashAlg::Sha512,
        _ => return Err("its signature hashes with neither SHA-256 nor SHA-512".into()),
    };
    let signature = decode(signature, &key).map_err(unreadable)?;
    let signed = SshSig::signed_data(NAMESPACE, hash, message).map_err(|e| e.to_string())?;
    key.verify(&signed, &signature).map_err(
        |_| "its signature does not match: it was edited, or the signature is another file's",
    )?;
    Ok(key)
}

fn fields(bytes: &[u8]) -> Result<[&[u8]; 5], String> {
    let mut rest = Fields(bytes.strip_prefix(b"SSHSIG").ok_or("it is malformed")?);
    if let Some(version @ 2..) = rest.number() {
        return Err(format!("it is of version {version}, and only 1 is read"));
    }
    match [(); 5].map(|()| rest.string()) {
        [Some(a), Some(b), Some(c), Some(d), Some(e)] if rest.0.is_empty() => Ok([a, b, c, d, e]),
        _ => Err("it is malformed".into()),
    }
}

/// The signature proper, which must be of the key's own kind.
fn decode(bytes: &[u8], key: &KeyData) -> Result<Signature, String> {
    let malformed = |cause| format!("it is malformed: {cause}");
    let signature = Signature::try_from(bytes).map_err(malformed)?;
    match (signature.algorithm(), key) {
        (Algorithm::Rsa { hash: None }, _) => Err("it is RSA with SHA-1, which is unsafe".into()),
        (algorithm @ Algorithm::Rsa { .. }, KeyData::Rsa(key)) => {
            // Some agents leave out leading zeros.
            let zeros = bits(key).div_ceil(8).saturating_sub(signature.as_bytes().len());
            Signature::new(algorithm, [&vec![0; zeros], signature.as_bytes()].concat())
                .map_err(malformed)
        }
        (algorithm, _) if algorithm == key.algorithm() => Ok(signature),
        (algorithm, _) => Err(format!("it is {algorithm}, but its key is {}", key.algorithm())),
    }
}

fn bits(key: &ssh_key::public::RsaPublicKey) -> usize {
    rsa::BoxedUint::from(key.n()).bit_width() as usize
}

/// Fails, with the end of a sentence on the key, unless signatures of its kind count.
pub fn usable(key: &KeyData) -> Result<(), String> {
    match key {
        KeyData::Rsa(key) => match bits(key) {
            1024..=8192 => Ok(()),
            bits => Err(format!("is RSA of {bits} bits, and only 1024 to 8192 are supported")),
        },
        KeyData::Ed25519(_) | KeyData::Ecdsa(_) => Ok(()),
        KeyData::SkEd25519(_) | KeyData::SkEcdsaSha2NistP256(_) => Ok(()),
        KeyData::Certificate(_) => {
            Err("is an SSH certificate, which is not supported: use the plain key".into())
        }
        _ => Err(format!("is {}, and only Ed25519, ECDSA and RSA are supported", key.algorithm())),
    }
}
