//! What the principals and options of an `allowed_signers` line leave of its key's rights.

use super::NAMESPACE;
use chrono::{Local, NaiveDate, TimeDelta, TimeZone};

/// All restrictions of one line. If an option is repeated, each occurrence holds.
#[derive(Debug, Default)]
pub struct Restrictions {
    /// Why the line allows no report at any time.
    barred: Option<&'static str>,
    /// Unix times.
    valid_after: Vec<i64>,
    valid_before: Vec<i64>,
}

impl Restrictions {
    /// Reads the options at the start of `text`, and returns what follows them.
    pub fn parse(mut text: &str) -> Result<(Restrictions, &str), String> {
        let mut all = Restrictions::default();
        loop {
            let (name, rest) =
                text.split_at(text.find(['=', ',', ' ', '\t']).unwrap_or(text.len()));
            let (value, rest) = match rest.strip_prefix('=').map(quoted) {
                Some(Some((value, rest))) => (Some(value), rest),
                Some(None) => return Err(format!("the value of {name} must be in double quotes")),
                None => (None, rest),
            };
            match rest.strip_prefix(',') {
                Some(rest) if name.is_empty() && value.is_none() => text = rest,
                Some(rest) => text = all.add(name, value).map(|()| rest)?,
                None if rest.starts_with([' ', '\t']) || rest.is_empty() => {
                    return all.add(name, value).map(|()| (all, rest));
                }
                None => return Err(format!("a comma or a space must follow the value of {name}")),
            }
        }
    }

    fn add(&mut self, name: &str, value: Option<&str>) -> Result<(), String> {
        let time = |text| time(text).ok_or(format!("{name} takes \"YYYYMMDD[HHMM[SS]][Z]\""));
        match (name.to_ascii_lowercase().as_str(), value) {
            ("cert-authority", None) => self.barred = Some("is listed only as an authority"),
            ("namespaces", Some(list)) if admits(list, NAMESPACE) => {}
            ("namespaces", Some(_)) => self.barred = Some("is allowed only other namespaces"),
            ("valid-after", Some(text)) => self.valid_after.push(time(text)?),
            ("valid-before", Some(text)) => self.valid_before.push(time(text)?),
            _ => return Err(format!("the option {name:?} is unknown or malformed")),
        }
        Ok(())
    }

    /// A report states no identity. So where some principals are negated, one must be left by name.
    pub fn add_principals(&mut self, list: &str) {
        let is_left = |name: &str| !name.is_empty() && !name.contains(['*', '?', '!']);
        if list.split(',').any(|pattern| pattern.starts_with('!'))
            && !list.split(',').any(|name| is_left(name) && admits(list, name))
        {
            self.barred = Some("is listed with a negated principal, and with no plain one left");
        }
    }

    /// Fails, with the end of a sentence on the key, unless it may sign at the Unix time `now`.
    pub fn allow(&self, now: i64) -> Result<(), &'static str> {
        if let Some(reason) = self.barred {
            Err(reason)
        } else if self.valid_after.iter().any(|&start| now < start) {
            Err("is not valid at this date: its valid-after is still to come")
        } else if self.valid_before.iter().any(|&end| now > end) {
            Err("is not valid at this date: its valid-before has passed")
        } else {
            Ok(())
        }
    }
}

/// The text in the double quotes at the start, and what follows. `\"` does not end it.
fn quoted(text: &str) -> Option<(&str, &str)> {
    let text = text.strip_prefix('"')?;
    let (end, _) = text.match_indices('"').find(|(at, _)| !text[..*at].ends_with('\\'))?;
    Some((&text[..end], &text[end + 1..]))
}

/// Whether some pattern of the list matches `name`, and no negated one does.
fn admits(list: &str, name: &str) -> bool {
    let fits = |pattern| matches(pattern, name.as_bytes());
    let barred = list.split(',').filter_map(|pattern| pattern.strip_prefix('!')).any(fits);
    !barred && list.split(',').any(fits)
}

/// Whether a pattern with `*` and `?` matches `name`.
fn matches(pattern: &str, name: &[u8]) -> bool {
    // The lengths of the prefixes of `name` that the pattern so far matches, in order.
    let mut lengths = vec![0];
    for symbol in pattern.bytes() {
        let fits =
            |&&length: &&usize| name.get(length).is_some_and(|c| [*c, b'?'].contains(&symbol));
        lengths = match (symbol, lengths.first()) {
            (b'*', Some(&shortest)) => (shortest..=name.len()).collect(),
            _ => lengths.iter().filter(fits).map(|length| length + 1).collect(),
        };
    }
    lengths.contains(&name.len())
}

/// The Unix time of `YYYYMMDD[HHMM[SS]]`, which is local unless `Z` or `UTC` follows.
fn time(text: &str) -> Option<i64> {
    let (digits, zone) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    if ![8, 12, 14].contains(&digits.len()) {
        return None;
    }
    let field = |start: usize, length: usize, most: u32| {
        digits.get(start..start + length).unwrap_or("0").parse().ok().filter(|n| *n <= most)
    };
    // As in C, 30 February and a 60th second run on into what follows.
    let month = NaiveDate::from_ymd_opt(field(0, 4, 9999)? as i32, field(4, 2, 12)?, 1)?;
    let hours = 24 * field(6, 2, 31)?.checked_sub(1)? + field(8, 2, 23)?;
    let seconds = 60 * (60 * hours + field(10, 2, 59)?) + field(12, 2, 61)?;
    let clock = month.and_hms_opt(0, 0, 0)? + TimeDelta::seconds(seconds.into());
    let offset = match zone.to_ascii_uppercase().as_str() {
        "Z" | "UTC" => 0,
        "" => {
            // When the clocks change, a time may come twice or never.
            let offset = Local.offset_from_local_datetime(&clock).earliest();
            offset.unwrap_or_else(|| Local.offset_from_utc_datetime(&clock)).local_minus_utc()
        }
        _ => return None,
    };
    Some(clock.and_utc().timestamp() - i64::from(offset))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_become_unix_times() {
        assert_eq!(time("19700101Z"), Some(0));
        assert_eq!(time("20240229123456utc"), Some(1_709_210_096));
        assert_eq!(time("20230230235960Z"), time("20230303Z"));
        let wrong_fields = ["20241301", "20240100", "20240132", "202401012400", "202401010060"];
        let wrong_shapes = ["", "2024", "2024010124", "+0240101", "2024010é", "20240101CET"];
        for bad in wrong_fields.into_iter().chain(wrong_shapes) {
            assert_eq!(time(bad), None, "{bad}");
        }
    }

    #[test]
    fn both_ends_of_a_period_are_in_it() {
        let options = r#"valid-after="19700101000005Z",valid-before="19700101000007Z""#;
        let (period, _) = Restrictions::parse(options).unwrap();
        assert_eq!(Vec::from_iter((0..9).filter(|now| period.allow(*now).is_ok())), [5, 6, 7]);
    }

    #[test]
    fn patterns_match_as_in_openssh() {
        for list in ["mandelcert", "*", "git,m*t", "mandel????", "*,!git", "**a*e*"] {
            assert!(admits(list, NAMESPACE), "{list}");
        }
        for list in ["", "git", "mandel", "mandelcert?", "!git", "*,!m*", "!mandelcert,*", "x*"] {
            assert!(!admits(list, NAMESPACE), "{list}");
        }
    }
}
