//! The `tharsis` command.

fn main() -> std::process::ExitCode {
    tharsis::command_line()
}
