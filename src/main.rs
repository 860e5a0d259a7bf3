//! The `polyc` command.

fn main() -> std::process::ExitCode {
    polyc::main()
}
