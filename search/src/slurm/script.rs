//! Batch scripts. What the user wrote stays text in them: paths are quoted, and options are words.

use super::chain::Chain;
use super::stage::{Stage, StageName, quote};
use crate::error::Result;
use crate::text::write_text;
use std::path::PathBuf;

/// The search takes what Slurm gave the task. A quarter of the memory is left for the checker and
/// for the system's buffers. Slurm names no figure for `--mem=0`, or where it does not count
/// memory: the search then goes by what the node and the cgroup have free.
const ALLOCATION: &str = r#"cores=${SLURM_CPUS_ON_NODE:-1}
megabytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * cores))}
machine=(--threads "$cores")
((megabytes == 0)) || machine+=(--memory "$((megabytes < 22 ? 16 : megabytes * 3 / 4))M")
"#;
const MACHINE: &str = "\"${machine[@]}\"";

/// Writes the stage's script, and for an array a list with a line of items for each task. Returns
/// the script's path.
pub fn write(stage: &Stage, tasks: u64, options: &[String], chain: &Chain) -> Result<PathBuf> {
    let (name, folder) = (stage.name, &chain.folder);
    let mut text = String::from("#!/bin/bash\n");
    text.extend(options.iter().map(|option| format!("#SBATCH {option}\n")));
    text += &format!("# {name}: {}.\nset -euo pipefail\n\n{ALLOCATION}", name.purpose());
    if stage.flag.is_some() {
        let line = |task| {
            let items = stage.items.iter().skip(task).step_by(tasks as usize);
            items.map(String::as_str).collect::<Vec<_>>().join(" ") + "\n"
        };
        let list = folder.join(format!("{name}.txt"));
        write_text(&list, &(0..tasks as usize).map(line).collect::<String>())?;
        text += &format!(
            "mapfile -t -s \"$SLURM_ARRAY_TASK_ID\" -n 1 line <{}\nread -ra items <<<\"${{line[0]}}\"\n",
            quote(&list)?
        );
    }
    text += &match stage.flag {
        Some(_) if name != StageName::Prove => format!(
            "status=0\nfor item in \"${{items[@]}}\"; do\n  {} || status=$?\ndone\nexit \"$status\"\n",
            stage.line(MACHINE, "\"$item\"")
        ),
        _ => format!("{}exec {}\n", chain.path, stage.line(MACHINE, "\"${items[@]}\"")),
    };
    let path = folder.join(format!("{name}.sh"));
    write_text(&path, &text).map(|()| path)
}
