use crate::{are_on_grid, grid_points};
use mandelcert_toolbox::number::{Complex, Real};
use mandelcert_toolbox::{csv, mpv};
use md5::{Digest, Md5};

/// Hyp(3), from `nset convert hyp03.nset hyp03.mpv`. Every release must read it, and write it.
const FROZEN: &[u8] = include_bytes!("hyp03.mpv");
const FROZEN_TEXT: &str = "-1.75487766624669276004950889635852869190, 0\n\
    -0.12256116687665361997524555182073565406, 0.74486176661974423659317042860439236724";

fn bytes_of(points: impl IntoIterator<Item = Complex>, precision: u32) -> Vec<u8> {
    let mut writer = mpv::Writer::new(Vec::new(), precision);
    points.into_iter().for_each(|point| writer.write(&point).unwrap());
    writer.finish().unwrap()
}

/// The frozen file with some bytes replaced, and a checksum that fits them.
fn forged(offset: usize, new: &[u8]) -> Vec<u8> {
    let mut bytes = FROZEN.to_vec();
    bytes[offset..][..new.len()].copy_from_slice(new);
    let checksum = Md5::new_with_prefix(&bytes[..32]).chain_update(&bytes[48..]).finalize();
    bytes[32..48].copy_from_slice(&checksum);
    bytes
}

#[test]
fn the_frozen_file_is_read_and_written() {
    let expected = csv::parse(FROZEN_TEXT.as_bytes()).unwrap();
    let points: Vec<_> = expected.iter().map(|point| point.folded().0).collect();
    assert!(are_on_grid(&mpv::parse(FROZEN).unwrap(), &points));
    assert_eq!(bytes_of(points.into_iter().map(Complex::from), 128), FROZEN);
}

#[test]
fn the_layout_is_that_of_the_specification() {
    // -3 is -0.11 times 2^2.
    let bytes = bytes_of([Complex { re: Real::parse("-3").unwrap(), im: Real::ZERO }], 100);
    assert_eq!(bytes[..32], *b"mpv  v01\x58\0\0\0\0\0\0\0\x30\0\0\0\x64\0\0\0\x02\0\0\0\0\0\0\0");
    assert_eq!(bytes[48..64], (3u128 << 126).to_le_bytes());
    assert_eq!(bytes[80..], *[5i32, -2_000_000_002].map(i32::to_le_bytes).as_flattened());
}

#[test]
fn long_lists_are_written_in_parts() {
    let whole = |n: u32| Complex { re: Real::Decimal(n.into(), 0), im: Real::ZERO };
    let bytes = bytes_of((0..40).map(whole), 2_000_000);
    assert_eq!(bytes.len(), 2 * 48 + 80 * (250_000 + 4));
    let read = mpv::parse(&bytes).unwrap();
    assert!(read.iter().map(|point| point.re.to_f64()).eq((0..40).map(f64::from)));
}

#[test]
fn damage_is_named_with_its_place() {
    let exponent = |value: i32| forged(112, &(value << 1).to_le_bytes());
    for (bytes, message) in [
        (Vec::new(), "byte 0: the file ends within"),
        ([FROZEN, b"x"].concat(), "byte 128: the file ends within"),
        (FROZEN[..100].to_vec(), "byte 8: the part is given 128 bytes"),
        (forged(7, b"2"), "byte 0: a part does not start"),
        (forged(20, &[0xff; 4]), "byte 20: the precision"),
        (forged(24, &[0xff; 8]), "byte 24: 18446744073709551615 reals"),
        (forged(63, &[0x7f]), "byte 112: the significand does not start with a 1"),
        (exponent(1_000_000_001), "byte 112: the number is infinite"),
        (exponent(-1_000_000_002), "byte 112: the number is NaN"),
        (exponent(900_000_000), "byte 112: the exponent is beyond"),
    ] {
        let error = mpv::parse(&bytes).unwrap_err().to_string();
        assert!(error.contains(message), "{error:?} lacks {message:?}");
    }
}

#[test]
fn every_changed_byte_is_noticed() {
    for index in 0..FROZEN.len() {
        let mut bytes = FROZEN.to_vec();
        bytes[index] ^= 1;
        assert!(mpv::parse(&bytes).is_err(), "byte {index}");
    }
}

quickcheck::quickcheck! {
    fn grid_points_survive_parts_of_any_precision(raw: Vec<(u128, u128)>, cut: usize, more: u8) -> bool {
        let points = grid_points(&raw);
        let (first, second) = points.split_at(cut % (points.len() + 1));
        let part = |points: &[_], bits| bytes_of(points.iter().copied().map(Complex::from), bits);
        let bytes = [part(first, 128), part(second, 128 + u32::from(more))].concat();
        are_on_grid(&mpv::parse(&bytes).unwrap(), &points)
    }

    fn decimals_survive_their_own_precision(digits: i128, places: u8) -> bool {
        let re = Real::Decimal(digits.into(), -i32::from(places));
        let bytes = bytes_of([Complex { re: re.clone(), im: Real::ZERO }], re.bits());
        let [mut before, mut after] = [String::new(), String::new()];
        re.write(None, &mut before);
        mpv::parse(&bytes).unwrap()[0].re.write(Some(places.into()), &mut after);
        before == after
    }
}
