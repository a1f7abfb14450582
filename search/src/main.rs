//! The `search` program.

fn main() -> std::process::ExitCode {
    mandelcert_search::main()
}
