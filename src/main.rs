//! The `pcepscope` command.

fn main() -> std::process::ExitCode {
    pcepscope::command_line()
}
