//! Rules `decode` and `file`.

use super::members::{members, shard};
use crate::{Arithmetic, Failure, Point, Rejection, Set, Summary, decode_point, prove_nset};

/// It has one real point, and then one that is not.
fn set() -> Set {
    Set::hyp(3).unwrap()
}

fn file(points: &[Point], separation: u64) -> Vec<u8> {
    let count = points.len() as u64;
    let mut bytes = [*b"nset v01", (60 + 32 * count).to_le_bytes()].concat();
    bytes.extend(60u32.to_le_bytes());
    bytes.extend([count, !0, separation, !0, !0].map(u64::to_le_bytes).concat());
    bytes.extend(points.iter().flat_map(|z| [z.re, z.im]).flat_map(u128::to_le_bytes));
    bytes
}

fn judge(bytes: &[u8]) -> Result<Summary, Rejection> {
    prove_nset(set(), bytes.iter().copied()).map(|shard| *shard.summary())
}

#[test]
fn every_bit_of_a_point_has_its_place() {
    for bit in 0..256 {
        let (mut bytes, mut parts) = ([0; 32], [0; 2]);
        (bytes[bit / 8], parts[bit / 128]) = (1 << (bit % 8), 1 << (bit % 128));
        assert_eq!(decode_point(&bytes), Point { re: parts[0], im: parts[1] });
    }
}

#[test]
fn a_file_has_the_verdict_of_its_points() {
    for points in [members(set()), &members(set())[1..], &[]] {
        let listed = *shard(set(), points, Arithmetic::Mpfr).unwrap().summary();
        assert_eq!(judge(&file(points, 0)), Ok(listed));
        let separation = 0x8877_6655_4433_2211;
        let stronger = Summary { separation: separation.into(), ..listed };
        assert_eq!(judge(&file(points, separation)), Ok(stronger));
    }
}

#[test]
fn a_false_point_is_named() {
    let [real, other] = *members(set()) else { panic!("Hyp(3) has two points") };
    let moved = Point { im: other.im + set().default_radii().location + 2, ..other };
    assert_eq!(judge(&file(&[moved], 0)), Err((Some(0), Failure::Location)));
    assert_eq!(judge(&file(&[real, moved], 0)), Err((Some(1), Failure::Location)));
    assert_eq!(judge(&file(&[real, other, other], 0)), Err((Some(2), Failure::Order(other))));
}

/// The bits at the top of the count would leave the length as it is, in 64 bits.
#[test]
fn every_bit_of_the_magic_the_lengths_and_the_count_is_checked() {
    for bit in 0..8 * 28 {
        let mut bytes = file(members(set()), 0);
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert_eq!(judge(&bytes), Err((None, Failure::Header)), "bit {bit}");
    }
}

#[test]
fn a_file_ends_with_its_last_point() {
    for points in [members(set()), &[]] {
        let bytes = file(points, 0);
        for length in 0..bytes.len() {
            let index = (length as u128).checked_sub(60).map(|body| body / 32);
            assert_eq!(judge(&bytes[..length]), Err((index, Failure::CutShort)));
        }
        assert_eq!(judge(&[&bytes[..], &[0]].concat()), Err((None, Failure::Surplus)));
        let endless = bytes.into_iter().chain(std::iter::repeat(0));
        assert_eq!(prove_nset(set(), endless).unwrap_err(), (None, Failure::Surplus));
    }
}
