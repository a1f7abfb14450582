//! The words that name a column or a value.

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
    Zoom,
    Radius,
    Other,
}

impl Name {
    /// The meaning of one word, in any case.
    pub fn of(word: &str) -> Name {
        let word = word.to_lowercase().replace(['-', '\\'], "");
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
            "zoom" | "magnification" | "magn" | "mag" => Name::Zoom,
            "radius" => Name::Radius,
            _ => Name::Other,
        }
    }

    /// The meaning of a phrase, such as `Re(c)`, `pre_period` or `location.zoom`: that of its most
    /// telling word.
    pub fn of_phrase(phrase: &str) -> Name {
        use Name::*;
        let words = phrase.split(|letter: char| !letter.is_alphanumeric());
        let names: Vec<_> = words.filter(|word| !word.is_empty()).map(Name::of).collect();
        match names[..] {
            [only] => only,
            _ if names.contains(&Re) && names.contains(&Im) => Point,
            _ => {
                let telling = [Re, Im, X, Y, Preperiod, Period, Zoom, Point];
                telling.into_iter().find(|name| names.contains(name)).unwrap_or(Other)
            }
        }
    }
}
