use crate::{are_on_grid, grid_points};
use mandelcert_toolbox::csv;
use mandelcert_toolbox::number::Complex;

/// More digits than binary64 holds.
const A: &str = "-1.75487766624669276004950890";
const CLEAN: &str = "-1.75487766624669276004950890, 0\n-0.125, 0.75\n0.25, -0.5\n";

fn read(bytes: impl AsRef<[u8]>) -> Result<String, String> {
    let points = csv::parse(bytes.as_ref()).map_err(|error| error.to_string())?;
    Ok(points.iter().map(|point| format!("{point}\n")).collect())
}

#[test]
fn every_spelling_gives_the_same_points() {
    for form in [
        "A,0\r\n-0.125,0.75\r\n0.25,-0.5",
        "A,0\r-0.125,0.75\r0.25,-0.5\r\x1a",
        "\u{feff}re,im\nA,0\n\n,\n-0.125,0.75,\n\u{feff}0.25,-0.5\n",
        "Roots of period 10\n\nreal part,imaginary part\nA,0\n-0.125,0.75\n0.25,-0.5\n",
        "# one\nA, 0 # two\n% three\n-0.125, 0.75\n// four\n0.25, -0.5\n",
        "A\t0\n\t-0.125\t\t0.75\n0.25,\t-0.5\n",
        "  A   0\n-0,125 0,75\n+.25 -.5 \n",
        "sep=;\nRe;Im\nA;0\n-0,125;0,75\n0,25 ; -0,5\n",
        "\"A\",\"0\"\n\"-0,125\", \"0,75\"\n=\"0.25\",'-0.5\n",
        "A, 0.e-17\n-125E-3, 7.5e-1\n0.025d+1, -5e-01\n",
        "A\n-0.125+0.75i\n2.5e-1 - 5e-1j\n",
        "z\n(A+0j)\n\"-0,125+0,75i\"\n0.25-0.5*I,\n",
        "(A, 0)\n\"(-0.125, 0.75)\"\n{0.25,-0.5},\n",
        "A,\u{a0}0\n\u{2212}0.125, \u{ff10}.75\n0.25, \u{2212}0.5\n",
        "im,re\n0,A\n0.75,-0.125\n-0.5,0.25\n",
        ",x,y,note\n0,A,0,\n1,-0.125,0.75,\"a, b; c\"\n2,0.25,-0.5,d e\n",
    ] {
        assert_eq!(read(form.replace('A', A)).as_deref(), Ok(CLEAN), "{form:?}");
    }
    assert_eq!(read("i\n-i\n1-i\n2.5j").unwrap(), "0, 1\n0, -1\n1, -1\n0, 2.5\n");
}

#[test]
fn whole_numbers_are_ambiguous_only_around_a_bare_comma() {
    for form in ["25, 10", "25;10", "25\t10", "25+10i"] {
        assert_eq!(read(form).as_deref(), Ok("25, 10\n"), "{form:?}");
    }
}

#[test]
fn encodings_give_the_same_points() {
    for text in [CLEAN.to_owned(), format!("\u{feff}{CLEAN}")] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<_> = text.encode_utf16().flat_map(order).collect();
            assert_eq!(read(bytes).as_deref(), Ok(CLEAN));
        }
    }
    assert_eq!(read([b"r\xe9el;imaginaire\n", CLEAN.as_bytes()].concat()).as_deref(), Ok(CLEAN));
}

#[test]
fn a_bad_line_is_named_with_its_cause() {
    for (text, message) in [
        ("0.5, 0.1\n\n0.5, O.2\n", "line 3: \"O.2\" is not a number"),
        ("0.5.1, 0.1\n0.5, 0.2\n", "line 1: \"0.5.1\" is not a number"),
        ("x0.5, 0.1\n0.5, 0.2\n", "line 1: \"x0.5\" is not a number"),
        ("nan, nan\n0.5, 0.2\n", "line 1: \"nan\" is not a number"),
        ("0.5, 0.1\n#N/A, 0.2\n", "line 2: \"#N/A\" is not a number"),
        ("0.5, 0.1\r\nre, im\r\n", "line 2: \"re\" is not a number"),
        ("0.5, 0.1\n0.7\n", "line 2: \"0.7\" has 1 field(s), but line 1 has 2"),
        ("0.5,\n", "line 1: a number is missing"),
        (",0.5\n", "line 1: a number is missing"),
        ("-1,75\n", "line 1: \"-1,75\" is ambiguous"),
        ("-1,25,0,38\n", "line 1: it has 4 fields, not 2"),
        ("re,im\n-1,25,0\n", "line 2: it has 3 fields, but the header has 2"),
        ("n,re,im\n1,0.5,0.1\nTotal,0.5,0.1\n", "line 3: this is a spreadsheet's summary row"),
        ("\"0.5\",\"0.1\n", "line 1: a quote is not closed"),
        ("1e99999999999, 0\n", "has an exponent beyond 1,000,000"),
        ("some words\n", "line 1: \"some words\" is not a point, and none follows"),
        ("0.5, 0.1\n\0\0\0", "line 2: this is not text"),
        ("0.5, \x1b[2J\n", "\"\\u{1b}[2J\" is not a number"),
        (&"words\n".repeat(30), "line 21: \"words\" is not a point"),
        (&"1".repeat(5 << 20), "line 1: the line is longer than 4 MiB"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.contains(message), "{error:?} lacks {message:?}");
    }
}

quickcheck::quickcheck! {
    fn grid_points_survive_text(raw: Vec<(u128, u128)>) -> bool {
        let (points, mut text) = (grid_points(&raw), String::new());
        for &point in &points {
            Complex::from(point).write(None, &mut text);
            text.push('\n');
        }
        are_on_grid(&csv::parse(text.as_bytes()).unwrap(), &points)
    }
}
