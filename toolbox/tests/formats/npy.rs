use mandelcert_toolbox::npy::Reader;
use std::io::Cursor;

/// Each row as `label re im`.
fn read(kind: &str, by_column: &str, shape: &str, body: &[u8]) -> Result<String, String> {
    let header =
        format!("{{'descr': '{kind}', 'fortran_order': {by_column}, 'shape': ({shape}), }}\n");
    let length = (header.len() as u16).to_le_bytes();
    let bytes = [b"\x93NUMPY\x01\x00", &length[..], header.as_bytes(), body].concat();
    let reader = Reader::new(Cursor::new(&bytes), bytes.len() as u64, "input".as_ref());
    let (mut reader, mut rows) = (reader.map_err(|error| error.to_string())?, Vec::new());
    while let Some(line) = reader.read().unwrap() {
        let row = line.row?;
        let label = row.label.map(|label| format!("{label} ")).unwrap_or_default();
        rows.push(format!("{label}{} {}", row.point.re.to_f64(), row.point.im.to_f64()));
    }
    Ok(rows.join("; "))
}

fn doubles(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

#[test]
fn each_layout_and_width_is_read_exactly() {
    let (by_row, by_column) = ([-1.75, 0.0, 0.1, -0.5], [-1.75, 0.1, 0.0, -0.5]);
    let big = by_row.map(f64::to_be_bytes);
    for (kind, order, shape, body) in [
        ("<c16", "False", "2,", doubles(&by_row)),
        (">c16", "True", "2, 1", big.concat()),
        ("<f8", "False", "2, 2", doubles(&by_row)),
        ("<f8", "True", "2, 2", doubles(&by_column)),
    ] {
        assert_eq!(read(kind, order, shape, &body).as_deref(), Ok("-1.75 0; 0.1 -0.5"));
    }
    assert_eq!(read("<f8", "False", "2,", &doubles(&[-1.75, 5e-324])).unwrap().len(), 337);
    assert_eq!(
        read("<f8", "False", "1, 4", &doubles(&[2.0, 2.0, 0.0, 1.0])).unwrap(),
        "Mis(2,2) 0 1"
    );
    assert_eq!(
        read("<c8", "False", "", &[-1.75f32, 0.5].map(f32::to_le_bytes).concat()).unwrap(),
        "-1.75 0.5"
    );
    let extended = (0xbfff_u128 << 64 | 0xe << 60).to_le_bytes();
    assert_eq!(read("<f16", "False", "1,", &extended).unwrap(), "-1.75 0");
}

#[test]
fn columns_longer_than_a_chunk_stay_paired() {
    let column = |sign: f64| (0..5000).map(move |at| sign * f64::from(at));
    let body = doubles(&Vec::from_iter(column(1.0).chain(column(-1.0))));
    for (order, shape) in [("True", "5000, 2"), ("False", "2, 5000")] {
        assert!(read("<f8", order, shape, &body).unwrap().ends_with("; 4998 -4998; 4999 -4999"));
    }
}

#[test]
fn what_is_no_list_of_points_is_refused() {
    for (kind, shape, body, cause) in [
        ("<i8", "1,", doubles(&[0.0]), "not of real or complex"),
        ("<f8", "1, 1, 1", doubles(&[0.0]), "no vector"),
        ("<c16", "18446744073709551615,", doubles(&[0.0; 2]), "rows do not take"),
        ("<f8", "1,", doubles(&[f64::NAN]), "NaN"),
        ("<f8", "1, 3", doubles(&[0.5, 0.0, 0.0]), "no label"),
    ] {
        assert!(read(kind, "False", shape, &body).unwrap_err().contains(cause), "{cause}");
    }
}

#[test]
fn a_longdouble_shows_whether_it_is_of_x86_or_of_arm() {
    // -1, i and -2 - 0.75i. The top 48 bits of x86's are whatever the memory held.
    let quadruple =
        [0xbfff_0000, 0, 0, 0x3fff_0000, 0xc000_0000, 0xbffe_8000].map(|top: u128| top << 96);
    let extended =
        [0xbfff_8000, 0, 0, 0x3fff_8000, 0xc000_8000, 0xbffe_c000].map(|top: u128| top << 48);
    for words in [quadruple, extended, extended.map(|word| word | 0x7fa3_12c4_5d00 << 80)] {
        let orders =
            [("<c32", words.map(u128::to_le_bytes)), (">c32", words.map(u128::to_be_bytes))];
        for (kind, body) in orders {
            assert_eq!(read(kind, "False", "3,", &body.concat()).unwrap(), "-1 0; 0 1; -2 -0.75");
        }
    }
    // POWER's is a sum of two binary64 numbers.
    assert!(
        read("<f16", "False", "1,", &doubles(&[-1.7, 1e-17])).unwrap_err().contains("longdouble")
    );
}
