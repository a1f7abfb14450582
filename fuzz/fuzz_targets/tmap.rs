//! The `.tmap` reader never panics, and what it reads is written and read again unchanged.

#![no_main]

use mandelcert_certificates::Error;
use mandelcert_toolbox::tmap::{Cell, MAX_LEVEL, Reader, Writer};
use md5::{Digest, Md5};
use std::io::Cursor;

fn parse(bytes: &[u8]) -> Result<Vec<Cell>, Error> {
    let mut reader = Reader::new(bytes, bytes.len() as u64, "input".as_ref())?;
    std::iter::from_fn(|| reader.read().transpose()).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = parse(bytes);
    // No fuzzer guesses a length or a checksum, so this puts them right.
    let mut mended = bytes.to_vec();
    if mended.len() < 84 || mended[16..20] != [84, 0, 0, 0] {
        return;
    }
    mended[8..16].copy_from_slice(&(bytes.len() as u64).to_le_bytes());
    let checksum = Md5::new_with_prefix(&mended[..68]).chain_update(&mended[84..]).finalize();
    mended[68..84].copy_from_slice(&checksum);
    assert!(parse(bytes).is_err() || mended == bytes, "a wrong checksum passes");

    let Ok(mut cells) = parse(&mended) else { return };
    let level = cells[0].level;
    cells.iter().for_each(|cell| assert!(cell.middle().re.to_f64().abs() < 2.0));
    if level % 2 == 0 && (0..=MAX_LEVEL as i32).contains(&level) {
        cells.sort_by_key(Cell::path);
        let mut writer = Writer::new(Cursor::new(Vec::new()), level as u32);
        cells.iter().for_each(|&cell| writer.write(cell).unwrap());
        assert_eq!(parse(writer.finish().unwrap().get_ref()).unwrap(), cells);
    }
});
