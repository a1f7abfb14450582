//! The files of fractal programs, and JSON and TOML.

use mandelcert_toolbox::csv::Reader;
use mandelcert_toolbox::row::{Line, Purpose, Tolerance};
use std::path::Path;

/// Each row as `label re im ~radius angles`, or as `!` and its cause; and the notes.
pub fn read_with(name: &str, bytes: &[u8], columns: Option<&str>) -> (String, String) {
    let columns = columns.map(|columns| columns.parse().unwrap());
    let mut reader = Reader::with_columns(bytes, Path::new(name), Purpose::Roots, columns).unwrap();
    let row = |line: Result<Line, _>| match line.map(|line| line.row) {
        Ok(Ok(row)) => {
            let label = row.label.map(|label| format!("{label} ")).unwrap_or_default();
            let mut text = format!("{label}{} {}", row.point.re.to_f64(), row.point.im.to_f64());
            if !matches!(row.tolerance, Tolerance::Digits) {
                text += &format!(" ~{:.0e}", row.tolerance_squared().to_f64().sqrt());
            }
            row.angles.iter().fold(text, |text, angle| format!("{text} {angle}"))
        }
        Ok(Err(cause)) => format!("! {cause}"),
        Err(error) => format!("!! {error}"),
    };
    let rows: Vec<_> = reader.by_ref().map(row).collect();
    (rows.join("; "), reader.notes().join("; "))
}

fn read(name: &str, text: &str) -> String {
    read_with(name, text.as_bytes(), None).0
}

#[track_caller]
fn all_give(name: &str, expected: &str, forms: &[&str]) {
    let found = forms.iter().map(|form| (form, read(name, form)));
    let wrong: Vec<_> = found.filter(|(_, found)| found != expected).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[track_caller]
fn all_fail(name: &str, cases: &[(&str, &str)]) {
    let found = cases.iter().map(|(form, cause)| (form, read(name, form), cause));
    let is_right = |found: &str, cause| found.starts_with('!') && found.contains(cause);
    let wrong: Vec<_> = found.filter(|(_, found, cause)| !is_right(found, **cause)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

const VIEW: &str = "-0.125 0.75 ~1e-5";
const KFR: &str = "Re: -0.125\nIm: 0.75\nZoom: 2E5\nIterations: 900\nColors: 1,2,3,\nMultiColors: \n\
                   Power: 2\nFractalType: 0\nimag: 1\nreal: 1\nSeedR: 0\nSeedI: 0\n";
const F3: &str = "program = \"fraktaler-3\"\nlocation.real = \"\"\"\n-0.1\\\n25\\\n\"\"\"\n\
                  location.imag = \"0.75\"\nlocation.zoom = \"2e5\"\nbailout.escape_radius = 625.0\n";
const PAR: &str = "; views\nFirst one { ; a } in a comment\n reset=2004 TYPE=Mandel\n \
                   center-mag=-0.1\\\n   25/+0.75/100000/1 params=0/0\n colors=000<3>a`_\n }\n";
const XPF: &str = ";Position file\n(initstate)\n(filter 'anti #t)\n(text \"a \\\" ) ;\")\n\
                   (formula 'mandel)\n(view -0.125 0.75\n 3E-05 2E-05)\n";
const JSON: &str =
    "{\"name\": \"é\",\n \"centre\": {\"re\": -0.125, \"im\": 0.75},\n \"zoom\": 2e5}\n";

#[test]
fn a_view_is_read_by_name_or_content_in_any_encoding_and_with_any_line_ends() {
    for (name, text) in
        [("a.KFR", KFR), ("a.toml", F3), ("a.par", PAR), ("a.xpf", XPF), ("a.json", JSON)]
    {
        for text in ["\n", "\r\n", "\r"].map(|end| text.replace('\n', end)) {
            let marked = format!("\u{feff}{text}\x1a");
            let wide = |text: &str, order: fn(u16) -> [u8; 2]| {
                text.encode_utf16().flat_map(order).collect()
            };
            let forms: [Vec<u8>; 5] = [
                text.clone().into(),
                text.chars().map(|letter| letter as u8).collect(),
                wide(&text, u16::to_le_bytes),
                wide(&marked, u16::to_be_bytes),
                marked.into(),
            ];
            for (bytes, name) in forms.iter().flat_map(|bytes| [(bytes, name), (bytes, "-")]) {
                assert_eq!(read_with(name, bytes, None).0, VIEW, "{name}: {bytes:?}");
            }
        }
    }
}

#[test]
fn kalles_fraktaler_has_a_period_and_other_formulas() {
    let with = |more: &str| format!("{more}\n{KFR}");
    let square = "0,0,0,0,2,1,0;0,0,0,0,0,0,0;0";
    let hybrid = |lines: &str| with(&format!("UseHybridFormula: 1\nHybridFormula: 0/1|{lines}"));
    all_give("a.kfr", VIEW, &[&with("Period: 0"), &with("HybridFormula: 0/1|1"), &hybrid(square)]);
    all_give(
        "a.kfr",
        &format!("Hyp(8) {VIEW}"),
        &[&with("Period: 8"), &with("# period 8, 1e9 deep")],
    );
    all_give("a.kfr", &format!("{VIEW}; {VIEW}"), &[&KFR.repeat(2)]);
    all_fail(
        "a.kfr",
        &[
            (&with("Power: 3"), "Power: 3"),
            (&with("FractalType: 1"), "not of the Mandelbrot set"),
            (&with("SeedI: 0.1"), "SeedI"),
            (&hybrid(&square.replacen('0', "1", 2)), "HybridFormula"),
            (&hybrid(&format!("{square}|{square}")), "HybridFormula"),
            (&hybrid(&format!("{square}/2|{}", square.replace('2', "3"))), "HybridFormula"),
            (&with("Period: many"), "Period is not a whole number"),
            (&with("Zoom: 0"), "Zoom is not positive"),
            (&with("Im: 0.7x"), "Im is not a number"),
            ("IterDiv: 1\nreal: 1\nimag: 1", "has no Re"),
        ],
    );
}

#[test]
fn fraktaler_3_has_defaults_and_other_formulas() {
    let with = |more: &str| format!("{F3}{more}\n");
    let step = |keys: &str| with(&format!("[[formula]]\npower = 2\n[[formula]]\n{keys}"));
    let elsewhere = with("reference.period = 8\nreference.real = \"0.3\"");
    let negated = step("neg_x = true\nneg_y = true");
    all_give(
        "a.toml",
        VIEW,
        &[&step("opcodes = \"sqr add\""), &step("abs_x = false"), &negated, &elsewhere],
    );
    all_give("a.toml", &format!("Hyp(8) {VIEW}"), &[&with("reference.period = 8")]);
    all_give("a.toml", "-1.75 0 ~1e-5", &["[location]\nreal = \"-1.75\"\nzoom = \"2e5\""]);
    all_fail(
        "a.toml",
        &[
            (&step("abs_x = true\nabs_y = true"), "abs_x = true"),
            (&step("neg_y = true"), "neg_y = true"),
            (&step("power = 3"), "power = 3"),
            (&step("opcodes = \"absx absy sqr add\""), "opcodes"),
            (&with("location.zoom = \"1\""), "line 9: this is not TOML"),
        ],
    );
}

#[test]
fn fractint_has_entries_corners_and_other_types() {
    let entry = |commands: &str| format!("a {{ center-mag=-0.125/0.75/1e5 {commands}}}");
    let corners = "corners=-0.12502/-0.12498/0.74999/0.75001";
    let turned = "b { corners=-0.12501/-0.12499/0.75002/0.74998/-0.12499/0.74998 }";
    let with_formula = entry("") + "\nfrm:mine { z=0: z=z*z+pixel, |z|<4 }";
    all_give(
        "a.par",
        VIEW,
        &[&entry("initorbit=pixel"), &format!("b {{ {corners} }}"), &with_formula],
    );
    assert!(read("a.par", turned).starts_with("-0.125 0.75 ~"));
    let two = entry("; period 8\n") + &entry("");
    all_give("a.par", &format!("Hyp(8) {VIEW}; {VIEW}"), &[&two]);
    all_fail(
        "a.par",
        &[
            (&entry("type=julia"), "type=julia"),
            (&entry("params=0/0.1"), "params"),
            (&entry("invert=1/0/0"), "invert"),
            (&entry("initorbit=0.5/0"), "initorbit"),
            (&entry("center-mag=0/0/0"), "magnification is 0"),
            (&entry("corners=0/1/0"), "4 or 6"),
            (&entry("corners=0/1/0/1e999999"), "digits"),
            ("a { reset }", "no center-mag"),
            ("a { center-mag=0/0/1", "not closed"),
        ],
    );
    let mut reader = Reader::new(PAR.as_bytes(), Path::new("a.par"), Purpose::Roots).unwrap();
    let Line { line, row } = reader.next().unwrap().unwrap();
    let extent = row.unwrap().extent.unwrap().map(|half| half.to_string());
    assert_eq!((line, extent), (2, ["1/75000", "1/100000"].map(String::from)));
}

#[test]
fn xaos_carries_out_its_commands_in_order() {
    let with = |more: &str| format!("{XPF}{more}");
    let reset = format!("(julia #t)(view 0 0 1 1){XPF}");
    all_give("a.xpf", VIEW, &[&with("(julia #t)(julia #f)(plane 0)(juliaseed 0.3 0.4)"), &reset]);
    all_fail(
        "a.xpf",
        &[
            (&with("(formula 'mandel3)"), "mandel3"),
            (&with("(julia #t)"), "julia"),
            (&with("(plane 1)"), "plane"),
            (&with("(perturbation 0 0.1)"), "perturbation"),
            (&with("(view 0 0 0 1)"), "no area"),
            (&with("(view 0 0"), "line 8: a bracket is not closed"),
            ("(initstate)", "no command view"),
        ],
    );
}

#[test]
fn records_give_their_points_and_nothing_else() {
    let expected = "Hyp(3) -1.75 0; Hyp(4) 0.25 0.5";
    let forms = [
        r#"{"atoms": [{"period": 3, "centre": {"re": -1.75, "im": 0}, "address": [1, 3], "ray": {"top": 3, "bottom": 7}},
            {"size": [0.1, 0.2], "c": ["0.25", "0.5"], "name": "period 4 bulb"}], "window": [-2.0, 0.5]}"#,
        "{\"period\": 3, \"c\": -1.75}\n{\"z\": 0.1, \"c\": \"0.25+0.5j\", \"type\": \"Hyp(4)\"}",
        r#"{"gamma": [0.1, 0.2], "3": [-1.75], "Hyp(4)": [[0.25, 0.5]]}"#,
        r#"[{"roots": [[-1.75, 0]], "period": 3, "radius": 2}, [4, [0.25, 0.5]]]"#,
        r#"[[3, -1.75], [4, 0.25, 0.5, "a name"]]"#,
        r#"{"period": [3, 4], "re": [-1.75, 0.25], "im": [0, 0.5]}"#,
        r#"{"period": {"0": 3, "1": 4}, "x": {"0": -1.75, "1": 0.25}, "y": {"0": 0, "1": 0.5}}"#,
        r#"{"columns": ["im", "re", "period"], "index": [0, 1], "data": [[0, -1.75, 3], [0.5, 0.25, 4]]}"#,
        r#"{"period": 3, "re": -1.75, "im": 0, "pixel": {"x": 800, "y": 600}, "parent": {"re": 0, "im": 0},
            "children": [{"period": 4, "re": 0.25, "im": 0.5}]}"#,
    ];
    all_give("a.json", expected, &forms);
    let forms = [
        "mirror = 0\n[[roots]]\nperiod = 3\nc = -1.75\n[[roots]]\nperiod = 4\nre = 0.2_5\nim = +5e-1",
        "[b]\n# period 3\nre = -1.75\nim = 0\n[a]\n# period 4, 1e9 deep\nre = 0.25\nim = 0.5",
    ];
    all_give("a.toml", expected, &forms);
    all_give(
        "a.json",
        "-1.75 0; -0.125 0.75",
        &[r#"{"airplane": -1.75, "n_max": 0, "rabbit": [-0.125, 0.75]}"#],
    );
    all_give(
        "a.json",
        "-0.125 0.75 1/7 2/7",
        &[r#"{"c": [-0.125, 0.75], "angles": ["1/7", "2/7"]}"#],
    );
    all_give("a.json", "-1.75 0; 0.25 0.5", &[r#"{"radius": 2, "c": [[-1.75, 0], [0.25, 0.5]]}"#]);
    all_give("a.json", "", &["[]", "", r#"{"roots": []}"#]);
    all_fail(
        "a.json",
        &[
            (r#"{"mirror": 0, "address": [1, 7]}"#, "no member is a point"),
            (r#"{"re": 0.25}"#, "not one of a pair"),
            (r#"{"re": 0.25, "im": null}"#, "missing"),
            (r#"{"re": [0.25], "im": [0.5, 0.6]}"#, "of one length"),
            (r#"{"re": 0.25, "im": 0.5, "period": 1.5}"#, "not a whole number"),
            (r#"{"c": [0.25, 0.5], "settings": {"power": 3}}"#, "power = 3"),
            (
                &format!("{{\"re\": 0.25,{}\"im\": NaN}}", "\r\n".repeat(70_000)),
                "line 70001: this is not JSON",
            ),
            ("[{\"re\": 0.25,", "not closed"),
            (&"[".repeat(100), "too deep"),
        ],
    );
}

#[test]
fn what_only_resembles_a_format_is_still_read() {
    let (rows, notes) = read_with("a.json", b"// mine\n[{\"re\": 0.25, \"im\": 0.5},]", None);
    assert_eq!(rows, "0.25 0.5");
    assert!(notes.starts_with("line 1 is not JSON"), "{notes}");
    all_give(
        "-",
        VIEW,
        &[&format!("```toml\n{F3}```"), "[location]\nre: -0.125\nim: 0.75\nzoom: 2e5"],
    );
    all_give("a.par", "0.25 0.5", &["0.25 0.5"]);
}

#[test]
fn json_keeps_every_digit_and_may_be_long() {
    let digits = "-0.1250000000000000000000000000000000000001, 0.75";
    let text = format!(
        "{{\"period\": 3, \"roots\": [{}], \"n\": 1}}",
        vec![format!("[{digits}]"); 100_000].join(",\n")
    );
    let reader = Reader::new(text.as_bytes(), Path::new("-"), Purpose::Points).unwrap();
    let mut count = 0;
    for (line, found) in (1..).zip(reader.map(Result::unwrap)) {
        let row = found.row.unwrap();
        assert_eq!((found.line, row.label.unwrap().period), (line, 3));
        assert!(line % 1000 > 0 || row.point.to_string() == digits);
        count = line;
    }
    assert_eq!(count, 100_000);
}
