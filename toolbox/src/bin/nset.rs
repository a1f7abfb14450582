//! `nset`.

fn main() -> std::process::ExitCode {
    mandelcert_toolbox::main()
}
