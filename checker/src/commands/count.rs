//! `checker count`.

use crate::args::Count;
use anyhow::Result;
use mandelcert_cli::{counted, print};
use mandelcert_kernel::Set;

pub fn run(args: &Count) -> Result<()> {
    let object = |set: Set| format!(r#"{{"set": "{set}", "roots": "{}"}}"#, set.count());
    let Some(sets) = args.sets.get() else {
        let set = args.set.get().expect("the command line requires a set");
        return Ok(print(if args.json { object(set) } else { set.count().to_string() })?);
    };
    let (count, roots) = (sets.len(), sets.roots());
    if args.json {
        let each = sets.iter().map(object).collect::<Vec<_>>().join(", ");
        return Ok(print(format!(
            r#"{{"sets": [{each}], "count": "{count}", "roots": "{roots}"}}"#
        ))?);
    }
    sets.iter().try_for_each(|set| print(format_args!("{set}\t{}", set.count())))?;
    Ok(print(format_args!("total of {}\t{roots}", counted(count, "set")))?)
}
