//! The description of a deposit for catalogues: an RO-Crate, in version 1.1 of that specification.

use super::{FILES, METADATA};
use mandelcert_certificates::report::Sets;
use mandelcert_cli::{extent, plain_json};
use serde_json::{Value, json};
use std::time::SystemTime;

/// What the depositor says of a deposit.
#[derive(Clone, Debug, Default)]
pub struct Credits {
    pub title: Option<String>,
    pub authors: Vec<String>,
    /// An SPDX identifier, or a web address.
    pub licence: Option<String>,
    /// The time of publication, unless that is now. Only its day counts, in UTC.
    pub published: Option<SystemTime>,
}

impl Credits {
    pub(super) fn title(&self, sets: &Sets) -> String {
        let usual = || format!("Proved roots of the Mandelbrot polynomials: {}", extent(sets));
        self.title.clone().unwrap_or_else(usual)
    }

    /// `2026-01-31`.
    pub(super) fn date(&self) -> String {
        let time = self.published.unwrap_or_else(SystemTime::now);
        humantime::format_rfc3339_seconds(time).to_string().chars().take(10).collect()
    }
}

fn link(id: &str) -> Value {
    json!({ "@id": id })
}

pub fn crate_of(sets: &Sets, credits: &Credits) -> String {
    let parts = || FILES.iter().filter(|(name, ..)| *name != METADATA);
    let mut root = json!({
        "@id": "./",
        "@type": "Dataset",
        "name": credits.title(sets),
        "description": format!(
            "Signed reports of the mandelcert checker. They attest that lists of roots for {sets} \
             ({}) are proved complete. The lists are not included: each can be made again.",
            extent(sets)
        ),
        "datePublished": credits.date(),
        "license": "No licence is stated.",
        "hasPart": Vec::from_iter(parts().map(|(name, ..)| link(name))),
    });
    let file = |(name, kind, holds): &(&str, &str, &str)| json!({ "@id": name, "@type": "File", "name": name, "encodingFormat": kind, "description": holds });
    let mut entities: Vec<_> = parts().map(file).collect();
    if let Some(name) = &credits.licence {
        let id = if name.contains("://") {
            name.clone()
        } else {
            format!("https://spdx.org/licenses/{name}")
        };
        root["license"] = link(&id);
        entities.push(json!({ "@id": id, "@type": "CreativeWork", "name": name }));
    }
    let id = |place: usize| format!("#author-{}", place + 1);
    for (place, name) in credits.authors.iter().enumerate() {
        entities.push(json!({ "@id": id(place), "@type": "Person", "name": name }));
    }
    if !credits.authors.is_empty() {
        root["author"] = (0..credits.authors.len()).map(|place| link(&id(place))).collect();
    }
    let descriptor = json!({
        "@id": METADATA,
        "@type": "CreativeWork",
        "conformsTo": link("https://w3id.org/ro/crate/1.1"),
        "about": link("./"),
    });
    let graph = Vec::from_iter([descriptor, root].into_iter().chain(entities));
    let whole = json!({ "@context": "https://w3id.org/ro/crate/1.1/context", "@graph": graph });
    plain_json(format_args!("{whole:#}\n"))
}
