//! The `mandelcert` program.

fn main() -> std::process::ExitCode {
    mandelcert::main()
}
