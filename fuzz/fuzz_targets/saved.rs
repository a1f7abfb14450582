//! The readers of fractal programs' files, JSON and TOML never panic, and give only sound rows. Each
//! input goes to all of them, and the line ends change nothing.

#![no_main]

use mandelcert_certificates::Error;
use mandelcert_toolbox::csv::Reader;
use mandelcert_toolbox::row::{Purpose, Tolerance};

/// Each row's line and label, or that it holds no point.
fn rows(bytes: &[u8], name: &str) -> Vec<String> {
    let mut reader = Reader::new(bytes, name.as_ref(), Purpose::Roots).unwrap();
    let mut rows = Vec::new();
    for line in reader.by_ref() {
        let line = match line {
            Ok(line) => line,
            Err(error) => {
                assert!(matches!(error, Error::Damaged { .. }));
                continue;
            }
        };
        match &line.row {
            Ok(row) => {
                assert!(row.label.is_none_or(|label| label.period > 0));
                assert!(row.angles.iter().all(|angle| *angle >= 0 && *angle < 1));
                assert!(row.extent.iter().flat_map(|halves| &**halves).all(|half| *half > 0));
                assert!(!matches!(&row.tolerance, Tolerance::Zoom(zoom) if zoom.sign().is_le()));
            }
            Err(cause) => assert!(!cause.contains(char::is_control), "{cause:?}"),
        }
        rows.push(format!("{} {:?}", line.line, line.row.map(|row| row.label).ok()));
    }
    assert!(reader.notes().iter().all(|note| !note.contains(char::is_control)));
    rows
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let is_plain = bytes.is_ascii() && !bytes.contains(&b'\r') && !bytes.contains(&0);
    for name in ["a.kfr", "a.toml", "a.json", "a.par", "a.xpf"] {
        let found = rows(bytes, name);
        if is_plain {
            let text = String::from_utf8_lossy(bytes).replace('\n', "\r\n");
            assert_eq!(rows(text.as_bytes(), name), found, "{name}");
        }
    }
});
