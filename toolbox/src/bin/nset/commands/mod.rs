//! One module for each command. Each `run` returns the exit status.

pub mod compare;
pub mod convert;
pub mod extract;
pub mod info;
pub mod refine;
pub mod render;
pub mod stats;

use mandelcert_cli::ThreadArgs;

fn thread_pool(threads: ThreadArgs) -> anyhow::Result<rayon::ThreadPool> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build()?)
}

/// The colour of one of `count` sets, in plots and pictures.
fn set_colour(index: usize, count: usize) -> [u8; 3] {
    match count <= colorous::CATEGORY10.len() {
        true => colorous::CATEGORY10[index].as_array(),
        // Darkened, to show on white.
        false => colorous::TURBO.eval_rational(index + 1, count + 2).as_array().map(|x| x - x / 6),
    }
}

fn set_name(set: Option<mandelcert_kernel::Set>) -> String {
    set.map_or("unknown set".into(), |set| set.to_string())
}
