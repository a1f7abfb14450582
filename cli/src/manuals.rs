//! Man pages and shell completions, from a program's own description of its flags.

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;
use std::io;
use std::path::Path;

#[derive(Clone, Copy)]
pub enum Pages {
    One,
    ForEachCommand,
}

pub fn write(mut command: Command, pages: Pages, folder: &Path) -> io::Result<()> {
    let (man, completions) = (folder.join("man/man1"), folder.join("completions"));
    std::fs::create_dir_all(&man)?;
    std::fs::create_dir_all(&completions)?;
    let name = command.get_name().to_owned();
    match pages {
        Pages::One => std::fs::write(man.join(format!("{name}.1")), one_page(command.clone())?)?,
        Pages::ForEachCommand => clap_mangen::generate_to(command.clone(), man)?,
    }
    for shell in [Shell::Bash, Shell::Fish, Shell::Zsh] {
        clap_complete::generate_to(shell, &mut command, &name, &completions)?;
    }
    Ok(())
}

/// The program's page, with a section for each of its commands.
fn one_page(command: Command) -> io::Result<String> {
    let (mut command, mut page) = (command.disable_help_subcommand(true), Vec::new());
    command.build();
    let man = Man::new(command.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_extra_section(&mut page)?;
    // The list of commands is laid out in columns.
    let mut page =
        String::from_utf8_lossy(&page).replace(".SH EXTRA\n", ".SH DESCRIPTION\n.nf\n") + ".fi\n";
    for command in command.get_subcommands() {
        let (man, mut section) = (Man::new(command.clone()), Vec::new());
        man.render_description_section(&mut section)?;
        man.render_synopsis_section(&mut section)?;
        man.render_options_section(&mut section)?;
        if command.get_after_help().is_some() {
            man.render_extra_section(&mut section)?;
        }
        page += &format!(".SH \"{}\"\n", command.get_name().to_uppercase());
        let section = String::from_utf8_lossy(&section).replace(".SH DESCRIPTION\n", "");
        page += &section.replace(".SH EXTRA", ".SH NOTES").replace(".SH ", ".SS ");
    }
    Ok(page)
}
