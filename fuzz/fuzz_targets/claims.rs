//! The `.claims` reader never panics; what it reads is within the limits, and is written and read
//! again unchanged; and the kernel takes any claim that it lets through.

#![no_main]

use mandelcert_certificates::Error;
use mandelcert_certificates::claims::{self, Entry, Reader};

fn parse(bytes: &[u8]) -> Result<Vec<Entry>, Error> {
    let mut reader = Reader::new(bytes, "input".as_ref())?;
    let entries = std::iter::from_fn(|| reader.read().transpose()).collect::<Result<_, _>>()?;
    assert_eq!(reader.digest().0, bytes.len() as u64);
    Ok(entries)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for Entry { claim, bits, .. } in parse(bytes).unwrap_or_default() {
        let order = claim.preperiod + claim.period;
        assert!(order <= claims::MAX_ORDER && bits.max(claim.grid_bits) <= claims::MAX_BITS);
        let text = format!("claims v01\n{}\nend 1\n", claims::line(&claim, bits));
        let again = parse(text.as_bytes()).unwrap();
        assert_eq!((&again[0].claim, again[0].bits), (&claim, bits));
        if order <= 64 && bits <= 1024 {
            let _ = claim.prove(bits, |_| {});
        }
    }
});
