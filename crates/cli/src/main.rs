//! The `fracopt` command.

fn main() {
    fracopt_cli::main(std::env::args_os().skip(1).collect())
}
