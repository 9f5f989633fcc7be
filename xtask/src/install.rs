//! `install` and `dist`: the command with its three back ends, apart from the checkout.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::cargo::{self, run};
use crate::workspace::Cargo;
use crate::{download, highs, licences};

/// The start of the command's search path for libraries, as crates/cli/build.rs sets it.
const BESIDE: &[u8] = b"$ORIGIN/../lib/fracopt:";

/// Installs under `root`, or else where `cargo install` would.
pub fn install(root: Option<&String>) -> Result<()> {
    let named = ["CARGO_INSTALL_ROOT", "CARGO_HOME"].into_iter().find_map(env::var_os);
    let root = root.map(PathBuf::from).or(named.map(PathBuf::from));
    let root =
        root.or_else(|| Some(env::home_dir()?.join(".cargo"))).context("give `--root DIR`")?;
    let program = lay_out(&Cargo::with_scip()?, &root)?;
    fs::create_dir_all(root.join("lib/fracopt"))?;
    fs::write(root.join("lib/fracopt").join(licences::FILE), licences::of_archive()?)?;
    println!("Installed {}", program.display());
    let on_path = env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .any(|it| Some(&*it) == program.parent());
    if !on_path {
        eprintln!("warning: its folder is not on the PATH");
    }
    Ok(())
}

/// Packs the command, HiGHS, SCIP, the manual, the examples and the licences.
pub fn dist() -> Result<()> {
    let cargo = Cargo::with_scip()?;
    ensure!(
        cargo.scip_libraries.is_some(),
        "an archive holds the SCIP that xtask sets up; unset SCIPOPTDIR"
    );
    let name =
        format!("fracopt-{}-{}-{}", env!("CARGO_PKG_VERSION"), env::consts::ARCH, env::consts::OS);
    let (folder, archive) = (cargo.target_dir.join("dist"), format!("{name}.tar.gz"));
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    let root = folder.join(&name);
    lay_out(&cargo, &root)?;
    let sources =
        ["README.md", "CONTRIBUTING.md", "LICENSE-MIT", "LICENSE-APACHE", "docs", "instances"];
    run(Command::new("cp").current_dir(cargo::root()).arg("-R").args(sources).arg(&root))?;
    fs::write(root.join(licences::FILE), licences::of_archive()?)?;
    run(Command::new("tar").current_dir(&folder).args([
        "--owner=0",
        "--group=0",
        "-czf",
        &archive,
        &name,
    ]))?;
    fs::remove_dir_all(root)?;
    println!("{}", folder.join(archive).display());
    Ok(())
}

/// Builds the command, puts it in `root/bin` and the solvers' libraries in `root/lib/fracopt`, and sees that it runs.
fn lay_out(cargo: &Cargo, root: &Path) -> Result<PathBuf> {
    run(&mut cargo.workspace("build"))?;
    let built = cargo.binary("fracopt");
    let mut bytes = fs::read(&built)?;
    if let Some(libraries) = &cargo.scip_libraries {
        // The linker alone needs the name with no version.
        for library in
            fs::read_dir(libraries)?.flatten().filter(|it| it.file_name() != "libscip.so")
        {
            replace(&library.path(), &fs::read(library.path())?, &root.join("lib/fracopt"))?;
        }
        // Ending the search path here keeps the copy from looking in the checkout.
        let start = bytes.windows(BESIDE.len()).position(|it| it == BESIDE);
        bytes[start.context("the command has no search path")? + BESIDE.len() - 1] = 0;
    }
    if download::IS_TARGET {
        let library = highs::install(&cargo.target_dir)?.join(highs::LIBRARY);
        replace(&library, &fs::read(&library)?, &root.join("lib/fracopt"))?;
    } else {
        eprintln!(
            "warning: HiGHS is not installed on this platform; set FRACOPT_HIGHS to your own"
        );
    }
    let program = replace(&built, &bytes, &root.join("bin"))?;
    run(Command::new(&program).arg("--version").env_remove("LD_LIBRARY_PATH"))?;
    Ok(program)
}

/// Puts bytes in a folder under the name and permissions of `like`, in one step, since the old file may
/// be running.
fn replace(like: &Path, bytes: &[u8], folder: &Path) -> Result<PathBuf> {
    let (path, draft) =
        (folder.join(like.file_name().unwrap_or_default()), folder.join(".fracopt-draft"));
    let write = || {
        fs::create_dir_all(folder)?;
        fs::write(&draft, bytes)?;
        fs::set_permissions(&draft, fs::metadata(like)?.permissions())?;
        fs::rename(&draft, &path)
    };
    write().with_context(|| format!("cannot write {}", path.display()))?;
    Ok(path)
}
