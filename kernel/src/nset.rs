//! From the bytes of an `.nset` file to its points, and to the verdict on them (`specs/nset.md`).

use crate::{Arithmetic, Failure, Point, Prover, Set, Shard, Tally, failure::require};

/// Why a file is rejected, after the index of the point at fault, if a point is.
pub type Rejection = (Option<u128>, Failure);

/// The little-endian number in at most 16 bytes.
#[inline]
fn number(bytes: &[u8]) -> u128 {
    let mut wide = [0u8; 16];
    wide[..bytes.len()].copy_from_slice(bytes);
    u128::from_le_bytes(wide)
}

/// The point that 32 bytes of an `.nset` file encode (rule `decode`).
#[inline]
pub fn decode_point(bytes: &[u8; 32]) -> Point {
    Point { re: number(&bytes[0..16]), im: number(&bytes[16..32]) }
}

/// Rule `file`: whether 60 bytes are a header whose length is that of its points. In 64 bits, a count
/// that is 2^59 too large would give the same length.
fn is_header(head: &[u8]) -> bool {
    let length = number(&head[20..28]).strict_mul(32).strict_add(60);
    head.starts_with(b"nset v01") && number(&head[8..16]) == length && number(&head[16..20]) == 60
}

/// Steps 1 to 5 for all the bytes of an uncompressed `.nset` file (rule `file`), in bounded memory,
/// with the set's default radii and every number in MPFR. It ignores the MD5 and the header's count
/// of real points, on which no proof depends.
///
/// The end of `bytes` is the end of the file: a caller whose read fails must discard the outcome.
pub fn prove_nset(set: Set, bytes: impl Iterator<Item = u8>) -> Result<Shard, Rejection> {
    let (mut prover, mut tally) = (Prover::new(Arithmetic::Mpfr), Tally::new(set, 0));
    // What has come of the header or of one point. There is no index until the header has ended.
    let (mut part, mut index, mut points) = (Vec::new(), None, 0);
    for byte in bytes {
        require(index < Some(points), Failure::Surplus).map_err(|cause| (None, cause))?;
        let (here, mut point) = (move |cause: Failure| (index, cause), [0u8; 32]);
        part.push(byte);
        if index.is_some() && part.len() == 32 {
            point[..32].copy_from_slice(&part);
            let (z, radii) = (decode_point(&point), set.default_radii());
            let root = prover.prove(set, z, radii, 0).map_err(here)?;
            tally.push(&root).map_err(here)?;
            (part, index) = (Vec::new(), index.map(|done: u128| done.strict_add(1)));
        }
        if part.len() == 60 {
            require(is_header(&part), Failure::Header).map_err(here)?;
            tally = Tally::new(set, number(&part[36..44]));
            (points, part, index) = (number(&part[20..28]), Vec::new(), Some(0));
        }
    }
    require(index == Some(points), Failure::CutShort).map_err(|cause| (index, cause))?;
    Ok(tally.finish())
}
