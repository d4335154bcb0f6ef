//! `stc completions` and `stc man`, both made from the arguments' own descriptions.

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::arguments::Cli;
use super::files;
use crate::failure::{Failure, Outcome};

pub fn completions(shell: Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "stc", &mut script);
    files::print(&script)
}

/// One page, with a section for each subcommand.
pub fn man() -> Outcome {
    let render = || {
        let (mut page, command) = (Vec::new(), Cli::command());
        let man = Man::new(command.clone());
        for section in [
            Man::render_title,
            Man::render_name_section,
            Man::render_synopsis_section,
            Man::render_options_section,
        ] {
            section(&man, &mut page)?;
        }
        let mut text = String::from_utf8_lossy(&page).into_owned();
        for subcommand in command.get_subcommands() {
            let (mut part, name) = (Vec::new(), format!("stc {}", subcommand.get_name()));
            let man = Man::new(subcommand.clone().bin_name(&name));
            for section in
                [Man::render_synopsis_section, Man::render_description_section, Man::render_options_section]
            {
                section(&man, &mut part)?;
            }
            text += &format!(".SH \"{}\"\n", name.to_uppercase());
            text.extend(
                String::from_utf8_lossy(&part)
                    .lines()
                    .flat_map(|line| [if line.starts_with(".SH") { ".PP" } else { line }, "\n"]),
            );
        }
        let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        Ok(text
            + &format!(
                ".SH EXAMPLES\n.nf\n{}\n.fi\n",
                examples.trim_start_matches("Examples:\n").replace('-', "\\-")
            ))
    };
    files::print(&render().map_err(|error: std::io::Error| Failure::Trouble(error.to_string()))?)
}
