//! The `.mpv` reader never panics, and what it reads is written and read again unchanged.

#![no_main]

use mandelcert_toolbox::mpv;
use mandelcert_toolbox::number::Complex;
use md5::{Digest, Md5};

/// No fuzzer guesses a checksum, so this puts that of each part right.
fn mend_checksums(mut rest: &mut [u8]) {
    while let Some(length) = rest.get(8..16) {
        let length = u64::from_le_bytes(length.try_into().unwrap()) as usize;
        let Some((part, after)) = rest.split_at_mut_checked(length.max(48)) else { return };
        let checksum = Md5::new_with_prefix(&part[..32]).chain_update(&part[48..]).finalize();
        part[32..48].copy_from_slice(&checksum);
        rest = after;
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut mended = bytes.to_vec();
    mend_checksums(&mut mended);
    assert!(mpv::parse(bytes).is_err() || mended == bytes, "a wrong checksum passes");
    let Ok(points) = mpv::parse(&mended) else { return };

    let bits = points.iter().map(|z| z.re.bits().max(z.im.bits())).fold(32, u32::max);
    let mut writer = mpv::Writer::new(Vec::new(), bits);
    points.iter().for_each(|point| writer.write(point).unwrap());
    let again = mpv::parse(&writer.finish().unwrap()).unwrap();
    let value = |z: &Complex| [&z.re, &z.im].map(|part| part.to_float(bits));
    assert!(again.iter().map(value).eq(points.iter().map(value)));
});
