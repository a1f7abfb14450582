use mandelcert_toolbox::tmap::{Cell, Reader, Writer};
use std::io::Cursor;

fn write(cells: &[Cell]) -> Vec<u8> {
    let mut writer = Writer::new(Cursor::new(Vec::new()), cells[0].level as u32);
    cells.iter().for_each(|&cell| writer.write(cell).unwrap());
    writer.finish().unwrap().into_inner()
}

fn read(bytes: &[u8]) -> Result<Vec<Cell>, String> {
    let reader = Reader::new(bytes, bytes.len() as u64, "input".as_ref());
    let cells = reader.and_then(|mut r| std::iter::from_fn(|| r.read().transpose()).collect());
    cells.map_err(|error| error.to_string())
}

/// The example of `specs/tmap.md`.
const CELLS: [Cell; 2] =
    [Cell { level: 2, x: 0, y: 0, count: 1 }, Cell { level: 2, x: 7, y: 2, count: 300 }];

#[test]
fn the_tree_is_laid_out_as_specified() {
    let bytes = write(&CELLS);
    assert_eq!(bytes[20..32], [45, 1, 0, 0, 0, 0, 0, 0, 254, 0, 2, 254]);
    assert_eq!(bytes[84..], [0x11, 0, 1, 0, 0x81, 0, 0x40, 0x41, 0x2c]);
    assert_eq!(read(&bytes).unwrap(), CELLS);
    let middle = CELLS[1].middle();
    assert_eq!([middle.re.to_f64(), middle.im.to_f64()], [-0.125, 0.625]);
}

#[test]
fn any_change_or_cut_is_damage() {
    let bytes = write(&CELLS);
    for at in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[at] ^= 4;
        assert!(read(&changed).unwrap_err().contains("damaged file: byte"));
        assert!(read(&bytes[..at]).is_err());
    }
}

#[test]
fn counts_of_every_length_survive_in_a_map_larger_than_the_buffer() {
    let counts = [1, 127, 128, (1 << 14) - 1, 1 << 14, (1 << 29) - 1, 1 << 29, 1 << 40];
    let cell = |at: u64| {
        let [x, y] = [2_654_435_761, 40_503].map(|factor| at * factor % (1 << 32));
        Cell { level: 30, x, y, count: counts[at as usize % 8] }
    };
    let mut cells: Vec<_> = (0..100_000).map(cell).collect();
    cells.sort_by_key(Cell::path);
    let bytes = write(&cells);
    assert!(bytes.len() > 1 << 20 && read(&bytes).unwrap() == cells);
}
