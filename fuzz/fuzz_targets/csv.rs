//! The reader of text never panics, in any layout, and what it reads is written and read again unchanged.

#![no_main]

use mandelcert_certificates::Error;
use mandelcert_toolbox::csv;
use mandelcert_toolbox::number::{Complex, Real};
use mandelcert_toolbox::row::{Purpose, Tolerance};

/// Numbers of up to a million digits are allowed, but would take all the fuzzer's time.
fn is_modest(point: &Complex) -> bool {
    [&point.re, &point.im].iter().all(|part| matches!(part, Real::Decimal(_, -2000..=2000)))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Here a bad row does not end the list.
    let reader = csv::Reader::new(bytes, "input".as_ref(), Purpose::Roots).unwrap();
    for row in reader.flatten().filter_map(|line| line.row.ok()) {
        assert!(row.label.is_none_or(|label| label.period > 0));
        if is_modest(&row.point) && matches!(row.tolerance, Tolerance::Digits) {
            assert!(row.tolerance_squared() < 1);
        }
    }
    let points = match csv::parse(bytes) {
        Ok(points) => points,
        Err(error) => return assert!(matches!(error, Error::Damaged { .. })),
    };
    for point in points.into_iter().filter(is_modest) {
        let mut text = String::new();
        point.write(None, &mut text);
        let again = csv::parse(text.as_bytes()).unwrap_or_else(|error| panic!("{text}: {error}"));
        let value = |z: &Complex| [&z.re, &z.im].map(|part| part.to_float(256));
        assert_eq!(Vec::from_iter(again.iter().map(value)), [value(&point)], "{text}");
        assert_eq!(again[0].folded().0, point.folded().0);
    }
});
