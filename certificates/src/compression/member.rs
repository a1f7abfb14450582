//! The decoders. A compressed file is a series of members (zstd's frames, xz's streams), and its
//! content is theirs, joined.

use super::Format;
use crate::error::damage;
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::io::{self, BufRead, BufReader, Chain, Cursor, ErrorKind, Read};

/// The most history that a decoder keeps. `zstd --ultra -22` needs this, and `xz -9` half of it.
const WINDOW_MIB: u32 = 128;

/// The bytes as stored. It notes what befalls them, as the decoders do not say who is at fault.
pub struct Stored<R> {
    bytes: BufReader<Chain<Cursor<Vec<u8>>, R>>,
    offset: u64,
    ran_out: bool,
    refusal: Option<io::Error>,
}

impl<R: Read> Stored<R> {
    /// `start` has been taken from `rest` already.
    pub fn new(start: Vec<u8>, rest: R) -> Self {
        let bytes = BufReader::with_capacity(1 << 15, Cursor::new(start).chain(rest));
        Stored { bytes, offset: 0, ran_out: false, refusal: None }
    }

    /// The true cause of a decoder's error.
    fn blame(&mut self, format: Format, error: io::Error) -> io::Error {
        let offset = self.offset;
        if let Some(refusal) = self.refusal.take() {
            refusal
        } else if self.ran_out {
            damage(format!("byte {offset}: the {format} data is cut short"))
        } else if error.kind() == ErrorKind::OutOfMemory {
            io::Error::other(format!(
                "its {format} data needs a window of over {WINDOW_MIB} MiB; \
                 decompress it, or compress it with a smaller one"
            ))
        } else if error.kind() == ErrorKind::Unsupported {
            io::Error::other(format!("its {format} data is not read: {error}; decompress it"))
        } else {
            damage(format!("before byte {offset}: the {format} data is corrupt: {error}"))
        }
    }
}

impl<R: Read> BufRead for Stored<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while let Err(error) = self.bytes.fill_buf() {
            if error.kind() != ErrorKind::Interrupted {
                self.refusal = Some(error);
                return Err(ErrorKind::Other.into());
            }
        }
        self.ran_out = self.bytes.buffer().is_empty();
        Ok(self.bytes.buffer())
    }

    fn consume(&mut self, count: usize) {
        self.offset += count as u64;
        self.bytes.consume(count);
    }
}

impl<R: Read> Read for Stored<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

/// Where a reader stands.
pub enum Member<R: Read> {
    Plain(Stored<R>),
    /// Before a member, or at the end.
    Between(Stored<R>, Format),
    Gzip(Box<GzDecoder<Stored<R>>>),
    Zstd(Stored<R>, Box<FrameDecoder>),
    Xz(Box<XzReader<Stored<R>>>),
}

impl<R: Read> Member<R> {
    /// Gives 0 bytes only at the end of the file, once every member's own checksum has held.
    pub fn read(mut self, buffer: &mut [u8]) -> io::Result<(Self, usize)> {
        loop {
            let count = match &mut self {
                Member::Plain(stored) => match stored.bytes.read(buffer) {
                    Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                    other => other,
                }?,
                Member::Between(..) => 0,
                Member::Gzip(gzip) => {
                    gzip.read(buffer).map_err(|error| gzip.get_mut().blame(Format::Gzip, error))?
                }
                Member::Zstd(stored, frame) => read_frame(frame, stored, buffer)
                    .map_err(|error| stored.blame(Format::Zstd, error))?,
                Member::Xz(xz) => {
                    xz.read(buffer).map_err(|error| xz.inner_mut().blame(Format::Xz, error))?
                }
            };
            self = match self {
                _ if count > 0 => return Ok((self, count)),
                Member::Plain(_) => return Ok((self, 0)),
                Member::Between(mut stored, format) => match another(&mut stored, format)? {
                    true => Member::start(stored, format)?,
                    false => return Ok((Member::Between(stored, format), 0)),
                },
                Member::Gzip(gzip) => Member::Between(gzip.into_inner(), Format::Gzip),
                Member::Zstd(stored, _) => Member::Between(stored, Format::Zstd),
                Member::Xz(xz) => Member::Between(xz.into_inner(), Format::Xz),
            };
        }
    }

    fn start(mut stored: Stored<R>, format: Format) -> io::Result<Self> {
        Ok(match format {
            Format::Gzip => Member::Gzip(GzDecoder::new(stored).into()),
            Format::Zstd => match start_frame(&mut stored).map_err(|e| stored.blame(format, e))? {
                Some(frame) => Member::Zstd(stored, frame.into()),
                None => Member::Between(stored, format),
            },
            // The limit is in KiB, and covers the decoder's tables too.
            Format::Xz => {
                Member::Xz(XzReader::new_mem_limit(stored, false, (WINDOW_MIB + 1) << 10).into())
            }
        })
    }
}

/// Whether a member follows. It passes over zeros, with which gzip and xz files may be padded.
fn another(stored: &mut Stored<impl Read>, format: Format) -> io::Result<bool> {
    loop {
        let next = stored.fill_buf().map(|bytes| bytes.first().copied());
        match (format, next.map_err(|error| stored.blame(format, error))?) {
            (_, None) => return Ok(false),
            (Format::Gzip | Format::Xz, Some(0)) => stored.consume(1),
            (Format::Gzip, Some(0x1f))
            | (Format::Zstd, Some(0x28 | 0x50..=0x5f))
            | (Format::Xz, Some(0xfd)) => return Ok(true),
            _ => {
                let cause = format!("byte {}: other bytes follow the {format} data", stored.offset);
                return Err(damage(cause));
            }
        }
    }
}

/// `None` for a skippable frame, which has no content.
fn start_frame(stored: &mut impl Read) -> io::Result<Option<FrameDecoder>> {
    let mut frame = FrameDecoder::new();
    frame.set_max_window_size(u64::from(WINDOW_MIB) << 20);
    match frame.init(&mut *stored) {
        Ok(()) => Ok(Some(frame)),
        Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
            length,
            ..
        })) => match io::copy(&mut stored.take(length.into()), &mut io::sink())? {
            skipped if skipped == u64::from(length) => Ok(None),
            _ => Err(ErrorKind::UnexpectedEof.into()),
        },
        Err(FrameDecoderError::WindowSizeTooBig { .. }) => Err(ErrorKind::OutOfMemory.into()),
        Err(FrameDecoderError::DictNotProvided { .. }) => {
            Err(io::Error::new(ErrorKind::Unsupported, "it needs a dictionary"))
        }
        Err(error) => Err(io::Error::other(error)),
    }
}

fn read_frame(
    frame: &mut FrameDecoder,
    stored: &mut impl Read,
    buffer: &mut [u8],
) -> io::Result<usize> {
    while frame.can_collect() == 0 && !frame.is_finished() {
        let one = BlockDecodingStrategy::UptoBlocks(1);
        frame.decode_blocks(&mut *stored, one).map_err(io::Error::other)?;
    }
    let count = frame.read(buffer)?;
    let stated = frame.get_checksum_from_data();
    if count == 0 && stated.is_some() && stated != frame.get_calculated_checksum() {
        return Err(io::Error::other("its checksum does not match"));
    }
    Ok(count)
}
