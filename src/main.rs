//! The `stc` command.

fn main() -> std::process::ExitCode {
    c_smalltalk::main()
}
