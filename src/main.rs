//! The `stc` command. All work with files, processes and the terminal is in [`cli`].

mod cli;

fn main() -> std::process::ExitCode {
    cli::main()
}
