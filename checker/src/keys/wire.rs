//! The encodings of OpenSSH: armour, a public key on a line, and binary fields (RFC 4251).

use ssh_key::encoding::base64::{Base64, Encoding};
use ssh_key::public::KeyData;
use ssh_key::{Algorithm, PublicKey};

/// The bytes between the lines that begin and end `label`. As in `ssh-keygen`, lines may have any
/// width, and what follows the last is not read.
pub fn unarmour(text: &[u8], label: &str) -> Result<Vec<u8>, String> {
    let [begin, end] = ["BEGIN", "END"].map(|word| format!("-----{word} {label}-----"));
    let mut lines = text.trim_ascii_start().split(|byte| b"\r\n".contains(byte));
    if lines.next() != Some(begin.as_bytes()) {
        return Err(format!("its first line is not {begin}"));
    }
    let mut body = String::new();
    for line in lines {
        if line.starts_with(end.as_bytes()) {
            return Base64::decode_vec(&body).map_err(|_| "it is not in base64".into());
        }
        body.extend(line.iter().filter(|byte| !b" \t\x0b\x0c".contains(byte)).map(|&b| b as char));
    }
    Err(format!("it is cut short: there is no line {end}"))
}

/// The key of the two words `TYPE BASE64`.
pub fn public_key(kind: &str, base64: &str) -> Result<KeyData, String> {
    let bytes = Base64::decode_vec(base64).map_err(|_| "the key is not in base64")?;
    let key =
        PublicKey::from_bytes(&bytes).map_err(|why| format!("the key is malformed: {why}"))?;
    let stated = Algorithm::new(kind).ok();
    let fits = match key.key_data() {
        KeyData::Rsa(_) => stated.is_some_and(Algorithm::is_rsa),
        KeyData::Certificate(_) => true,
        other => stated == Some(other.algorithm()),
    };
    fits.then(|| key.into()).ok_or(format!("the key is not of the type {kind}"))
}

/// What is left of a message.
pub struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    pub fn number(&mut self) -> Option<u32> {
        Some(u32::from_be_bytes(self.0.split_off(..4)?.try_into().ok()?))
    }

    pub fn string(&mut self) -> Option<&'a [u8]> {
        let length = self.number()? as usize;
        self.0.split_off(..length)
    }
}

/// The field that [`Fields::string`] reads.
pub fn string(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_be_bytes(), bytes].concat()
}
