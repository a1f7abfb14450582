//! The native part of the Python package. Its functions take the flags of the programs as words, so
//! that they refuse what those refuse, in the same terms. `python/mandelcert` gives them their face.

mod boxes;
mod call;
mod numbers;
mod pieces;

use call::{Call, Error};
use pyo3::prelude::*;

/// The rows of `nset identify --json` for these flags, and the notes that it would print. `points`
/// is a text that takes the place of the list.
#[pyfunction]
#[pyo3(signature = (words, points, progress))]
fn identify(
    py: Python,
    words: Vec<std::ffi::OsString>,
    points: Option<String>,
    progress: Option<Py<PyAny>>,
) -> PyResult<(String, Vec<String>)> {
    call::run(py, progress, |call| {
        let (args, call) = (call::parse(words)?, Call::clone(call));
        let listener = move |done, all| {
            call.tell("identifying", done, all);
            call.unwind_if_cancelled();
        };
        let bar = mandelcert_cli::Progress::heard_by(listener);
        let points = points.as_deref().map(str::as_bytes);
        let (rows, notes) =
            mandelcert_cli::quietly(|| mandelcert_toolbox::identified(&args, points, &bar));
        Ok((rows?.to_string(), notes))
    })
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    // A panic becomes an exception, and is not printed. Other modules have hooks of their own.
    std::panic::set_hook(Box::new(|_| {}));
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<Error>())?;
    module.add_function(wrap_pyfunction!(boxes::count, module)?)?;
    module.add_function(wrap_pyfunction!(boxes::window, module)?)?;
    module.add_function(wrap_pyfunction!(identify, module)?)?;
    module.add_class::<pieces::Pieces>()
}
