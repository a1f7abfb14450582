//! Each input is read as a report, as an `allowed_signers` file and as a signature. Nothing panics,
//! a report survives a round trip, and nothing passes but what the seeds' key signed.

#![no_main]

use mandelcert_certificates::report::{Document, Report, SetName, Verdict};
use mandelcert_checker::AllowedSigners;
use mandelcert_kernel::Shard;

// The private key that made this signature was thrown away.
const REPORT: &[u8] = include_bytes!("../seeds/report/complete.json");
const SIGNATURE: &[u8] = include_bytes!("../seeds/report/complete.json.sig");
const SIGNERS: &str = include_str!("../seeds/report/allowed_signers");
const NOW: i64 = 1_800_000_000;

/// Hands the figures to the kernel, as `checker combine` does.
fn add_up(report: &Report) {
    for entry in &report.sets {
        entry.exponents.median();
        let Some(SetName(set)) = entry.set else { continue };
        let summaries = entry.files.iter().filter_map(|file| file.proved?.summary(set));
        let shards: Vec<_> = summaries.filter_map(|part| Shard::attested(part).ok()).collect();
        if Shard::join(set, &shards).and_then(Shard::complete).is_ok() {
            let roots: u128 = shards.iter().map(|shard| shard.summary().roots()).sum();
            assert_eq!(roots, u128::from(set.count()));
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let signers = AllowedSigners::parse(SIGNERS.as_bytes()).unwrap();
    if let Ok(report) = Report::parse(bytes) {
        assert_eq!(Report::parse(report.to_json().as_bytes()).as_ref(), Ok(&report));
        assert_eq!(signers.check(bytes, SIGNATURE, NOW).is_ok(), bytes == REPORT);
        add_up(&report);
    }
    if let Ok(document) = Document::parse(bytes) {
        let mut text = Vec::new();
        document.write_json(&mut text).unwrap();
        assert_eq!(Document::parse(&text).as_ref(), Ok(&document));
        assert!(document.claims.is_empty() || document.report.verdict != Verdict::Complete);
    }
    if AllowedSigners::parse(bytes).is_ok_and(|them| them.check(REPORT, SIGNATURE, NOW).is_ok()) {
        let key = SIGNERS.split_whitespace().last().unwrap();
        assert!(String::from_utf8_lossy(bytes).contains(key), "the key is not listed");
    }
    if signers.check(REPORT, bytes, NOW).is_ok() {
        // The version and the reserved field may differ, and any text may follow.
        let ink = |text: &[u8]| String::from_utf8_lossy(text).replace(char::is_whitespace, "");
        let good = ink(SIGNATURE);
        let end = good.find("-----END").unwrap();
        assert!(ink(bytes).contains(&good[end - 80..end]), "another signature passes");
    }
});
