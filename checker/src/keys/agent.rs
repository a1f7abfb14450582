//! A client of `ssh-agent`, for its two requests that signing needs (draft-miller-ssh-agent).

use super::wire::{Fields, string};
use anyhow::{Context, Result, bail, ensure};
use ssh_key::public::KeyData;
use ssh_key::{PublicKey, Signature};
use std::io::{ErrorKind, Read, Write};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::time::Duration;

/// The number of a request, that of its answer, and the seconds to wait for it.
type Request = (u8, u8, u64);
const LIST: Request = (11, 12, 20);
/// A person may have to confirm, or to touch a security key.
const SIGN: Request = (13, 14, 600);
const RSA_SHA2_512: u32 = 4;
const LONGEST_ANSWER: u32 = 256 << 10;
const MALFORMED: &str = "its answer is malformed";

/// The agent that `SSH_AUTH_SOCK` names. Each request has its own connection, as days may pass.
pub struct Agent {
    socket: PathBuf,
    key: Vec<u8>,
    flags: u32,
}

impl Agent {
    /// The agent, if it holds the private half of `key`.
    pub fn holding(key: &KeyData) -> Result<Agent> {
        let socket = std::env::var_os("SSH_AUTH_SOCK").filter(|name| !name.is_empty());
        let agent = Agent {
            socket: socket.context("there is no ssh-agent: SSH_AUTH_SOCK is not set")?.into(),
            key: PublicKey::from(key.clone()).to_bytes()?,
            flags: if key.is_rsa() { RSA_SHA2_512 } else { 0 },
        };
        agent.find_key().with_context(|| agent.name())?;
        Ok(agent)
    }

    pub fn sign(&self, data: &[u8]) -> Result<Signature> {
        let body = [string(&self.key), string(data), self.flags.to_be_bytes().into()].concat();
        let signature = self.ask(SIGN, &body).and_then(|answer| {
            Signature::try_from(Fields(&answer).string().context(MALFORMED)?).context(MALFORMED)
        });
        signature.with_context(|| format!("{} did not sign", self.name()))
    }

    fn name(&self) -> String {
        format!("the ssh-agent at {}", self.socket.display())
    }

    fn find_key(&self) -> Result<()> {
        let answer = self.ask(LIST, &[])?;
        let mut fields = Fields(&answer);
        for _ in 0..fields.number().context(MALFORMED)? {
            let (key, _comment) = fields.string().zip(fields.string()).context(MALFORMED)?;
            if key == self.key {
                return Ok(());
            }
        }
        bail!("it does not hold this key, or is locked (see ssh-add)")
    }

    fn ask(&self, (request, reply, seconds): Request, body: &[u8]) -> Result<Vec<u8>> {
        let mut stream = UnixStream::connect(&self.socket)?;
        stream.set_read_timeout(Some(Duration::from_secs(seconds)))?;
        stream.write_all(&string(&[&[request], body].concat()))?;
        let mut receive = |bytes: &mut [u8]| match stream.read_exact(bytes) {
            Err(e) if e.kind() == ErrorKind::WouldBlock => bail!("no answer came in {seconds} s"),
            Err(e) if e.kind() == ErrorKind::UnexpectedEof => bail!("it hung up"),
            other => Ok(other?),
        };
        let mut length = [0; 4];
        receive(&mut length)?;
        let length = u32::from_be_bytes(length);
        ensure!((1..=LONGEST_ANSWER).contains(&length), MALFORMED);
        let mut answer = vec![0; length as usize];
        receive(&mut answer)?;
        ensure!(answer.remove(0) == reply, "it refused");
        Ok(answer)
    }
}
