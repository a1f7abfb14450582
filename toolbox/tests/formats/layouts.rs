//! Rows as papers, wikis, solvers and fractal programs write them.

use mandelcert_toolbox::csv::Reader;
use mandelcert_toolbox::row::{Line, Purpose};
use std::path::Path;

fn lines(text: &str, purpose: Purpose) -> Vec<Line> {
    let reader = Reader::new(text.as_bytes(), Path::new("input"), purpose).unwrap();
    reader.map(Result::unwrap).collect()
}

/// Each row as `label re im`, or `!` if it is unread.
fn rows(text: &str, purpose: Purpose) -> String {
    let row = |line: Line| match line.row {
        Ok(row) => {
            let label = row.label.map(|label| format!("{label} ")).unwrap_or_default();
            format!("{label}{} {}", row.point.re.to_f64(), row.point.im.to_f64())
        }
        Err(_) => "!".to_owned(),
    };
    lines(text, purpose).into_iter().map(row).collect::<Vec<_>>().join("; ")
}

#[track_caller]
fn all_give(expected: &str, purposes: &[Purpose], forms: &[&str]) {
    let cases = forms.iter().flat_map(|form| purposes.iter().map(move |&purpose| (form, purpose)));
    let found = cases.map(|(form, purpose)| (form, rows(form, purpose), purpose));
    let wrong: Vec<_> = found.filter(|(_, found, _)| found != expected).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

const BOTH: &[Purpose] = &[Purpose::Points, Purpose::Roots];

#[test]
fn programs_print_lists_in_many_ways() {
    let forms = [
        "[-1.75, (-0.125+0.75j), (0.25-0.5j)]",
        "[(-1.75, 0.0), (-0.125, 0.75), (0.25, -0.5)]",
        ">>> np.roots(p)\narray([-1.75 +0.j  , -0.125+0.75j,\n       0.25 -0.5j ], dtype=complex64)",
        "[-1.75 +0.j   -0.125+0.75j\n  0.25 -0.5j ]",
        "[[-1.75   0.   ]\n [-0.125  0.75 ]\n [ 0.25  -0.5  ]]",
        "roots = [np.complex128(-1.75+0j), complex(-0.125, 0.75), np.complex128(0.25-0.5j)]",
        "[mpf('-1.75'), mpc(real='-0.125', imag='0.75'), mpc(mpf('0.25'), mpf('-0.5'))]",
        "[(-1.75, 1),\n (-0.125 + 0.75*I, 1),\n (0.25 - 0.5*I, 1)]",
        "[-1.75?, -0.125? + 0.75?*I, 2.5?e-1 - 0.5?*I]",
        "? polroots(p)\n%1 = [-1.75 + 0.E-38*I, -0.125 + 7.5 E-1*I, 0.25 - 0.5*I]~",
        "(%i3) allroots(p);\n(%o3) [c = - 1.75, c = 0.75 %i\n - 0.125, c = 2.5b-1 -\n 0.5*%i]",
        "[x = -1.75,x = 0.75*%i-0.125,x = (-0.5*%i)+0.25]",
        "Out[2]= {{c -> -1.75`20.}, {c -> -0.125 + \n 7.5*^-1 I}, {c ->\n 0.2\\\n5 - 0.5 I}}",
        "{{-1.75, 0}, {-0.125, 0.75}, Complex[0.25, -0.5]}",
        "-1.75, -.125+.75*I, .25-I*.5",
        "[1] -1.750+0.00i -0.125+0.75i\n[3]  0.250-0.50i",
        "3-element Vector{ComplexF64}:\n -1.75 + 0.0im\n -0.125 + 0.75im\n 0.25 - 0.5im",
        "ans =\n\n  -1.7500 + 0.0000i\n  -0.1250 + 0.7500i\n   0.2500 - 0.5000i",
        "[-1.75 +/- 1e-9] + [+/- 1e-9]j\n[-0.125 +/- 1e-9] + [0.75 +/- 1e-9]*I\n0.25 + [-0.5 +/- 1e-9]j",
        "[{\"re\": -1.75, \"im\": 0},\n {\n\"im\": \"0.75\",\n\"re\": \"-0.125\", \"id\": 7},\n{\"x\": 0.25, \"y\": -0.5}]",
        "{\"roots\": [[-1.75, 0], [-0.125, 0.75], [0.25, -0.5]], \"count\": 3}",
        "x = -1.75\nx = -0.125 + 0.75i\nx = 0.25 - 0.5i",
        "Re: -1.75\nIm: 0\nRe = -0.125\nIm = 0.75\nReal part: 0.25\nImaginary part: -0.5",
        "airplane: -1.75, 0\nrabbit, -0.125, 0.75\nanother 0.25 -0.5",
        "−1.750 000 000 + 0i\n−1.25 × 10^{-1} + 0.750 000 00… i\n0.25... − 0.5 i",
        "\x1b[1;32m-1.75 0\x1b[0m\n-0.125 0.75\n0.25 -0.5",
        "0 -1.75 0.0\n1 -0.125 0.75\n2 0.25 -0.5",
        "# im re\n0 -1.75\n0.75 -0.125\n-0.5 0.25",
        "-1.75 + i 0.0\n-0.125 + i0.75\n0.25 - j * 0.5",
        "1. -1.75 + 0.0i\n2. c = -0.125 + 0.75i\n3) 0.25 - 0.5i",
        "- -1.75 + 0i\n- c = -0.125 + 0.75i\n• 0.25 - 0.5i",
        "-1.75+/-1e-9, 0.0+/-1e-9\n-0.125±1e-9, 0.75±1e-9\n0.25+/-1e-9, -0.5+/-1e-9",
        "-1.7500(12) + 0.0(1)i\n-0.125(3) + 7.50(2)e-1i\n2.5(1) × 10^-1 - 0.5(1)i",
        "-1.75(3), 0\n-12.5(3)e-2, 0.75(2)\n0.25(1), -0.5(1)",
        "list of re im values\n-1.75 0\n-0.125 0.75\n0.25 -0.5",
        "Centres up to period 10\n-1.75 0\n-0.125 0.75\n0.25 -0.5",
    ];
    all_give("-1.75 0; -0.125 0.75; 0.25 -0.5", BOTH, &forms);
}

#[test]
fn periods_come_from_columns_and_headings() {
    let forms = [
        "3 -1.75\t0\n4 0.25\t0.5",
        "3,-1.75,0\n4,0.25,0.5",
        "3;-1,75;0\n4;0,25;0,5",
        "-1.75 0 3\n0.25 0.5 4",
        "3: -1.75 + 0i\n4: 0.25 + 0.5 i",
        "3 (-1.75, 0) airplane\n4 (0.25, 0.5) bulb(4)*(1/2)",
        "im,note,Period,re\n0,\"a, b\",3.0,-1.75\n0.5,,4,0.25",
        "n re im size name\n3 -1.75 0 1.9e-2 the airplane\n4 0.25 +0.5*i 0.1 bulb(4)",
        "| period | centre |\n|---:|:--|\n| 3 | -1.75 |\n| 4 | 0.25 ± 0.5i |",
        "period centre\n3 -1.75 0\n4 0.25 0.5",
        "{| class=\"wikitable\"\n! period !! c\n|-\n| 3 || -1.75 + 0i\n|-\n| 4 || 0.25 ± 0.5''i''\n|}",
        "\\begin{tabular}{ll}\n$n$ & $c$ \\\\ \\hline\n3 & $-1.75$ \\\\\n4 & $0.25 \\pm 0.5\\,i$ \\\\\n\\end{tabular}",
        "<table>\n<tr><th>period</th><th>c</th></tr>\n<tr><td>3</td><td>&minus;1.75</td></tr>\n\
         <tr><td align=right>4</td><td>0.25 &plusmn; 0.5<i>i</i></td></tr>\n</table>",
        "3.000e+00 -1.750e+00 0.000e+00\n4.000e+00 2.500e-01 5.000e-01",
        "# period re im\n3.000e+00 -1.750e+00 0.000e+00\n4.000e+00 2.500e-01 5.000e-01",
        "   period    re   im\n0       3 -1.75  0.0\n1       4  0.25  0.5",
        "3 -1.75 0 1.9e-2\n4 0.25 0.5 0.1",
        "-1.75,0,3,0.019,1\n0.25,0.5,4,0.1,2",
        "id,cx,cy,period\n7,-1.75,0,3\n8,0.25,0.5,4",
        "- period: 3\n  re: -1.75\n  im: 0\n- period: 4\n  re: 0.25\n  im: 0.5",
        "Period = 3\n  -1.75  +0.0*i  bulb(3)*(1/2)\nPeriod = 4\n  +0.25  +0.5*i  bulb",
        "## Period 3\n-1.75\n## Period-4 centres (6 roots)\nre im\n0.25 0.5",
        "Hyp(3)\nre,im\n-1.75,0\nHyp(4):\nre,im\n0.25,0.5",
        "3:\n-1.75 0\n4:\n[0.25+0.5j]",
        "period 3: c = -1.75\nperiod=4, re=0.25, im=0.5",
        "-1.75 0 # period 3\nHyp(4), 0.25, 0.5",
        "[(3, -1.75, 0), (4, (0.25+0.5j))]",
        "{3: [-1.75], 4: [(0.25, 0.5)]}",
        "[{\"period\": 3, \"c\": [-1.75, 0]},\n{\"period\": 4, \"roots\": [[0.25, 0.5]]}]",
        "Period: 3\nRe: -1.75\nIm: 0\nPeriod: 4\nRe: 0.25\nIm: 0.5",
        "Re: -1.75\nIm: 0\nPeriod: 3\n\nRe: 0.25\nIm: 0.5\nPeriod: 4",
    ];
    all_give("Hyp(3) -1.75 0; Hyp(4) 0.25 0.5", BOTH, &forms);
    let forms = ["1 0\n2 -1\n3 -1.75", "1 0 0\n2 -1 0\n3 -1.75", "0 0 1\n-1 0 2\n-1.75 3"];
    all_give("Hyp(1) 0 0; Hyp(2) -1 0; Hyp(3) -1.75 0", &[Purpose::Roots], &forms);
    all_give("1 0; 3 -1.75", &[Purpose::Points], &["1 0\n3 -1.75"]);
}

#[test]
fn preperiods_come_with_them() {
    let forms = [
        "2 2 0 1\n4 1 -0.125 0.75",
        "2 2 i\n4 1 -0.125+0.75i",
        "0, 1, 2, 2\n-0.125, 0.75, 4, 1",
        "period pre-period re im\n2 2 0 1\n1 4 -0.125 0.75",
        "period,preperiod,a,b\n2,2,0,1\n1,4,-0.125,0.75",
        "l,n,x,y\n2,2,0,1\n4,1,-0.125,0.75",
        "type;c\nMis(2,2);i\nM_{4,1};-0,125+0,75i",
        "M2,2 = i\nMis(4,1), -0.125 + 0.75i",
        "Preperiod 2, period 2\n0 1\nPreperiod: 4\nPeriod: 1\n-0.125 0.75",
    ];
    all_give("Mis(2,2) 0 1; Mis(4,1) -0.125 0.75", BOTH, &forms);
}

#[test]
fn a_bad_row_spoils_no_other() {
    let forms = [
        "-1.75 0\n9\n0.25 0.5",
        "-1.75 0\n0.3 0.4x\n0.25 0.5",
        "-1.75 0\n(0.3), 0.4\n0.25 0.5",
        "-1.75 0\nsee below\n0.25 0.5",
        "-1.75 0\n- 0.3, 0.4\n0.25 0.5",
        "-1.75 0\n(0.3, 0.4\n0.25 0.5",
        "-1.75 0\n0.3,,0.4\n0.25 0.5",
        "-1.75 0\n(0.3, 0.4, 0.5)\n0.25 0.5",
        "re,im\n-1.75,0\n0.3,\n0.25,0.5",
        "array([-1.75+0.j, ..., 0.25+0.5j])",
        "[(-1.75, 0), (nan, nan), (0.25, 0.5)]",
        "Re: -1.75\nIm: 0\nRe: 0.3\nRe: 0.25\nIm: 0.5",
    ];
    all_give("-1.75 0; !; 0.25 0.5", BOTH, &forms);
    all_give("-1.75 0; !", BOTH, &["[-1.75+0j,\n"]);
    all_give(
        "!",
        BOTH,
        &["Power: 3\nRe: 0.3\nIm: 0.4", "Re: 0.3\nIm: 0.4\nZoom: 0", "Zoom: 1e5", "[-0.3,"],
    );
}

#[test]
fn the_tolerance_is_what_the_row_says() {
    let tolerance = |text| {
        let [line] = &lines(text, Purpose::Roots)[..] else { panic!("{text}") };
        format!("{:.2e}", line.row.as_ref().unwrap().tolerance_squared().to_f64().sqrt())
    };
    for (text, expected) in [
        ("-2, 0", "0.00e0"),
        ("0.+1.j", "0.00e0"),
        ("-1.75488, 0", "1.00e-5"),
        ("-1.75488, 0.0", "1.41e-5"),
        ("-1.75488 + 1.1 E-40*I", "1.41e-5"),
        ("[-0.125 +/- 3e-9] + [0.75 +/- 4e-9]j", "5.00e-9"),
        ("-0.125+/-3e-9, 0.75+/-4e-9", "5.00e-9"),
        ("-0.125(3), 7.50(4)e-1", "5.00e-3"),
        ("-1.75488(12)", "1.20e-4"),
        ("-1.75488 (12)", "1.00e-5"),
        ("-0.125 + 0.75 i @ 2e-7", "2.00e-7"),
        ("re,im,radius\n-0.125,0.75,3e-7", "3.00e-7"),
        ("re,im,mag\n-0.125,0.750,0.76", "1.41e-3"),
        ("zoom re im\n1e7 -0.125 0.75", "2.00e-7"),
        ("Re: -0.125\nIm: 0.75\nZoom: 4E20\nColors: 1,2,3,\nSeedR: 0\nPeriod: 0", "5.00e-21"),
        (
            "program = \"f\"\n[location]\nreal = \"\"\"\\\n-0.1\\\n25\\\n\"\"\"\nimag = \"0.75\"\n\
             zoom = \"1e5\"\n[bailout]\nescape_radius = 625.0",
            "2.00e-5",
        ),
    ] {
        assert_eq!(tolerance(text), expected, "{text}");
    }
}

#[test]
fn a_list_may_be_one_long_line_and_rows_keep_their_lines() {
    let long =
        format!("title\n[{}]\n", vec!["(-0.125000000000000000001, 0.75)"; 150_000].join(", "));
    let found = lines(&long, Purpose::Points);
    assert_eq!(found.len(), 150_000);
    assert!(found.iter().all(|line| line.line == 2 && line.row.is_ok()));
    let numbers = lines("[1j,\n\n -1.5 +\n 2j, 3j\n]\n\nRe: 0\nIm: 1", Purpose::Points);
    assert_eq!(Vec::from_iter(numbers.iter().map(|line| line.line)), [1, 3, 3, 7]);
}
