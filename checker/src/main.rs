//! The `checker` program.

fn main() -> std::process::ExitCode {
    mandelcert_checker::run(mandelcert_cli::parse::<mandelcert_checker::Args>())
}
