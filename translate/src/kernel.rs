//! The translation of a whole library.

use crate::compiler::Build;
use crate::exceptions::Exceptions;
use crate::modules::Module;
use crate::names::Names;
use crate::reading::Reading;
use crate::source::{Source, placed};
use crate::{confirm, interface, item, marks, mir, parts, profile};

pub struct Translation {
    /// The name and the text of each Coq file.
    pub coq: Vec<(&'static str, String)>,
    /// `lib.rs` comes first.
    sources: Vec<Source>,
    known: Names,
    readings: Vec<Reading>,
}

impl Translation {
    /// `read` gives the text of a file in `kernel/src`.
    pub fn new(
        modules: &[Module],
        read: impl Fn(&str) -> Result<String, String>,
        exceptions: &mut Exceptions,
    ) -> Result<Translation, String> {
        let mut sources: Vec<Source> = vec![];
        for file in ["lib.rs"].into_iter().chain(modules.iter().map(|module| module.file)) {
            if sources.iter().all(|source| source.file != file) {
                sources.push(Source::parse(file, read(file)?).map_err(|it| placed(file, &it))?);
            }
        }
        let mut files = vec![];
        for source in &sources {
            let parts = parts::parts(source, modules, exceptions);
            files.push((source, parts.map_err(|it| placed(&source.file, &it))?));
        }
        let (mut known, mut readings, mut coq) = (Names::standard(), vec![], vec![]);
        for module in modules {
            for (source, parts) in files.iter().filter(|(source, _)| source.file == module.file) {
                let text = item::module(module, source, parts, &mut known, &mut readings);
                coq.push((module.name, text.map_err(|it| placed(module.file, &it))?));
            }
        }
        for source in &sources {
            source.require_all_taken().map_err(|it| placed(&source.file, &it))?;
        }
        Ok(Translation { coq, sources, known, readings })
    }

    pub fn interface(&self) -> String {
        interface::interface(&self.sources)
    }

    /// Requires that Cargo compiled the files that were translated, and no others.
    pub fn confirm_files(&self, build: &Build) -> Result<(), String> {
        let own = self.sources.iter().map(|it| format!("kernel/src/{}", it.file)).collect();
        match build.files()?.symmetric_difference(&own).next() {
            Some(file) => Err(format!("{file} is compiled or translated, but not both")),
            None => Ok(()),
        }
    }

    /// Has the compiler confirm that no result depends on its profile, in the exceptions too.
    pub fn confirm_profiles(&self, build: &Build) -> Result<(), String> {
        profile::confirm(build, self.sources.iter().map(|it| (&*it.file, it.text.clone())))
    }

    /// Has the compiler confirm every reading, and gives the number of expressions that have one.
    pub fn confirm_readings(&self, build: &Build) -> Result<usize, String> {
        let sites = marks::sites(&self.readings);
        let mir =
            build.mir(self.sources.iter().map(|it| (&*it.file, marks::marked(it, &sites))))?;
        confirm::confirm(&self.known, &sites, &mir::bodies(&mir))?;
        Ok(sites.len())
    }
}
