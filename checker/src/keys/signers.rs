//! Whose signatures count: the `allowed_signers` file of `ssh-keygen`, for Ed25519 keys.
//!
//! Each restriction on a line is honoured, or else the line allows nothing (`specs/report.md`).

use crate::common::files::{self, at};
use anyhow::{Context, anyhow};
use ssh_key::public::KeyData;
use ssh_key::{HashAlg, LineEnding, PublicKey, SshSig};
use std::ops::RangeInclusive;
use std::path::Path;

/// The SSHSIG namespace. A signature made for any other purpose does not count.
pub const NAMESPACE: &str = "mandelcert";

/// No time zone is further from UTC than this many seconds.
const WIDEST_ZONE: i64 = 14 * 3600;

/// The keys whose word is taken.
#[derive(Debug)]
pub struct AllowedSigners(Vec<Entry>);

#[derive(Debug)]
struct Entry {
    /// `None` for a key of another type than Ed25519, which allows nothing.
    key: Option<KeyData>,
    principals: Option<String>,
    /// Unix times.
    valid: RangeInclusive<i64>,
    /// Why the line allows no report at any time.
    barred: Option<&'static str>,
}

/// Who made a good signature.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signer {
    /// The first field of the line that allows the key.
    pub principals: Option<String>,
    /// The key's fingerprint.
    pub key: String,
}

impl AllowedSigners {
    pub(crate) fn only(key: KeyData) -> AllowedSigners {
        AllowedSigners(vec![Entry::unrestricted(Some(key), None)])
    }

    pub(crate) fn load(path: &Path) -> anyhow::Result<AllowedSigners> {
        let parsed = AllowedSigners::parse(&files::read_setting(path)?);
        parsed.map_err(|cause| anyhow!(cause)).with_context(at(path))
    }

    /// Reads the text of an `allowed_signers` file. An error gives the line and the cause.
    pub fn parse(bytes: &[u8]) -> Result<AllowedSigners, String> {
        let mut entries = Vec::new();
        for (index, line) in String::from_utf8_lossy(bytes).lines().map(str::trim).enumerate() {
            if !line.is_empty() && !line.starts_with('#') {
                entries.push(entry(line).map_err(|cause| format!("line {}: {cause}", index + 1))?);
            }
        }
        Ok(AllowedSigners(entries))
    }

    /// Checks the text of a `.sig` file against `message`, at the Unix time `now`.
    pub fn check(&self, message: &[u8], text: &[u8], now: i64) -> Result<Signer, String> {
        let signature = SshSig::from_pem(text)
            .map_err(|cause| format!("its signature is not a readable SSHSIG ({cause})"))?;
        if !is_spelled(signature.to_pem(LineEnding::LF), text) {
            return Err("its signature is not a readable SSHSIG (it is malformed)".into());
        }
        let key = signature.public_key();
        if !key.is_ed25519() {
            return Err("it is not signed with a plain Ed25519 key".into());
        }
        if signature.namespace() != NAMESPACE {
            return Err(format!("its signature is not for the namespace {NAMESPACE}"));
        }
        PublicKey::from(key.clone()).verify(NAMESPACE, message, &signature).map_err(
            |_| "its signature does not match: it was edited, or the signature is another file's",
        )?;
        let fingerprint = key.fingerprint(HashAlg::Sha256).to_string();
        let mut refusal = "is not among the allowed signers";
        for entry in self.0.iter().filter(|entry| entry.key.as_ref() == Some(key)) {
            refusal = match entry.barred {
                Some(reason) => reason,
                None if !entry.valid.contains(&now) => "is not valid at this date",
                None => {
                    return Ok(Signer { principals: entry.principals.clone(), key: fingerprint });
                }
            };
        }
        Err(format!("it is signed with key {fingerprint}, which {refusal}"))
    }
}

impl Entry {
    fn unrestricted(key: Option<KeyData>, principals: Option<String>) -> Entry {
        Entry { key, principals, valid: i64::MIN..=i64::MAX, barred: None }
    }

    fn restrict(&mut self, option: &str) -> Result<(), String> {
        let (name, value) = option.split_once('=').map_or((option, None), |(n, v)| (n, Some(v)));
        let (start, end) = (*self.valid.start(), *self.valid.end());
        let time = |text| times(text).ok_or(format!("{name} takes \"YYYYMMDD[HHMM[SS]][Z]\""));
        match (name.to_ascii_lowercase().as_str(), value.map(unquoted)) {
            ("cert-authority", None) => self.barred = Some("is listed only as an authority"),
            ("namespaces", Some(Some(list))) if allows_namespace(list) => {}
            ("namespaces", Some(Some(_))) => self.barred = Some("is allowed only other namespaces"),
            ("valid-after", Some(Some(text))) => self.valid = start.max(*time(text)?.end())..=end,
            ("valid-before", Some(Some(text))) => {
                self.valid = start..=end.min(*time(text)?.start())
            }
            _ => return Err(format!("the option {name:?} is unknown or malformed")),
        }
        Ok(())
    }
}

/// `PRINCIPALS [OPTIONS] TYPE KEY [COMMENT]`.
fn entry(line: &str) -> Result<Entry, String> {
    const SHAPE: &str = "expected a name, perhaps options, and a public key, \
                         as in: me@example.org ssh-ed25519 AAAA...";
    let is_type =
        |word: &str| ["ssh-", "ecdsa-", "sk-"].iter().any(|start| word.starts_with(start));
    let mut words = split_outside_quotes(line, &[' ', '\t']).filter(|word| !word.is_empty());
    let (principals, second) = words.next().zip(words.next()).ok_or(SHAPE)?;
    let (options, kind) = match is_type(second) {
        true => (None, second),
        false => (Some(second), words.next().filter(|word| is_type(word)).ok_or(SHAPE)?),
    };
    let key = words.next().ok_or(SHAPE)?;
    let key = (kind == "ssh-ed25519").then(|| public_key(&format!("{kind} {key}"))).transpose()?;
    let principals = unquoted(principals).unwrap_or(principals);
    if principals.is_empty() || principals.contains('"') {
        return Err(SHAPE.into());
    }
    let mut entry = Entry::unrestricted(key, Some(principals.to_owned()));
    if principals.contains('!') {
        // A report states no identity that the pattern could be held against.
        entry.barred = Some("is listed with a negated principal, and that is not supported");
    }
    let mut options = options.into_iter().flat_map(|list| split_outside_quotes(list, &[',']));
    options.try_for_each(|option| entry.restrict(option))?;
    Ok(entry)
}

fn public_key(text: &str) -> Result<KeyData, String> {
    let key = PublicKey::from_openssh(text)
        .map_err(|cause| format!("the key cannot be read ({cause})"))?;
    if !is_spelled(key.to_openssh(), text.as_bytes()) {
        return Err("the key cannot be read (it is malformed)".into());
    }
    Ok(key.into())
}

/// Whether what was read from `text` is written back as `text`, white space aside. The library
/// overlooks a wrong length inside a key or a signature, which `ssh-keygen` refuses.
fn is_spelled(written: ssh_key::Result<String>, text: &[u8]) -> bool {
    let is_ink = |byte: &u8| !byte.is_ascii_whitespace();
    written.is_ok_and(|ours| ours.bytes().filter(is_ink).eq(text.iter().copied().filter(is_ink)))
}

fn split_outside_quotes<'a>(text: &'a str, marks: &'a [char]) -> impl Iterator<Item = &'a str> {
    let mut quoted = false;
    text.split(move |c| {
        quoted ^= c == '"';
        !quoted && marks.contains(&c)
    })
}

fn unquoted(text: &str) -> Option<&str> {
    text.strip_prefix('"')?.strip_suffix('"').filter(|inner| !inner.contains(['"', '\\']))
}

/// Whether some pattern of the list matches the namespace, and no negated one does.
fn allows_namespace(list: &str) -> bool {
    let barred = list.split(',').filter_map(|pattern| pattern.strip_prefix('!')).any(matches);
    !barred && list.split(',').any(matches)
}

/// Whether a pattern with `*` and `?` matches the namespace.
fn matches(pattern: &str) -> bool {
    let name = NAMESPACE.as_bytes();
    // The lengths of the prefixes of `name` that the pattern so far matches, in order.
    let mut lengths = vec![0];
    for symbol in pattern.bytes() {
        let fits =
            |&&length: &&usize| name.get(length).is_some_and(|c| [*c, b'?'].contains(&symbol));
        lengths = match (symbol, lengths.first()) {
            (b'*', Some(&shortest)) => (shortest..=name.len()).collect(),
            _ => lengths.iter().filter(fits).map(|length| length + 1).collect(),
        };
    }
    lengths.contains(&name.len())
}

/// The Unix times that `YYYYMMDD[HHMM[SS]][Z]` may mean: one with `Z`, else one for each zone.
fn times(text: &str) -> Option<RangeInclusive<i64>> {
    let (digits, doubt) = text.strip_suffix(['Z', 'z']).map_or((text, WIDEST_ZONE), |utc| (utc, 0));
    if ![8, 12, 14].contains(&digits.len()) || !digits.bytes().all(|b| b.is_ascii_digit()) {
        return None;
    }
    let field = |start: usize, length: usize, range: RangeInclusive<i64>| {
        let number = digits.get(start..start + length).unwrap_or("0").parse::<i64>().ok();
        number.filter(|number| range.contains(number))
    };
    let (year, month, day) = (field(0, 4, 1..=9999)?, field(4, 2, 1..=12)?, field(6, 2, 1..=31)?);
    // Years that start in March have their leap day last.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    let hours = 24 * (days - 719_469) + field(8, 2, 0..=23)?;
    let time = 60 * (60 * hours + field(10, 2, 0..=59)?) + field(12, 2, 0..=59)?;
    Some(time - doubt..=time + doubt)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_become_unix_times() {
        assert_eq!(times("19700101Z"), Some(0..=0));
        assert_eq!(times("20240229123456Z"), Some(1_709_210_096..=1_709_210_096));
        assert_eq!(times("197001020000"), Some(36_000..=136_800));
        for bad in ["", "2024", "20241301", "2024010124", "202401012400", "+0240101", "2024010é"] {
            assert_eq!(times(bad), None, "{bad}");
        }
    }

    #[test]
    fn a_wrong_length_inside_a_key_or_signature_is_refused() {
        let key = ssh_key::PrivateKey::from(ssh_key::private::Ed25519Keypair::from_seed(&[7; 32]));
        let line = format!("me {}", key.public_key().to_openssh().unwrap());
        let signers = AllowedSigners::parse(line.as_bytes()).unwrap();
        let longer = line.replace("NTE5AAAAI", "NTE5AAIAI");
        assert!(AllowedSigners::parse(longer.as_bytes()).unwrap_err().contains("malformed"));

        let signature = key.sign(NAMESPACE, HashAlg::Sha512, b"report").unwrap();
        let text = signature.to_pem(LineEnding::CRLF).unwrap();
        assert!(signers.check(b"report", text.as_bytes(), 0).is_ok());
        let longer = text.replacen("MTkAAAAg", "MTkAAAAh", 1);
        assert!(signers.check(b"report", longer.as_bytes(), 0).unwrap_err().contains("malformed"));
    }

    #[test]
    fn namespace_patterns_match_as_in_openssh() {
        for list in ["mandelcert", "*", "git,m*t", "mandel????", "*,!git", "**a*e*"] {
            assert!(allows_namespace(list), "{list}");
        }
        for list in ["", "git", "mandel", "mandelcert?", "!git", "*,!m*", "!mandelcert,*", "x*"] {
            assert!(!allows_namespace(list), "{list}");
        }
    }
}
