use mandelcert_kernel::Point;
use mandelcert_toolbox::number::{Complex, Real, STEP};
use rug::Integer;

fn written(real: &Real, places: Option<u32>) -> String {
    let mut text = String::new();
    real.write(places, &mut text);
    text
}

fn real(text: &str) -> Real {
    Real::parse(text).unwrap()
}

#[test]
fn rounding_goes_to_the_nearest_then_to_even() {
    for (text, places, expected) in [
        ("0.125", 2, "0.12"),
        ("0.375", 2, "0.38"),
        ("-0.125", 2, "-0.12"),
        ("0.1251", 2, "0.13"),
        ("-1.99999999999999999999999", 21, "-2.000000000000000000000"),
        ("-0.001", 2, "0.00"),
        ("25e-1", 3, "2.500"),
    ] {
        assert_eq!(written(&real(text), Some(places)), expected);
        assert_eq!(written(&real(text).snapped(), Some(places)), expected);
    }
}

#[test]
fn no_digit_is_lost() {
    let long = format!("-0.{}1", "142857".repeat(20_000));
    assert_eq!(written(&real(&long), None), long);
    assert_eq!(written(&real("1.5D+3"), None), "1500");
}

#[test]
fn close_numbers_keep_their_difference() {
    let (a, b) = (real("-1.999999999999999999999999999999"), real("-2"));
    assert!((a.minus(&b) / 1e-30 - 1.0).abs() < 1e-7);
    assert_eq!((b.minus(&real("1.5")), real("100").minus(&b)), (-3.5, 102.0));
}

#[test]
fn numbers_off_the_grid_say_how_far() {
    let outside = |re, im| Complex { re: real(re), im: real(im) }.folded().1;
    assert_eq!([outside("-2", "-3.9"), outside("-2.25", "0")], [0.0, 0.25]);
    assert_eq!([outside("2", "0"), outside("5", "8"), outside("-7", "0")], [STEP, 5.0, 5.0]);
}

quickcheck::quickcheck! {
    fn the_quick_writer_agrees_with_the_exact_one(re: u128, shift: u8, places: u8) -> bool {
        // Few bits give ties.
        let point = Point { re: re << (shift % 128), im: 0 };
        let exact = Real::Binary(Integer::from(point.signed_re()), -126);
        let places = Some(u32::from(places % 41));
        written(&Complex::from(point).re, places) == written(&exact, places)
    }

    fn binary64_is_correctly_rounded(digits: i128, power: i8) -> bool {
        let text = format!("{digits}e{power}");
        real(&text).to_f64() == text.parse::<f64>().unwrap()
    }
}
