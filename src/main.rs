//! The `trig-rip` command.

fn main() -> std::process::ExitCode {
    trig_rip::run_command_line()
}
