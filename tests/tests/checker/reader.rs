//! The reader of reports, against the schema.

use crate::lab::{Lab, validate};
use mandelcert_certificates::report::Report;
use serde_json::{Value, json};

/// Copies of `value`, each with one value somewhere in it left out or given another shape.
fn misshapen(value: &Value) -> Vec<Value> {
    let mut copies = Vec::new();
    let mut vary = |place: &dyn Fn(&mut Value) -> &mut Value, inner: &Value| {
        for wrong in misshapen(inner) {
            let mut copy = value.clone();
            *place(&mut copy) = wrong;
            copies.push(copy);
        }
    };
    match value {
        Value::Object(fields) => {
            fields.iter().for_each(|(name, inner)| vary(&|copy| &mut copy[name], inner));
            for name in fields.keys() {
                let mut fewer = fields.clone();
                fewer.remove(name);
                copies.push(fewer.into());
            }
            copies.push(fields.values().cloned().collect());
        }
        Value::Array(items) => {
            items.iter().take(1).for_each(|first| vary(&|copy| &mut copy[0], first));
            copies.push(json!([]));
        }
        Value::String(text) => copies.extend([json!({text: null}), json!("?"), json!(null)]),
        _ => copies.push(json!(127)),
    }
    copies
}

#[test]
fn nothing_is_read_that_the_schema_refuses() {
    let lab = Lab::with_reports();
    lab.run("checker verify data/hyp08_0.nset --hyp 9 --report bad.json").exits(1);
    lab.run("checker verify data --sets hyp:8 --report claim.json").exits(0);
    let read = |report: &Value| Report::parse(report.to_string().as_bytes());
    for name in ["all.json", "bad.json", "claim.json"] {
        let mut report = lab.report(name);
        read(&report).unwrap();
        let mut wrong = misshapen(&report);
        wrong.retain(|copy| validate(copy).is_err());
        assert!(wrong.iter().any(|copy| copy["sets"][0]["verdict"].is_object()));
        // The fields in their own order, which is how serde would take them.
        report["checker"] = json!(["0.1.0", null, "6", "4"]);
        for copy in wrong.iter().chain([&report]) {
            assert!(read(copy).is_err(), "{copy}");
        }
    }
}
