//! Tells the user of a list that makes sense only as values of another parameter.

use crate::answer::Identifier;
use crate::facts::warn;
use crate::judge::Judge;
use crate::lists::{Format, List, Source};
use crate::locate::Watch;
use crate::parameter::Parameter;
use crate::row::Purpose;
use mandelcert_cli::Progress;
use mandelcert_kernel::Set;
use std::rc::Rc;

/// The first rows of a file, which speak for it.
const SAMPLE: usize = 8;

/// For a command that has found little or nothing in `list`.
pub fn on_parameter(list: &List) {
    for source in list.sources.iter().filter(|source| source.format != Format::Nset) {
        advice(source).inspect(|advice| warn(&source.path, advice));
    }
}

fn advice(source: &Source) -> Option<String> {
    let judge = Judge { digits: 0, max_order: Set::MAX_ORDER, only: None, watch: Watch::default() };
    let identifier = Identifier { judge, parameter: source.parameter(), rays: false };
    let rows = source.rows(&Rc::new(Progress::hidden()), Purpose::Roots).ok()?;
    let rows = rows.take(SAMPLE).map_while(Result::ok);
    let fits: Vec<_> = rows.map(|(_, row)| identifier.row(&row).fits).collect();
    Parameter::ALL.into_iter().find_map(|parameter| {
        let fitting = fits.iter().filter(|fits| fits.contains(&parameter)).count();
        (2 * fitting > fits.len()).then(|| parameter.advice(fitting, fits.len()))
    })
}
