//! Which Rust becomes which Coq file.

/// A Coq file, and the Rust that it is made of.
pub struct Module {
    pub name: &'static str,
    pub file: &'static str,
    /// Whether an item belongs here, given its name or `Type::name`.
    pub takes: fn(&str) -> bool,
    /// The Coq files that it needs, besides `Rust`.
    pub imports: &'static str,
    /// Coq that opens the file: its variables, and what stands for an index out of bounds.
    pub context: &'static str,
    /// Items that only manage memory or choose instructions. Their meaning is written by hand.
    pub modelled: &'static [&'static str],
    /// Of the code of those items, so that none changes unnoticed.
    pub fingerprint: u64,
}

pub const fn whole(name: &'static str, file: &'static str, imports: &'static str) -> Module {
    Module { name, file, takes: |_| true, imports, context: "", modelled: &[], fingerprint: 0 }
}

const SHORT: &str = "Context {shorts : Shorts}.";
const LONG: &str = "Context {shorts : Shorts} {longs : Longs}.";

fn of_root(item: &str) -> bool {
    item == "Root" || item.starts_with("Root::")
}

/// The kernel, each part after those that it uses.
pub const MODULES: &[Module] = &[
    whole("Grid", "grid.rs", ""),
    whole("Failures", "failure.rs", "Generated.Grid"),
    Module {
        context: "#[global] Instance any_pair : Any (Z * Z) := (0, 0).",
        ..whole("Sets", "set.rs", "Generated.Grid")
    },
    Module { takes: of_root, ..whole("Roots", "root.rs", "Generated.Sets") },
    whole("Shards", "shard.rs", "Generated.Failures Generated.Roots"),
    whole("Numbers", "numbers.rs", ""),
    Module {
        context: SHORT,
        modelled: &["Bound", "Short::deref"],
        fingerprint: 0xc85f6531d59c79fd,
        ..whole("Bounds", "bound.rs", "Generated.Numbers")
    },
    Module { context: SHORT, ..whole("Disks", "disk.rs", "Generated.Bounds") },
    Module { context: LONG, ..whole("Orbits", "orbit.rs", "Generated.Disks") },
    Module { context: LONG, ..whole("Proofs", "proof.rs", "Generated.Failures Generated.Orbits") },
    Module {
        context: "Context {N' : Width}.",
        modelled: &["Lanes", "Lanes::each"],
        fingerprint: 0xf9f8b102f564dd8,
        ..whole("Lanes", "lanes.rs", "Numbers.Binary64 Generated.Numbers")
    },
    Module {
        context: "Context {N' : Width}.\n\
            #[global] Instance any_claim : Any (Point * Radii) := (mk_Point 0 0, mk_Radii 0 0).",
        ..whole("Limbs", "limbs.rs", "Generated.Lanes Generated.Proofs")
    },
    Module {
        modelled: &[
            "Real",
            "thread_local",
            "Real::new",
            "Real::get",
            "Real::changed",
            "Real::drop",
            "Real::clone",
        ],
        fingerprint: 0x1085e8d4c6e0de03,
        ..whole("Mpfr", "mpfr.rs", "Numbers.Rug Generated.Proofs")
    },
    Module {
        takes: |item| !of_root(item),
        context: "#[global] Instance any_rung : Any (u32 * Rounding) := (0, Mpfr.rounding 0 0).",
        modelled: &["macro_rules", "prove_all_with"],
        fingerprint: 0x5ad7ccb7c6bca3d0,
        ..whole("Prover", "root.rs", "Generated.Roots Generated.Limbs Generated.Mpfr")
    },
    whole("Single", "single.rs", "Generated.Mpfr"),
    whole("Rectangles", "rectangle.rs", "Generated.Mpfr"),
    Module { context: LONG, ..whole("Labels", "label.rs", "Generated.Proofs") },
    Module {
        context: "#[global] Instance any_list {T} : Any (list T) := [].",
        ..whole(
            "Stretches",
            "stretch.rs",
            "Generated.Sets Generated.Rectangles Generated.Labels Generated.Limbs",
        )
    },
    whole("Counts", "census.rs", "Generated.Stretches Generated.Shards Generated.Single"),
];
