//! Which Rust becomes which Coq file.

/// A Coq file, and the Rust that it is made of.
#[derive(Clone, Copy)]
pub struct Module {
    pub name: &'static str,
    pub file: &'static str,
    /// Whether an item belongs here, given its name or `Type::name`.
    pub takes: fn(&str) -> bool,
    /// The Coq files that it needs, besides `Rust`.
    pub imports: &'static str,
    /// Coq that opens the file: its variables, and what stands for an index out of bounds.
    pub context: &'static str,
    /// The one arithmetic that the Coq file can choose, if there is just one: `Lanes`, `Real`, or
    /// `Short` for that of its context.
    pub numbers: &'static str,
}

pub const fn whole(name: &'static str, file: &'static str, imports: &'static str) -> Module {
    Module { name, file, takes: |_| true, imports, context: "", numbers: "" }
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
    Module { context: SHORT, numbers: "Short", ..whole("Bounds", "bound.rs", "Generated.Numbers") },
    Module { context: SHORT, numbers: "Short", ..whole("Disks", "disk.rs", "Generated.Bounds") },
    Module { context: LONG, numbers: "Short", ..whole("Orbits", "orbit.rs", "Generated.Disks") },
    Module {
        context: LONG,
        numbers: "Short",
        ..whole("Proofs", "proof.rs", "Generated.Failures Generated.Orbits")
    },
    Module {
        context: "Context {N' : Width}.",
        ..whole("Lanes", "lanes.rs", "Numbers.Binary64 Generated.Numbers")
    },
    Module {
        context: "Context {N' : Width}.\n\
            #[global] Instance any_claim : Any (Point * Radii) := (mk_Point 0 0, mk_Radii 0 0).",
        numbers: "Lanes",
        ..whole("Limbs", "limbs.rs", "Generated.Lanes Generated.Proofs")
    },
    Module { numbers: "Real", ..whole("Mpfr", "mpfr.rs", "Numbers.Rug Generated.Proofs") },
    Module {
        takes: |item| !of_root(item),
        context: "#[global] Instance any_rung : Any (u32 * Rounding) := (0, Mpfr.rounding 0 0).",
        ..whole("Prover", "root.rs", "Generated.Roots Generated.Limbs Generated.Mpfr")
    },
    whole("Nset", "nset.rs", "Generated.Shards Generated.Prover"),
    whole("Single", "single.rs", "Generated.Mpfr"),
    whole("Rectangles", "rectangle.rs", "Generated.Mpfr"),
    Module { context: LONG, numbers: "Short", ..whole("Labels", "label.rs", "Generated.Proofs") },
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
