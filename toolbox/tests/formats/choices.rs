//! Text that can be read in more than one way: the choice is right, and the user is told.

use crate::saved::read_with;

/// Centres of periods 4 and 5 on the real axis.
const REAL: [&str; 2] = ["-1.940799806529", "-1.860782522205"];

/// `A` and `B` stand for the two real centres.
#[track_caller]
fn check(cases: &[(&str, Option<&str>, &str, &str)]) {
    let fill = |text: &str| text.replace('A', REAL[0]).replace('B', REAL[1]);
    let wrong = cases.iter().filter_map(|&(text, columns, expected, note)| {
        let (rows, notes) = read_with("-", fill(text).as_bytes(), columns);
        (rows != fill(expected) || !notes.contains(note)).then_some((text, rows, notes))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_columns_that_are_taken_are_named() {
    let both = "Hyp(4) A 0; Hyp(5) B 0";
    check(&[
        ("4 A 0.00099\n5 B 0.00043", None, both, "column 2 is taken as the point, column 1 as"),
        ("1 A 0.00099\n2 B 0.00043", None, "A 0; B 0", "column 2 is taken as the point,"),
        ("n c_n\n4 A\n5 B", None, both, "column 1 (\"n\") as the period"),
        ("| j | c_j (period j+3) | d = (c + 2)/j |\n| 1 | A | 0.059 |", None, "A 0", "column 2"),
        ("name,re\nfirst,0.25", None, "0.25 0", "(\"re\") is taken as the point"),
        ("j,c_j (period 3*2^j),d\n1,0.25,0.5", None, "0.25 0", "column 2"),
        ("i,period,c,ratio\n1,4,A,\n2,5,B,4.4", None, both, "column 3"),
        ("4 0.25 0.5", None, "Hyp(4) 0.25 0.5", "the first column is taken as the period"),
        (
            "p,q,re,im\n1,3,-0.12256116688,0.74486176662",
            None,
            "Hyp(3) -0.12256116688 0.74486176662",
            "(\"q\") as the period",
        ),
    ]);
}

#[test]
fn the_user_may_name_the_columns() {
    check(&[
        ("4 -1.5 0.25", Some("period,c,-"), "Hyp(4) -1.5 0", ""),
        ("re,im,w\n0.5,7,0.25", Some("re=3,im=1"), "0.25 0.5", ""),
        ("x;0,25;0,5;1e-3", Some("-,re,im,radius"), "0.25 0.5 ~1e-3", ""),
        ("[{\"re\": 0.25, \"im\": 0.5}]", Some("2,1"), "0.25 0.5", "--columns does not apply"),
        ("{\"roots\": [[0.5, 9, 0.25]]}", Some("3,1"), "0.25 0.5", ""),
        ("0.25 0.5", Some("2,3"), "! a number is missing", ""),
    ]);
    for bad in ["", "im", "re,re", "re=0", "re=1,im=1", "c,preperiod", "c,weight"] {
        assert!(bad.parse::<mandelcert_toolbox::columns::Columns>().is_err(), "{bad}");
    }
}

#[test]
fn settings_are_no_points() {
    check(&[
        ("mirror = 0\nreal = \"0.25\"\nimag = \"0.5\"", None, "0.25 0.5", "only Re, Im"),
        ("offset = -1\n0.25 0.5", None, "0.25 0.5", "line 1 is a setting"),
        ("Re: 0.25\nIm: 0.5\nimag: 1\nreal: 1", None, "0.25 0.5", "no Zoom"),
        ("airplane = -1.7549", None, "-1.7549 0", ""),
        ("[{'c': (0.25+0.5j), 'address': [1, 7]}]", None, "0.25 0.5", ""),
    ]);
}

#[test]
fn labels_are_found_in_names_and_comments() {
    check(&[
        ("name,re,im\n\"M(5,3)\",0.25,0.5", None, "Mis(5,3) 0.25 0.5", ""),
        ("re,im,note\n0.25,0.5,period 8 island #2", None, "Hyp(8) 0.25 0.5", ""),
        ("# period 8 island, found at depth 1e9\nre = 0.25\nim = 0.5", None, "Hyp(8) 0.25 0.5", ""),
        ("0.25 0.5 # period 8, size 1.5e-3", None, "Hyp(8) 0.25 0.5", ""),
        ("0.25 0.5 # near the period 8 island", None, "0.25 0.5", ""),
        (
            "[[0.25, 0.5, \"island #1\"],\n [0.5, 0.25, 'island #2']]",
            None,
            "0.25 0.5; 0.5 0.25",
            "",
        ),
        ("$0.25~+~0.5~i$", None, "0.25 0.5", ""),
    ]);
}

#[test]
fn fractions_are_angles_and_never_coordinates() {
    check(&[
        ("9/56 0.25 0.5", None, "0.25 0.5 9/56", "external angles"),
        ("period,angles,re,im\n3,1/7 4/14,0.25,0.5", None, "Hyp(3) 0.25 0.5 1/7 2/7", ""),
        ("0.25 0.5 bulb(1/3)", None, "0.25 0.5", ""),
        ("1/4, 0.5", None, "! a fraction is an external angle: write Re and Im as decimals", ""),
    ]);
}
