//! The `.claims` reader never panics; what it reads is within the limits, and is written and read
//! again unchanged; and the kernel takes any claim or window that it lets through.

#![no_main]

use mandelcert_certificates::Error;
use mandelcert_certificates::claims::{self, Entry, Reader, Window};
use mandelcert_counting::{Counter, Lanes};

fn parse(bytes: &[u8]) -> Result<Vec<Entry>, Error> {
    let mut reader = Reader::new(bytes, "input".as_ref())?;
    let entries = std::iter::from_fn(|| reader.read().transpose()).collect::<Result<_, _>>()?;
    assert_eq!(reader.digest().0, bytes.len() as u64);
    Ok(entries)
}

/// A window with no claim passes only if the kernel counts no root in it.
fn check_window(window: &Window) {
    assert_eq!(window.check(), Ok(()));
    let text = format!("claims v02\n{}\nend 0\n", window.line());
    assert_eq!(Reader::new(text.as_bytes(), "input".as_ref()).unwrap().window(), Some(window));
    if window.preperiod + window.period <= 16 && window.rectangle.grid_bits <= 256 {
        let (progress, is_cancelled) = (&|_, _| {}, &|| false);
        let counter = Counter { lanes: Lanes::best(), limit: 20_000, progress, is_cancelled };
        if let Ok(counted) = counter.replay(window, 0) {
            let is_empty = counted.count().census().members == 0;
            assert_eq!(counted.judge(&counter, Vec::new()).is_ok(), is_empty);
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(reader) = Reader::new(bytes, "input".as_ref()) {
        assert_eq!(reader.window().is_some(), bytes.trim_ascii_start().starts_with(b"claims v02"));
        reader.window().into_iter().for_each(check_window);
    }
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
