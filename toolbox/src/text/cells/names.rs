//! The words that name a column or a value.

/// Words that make a phrase mean something else than the point or its label: `max period`,
/// `julia.re`, `error in c`.
const ASIDE: [&str; 33] = [
    "max",
    "min",
    "maximum",
    "minimum",
    "range",
    "bounds",
    "limits",
    "window",
    "size",
    "scale",
    "offset",
    "step",
    "resolution",
    "seed",
    "julia",
    "reference",
    "ref",
    "parent",
    "multiplier",
    "orbit",
    "internal",
    "rotation",
    "rotate",
    "tolerance",
    "error",
    "err",
    "delta",
    "diff",
    "difference",
    "distance",
    "abs",
    "arg",
    "log",
];

/// The words of a phrase, in any style: `center_real`, `centerReal`, `center.real`.
pub fn words(phrase: &str) -> impl Iterator<Item = &str> {
    phrase.split(|letter: char| !letter.is_alphanumeric()).flat_map(|word| {
        let humps = word.char_indices().zip(word.chars().skip(1));
        let mut humps =
            humps.filter(|((_, last), next)| last.is_lowercase() && next.is_uppercase());
        let cut = humps.next().map_or(0, |((at, last), _)| at + last.len_utf8());
        [&word[..cut], &word[cut..]].into_iter().filter(|word| !word.is_empty())
    })
}

/// Whether a name is that of a setting or a measure, whatever its value looks like.
pub fn is_aside(phrase: &str) -> bool {
    words(phrase).any(|word| {
        let word = word.to_lowercase();
        ASIDE.contains(&word.strip_prefix(['x', 'y']).unwrap_or(&word))
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name {
    Re,
    Im,
    X,
    Y,
    Point,
    Period,
    Preperiod,
    /// `n` or `p`: the period, unless that has its full name too.
    PeriodLetter,
    /// `l`, `k` or `q`: the preperiod, if there is a period.
    PreperiodLetter,
    Kind,
    /// A name or a remark, which may state a type.
    Title,
    /// An external angle.
    Angle,
    Zoom,
    Radius,
    Other,
}

impl Name {
    /// The meaning of one word, in any case.
    pub fn of(word: &str) -> Name {
        let mut word = word.to_lowercase();
        word.retain(|letter| !matches!(letter, '-' | '\\'));
        match &*word {
            "re" | "real" => Name::Re,
            "im" | "imag" | "imaginary" => Name::Im,
            "x" => Name::X,
            "y" => Name::Y,
            "c" | "z" | "centre" | "center" | "nucleus" | "root" | "point" | "parameter"
            | "location" | "coordinates" => Name::Point,
            "period" | "per" => Name::Period,
            "preperiod" | "preper" | "pre" | "pp" => Name::Preperiod,
            "n" | "p" => Name::PeriodLetter,
            "l" | "ell" | "k" | "q" => Name::PreperiodLetter,
            "type" | "set" => Name::Kind,
            "name" | "label" | "kind" | "id" | "title" | "description" | "comment" | "comments"
            | "note" | "notes" | "remark" | "remarks" | "symbol" | "notation" | "desc"
            | "descr" | "info" | "tag" | "class" | "caption" => Name::Title,
            "angle" | "angles" | "theta" | "θ" | "ray" | "rays" | "external" => Name::Angle,
            "zoom" | "magnification" | "magn" | "mag" => Name::Zoom,
            "radius" => Name::Radius,
            _ => Name::Other,
        }
    }

    /// The meaning of a phrase, such as `Re(c)`, `pre_period` or `location.zoom`: that of its most
    /// telling word.
    pub fn of_phrase(phrase: &str) -> Name {
        use Name::*;
        let names: Vec<_> = words(phrase).map(Name::of).collect();
        match names[..] {
            [only] => only,
            _ if is_aside(phrase) => Other,
            _ if names.contains(&Re) && names.contains(&Im) => Point,
            // The period of a ray may be a multiple of its root's.
            _ if names.contains(&Angle) && names.contains(&Period) => Other,
            _ => {
                let telling = [Re, Im, X, Y, Preperiod, Period, Zoom, Angle, Point, Title];
                telling.into_iter().find(|name| names.contains(name)).unwrap_or(Other)
            }
        }
    }

    /// The meaning of a column's name, which may be a formula. In `c_j (period 3*2^j)` the bracket
    /// is a remark, and neither `|c|` nor `G = (c + 2)/j` is the point.
    pub fn of_column(text: &str) -> Name {
        let name = text.split('=').next().unwrap_or(text);
        let (head, whole) = (name.split(" (").next().unwrap_or(name), Name::of_phrase(name));
        let is_part = matches!(whole, Name::Re | Name::Im | Name::X | Name::Y);
        let is_formula = head.contains(['+', '/', '*', '^', '|']) || head.contains(" - ");
        match Name::of_phrase(head) {
            Name::Point if is_formula && !words(head).any(|w| Name::of(w) == Name::Im) => {
                Name::Other
            }
            Name::Point if !is_part => Name::Point,
            _ => whole,
        }
    }
}
