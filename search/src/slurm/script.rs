//! Batch scripts. What the user wrote stays text in them: paths are quoted, and options are words.

use super::chain::Stage;
use super::write_file;
use crate::error::{Error, Result};
use mandelcert_certificates::names;
use mandelcert_kernel::Set;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// One word for the shell. Commands are printed one to a line, so a line break cannot be in it.
pub fn quote(word: impl AsRef<OsStr>) -> Result<String> {
    let word = word.as_ref();
    let plain = word.to_str().filter(|text| !text.contains(char::is_control));
    let quoted = plain.and_then(|text| shlex::try_quote(text).ok());
    let refusal = || {
        Error::Refused(format!(
            "{word:?}: a path in a script must be UTF-8, without control characters"
        ))
    };
    Ok(quoted.ok_or_else(refusal)?.into_owned())
}

/// A value that means the same on an `#SBATCH` line without quotes.
pub fn parse_word(text: &str) -> std::result::Result<String, &'static str> {
    match !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-.,:@+/".contains(c)) {
        true => Ok(text.into()),
        false => Err("only letters, digits and _-.,:@+/ can be passed to Slurm"),
    }
}

/// What each task asks for.
pub struct Resources<'a> {
    pub partition: &'a Option<String>,
    pub account: &'a Option<String>,
    pub time: &'a Option<String>,
    pub memory: Option<u64>,
}

/// Writes the stage's script, and for an array its list of items. Returns the script's path.
pub fn write(
    stage: &Stage,
    tasks: u64,
    set: Set,
    resources: &Resources,
    folder: &Path,
) -> Result<PathBuf> {
    let name = stage.name;
    let is_array = stage.items != [""];
    let options = [
        ("job-name", &Some(format!("{}-{name}", names::stem(set)))),
        ("cpus-per-task", &Some("1".into())),
        ("array", &is_array.then(|| format!("0-{}", tasks - 1))),
        ("partition", resources.partition),
        ("account", resources.account),
        ("time", resources.time),
        ("mem", &resources.memory.map(|bytes| format!("{}M", bytes >> 20))),
    ];
    let mut text = String::from("#!/bin/bash\n");
    for (option, value) in options {
        text.extend(value.iter().map(|value| format!("#SBATCH --{option}={value}\n")));
    }
    text += &format!("# {set}: {}.\nset -euo pipefail\n\n", name.purpose());
    if is_array {
        let list = folder.join(format!("{name}.txt"));
        write_file(&list, &(stage.items.join("\n") + "\n"))?;
        let (list, command) = (quote(&list)?, stage.command("\"$item\""));
        text += &format!(
            "# The tasks take the items of the list in turn, and go on after one that fails.\n\
             items=$(awk -v task=\"$SLURM_ARRAY_TASK_ID\" '(NR - 1) % {tasks} == task' <{list})\n\
             status=0\n\
             for item in $items; do\n  {command} || status=$?\ndone\n\
             exit \"$status\"\n"
        );
    } else {
        text += &format!("{}\n", stage.command(""));
    }
    let path = folder.join(format!("{name}.sh"));
    write_file(&path, &text)?;
    Ok(path)
}
