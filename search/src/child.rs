//! Runs another program, and kills it if the work is cancelled meanwhile.

use crate::context::{GLANCE, Observer};
use crate::error::{At, Error, Result};
use crate::work::Room;
use std::io::{BufRead, BufReader, Read, Seek};
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};

pub struct Ended {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

fn text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|bad| String::from_utf8_lossy(bad.as_bytes()).into())
}

/// `listen` gets the lines of its standard error as they come.
pub fn run(command: &mut Command, observer: &dyn Observer, listen: impl Fn(&str)) -> Result<Ended> {
    let (mut output, at) = (Room::Memory.file()?, &PathBuf::from(command.get_program()));
    command.stdin(Stdio::null()).stdout(output.try_clone().at(at)?).stderr(Stdio::piped());
    let mut child = command.spawn().at(at)?;
    let pipe = BufReader::new(child.stderr.take().expect("it is piped")).split(b'\n');
    let (sender, lines) = mpsc::channel();
    let read = move || pipe.map_while(|it| it.ok()).try_for_each(|it| sender.send(text(it)));
    std::thread::Builder::new().spawn(read).at(at)?;
    let (mut stdout, mut stderr) = (Vec::new(), String::new());
    loop {
        match lines.recv_timeout(GLANCE) {
            _ if observer.is_cancelled() => {
                child.kill().and_then(|()| child.wait()).at(at)?;
                return Err(Error::Cancelled);
            }
            Ok(line) => {
                listen(&line);
                stderr += &(line + "\n");
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    let status = child.wait().at(at)?;
    output.rewind().and_then(|()| output.read_to_end(&mut stdout)).at(at)?;
    Ok(Ended { status, stdout: text(stdout), stderr })
}
